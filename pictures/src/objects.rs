//! Which Edje objects run. Their frames are the pictures of their entries.

use std::collections::HashMap;
use std::rc::Rc;
use std::time::Instant;

use rushlight_media::edje::{Object, Outcome, Recipe};
use rushlight_media::{Error, Size};
use rushlight_term::{Material, PictureId, WeakPictureId};

use super::entry::Entry;
use super::{Key, Store, StoreEvents, Wanted};

/// In one window. Each is a process.
pub const MAX_RUNNING_OBJECTS: usize = 16;
const OFF: &str = "media.edje is off";
const TOO_MANY: &str = "Too many Edje objects at once";
/// For a tiled background, where nothing else gives a size.
const TILE: Size = Size::new(640, 360);

#[derive(Default)]
pub(super) struct Objects {
    allowed: bool,
    running: HashMap<Key, Running>,
}

struct Running {
    id: WeakPictureId,
    object: Object,
    /// Until its helper has started, an object keeps its place even if nothing shows it any more.
    /// So a flood of objects starts helpers no faster than they come up.
    has_started: bool,
}

impl Objects {
    pub(super) fn are_busy(&self) -> bool {
        self.running.values().any(|running| !running.object.is_settled())
    }

    pub(super) fn end_unwanted(&mut self) {
        self.running.retain(|_, running| running.is_wanted());
    }
}

impl Running {
    fn is_wanted(&self) -> bool {
        self.id.is_alive() || !self.has_started
    }
}

impl Store {
    /// Turning them off ends those that run.
    pub fn allow_objects(&mut self, allowed: bool) {
        if std::mem::replace(&mut self.objects.allowed, allowed) != allowed {
            self.objects.running.clear();
            let refused = self.entries.values_mut().filter(|it| it.failure() == Some(OFF));
            refused.for_each(|entry| entry.set_failure(None));
        }
    }

    pub fn runs_object(&self, id: &PictureId) -> bool {
        self.objects.running.contains_key(&id.number())
    }

    pub fn object(&mut self, id: &PictureId) -> Option<&mut Object> {
        Some(&mut self.objects.running.get_mut(&id.number())?.object)
    }

    /// Starts it if need be, although it may be hidden.
    pub fn wake_object(&mut self, id: &PictureId, size: Size) -> Option<&mut Object> {
        if self.objects.allowed {
            self.touch(id);
            self.start_object(id, size);
        }
        self.object(id)
    }

    /// Returns whether its placeholder has changed.
    fn start_object(&mut self, id: &PictureId, size: Size) -> bool {
        let key = id.number();
        let Some(entry) = self.entry(id) else { return false };
        let Material::Edje(recipe) = entry.material() else { return false };
        let recipe = Rc::clone(recipe);
        let before = entry.failure().map(str::to_owned);
        if self.runs_object(id) || before.as_ref().is_some_and(|failure| failure != TOO_MANY) {
            return false;
        }
        let refusal = if !self.objects.allowed {
            Some(OFF)
        } else if !self.make_way() {
            Some(TOO_MANY)
        } else {
            let object = self.media.run_object(Recipe::clone(&recipe), size);
            let running = Running { id: id.downgrade(), object, has_started: false };
            self.objects.running.insert(key, running);
            None
        };
        if let Some(entry) = self.touch(id) {
            entry.set_failure(refusal.map(str::to_owned));
        }
        before.as_deref() != refusal
    }

    /// Returns whether another may start, if need be after ending the longest unused hidden one.
    fn make_way(&mut self) -> bool {
        self.objects.end_unwanted();
        let running = &mut self.objects.running;
        if running.len() < MAX_RUNNING_OBJECTS {
            return true;
        }
        let old = running.iter().filter(|(_, it)| it.has_started);
        let entries = old.filter_map(|(&key, _)| Some((key, self.entries.get(&key)?)));
        let unused = entries.filter(|(_, it)| !it.is_visible()).min_by_key(|(_, it)| it.last_use());
        unused.map(|(key, _)| key).and_then(|key| running.remove(&key)).is_some()
    }

    /// Starts and sizes the visible ones, and hides the rest. Returns whether to draw again.
    pub(super) fn update_objects(&mut self, shown: &[(PictureId, Wanted)]) -> bool {
        let mut changed = false;
        for (id, _) in shown {
            if let Some(size) = self.entry(id).and_then(visible_size) {
                changed |= self.start_object(id, size);
            }
        }
        for (key, Running { object, .. }) in &mut self.objects.running {
            let entry = self.entries.get(key);
            // The budget has taken the last frame, and showing it anew brings another.
            if object.is_settled() && entry.is_some_and(|it| !it.has_frame()) {
                object.show(None);
            }
            object.show(entry.and_then(visible_size));
        }
        changed
    }

    pub(super) fn serve_objects(&mut self, now: Instant, events: &mut StoreEvents) {
        self.objects.running.retain(|key, running| {
            let Outcome { frame, replies, failure } = running.object.take();
            // Another may be waiting for its place.
            if !running.has_started && (running.object.is_settled() || failure.is_some()) {
                running.has_started = true;
                events.changed = true;
            }
            let (Some(id), Some(entry)) = (running.id.upgrade(), self.entries.get_mut(key)) else {
                return running.is_wanted();
            };
            events.changed |= entry.is_visible() && (frame.is_some() || failure.is_some());
            if !replies.is_empty() {
                events.replies.push((id, replies));
            }
            if let Some(frame) = frame {
                let before = entry.weight();
                if entry.show_frame(frame, now) {
                    running.object.show(None);
                }
                self.bytes += entry.weight().saturating_sub(before);
            }
            entry.set_failure(failure.map(|error| error.to_string()));
            entry.failure().is_none()
        });
    }

    /// For a file that was to be decoded and turned out to be Edje's: it becomes an object.
    pub(super) fn found_edje_file(&mut self, key: Key, error: &Error) {
        let Some(entry) = self.entries.get_mut(&key) else { return };
        let failure = if entry.become_object() {
            (!self.objects.allowed).then(|| OFF.to_owned())
        } else {
            Some(error.to_string())
        };
        entry.set_failure(failure);
    }
}

fn visible_size(entry: &Entry) -> Option<Size> {
    Some(entry.visible_scale()?.frame().unwrap_or(TILE))
}
