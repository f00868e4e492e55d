//! The fingers on a touchscreen. Each that is reported down is reported up or cancelled, once.

use crate::{Event, TouchEvent, TouchKind};

/// Fingers down at once. Further ones are ignored.
const MAX_FINGERS: usize = 32;

#[derive(Default)]
pub(crate) struct Fingers {
    /// The last event of each.
    down: Vec<TouchEvent>,
}

impl Fingers {
    pub(crate) fn down(&mut self, id: u32, (x, y): (f64, f64)) -> Option<Event> {
        if self.down.len() == MAX_FINGERS || self.down.iter().any(|finger| finger.id == id) {
            return None;
        }
        let finger = TouchEvent { kind: TouchKind::Down, id, x, y };
        self.down.push(finger);
        Some(Event::Touch(finger))
    }

    pub(crate) fn moved(&mut self, id: u32, (x, y): (f64, f64)) -> Option<Event> {
        let finger = self.down.iter_mut().find(|finger| finger.id == id)?;
        *finger = TouchEvent { kind: TouchKind::Moved, id, x, y };
        Some(Event::Touch(*finger))
    }

    pub(crate) fn up(&mut self, id: u32) -> Option<Event> {
        let index = self.down.iter().position(|finger| finger.id == id)?;
        Some(Event::Touch(TouchEvent { kind: TouchKind::Up, ..self.down.remove(index) }))
    }

    pub(crate) fn cancel_all(&mut self) -> Vec<Event> {
        let cancelled = |finger| Event::Touch(TouchEvent { kind: TouchKind::Cancelled, ..finger });
        self.down.drain(..).map(cancelled).collect()
    }
}
