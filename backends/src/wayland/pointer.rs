//! A seat's pointer and its cursor.

use smithay_client_toolkit::reexports::client::protocol::wl_pointer::WlPointer;
use smithay_client_toolkit::reexports::client::protocol::wl_surface::WlSurface;
use smithay_client_toolkit::reexports::client::{Connection, Proxy};
use smithay_client_toolkit::seat::pointer::{
    self as toolkit, AxisScroll, CursorIcon, PointerData, PointerEventKind, PointerHandler,
    ThemedPointer,
};

use super::keys::Keys;
use super::state::{Queue, State};
use crate::{Button, Event, PointerEvent, PointerKind, PointerShape};

/// The distance that libinput reports for one notch of a wheel, which touchpads are held to.
const NOTCH_DISTANCE: f64 = 15.0;

#[derive(Clone, Copy, PartialEq)]
enum Cursor {
    Hidden,
    Icon(CursorIcon),
}

impl From<PointerShape> for Cursor {
    fn from(shape: PointerShape) -> Self {
        match shape {
            PointerShape::Arrow => Self::Icon(CursorIcon::Default),
            PointerShape::Text => Self::Icon(CursorIcon::Text),
            PointerShape::Hand => Self::Icon(CursorIcon::Pointer),
            PointerShape::ResizeColumn => Self::Icon(CursorIcon::ColResize),
            PointerShape::ResizeRow => Self::Icon(CursorIcon::RowResize),
            PointerShape::Hidden => Self::Hidden,
        }
    }
}

pub(super) struct Pointer {
    /// Loads a cursor theme only when the compositor has no shapes, and then on first use.
    themed: ThemedPointer,
    /// What we have set since the pointer entered.
    cursor: Option<Cursor>,
    /// Its last event, while it is over the terminal rather than the frame.
    inside: Option<PointerEvent>,
}

impl Pointer {
    pub(super) fn new(themed: ThemedPointer) -> Self {
        Self { themed, cursor: None, inside: None }
    }

    pub(super) fn unplug(self) -> Option<Event> {
        self.inside.map(|last| Event::Pointer(PointerEvent { kind: PointerKind::Left, ..last }))
    }

    fn show(&mut self, cursor: Cursor, connection: &Connection) {
        if self.cursor.replace(cursor) == Some(cursor) {
            return;
        }
        // With no theme installed, the compositor's own cursor stays.
        let _ = match cursor {
            Cursor::Hidden => self.themed.hide_cursor(),
            Cursor::Icon(icon) => self
                .themed
                .set_cursor(connection, icon)
                .or_else(|_| self.themed.set_cursor(connection, CursorIcon::Default)),
        };
    }
}

impl State {
    pub(super) fn set_pointer_shape(&mut self, shape: PointerShape) {
        self.pointer_shape = shape;
        for pointer in self.seats.all.iter_mut().flat_map(|seat| &mut seat.pointer) {
            if pointer.inside.is_some() {
                pointer.show(shape.into(), &self.connection);
            }
        }
    }

    /// A themed cursor is a picture for one scale.
    pub(super) fn reload_cursors_drawn_on(&mut self, surface: &WlSurface) {
        for pointer in self.seats.all.iter_mut().flat_map(|seat| &mut seat.pointer) {
            if let Some(cursor) = pointer.cursor.take_if(|_| pointer.themed.surface() == surface) {
                pointer.show(cursor, &self.connection);
            }
        }
    }
}

impl PointerHandler for State {
    fn pointer_frame(
        &mut self,
        connection: &Connection,
        _: &Queue,
        handle: &WlPointer,
        events: &[toolkit::PointerEvent],
    ) {
        let Some(seat) = handle.data::<PointerData<()>>().map(PointerData::seat) else { return };
        for event in events {
            if let PointerEventKind::Press { serial, .. }
            | PointerEventKind::Release { serial, .. } = event.kind
            {
                self.seats.note_input(seat, serial);
            }
            let on_terminal = &event.surface == self.window.surface();
            let cursor = match on_terminal {
                true => Some(self.pointer_shape.into()),
                false => self.point_at_frame(seat, event).map(Cursor::Icon),
            };
            let Some(seat) = self.seats.get(seat) else { return };
            let Some(pointer) = &mut seat.pointer else { return };
            if matches!(event.kind, PointerEventKind::Leave { .. }) {
                pointer.cursor = None;
            } else if let Some(cursor) = cursor {
                pointer.show(cursor, connection);
            }
            if on_terminal && let Some(kind) = kind_of(&event.kind) {
                let scale = self.window.geometry().scale.factor();
                let x = event.position.0 * scale;
                let y = event.position.1 * scale;
                let modifiers = seat.keys.as_ref().map(Keys::modifiers).unwrap_or_default();
                let event = PointerEvent { kind, x, y, modifiers };
                pointer.inside = (kind != PointerKind::Left).then_some(event);
                self.events.push(Event::Pointer(event));
            }
        }
    }
}

fn kind_of(kind: &PointerEventKind) -> Option<PointerKind> {
    match *kind {
        PointerEventKind::Enter { .. } | PointerEventKind::Motion { .. } => {
            Some(PointerKind::Moved)
        }
        PointerEventKind::Leave { .. } => Some(PointerKind::Left),
        PointerEventKind::Press { button, .. } => {
            Button::from_evdev(button).map(PointerKind::Pressed)
        }
        PointerEventKind::Release { button, .. } => {
            Button::from_evdev(button).map(PointerKind::Released)
        }
        PointerEventKind::Axis { horizontal, vertical, .. } => {
            let right = notches(horizontal);
            let down = notches(vertical);
            (right != 0.0 || down != 0.0).then_some(PointerKind::Scrolled { right, down })
        }
    }
}

fn notches(scroll: AxisScroll) -> f64 {
    match scroll {
        AxisScroll { value120: 0, discrete: 0, absolute, .. } => absolute / NOTCH_DISTANCE,
        AxisScroll { value120: 0, discrete, .. } => discrete.into(),
        AxisScroll { value120, .. } => f64::from(value120) / 120.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wheels_count_notches_and_touchpads_count_distance() {
        let touchpad = AxisScroll { absolute: -7.5, ..AxisScroll::default() };
        assert_eq!(notches(touchpad), -0.5);
        assert_eq!(notches(AxisScroll { discrete: -2, ..touchpad }), -2.0);
        assert_eq!(notches(AxisScroll { value120: -30, ..touchpad }), -0.25);
    }
}
