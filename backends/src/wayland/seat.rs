//! Seats and their devices, which come and go.

use std::mem::replace;

use smithay_client_toolkit::reexports::client::globals::GlobalList;
use smithay_client_toolkit::reexports::client::protocol::wl_seat::WlSeat;
use smithay_client_toolkit::reexports::client::{Connection, Proxy};
use smithay_client_toolkit::seat::pointer::ThemeSpec;
use smithay_client_toolkit::seat::{Capability, SeatHandler, SeatState};

use super::keys::Keys;
use super::pointer::Pointer;
use super::selection::SelectionDevices;
use super::state::{Queue, State};
use super::text_input::TextInput;
use super::touch::Touch;
use crate::Event;

pub(super) struct Seat {
    pub(super) handle: WlSeat,
    pub(super) keys: Option<Keys>,
    pub(super) pointer: Option<Pointer>,
    pub(super) touch: Option<Touch>,
    pub(super) text_input: Option<TextInput>,
    pub(super) selection_devices: SelectionDevices,
}

pub(super) struct Seats {
    pub(super) all: Vec<Seat>,
    /// The seat last used on our window, and the serial number of that input.
    latest_input: Option<(WlSeat, u32)>,
    focused: bool,
    has_keyboard: bool,
    known: SeatState,
}

impl Seats {
    pub(super) fn new(globals: &GlobalList, queue: &Queue) -> Self {
        let known = SeatState::new(globals, queue);
        Self { all: Vec::new(), latest_input: None, focused: false, has_keyboard: true, known }
    }

    pub(super) fn get(&mut self, handle: &WlSeat) -> Option<&mut Seat> {
        self.all.iter_mut().find(|seat| &seat.handle == handle)
    }

    pub(super) fn note_input(&mut self, seat: &WlSeat, serial: u32) {
        self.latest_input = Some((seat.clone(), serial));
    }

    pub(super) fn latest_input(&self) -> Option<(&Seat, u32)> {
        let (handle, serial) = self.latest_input.as_ref()?;
        Some((self.all.iter().find(|seat| &seat.handle == handle)?, *serial))
    }
}

impl State {
    /// The toolkit announces only the seats that appear later.
    pub(super) fn add_initial_seats(&mut self) {
        for handle in self.seats.known.seats() {
            self.add_seat(handle);
        }
    }

    fn add_seat(&mut self, handle: WlSeat) {
        self.seats.all.push(Seat {
            keys: None,
            pointer: None,
            touch: None,
            text_input: self.text_inputs.for_seat(&handle, &self.queue),
            selection_devices: self.selections.devices_for(&handle, &self.queue),
            handle,
        });
    }

    /// The window has the focus while any keyboard is on it. Reported late, because a compositor
    /// leaves and enters in one breath when a keyboard is plugged in.
    pub(super) fn report_focus(&mut self) {
        let all = &self.seats.all;
        // Until a touchscreen shows up, the seats may just not have been described yet.
        let touch_only = all.iter().all(|seat| seat.keys.is_none())
            && all.iter().any(|seat| seat.touch.is_some());
        let focused = touch_only || all.iter().flat_map(|seat| &seat.keys).any(Keys::has_focus);
        if replace(&mut self.seats.focused, focused) != focused {
            self.events.push(Event::Focus(focused));
            if !focused {
                self.window.buffers.expect_no_echo(std::time::Instant::now());
            }
        }
        if replace(&mut self.seats.has_keyboard, !touch_only) == touch_only {
            self.events.push(Event::HasKeyboard(!touch_only));
        }
    }
}

impl SeatHandler for State {
    fn seat_state(&mut self) -> &mut SeatState {
        &mut self.seats.known
    }

    fn new_seat(&mut self, _: &Connection, _: &Queue, handle: WlSeat) {
        self.add_seat(handle);
    }

    fn new_capability(&mut self, _: &Connection, queue: &Queue, handle: WlSeat, new: Capability) {
        let Seats { all, known, .. } = &mut self.seats;
        let Some(seat) = all.iter_mut().find(|seat| seat.handle == handle) else { return };
        match new {
            Capability::Keyboard => seat.keys = Some(Keys::new(&handle, queue)),
            Capability::Touch => seat.touch = Some(Touch::new(&handle, queue)),
            Capability::Pointer => {
                let shm = self.shm.wl_shm();
                let cursor = self.compositor.create_surface(queue);
                let themed = known.get_pointer_with_theme::<_, ()>(
                    queue,
                    &handle,
                    shm,
                    cursor,
                    ThemeSpec::System,
                );
                seat.pointer = themed.ok().map(Pointer::new);
            }
            _ => {}
        }
    }

    fn remove_capability(&mut self, _: &Connection, _: &Queue, handle: WlSeat, gone: Capability) {
        let Some(seat) = self.seats.get(&handle) else { return };
        match gone {
            Capability::Keyboard => seat.keys = None,
            Capability::Touch => {
                if let Some(touch) = seat.touch.take() {
                    touch.unplug(&mut self.events);
                }
            }
            Capability::Pointer => {
                self.events.extend(seat.pointer.take().and_then(Pointer::unplug))
            }
            _ => {}
        }
    }

    fn remove_seat(&mut self, connection: &Connection, queue: &Queue, handle: WlSeat) {
        if let Some(text_input) = self.seats.get(&handle).and_then(|seat| seat.text_input.as_mut())
        {
            text_input.end_preedit(&mut self.events);
        }
        for capability in [Capability::Keyboard, Capability::Pointer, Capability::Touch] {
            self.remove_capability(connection, queue, handle.clone(), capability);
        }
        self.seats.all.retain(|seat| seat.handle != handle);
        if handle.version() >= 5 {
            handle.release();
        }
    }
}
