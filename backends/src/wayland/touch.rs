//! A seat's touchscreen.

use smithay_client_toolkit::dispatch2::Dispatch2;
use smithay_client_toolkit::reexports::client::protocol::wl_seat::WlSeat;
use smithay_client_toolkit::reexports::client::protocol::wl_touch::{self, WlTouch};
use smithay_client_toolkit::reexports::client::{Connection, Proxy};

use super::state::{Queue, State};
use crate::Event;
use crate::fingers::Fingers;

pub(super) struct Touch {
    handle: WlTouch,
    fingers: Fingers,
}

struct TouchOf(WlSeat);

impl Touch {
    pub(super) fn new(seat: &WlSeat, queue: &Queue) -> Self {
        Self { handle: seat.get_touch(queue, TouchOf(seat.clone())), fingers: Fingers::default() }
    }

    pub(super) fn unplug(mut self, events: &mut Vec<Event>) {
        self.fingers.cancel_all(events);
        if self.handle.version() >= 3 {
            self.handle.release();
        }
    }
}

impl Dispatch2<WlTouch, State> for TouchOf {
    fn event(
        &self,
        state: &mut State,
        _: &WlTouch,
        event: wl_touch::Event,
        _: &Connection,
        _: &Queue,
    ) {
        if let wl_touch::Event::Down { serial, .. } | wl_touch::Event::Up { serial, .. } = event {
            state.seats.note_input(&self.0, serial);
        }
        let Some(touch) = state.seats.get(&self.0).and_then(|seat| seat.touch.as_mut()) else {
            return;
        };
        let (fingers, scale) = (&mut touch.fingers, state.window.geometry().scale.factor());
        let reported = match event {
            wl_touch::Event::Down { surface, id, x, y, .. }
                if &surface == state.window.surface() =>
            {
                fingers.down(id as u32, (x * scale, y * scale))
            }
            wl_touch::Event::Motion { id, x, y, .. } => {
                fingers.moved(id as u32, (x * scale, y * scale))
            }
            wl_touch::Event::Up { id, .. } => fingers.up(id as u32),
            wl_touch::Event::Cancel => return fingers.cancel_all(&mut state.events),
            _ => None,
        };
        state.events.extend(reported);
    }
}
