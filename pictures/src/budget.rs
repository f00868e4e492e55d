//! Keeping the store within its memory.

use rushlight_term::Material;

use super::Store;
use super::entry::{Entry, OVERHEAD};

/// A small store is swept no more often than one with this many entries.
const FEW_ENTRIES: usize = 64;

impl Store {
    pub fn set_budget(&mut self, budget: usize) {
        self.budget = budget;
        self.trim();
    }

    /// What the pictures take, in bytes.
    pub fn bytes(&self) -> usize {
        self.entries.values().map(Entry::weight).sum()
    }

    /// An upper bound on [`bytes`](Self::bytes) that costs nothing to ask for.
    pub fn counted_bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn insert_entry(&mut self, mut entry: Entry) {
        // What can never fit must not drive the rest out first.
        if entry.weight() > self.budget {
            entry.drop_copies();
        }
        if entry.weight() > self.budget {
            entry.drop_material();
        }
        entry.touch(&mut self.clock);
        self.bytes += entry.weight();
        self.unswept_bytes += OVERHEAD + entry.material().text_bytes() + entry.weight();
        if let Some(mut old) = self.entries.insert(entry.key(), entry) {
            old.release(&mut self.media, &mut self.claims);
        }
        // A sweep visits every entry, so it waits until half as much again has been inserted.
        // That keeps its cost for each insertion constant, and the unused entries few.
        if self.bytes > self.budget {
            self.trim();
        } else if self.unswept_bytes > OVERHEAD * FEW_ENTRIES.max(self.entries.len() / 2) {
            self.sweep();
        }
    }

    /// Forgets the pictures whose ids nobody holds. Of a missing one only the reason is kept.
    pub(super) fn sweep(&mut self) {
        self.entries.retain(|_, entry| {
            let is_in_use = entry.is_in_use();
            if !is_in_use || matches!(entry.material(), Material::Missing(_)) {
                entry.release(&mut self.media, &mut self.claims);
            }
            is_in_use
        });
        // Going through a map takes as long as its capacity, which a flood may have left large.
        self.entries.shrink_to(4 * FEW_ENTRIES.max(self.entries.len()));
        self.unswept_bytes = 0;
    }

    /// Gives up the copies of hidden pictures and then whole pictures, the longest unused first.
    /// The newest and the visible ones go only to meet the budget itself. Returns whether a
    /// visible one was lost.
    pub(super) fn trim(&mut self) -> bool {
        self.sweep();
        self.bytes = self.bytes();
        if self.bytes <= self.budget {
            return false;
        }
        let mut entries: Vec<&mut Entry> =
            self.entries.values_mut().filter(|entry| entry.weight() > 0).collect();
        entries.sort_unstable_by_key(|entry| entry.last_use());
        // Going well below the budget spares a flood of pictures this work for each one.
        let comfortable = self.budget - self.budget / 8;
        for entry in entries.iter_mut().filter(|entry| !entry.is_visible()) {
            if self.bytes > comfortable {
                self.bytes -= entry.drop_copies();
            }
        }
        let mut lost_visible = false;
        let newest = entries.len() - 1;
        for (index, entry) in entries.into_iter().enumerate() {
            let is_precious = entry.is_visible() || index == newest;
            for give_up in [Entry::drop_copies, Entry::drop_material] {
                if self.bytes > if is_precious { self.budget } else { comfortable } {
                    let freed = give_up(entry);
                    self.bytes -= freed;
                    lost_visible |= freed > 0 && entry.is_visible();
                }
            }
        }
        lost_visible
    }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;
    use std::time::{Duration, Instant};

    use rushlight_media::{Media, Options, Picture, Scale, Size, Source};
    use rushlight_term::{Dimensions, Event, PictureId, Terminal};

    use super::*;
    use crate::{PictureState, Wanted};

    fn row_of(pixels: u32) -> Rc<Picture> {
        Rc::new(Picture { size: Size::new(pixels, 1), pixels: vec![0; pixels as usize] })
    }

    fn is_lost(store: &Store, id: &PictureId) -> bool {
        matches!(store.material(id), Some(Material::Missing(_)))
    }

    /// It starts no decoder.
    fn refusing_store(budget: usize) -> Store {
        Store::new(Media::new(Options { refusal: Some("Off"), ..Options::default() }), budget)
    }

    #[test]
    fn pictures_may_fill_the_budget_and_past_it_the_oldest_goes() {
        let mut store = refusing_store(usize::MAX);
        let ids = [(); 2].map(|()| store.add(Material::Pixels(row_of(1000))));
        let lost = [0, 1].map(|excess| {
            store.set_budget(store.bytes() - excess);
            ids.each_ref().map(|id| is_lost(&store, id))
        });
        assert_eq!(lost, [[false, false], [true, false]]);
    }

    #[test]
    fn downloads_do_not_pile_up_while_no_frame_is_drawn() {
        let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/a.png", server.local_addr().unwrap());
        let mut store = Store::new(Media::default(), usize::MAX);
        for _ in 0..3 {
            let id = store.add(Material::Url(url.clone()));
            store.fetch(&id);
        }
        assert_eq!((store.entries.len(), store.claims.len()), (1, 1));
    }

    #[test]
    fn a_material_stays_if_giving_up_its_copy_is_enough() {
        let mut store = refusing_store(usize::MAX);
        let id = store.add(Material::Source(Source::Bytes(vec![0; 100].into())));
        let entry = store.touch(&id).unwrap();
        entry.show_frame(Rc::unwrap_or_clone(row_of(1000)), Instant::now());
        entry.admit(Wanted::new(Scale::Original, None), 2000, &mut 2000);
        store.set_budget(2000);
        assert!(store.bytes() <= 2000 && !is_lost(&store, &id));
    }

    #[test]
    fn a_flood_of_escapes_stays_bounded_while_no_frame_is_drawn() {
        for escape in [
            "\x1b[H\x1bPq~\x1b\\",
            "\x1b[H\x1b}is#1;1;/a\0\x1b}ib\0#\x1b}ie\0",
            "\x1b[H\x1b_Ga=T,s=2,v=2;AAAA\x1b\\",
            "\x1b_Gq=2,i=1,t=f,f=100;L2E=\x1b\\",
        ] {
            let mut store = refusing_store(usize::MAX);
            let mut terminal = Terminal::new(Dimensions::of_grid(80, 24), &Default::default());
            let flood = escape.repeat(5000);
            let mut rest = flood.as_bytes();
            let mut count = 0;
            while !rest.is_empty() {
                rest = &rest[terminal.feed(&rest[..rest.len().min(512)])..];
                for event in terminal.take_events() {
                    count += 1;
                    match event {
                        Event::Picture { id, material } => store.insert(&id, material),
                        Event::Load { source, id } => store.load(source, &id),
                        other => panic!("{other:?}"),
                    }
                }
                assert!(store.entries.len().max(store.claims.len()) < 300, "{escape:?}");
            }
            assert_eq!(count, 5000);
            assert!(terminal.pictures().iter().all(|id| store.material(id).is_some()));
        }
    }

    #[test]
    fn a_picture_is_forgotten_with_its_last_id() {
        let mut store = refusing_store(usize::MAX);
        let id = store.add(Material::Pixels(row_of(10)));
        let wanted = Wanted::new(Scale::Original, None);
        store.update(&[]);
        assert!(matches!(store.peek(&id, wanted), PictureState::Picture { .. }));
        drop(id);
        store.update(&[]);
        assert!(store.entries.is_empty());
    }

    #[test]
    fn an_export_names_nothing_that_ends_with_the_store() {
        use std::io::{BufRead, BufReader, Write};

        let mut store = refusing_store(usize::MAX);
        let id = PictureId::new();
        store.load(Source::Path("/a".into()), &id);
        assert!(matches!(store.export(&id), Some(Material::Missing(_))));

        let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let url = Material::Url(format!("http://{}/a.png", server.local_addr().unwrap()));
        std::thread::spawn(move || {
            let (mut stream, _) = server.accept().unwrap();
            BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
            stream.write_all(b"HTTP/1.0 200 OK\r\nContent-Length: 1\r\n\r\nx").unwrap();
        });
        let mut store = Store::new(Media::default(), usize::MAX);
        let id = store.add(url.clone());
        store.fetch(&id);
        while store.is_loading() {
            std::thread::sleep(Duration::from_millis(5));
            store.serve(Instant::now());
        }
        assert!(matches!(store.material(&id), Some(Material::Source(Source::Path(_)))));
        assert_eq!(store.export(&id), Some(url));
    }
}
