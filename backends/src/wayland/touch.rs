//! A seat's touchscreen.

use smithay_client_toolkit::dispatch2::Dispatch2;
use smithay_client_toolkit::reexports::client::protocol::wl_seat::WlSeat;
use smithay_client_toolkit::reexports::client::protocol::wl_surface::WlSurface;
use smithay_client_toolkit::reexports::client::protocol::wl_touch::{self, WlTouch};
use smithay_client_toolkit::reexports::client::{Connection, Proxy};
use smithay_client_toolkit::seat::pointer::{BTN_LEFT, PointerEvent, PointerEventKind};

use super::state::{Queue, State};
use crate::Event;
use crate::fingers::Fingers;

pub(super) struct Touch {
    handle: WlTouch,
    fingers: Fingers,
    /// The finger that is on our title bar or a border, and the surface under it.
    on_frame: Option<(i32, WlSurface)>,
}

struct TouchOf(WlSeat);

impl Touch {
    pub(super) fn new(seat: &WlSeat, queue: &Queue) -> Self {
        Self {
            handle: seat.get_touch(queue, TouchOf(seat.clone())),
            fingers: Fingers::default(),
            on_frame: None,
        }
    }

    /// What a mouse would do in place of a finger on the frame.
    fn as_frame_pointer(
        &mut self,
        event: &wl_touch::Event,
        window: &WlSurface,
    ) -> Vec<PointerEvent> {
        use PointerEventKind::{Leave, Motion, Press, Release};
        let button = BTN_LEFT;
        let finger = self.on_frame.as_ref().map(|&(id, _)| id);
        let (on_frame, position, kinds) = match *event {
            wl_touch::Event::Down { serial, time, ref surface, id, x, y } if surface != window => {
                self.on_frame = Some((id, surface.clone()));
                (
                    self.on_frame.clone(),
                    (x, y),
                    vec![Motion { time }, Press { time, button, serial }],
                )
            }
            wl_touch::Event::Motion { time, id, x, y } if finger == Some(id) => {
                (self.on_frame.clone(), (x, y), vec![Motion { time }])
            }
            wl_touch::Event::Up { serial, time, id } if finger == Some(id) => (
                self.on_frame.take(),
                (0.0, 0.0),
                vec![Release { time, button, serial }, Leave { serial }],
            ),
            wl_touch::Event::Cancel => {
                (self.on_frame.take(), (0.0, 0.0), vec![Leave { serial: 0 }])
            }
            _ => return Vec::new(),
        };
        let Some((_, surface)) = on_frame else { return Vec::new() };
        kinds
            .into_iter()
            .map(|kind| PointerEvent { surface: surface.clone(), position, kind })
            .collect()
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
        let on_frame = touch.as_frame_pointer(&event, state.window.surface());
        let fingers = &mut touch.fingers;
        let scale = state.window.geometry().scale.factor();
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
            wl_touch::Event::Cancel => {
                fingers.cancel_all(&mut state.events);
                None
            }
            _ => None,
        };
        state.events.extend(reported);
        for event in &on_frame {
            state.point_at_frame(&self.0, event);
        }
    }
}
