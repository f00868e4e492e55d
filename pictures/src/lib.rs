//! The picture store: every picture of a window, within one memory budget.
//!
//! The store holds what each [`PictureId`] is made from, for as long as anyone holds that id.
//! Whoever describes a frame [peeks](Store::peek) at the pictures in it, and afterwards tells the
//! store [what was shown](Store::update). The store loads and plays those, and stops the rest.

#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]
#![cfg_attr(not(test), deny(clippy::unreachable, clippy::print_stdout, clippy::print_stderr))]

mod budget;
mod entry;
#[cfg(feature = "edje")]
mod objects;
mod state;

use std::collections::{HashMap, HashSet, VecDeque};
use std::os::fd::BorrowedFd;
use std::rc::Rc;
use std::time::{Duration, Instant};

use rushlight_media::{Decoded, Event, Info, Media, Player, Scale, Source, Ticket};
use rushlight_term::{Arrival, Composition, DecodeFailure, DecodedPicture, Material, PictureId};

use self::entry::Entry;
#[cfg(feature = "edje")]
pub use self::objects::MAX_RUNNING_OBJECTS;
pub use self::state::{PictureState, Play, Wanted};

/// How long one update may spend on making smaller copies of pixels, beyond the first copy.
const SCALING_TIME: Duration = Duration::from_millis(4);

const MAX_WAITING_FRAMES: usize = 4096;
const UNKNOWN: &str = "The picture is gone";

/// The number of a picture's id. The id itself would keep the picture in use.
type Key = u64;

/// Whom a ticket's event is for.
enum Claim {
    Entry(Key),
    /// The caller of [`Store::decode`].
    Stream(Source),
}

/// What [`Store::serve`] found.
#[derive(Default)]
pub struct StoreEvents {
    /// A visible picture looks different now.
    pub changed: bool,
    pub decoded: Vec<(Ticket, Arrival)>,
    /// What each Edje object has said.
    #[cfg(feature = "edje")]
    pub replies: Vec<(PictureId, Vec<rushlight_media::edje::Reply>)>,
}

pub struct Store {
    media: Media,
    entries: HashMap<Key, Entry>,
    claims: HashMap<Ticket, Claim>,
    /// Frames that wait for a file to be read, from the oldest.
    compositions: VecDeque<(PictureId, Composition)>,
    #[cfg(feature = "edje")]
    objects: objects::Objects,
    budget: usize,
    /// An upper bound on what the entries hold, which is added up anew when it passes the budget.
    bytes: usize,
    /// What has been inserted since unused entries were last removed, with its bookkeeping.
    unswept_bytes: usize,
    /// Counts uses, to tell which picture has gone unused the longest.
    clock: u64,
}

impl Store {
    /// `budget` is in bytes.
    pub fn new(media: Media, budget: usize) -> Self {
        Self {
            media,
            entries: HashMap::new(),
            claims: HashMap::new(),
            compositions: VecDeque::new(),
            #[cfg(feature = "edje")]
            objects: Default::default(),
            budget,
            bytes: 0,
            unswept_bytes: 0,
            clock: 0,
        }
    }

    /// Keeps a picture that no terminal brought, such as a background, under a new id.
    pub fn add(&mut self, material: Material) -> PictureId {
        let id = PictureId::new();
        self.insert(&id, material);
        id
    }

    /// Keeps `material` under `id`, in place of any that was there. It counts against the budget
    /// whether or not it is ever shown.
    pub fn insert(&mut self, id: &PictureId, material: Material) {
        self.insert_entry(Entry::new(id, material));
    }

    pub fn material(&self, id: &PictureId) -> Option<&Material> {
        Some(self.entry(id)?.material())
    }

    /// The material in a form that does not depend on this store, for another store or a saved
    /// session: a download is its URL again, and a file that is still being read is missing.
    pub fn export(&self, id: &PictureId) -> Option<Material> {
        Some(self.entry(id)?.export())
    }

    /// What there is to show right now. Nothing is loaded for it until the next
    /// [update](Self::update).
    pub fn peek(&self, id: &PictureId, wanted: Wanted) -> PictureState {
        match self.entry(id) {
            Some(entry) => entry.state(wanted),
            None => PictureState::Failed(UNKNOWN.into()),
        }
    }

    /// Known once a file has been loaded.
    pub fn info(&self, id: &PictureId) -> Option<Info> {
        self.entry(id)?.info()
    }

    /// For pausing, seeking and volume. The store sets its scale and whether it is suspended.
    pub fn player(&self, id: &PictureId) -> Option<&Player> {
        self.entry(id)?.player()
    }

    /// Downloads a picture that is a URL, which then becomes that file. Call this only once the
    /// user has agreed.
    pub fn fetch(&mut self, id: &PictureId) {
        let Some(Material::Url(_)) = self.material(id) else { return };
        // A slide show goes on in a hidden window, where no update would end the old downloads.
        self.sweep();
        if let Some(entry) = self.entries.get_mut(&id.number()) {
            entry.touch(&mut self.clock);
            entry.fetch(&mut self.media, &mut self.claims);
        }
    }

    /// Decodes a picture that came in band. [`serve`](Self::serve) brings the result.
    pub fn decode(&mut self, source: Source, scale: Scale) -> Ticket {
        let ticket = self.media.load(source.clone(), scale);
        self.claims.insert(ticket, Claim::Stream(source));
        ticket
    }

    /// Reads a file now, while its sender still has it, and keeps its pixels under `id`.
    pub fn load(&mut self, source: Source, id: &PictureId) {
        let ticket = self.media.load(source, Scale::Original);
        self.claims.insert(ticket, Claim::Entry(id.number()));
        self.insert_entry(Entry::pending(id, ticket));
    }

    /// Makes a frame from two pictures, as soon as both have been read.
    pub fn compose(&mut self, id: &PictureId, composition: Composition) {
        if self.compositions.len() >= MAX_WAITING_FRAMES {
            return self.insert(id, Material::Missing(UNKNOWN.into()));
        }
        self.insert(id, Material::Pending);
        self.compositions.push_back((id.clone(), composition));
        self.finish_compositions();
    }

    /// Returns whether any has been finished.
    fn finish_compositions(&mut self) -> bool {
        let waiting = self.compositions.len();
        while let Some((id, composition)) = self.compositions.pop_front() {
            let material = match composition.inputs().map(|input| self.material(input)) {
                [Some(Material::Pending), _] | [_, Some(Material::Pending)] => {
                    self.compositions.push_front((id, composition));
                    break;
                }
                [Some(Material::Pixels(base)), Some(Material::Pixels(overlay))] => {
                    Material::Pixels(Rc::new(composition.make(base, overlay)))
                }
                [Some(missing @ Material::Missing(_)), _]
                | [_, Some(missing @ Material::Missing(_))] => missing.clone(),
                _ => Material::Missing(UNKNOWN.into()),
            };
            self.insert(&id, material);
        }
        self.compositions.len() < waiting
    }

    pub fn cancel(&mut self, ticket: Ticket) {
        self.media.cancel(ticket);
        self.claims.remove(&ticket);
    }

    /// Readable when there is something to [serve](Self::serve).
    pub fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        self.media.wake_fd()
    }

    pub fn is_loading(&self) -> bool {
        #[cfg(feature = "edje")]
        if self.objects.are_busy() {
            return true;
        }
        self.media.is_busy()
    }

    /// Loads and plays what a frame has shown, given from the top, and stops all else. Returns
    /// whether another frame would look different.
    pub fn update(&mut self, shown: &[(PictureId, Wanted)]) -> bool {
        if self.entries.is_empty() {
            return false;
        }
        self.entries.values_mut().for_each(Entry::start_update);
        // What cannot be made again is set aside first, or a copy that was admitted before it
        // would be loaded and trimmed for ever.
        let budget = self.budget;
        let mut room = budget;
        let mut seen = HashSet::new();
        for (id, _) in shown {
            if seen.insert(id.number()) {
                room = room.saturating_sub(self.entry(id).map_or(0, Entry::material_weight));
            }
        }
        for (id, wanted) in shown {
            if let Some(entry) = self.touch(id) {
                entry.admit(*wanted, budget, &mut room);
            }
        }
        let mut changed = false;
        let scaling_ends = Instant::now() + SCALING_TIME;
        // The newest request is served first, so this fills the screen from the top.
        for (id, wanted) in shown.iter().rev() {
            let Some(entry) = self.entries.get_mut(&id.number()) else { continue };
            let has_time = !changed || Instant::now() < scaling_ends;
            changed |= entry.reduce(*wanted, has_time, &mut room);
            entry.supply(&mut self.media, &mut self.claims);
        }
        #[cfg(feature = "edje")]
        {
            changed |= self.update_objects(shown);
            self.objects.end_unwanted();
        }
        // Only so many players run at once, so those that stop must go before those that start.
        for plays in [false, true] {
            for entry in self.entries.values_mut().filter(|entry| entry.is_to_play() == plays) {
                changed |= entry.end_update(&mut self.media, &mut self.claims);
            }
        }
        self.trim() | changed
    }

    /// Takes in the pictures and frames that have arrived.
    pub fn serve(&mut self, now: Instant) -> StoreEvents {
        let mut events = StoreEvents::default();
        for event in self.media.events() {
            let ticket = event.ticket();
            let claim = match (&event, self.claims.get(&ticket)) {
                (Event::Played(_), Some(&Claim::Entry(key))) => Some(Claim::Entry(key)),
                _ => self.claims.remove(&ticket),
            };
            match (claim, event) {
                (Some(Claim::Stream(source)), Event::Loaded(_, loaded)) => {
                    let arrival = loaded
                        .map(|decoded| self.take_in(source, decoded))
                        .map_err(|error| DecodeFailure { reason: error.to_string() });
                    events.decoded.push((ticket, arrival));
                }
                #[cfg(feature = "edje")]
                (Some(Claim::Entry(key)), Event::Loaded(_, Err(error)))
                    if error.kind() == rushlight_media::ErrorKind::Edje =>
                {
                    self.found_edje_file(key, &error);
                    events.changed = true;
                }
                (Some(Claim::Entry(key)), event) => {
                    let Some(entry) = self.entries.get_mut(&key) else { continue };
                    let before = entry.weight();
                    events.changed |= entry.receive(event, now);
                    self.bytes += entry.weight().saturating_sub(before);
                }
                _ => {}
            }
        }
        #[cfg(feature = "edje")]
        self.serve_objects(now, &mut events);
        events.changed |= self.finish_compositions();
        events.changed |= self.bytes > self.budget && self.trim();
        events
    }

    /// The content of a file is kept, to be decoded again at other sizes. A transfer cannot be
    /// read twice, so its pixels are kept.
    fn take_in(&mut self, source: Source, decoded: Decoded) -> DecodedPicture {
        let id = PictureId::new();
        let size = decoded.picture.size;
        let opaque = decoded.picture.is_opaque();
        if let Source::Transfer(_) = source {
            self.insert(&id, Material::Pixels(Rc::new(decoded.picture)));
        } else {
            self.insert_entry(Entry::decoded(&id, source, decoded));
        }
        DecodedPicture { id, size, opaque }
    }

    fn entry(&self, id: &PictureId) -> Option<&Entry> {
        self.entries.get(&id.number())
    }

    /// Marks a picture as the one used last.
    fn touch(&mut self, id: &PictureId) -> Option<&mut Entry> {
        let entry = self.entries.get_mut(&id.number())?;
        entry.touch(&mut self.clock);
        Some(entry)
    }
}
