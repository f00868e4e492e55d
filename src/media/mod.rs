//! The picture store: every picture of a window, within one memory budget.
//!
//! Whoever describes a frame [looks](Store::look) at the originals that it shows. After the frame
//! the store is [updated](Store::update): it loads and plays what was looked at, and stops the rest.

mod budget;
mod entry;
#[cfg(feature = "media")]
mod objects;
mod sight;

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::os::fd::BorrowedFd;
use std::rc::Rc;
use std::time::{Duration, Instant};

use rushlight_media::{Decoded, Event, Info, Media, Player, Scale, Size, Source, Ticket};

use self::entry::Entry;
#[cfg(feature = "media")]
pub use self::objects::MAX_RUNNING_OBJECTS;
pub use self::sight::{PictureState, Play, Want};
use crate::term::{Arrival, DecodeFailure, Material, Original};

/// How long one round may spend on making smaller copies of pixels, beyond the first copy.
const SCALING_TIME: Duration = Duration::from_millis(4);

/// An entry holds its original weakly, which keeps the address from being used again.
type Key = *const Original;

/// Whom a ticket's event is for.
enum Claim {
    Entry(Key),
    /// The caller of [`Store::decode`].
    Stream(Source),
}

/// What [`Store::serve`] found.
#[derive(Default)]
pub struct StoreEvents {
    /// Something in sight looks different now.
    pub changed: bool,
    pub decoded: Vec<(Ticket, Arrival)>,
    /// What each Edje object has said.
    #[cfg(feature = "media")]
    pub replies: Vec<(Rc<Original>, Vec<rushlight_media::edje::Reply>)>,
}

pub struct Store {
    media: Media,
    entries: HashMap<Key, Entry>,
    claims: HashMap<Ticket, Claim>,
    #[cfg(feature = "media")]
    objects: objects::Objects,
    /// Since the last round, in the order of looking.
    looked_at: RefCell<Vec<(Rc<Original>, Want)>>,
    budget: usize,
    /// At least what the entries hold.
    bytes: usize,
    /// Counts uses, to tell which picture has gone unused the longest.
    clock: u64,
}

impl Store {
    /// `budget` is in bytes.
    pub fn new(media: Media, budget: usize) -> Self {
        let (entries, claims, looked_at) = Default::default();
        Self {
            media,
            entries,
            claims,
            #[cfg(feature = "media")]
            objects: Default::default(),
            looked_at,
            budget,
            bytes: 0,
            clock: 0,
        }
    }

    /// What there is to show right now. This also marks `original` as in sight until the next round.
    pub fn look(&self, original: &Rc<Original>, want: Want) -> PictureState {
        self.looked_at.borrow_mut().push((Rc::clone(original), want));
        self.peek(original, want)
    }

    /// The same without the mark, so that nothing is loaded or played for it.
    pub fn peek(&self, original: &Rc<Original>, want: Want) -> PictureState {
        sight::of(&original.material(), self.entry(original), want)
    }

    /// Known once a file has been loaded.
    pub fn info(&self, original: &Rc<Original>) -> Option<Info> {
        self.entry(original)?.info
    }

    /// For pausing, seeking and volume. The store sets its scale and whether it is suspended.
    pub fn player(&self, original: &Rc<Original>) -> Option<&Player> {
        self.entry(original)?.player.as_ref()
    }

    /// Downloads an original that is a URL, which then becomes that file. Call this only once the
    /// user has agreed.
    pub fn fetch(&mut self, original: &Rc<Original>) {
        let Material::Url(url) = original.material().clone() else { return };
        // Slides go on in a hidden window, where no frame would do this.
        self.drop_spent();
        if self.touch(original).request.is_none() {
            let ticket = self.media.fetch(&url);
            self.claims.insert(ticket, Claim::Entry(Rc::as_ptr(original)));
            let entry = self.touch(original);
            entry.request = Some((ticket, Scale::Original));
            entry.failure = None;
        }
    }

    /// Decodes a picture that came in band. [`serve`](Self::serve) brings the result.
    pub fn decode(&mut self, source: Source, scale: Scale) -> Ticket {
        let ticket = self.media.load(source.clone(), scale);
        self.claims.insert(ticket, Claim::Stream(source));
        ticket
    }

    /// Reads a file now, while its sender still has it, and makes its pixels those of `original`.
    pub fn load(&mut self, source: Source, original: &Rc<Original>) {
        let ticket = self.media.load(source, Scale::Original);
        self.claims.insert(ticket, Claim::Entry(Rc::as_ptr(original)));
        self.touch(original).request = Some((ticket, Scale::Original));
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
        #[cfg(feature = "media")]
        if self.objects.are_busy() {
            return true;
        }
        self.media.is_busy()
    }

    /// Acts on what was looked at since the last round. Returns whether to look again.
    pub fn update(&mut self) -> bool {
        let looked_at = self.looked_at.take();
        if looked_at.is_empty() && self.entries.is_empty() {
            return false;
        }
        self.entries.values_mut().for_each(Entry::start_round);
        // What cannot be made again is set aside first, or a copy that was admitted before it
        // would be loaded and trimmed for ever.
        let mut room = self.budget;
        let mut seen = HashSet::new();
        for (original, _) in looked_at.iter().filter(|(it, _)| seen.insert(Rc::as_ptr(it))) {
            room = room.saturating_sub(self.touch(original).material_weight());
        }
        for (original, want) in &looked_at {
            let budget = self.budget;
            self.touch(original).admit(&original.material(), *want, budget, &mut room);
        }
        let mut changed = false;
        let scaling_ends = Instant::now() + SCALING_TIME;
        // The newest request is served first, so this fills the screen from the top.
        for (original, want) in looked_at.iter().rev() {
            let Some(entry) = self.entries.get_mut(&Rc::as_ptr(original)) else { continue };
            match &*original.material() {
                Material::Pixels(picture) => {
                    let has_time = !changed || Instant::now() < scaling_ends;
                    changed |= entry.reduce(picture, *want, has_time, &mut room);
                }
                Material::Source(source) => entry.supply(source, &mut self.media, &mut self.claims),
                _ => {}
            }
        }
        #[cfg(feature = "media")]
        {
            changed |= self.update_objects(&looked_at);
        }
        drop(looked_at);
        #[cfg(feature = "media")]
        self.objects.end_unwanted();
        // Those that stop go first, to free their seats for those that go on.
        for plays in [false, true] {
            for entry in self.entries.values_mut().filter(|entry| entry.is_to_play() == plays) {
                changed |= entry.end_round(&mut self.media, &mut self.claims);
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
                #[cfg(feature = "media")]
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
        #[cfg(feature = "media")]
        self.serve_objects(now, &mut events);
        events.changed |= self.bytes > self.budget && self.trim();
        events
    }

    /// The content of a file is kept, to be decoded again at other sizes. A transfer cannot be
    /// read twice, so its pixels are kept.
    fn take_in(&mut self, source: Source, decoded: Decoded) -> (Rc<Original>, Size) {
        let size = decoded.picture.size;
        let picture = Rc::new(decoded.picture);
        let original = if let Source::Transfer(_) = source {
            Original::new(Material::Pixels(picture))
        } else {
            let original = Original::new(Material::Source(source));
            let entry = self.touch(&original);
            entry.info = Some(decoded.info);
            entry.picture = Some((picture, Scale::Stretch(size)));
            original
        };
        self.keep(&original);
        (original, size)
    }

    fn entry(&self, original: &Rc<Original>) -> Option<&Entry> {
        self.entries.get(&Rc::as_ptr(original))
    }

    fn touch(&mut self, original: &Rc<Original>) -> &mut Entry {
        self.clock += 1;
        let entry =
            self.entries.entry(Rc::as_ptr(original)).or_insert_with(|| Entry::new(original));
        entry.used = self.clock;
        entry
    }
}
