//! Keeping the store within its memory.

use std::rc::Rc;

use super::Store;
use super::entry::Entry;
use crate::term::Original;

impl Store {
    pub fn set_budget(&mut self, budget: usize) {
        self.budget = budget;
        self.trim();
    }

    /// What the pictures take, in bytes.
    pub fn bytes(&self) -> usize {
        self.entries.values().map(Entry::weight).sum()
    }

    /// At least that, without adding it up.
    pub fn counted_bytes(&self) -> usize {
        self.bytes
    }

    /// Counts an original that came in band against the budget, whether or not it is ever shown.
    pub fn keep(&mut self, original: &Rc<Original>) {
        let budget = self.budget;
        let entry = self.touch(original);
        // What can never fit must not drive the rest out first.
        if entry.weight() > budget {
            entry.drop_copies();
        }
        if entry.weight() > budget {
            entry.drop_material();
        }
        self.bytes += entry.weight();
        if self.bytes > self.budget {
            self.trim();
        }
    }

    /// Forgets what nothing refers to any more, with its download.
    pub(super) fn drop_spent(&mut self) {
        self.entries.retain(|_, entry| {
            if entry.is_spent() {
                entry.withdraw(&mut self.media, &mut self.claims);
                entry.player.take().map(|player| self.claims.remove(&player.ticket()));
            }
            !entry.is_spent()
        });
    }

    /// Gives up, each from the longest unused: the copies out of sight, and then whole pictures.
    /// The newest and those in sight go only to meet the budget itself. Returns whether something in sight was lost.
    pub(super) fn trim(&mut self) -> bool {
        self.drop_spent();
        self.bytes = self.bytes();
        if self.bytes <= self.budget {
            return false;
        }
        let mut entries: Vec<&mut Entry> = self.entries.values_mut().collect();
        entries.sort_unstable_by_key(|entry| entry.used);
        // Going well below the budget spares a flood of pictures this work for each one.
        let comfortable = self.budget - self.budget / 8;
        for entry in entries.iter_mut().filter(|entry| !entry.in_sight()) {
            if self.bytes > comfortable {
                self.bytes -= entry.drop_copies();
            }
        }
        let mut lost_from_sight = false;
        let newest = entries.len() - 1;
        for (index, entry) in entries.into_iter().enumerate() {
            let is_precious = entry.in_sight() || index == newest;
            for give_up in [Entry::drop_copies, Entry::drop_material] {
                if self.bytes > if is_precious { self.budget } else { comfortable } {
                    let freed = give_up(entry);
                    self.bytes -= freed;
                    lost_from_sight |= freed > 0 && entry.in_sight();
                }
            }
        }
        lost_from_sight
    }
}

#[cfg(test)]
mod tests {
    use rushlight_media::{Media, Picture, Scale, Size, Source};

    use super::*;
    use crate::term::Material;

    fn row_of(pixels: u32) -> Rc<Picture> {
        Rc::new(Picture { size: Size::new(pixels, 1), pixels: vec![0; pixels as usize] })
    }

    fn is_lost(original: &Original) -> bool {
        matches!(*original.material(), Material::Missing(_))
    }

    #[test]
    fn pictures_may_fill_the_budget_and_past_it_the_oldest_goes() {
        let originals = [(); 2].map(|()| Original::new(Material::Pixels(row_of(1000))));
        let mut store = Store::new(Media::default(), usize::MAX);
        originals.iter().for_each(|original| store.keep(original));
        let lost = [0, 1].map(|excess| {
            store.set_budget(store.bytes() - excess);
            originals.each_ref().map(|it| is_lost(it))
        });
        assert_eq!(lost, [[false, false], [true, false]]);
    }

    #[test]
    fn downloads_do_not_pile_up_while_no_frame_is_drawn() {
        let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/a.png", server.local_addr().unwrap());
        let mut store = Store::new(Media::default(), usize::MAX);
        (0..3).for_each(|_| store.fetch(&Original::new(Material::Url(url.clone()))));
        assert_eq!((store.entries.len(), store.claims.len()), (1, 1));
    }

    #[test]
    fn an_original_stays_if_giving_up_its_copy_is_enough() {
        let original = Original::new(Material::Source(Source::Bytes(vec![0; 100].into())));
        let mut store = Store::new(Media::default(), usize::MAX);
        let entry = store.touch(&original);
        entry.picture = Some((row_of(1000), Scale::Original));
        entry.want = Some(crate::media::Want::new(Scale::Original, None));
        store.set_budget(2000);
        assert!(store.bytes() <= 2000 && !is_lost(&original));
    }
}
