//! Seats and their devices, which come and go, and the windows that their input is for.

use std::rc::Rc;
use std::time::Instant;

use smithay_client_toolkit::reexports::client::Proxy;
use smithay_client_toolkit::reexports::client::globals::GlobalList;
use smithay_client_toolkit::reexports::client::protocol::{
    wl_keyboard, wl_seat::WlSeat, wl_surface::WlSurface, wl_touch,
};
use smithay_client_toolkit::reexports::protocols::wp::text_input::zv3::client::{
    zwp_text_input_manager_v3::ZwpTextInputManagerV3, zwp_text_input_v3,
};
use smithay_client_toolkit::seat::pointer::{PointerEvent, PointerEventKind};
use smithay_client_toolkit::seat::{Capability, SeatState};

use super::globals::Globals;
use super::keys::Keys;
use super::pointer::Pointer;
use super::selection::{SelectionDevices, Selections};
use super::state::NoEvents;
use super::text_input::TextInput;
use super::touch::Touch;
use super::window::Window;
use super::windows::Windows;
use crate::{Event, PointerShape, Rect, SurfaceId};

/// Something that the user did. A compositor wants one named before it hands over a selection or
/// the focus.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub(super) seat: &'a WlSeat,
    pub(super) selection_devices: &'a SelectionDevices,
    pub(super) serial: u32,
    pub(super) window: SurfaceId,
}

struct Seat {
    handle: WlSeat,
    keys: Option<Keys>,
    pointer: Option<Pointer>,
    touch: Option<Touch>,
    text_input: Option<TextInput>,
    selection_devices: SelectionDevices,
}

pub(super) struct Seats {
    globals: Rc<Globals>,
    toolkit: SeatState,
    text_input_manager: Option<ZwpTextInputManagerV3>,
    all: Vec<Seat>,
    /// The seat that was last used, with the serial number and the window of that input.
    latest_input: Option<(WlSeat, u32, SurfaceId)>,
}

fn find<'a>(seats: &'a mut [Seat], handle: &WlSeat) -> Option<&'a mut Seat> {
    seats.iter_mut().find(|seat| &seat.handle == handle)
}

impl Seats {
    pub(super) fn new(globals: Rc<Globals>, list: &GlobalList, selections: &Selections) -> Self {
        let mut seats = Self {
            toolkit: SeatState::new(list, &globals.queue),
            text_input_manager: list.bind(&globals.queue, 1..=1, NoEvents).ok(),
            globals,
            all: Vec::new(),
            latest_input: None,
        };
        // The toolkit announces only the seats that appear later.
        for handle in seats.toolkit.seats() {
            seats.add(handle, selections);
        }
        seats
    }

    pub(super) fn toolkit_state(&mut self) -> &mut SeatState {
        &mut self.toolkit
    }

    pub(super) fn add(&mut self, handle: WlSeat, selections: &Selections) {
        let queue = &self.globals.queue;
        let text_input = self
            .text_input_manager
            .as_ref()
            .map(|manager| TextInput::new(manager.get_text_input(&handle, queue, handle.clone())));
        let selection_devices = selections.devices_for(&handle);
        self.all.push(Seat {
            handle,
            keys: None,
            pointer: None,
            touch: None,
            text_input,
            selection_devices,
        });
    }

    pub(super) fn remove(&mut self, handle: &WlSeat, windows: &mut Windows) {
        if let Some(Seat { text_input: Some(text_input), .. }) = find(&mut self.all, handle) {
            text_input.end_preedit(windows);
        }
        for device in [Capability::Keyboard, Capability::Pointer, Capability::Touch] {
            self.remove_device(handle, device, windows);
        }
        self.all.retain(|seat| &seat.handle != handle);
        if handle.version() >= 5 {
            handle.release();
        }
    }

    pub(super) fn add_device(&mut self, handle: &WlSeat, device: Capability) {
        let Some(seat) = find(&mut self.all, handle) else { return };
        let queue = &self.globals.queue;
        let data = handle.clone();
        match device {
            Capability::Keyboard => seat.keys = Some(Keys::new(handle.get_keyboard(queue, data))),
            Capability::Touch => seat.touch = Some(Touch::new(handle.get_touch(queue, data))),
            Capability::Pointer => {
                seat.pointer = Pointer::new(handle, &mut self.toolkit, &self.globals)
            }
            _ => {}
        }
    }

    pub(super) fn remove_device(
        &mut self,
        handle: &WlSeat,
        device: Capability,
        windows: &mut Windows,
    ) {
        let Some(seat) = find(&mut self.all, handle) else { return };
        match device {
            Capability::Keyboard => seat.keys = None,
            Capability::Touch => {
                if let Some(mut touch) = seat.touch.take() {
                    touch.cancel_all(windows);
                }
            }
            Capability::Pointer => {
                if let Some(pointer) = seat.pointer.take() {
                    pointer.unplug(windows);
                }
            }
            _ => {}
        }
    }

    /// Ends what was under way in a closed window, since a compositor need not say that it has left.
    pub(super) fn forget_window(&mut self, id: SurfaceId, windows: &mut Windows) {
        for seat in &mut self.all {
            if let Some(keys) = &mut seat.keys
                && keys.focus() == Some(id)
            {
                keys.leave();
            }
            if let Some(touch) = &mut seat.touch {
                touch.forget_window(id);
            }
        }
        self.report_focus(windows);
    }

    pub(super) fn latest_input(&self) -> Option<Input<'_>> {
        let &(ref seat, serial, window) = self.latest_input.as_ref()?;
        let selection_devices = &self.all.iter().find(|it| &it.handle == seat)?.selection_devices;
        Some(Input { seat, selection_devices, serial, window })
    }

    pub(super) fn on_keyboard(
        &mut self,
        handle: &WlSeat,
        event: wl_keyboard::Event,
        windows: &mut Windows,
    ) {
        let Some(Seat { keys: Some(keys), .. }) = find(&mut self.all, handle) else { return };
        let serial = match event {
            wl_keyboard::Event::Enter { serial, .. } | wl_keyboard::Event::Key { serial, .. } => {
                Some(serial)
            }
            _ => None,
        };
        let now = Instant::now();
        let key = keys.handle(event, now, windows);
        let Some(id) = keys.focus() else { return };
        if let Some(serial) = serial {
            self.latest_input = Some((handle.clone(), serial, id));
        }
        if let Some(key) = key
            && let Some(window) = windows.get_mut(id)
        {
            window.expect_echo(now);
            self.report_focus(windows);
            windows.report(id, Event::Key(key));
        }
    }

    pub(super) fn on_pointer(
        &mut self,
        handle: &WlSeat,
        event: &PointerEvent,
        windows: &mut Windows,
    ) {
        if let PointerEventKind::Press { serial, .. } | PointerEventKind::Release { serial, .. } =
            event.kind
            && let Some(id) = windows.id_of(&event.surface)
        {
            self.latest_input = Some((handle.clone(), serial, id));
        }
        if let Some(Seat { pointer: Some(pointer), keys, .. }) = find(&mut self.all, handle) {
            let modifiers = keys.as_ref().map(Keys::modifiers).unwrap_or_default();
            pointer.handle(handle, event, modifiers, windows);
        }
    }

    pub(super) fn on_touch(
        &mut self,
        handle: &WlSeat,
        event: wl_touch::Event,
        windows: &mut Windows,
    ) {
        let Some(Seat { touch: Some(touch), .. }) = find(&mut self.all, handle) else { return };
        let touched = touch.handle(handle, &event, windows);
        if let wl_touch::Event::Down { serial, .. } | wl_touch::Event::Up { serial, .. } = event
            && let Some(id) = touched
        {
            self.latest_input = Some((handle.clone(), serial, id));
        }
    }

    pub(super) fn on_text_input(
        &mut self,
        handle: &WlSeat,
        event: zwp_text_input_v3::Event,
        windows: &mut Windows,
    ) {
        if let Some(Seat { text_input: Some(text_input), .. }) = find(&mut self.all, handle) {
            text_input.handle(event, windows);
        }
    }

    fn keyboards(&self) -> impl Iterator<Item = &Keys> {
        self.all.iter().flat_map(|seat| &seat.keys)
    }

    /// Reports which windows have a keyboard on them. This is not done for each event, because a
    /// compositor leaves and enters again at once when a keyboard is plugged in.
    pub(super) fn report_focus(&self, windows: &mut Windows) {
        // Until a touchscreen shows up, the seats may just not have been described yet.
        let has_touch = self.all.iter().any(|seat| seat.touch.is_some());
        if has_touch && self.keyboards().next().is_none() {
            // Without a keyboard, the window that was last touched counts as focused.
            let touched = self.latest_input().and_then(|input| windows.get(input.window));
            let focus = touched.map(Window::id).or(windows.newest());
            windows.report_focus(|id| focus == Some(id), false);
        } else {
            windows.report_focus(|id| self.keyboards().any(|keys| keys.focus() == Some(id)), true);
        }
    }

    pub(super) fn repeat_deadline(&self) -> Option<Instant> {
        self.keyboards().filter_map(Keys::repeat_deadline).min()
    }

    pub(super) fn repeat_keys(&mut self, now: Instant, windows: &mut Windows) {
        for keys in self.all.iter_mut().flat_map(|seat| &mut seat.keys) {
            if let Some(key) = keys.repeat(now)
                && let Some(id) = keys.focus()
            {
                windows.report(id, Event::Key(key));
            }
        }
    }

    pub(super) fn set_pointer_shape(&mut self, window: &mut Window, shape: PointerShape) {
        window.set_pointer_shape(shape);
        for pointer in self.all.iter_mut().flat_map(|seat| &mut seat.pointer) {
            pointer.follow_shape_of(window);
        }
    }

    pub(super) fn reload_cursors_drawn_on(&mut self, surface: &WlSurface) {
        for pointer in self.all.iter_mut().flat_map(|seat| &mut seat.pointer) {
            pointer.reload_cursor_if_on(surface);
        }
    }

    pub(super) fn set_text_cursor(&self, window: &mut Window, area: Rect) {
        if window.set_text_cursor(area) {
            for text_input in self.all.iter().flat_map(|seat| &seat.text_input) {
                text_input.follow_cursor_of(window);
            }
        }
    }
}
