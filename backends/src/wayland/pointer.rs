//! A seat's pointer and its cursor.

use smithay_client_toolkit::reexports::client::Connection;
use smithay_client_toolkit::reexports::client::protocol::{wl_seat::WlSeat, wl_surface::WlSurface};
use smithay_client_toolkit::seat::SeatState;
use smithay_client_toolkit::seat::pointer::{
    self as toolkit, AxisScroll, CursorIcon, PointerEventKind, ThemeSpec, ThemedPointer,
};

use super::decorations::FrameResponse;
use super::globals::Globals;
use super::window::Window;
use super::windows::Windows;
use crate::{Button, Event, Modifiers, PointerEvent, PointerKind, PointerShape, SurfaceId};

/// The distance that libinput reports for one notch of a wheel, which touchpads are held to.
const NOTCH_DISTANCE: f64 = 15.0;

pub(super) struct Pointer {
    /// Loads a cursor theme only when the compositor has no shapes, and then on first use.
    themed: ThemedPointer,
    connection: Connection,
    /// The cursor that we have set since the pointer entered.
    cursor: Option<PointerShape>,
    /// The window whose contents the pointer is over, and its last event there.
    inside: Option<(SurfaceId, PointerEvent)>,
}

impl Pointer {
    pub(super) fn new(seat: &WlSeat, seats: &mut SeatState, globals: &Globals) -> Option<Self> {
        let Globals { connection, queue, compositor, shm, .. } = globals;
        let cursor = compositor.create_surface(queue);
        let themed = seats.get_pointer_with_theme::<_, ()>(
            queue,
            seat,
            shm.wl_shm(),
            cursor,
            ThemeSpec::System,
        );
        Some(Self {
            themed: themed.ok()?,
            connection: connection.clone(),
            cursor: None,
            inside: None,
        })
    }

    pub(super) fn unplug(self, windows: &mut Windows) {
        if let Some((id, last)) = self.inside {
            windows.report(id, Event::Pointer(PointerEvent { kind: PointerKind::Left, ..last }));
        }
    }

    pub(super) fn handle(
        &mut self,
        seat: &WlSeat,
        event: &toolkit::PointerEvent,
        modifiers: Modifiers,
        windows: &mut Windows,
    ) {
        // A window that is closed under the pointer is never left, so entering starts afresh too.
        if matches!(event.kind, PointerEventKind::Enter { .. } | PointerEventKind::Leave { .. }) {
            self.cursor = None;
            self.inside = None;
        }
        let Some(window) = windows.owner_of(&event.surface) else { return };
        if window.surface() != &event.surface {
            if let Some(icon) = point_at_frame(seat, event, windows) {
                self.show(PointerShape::Named(icon));
            }
            return;
        }
        let Some(kind) = kind_of(&event.kind) else { return };
        let id = window.id();
        let (x, y) = window.device_position(event.position);
        let event = PointerEvent { kind, x, y, modifiers };
        if kind != PointerKind::Left {
            self.inside = Some((id, event));
            self.follow_shape_of(window);
        }
        windows.report(id, Event::Pointer(event));
    }

    /// Takes the shape that `window` wants, if the pointer is over it.
    pub(super) fn follow_shape_of(&mut self, window: &Window) {
        if self.inside.is_some_and(|(id, _)| id == window.id()) {
            self.show(window.pointer_shape());
        }
    }

    /// Loads the cursor again after `surface` has changed scale, since it is a picture for one scale.
    pub(super) fn reload_cursor_if_on(&mut self, surface: &WlSurface) {
        if self.themed.surface() == surface
            && let Some(cursor) = self.cursor.take()
        {
            self.show(cursor);
        }
    }

    fn show(&mut self, cursor: PointerShape) {
        if self.cursor.replace(cursor) == Some(cursor) {
            return;
        }
        // With no theme installed, the compositor's own cursor stays.
        let _ = match cursor.icon() {
            None => self.themed.hide_cursor(),
            Some(icon) => self
                .themed
                .set_cursor(&self.connection, icon)
                .or_else(|_| self.themed.set_cursor(&self.connection, CursorIcon::Default)),
        };
    }
}

/// Handles a pointer over a window's frame, and returns the cursor for the place it has moved to.
pub(super) fn point_at_frame(
    seat: &WlSeat,
    event: &toolkit::PointerEvent,
    windows: &mut Windows,
) -> Option<CursorIcon> {
    let window = windows.owner_of(&event.surface)?;
    let id = window.id();
    match window.point_at_frame(seat, event)? {
        FrameResponse::Cursor(icon) => Some(icon),
        FrameResponse::Close => {
            windows.report(id, Event::CloseRequested);
            None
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
