//! Keyboards and pointers, through libinput.

use std::cell::RefCell;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::Path;
use std::rc::Rc;
use std::time::Instant;

use ::input::event::keyboard::{self, KeyboardEvent, KeyboardEventTrait, KeyboardKeyEvent};
use ::input::event::pointer::{self, Axis, ButtonState, PointerScrollEvent};
use ::input::event::touch::{TouchEvent, TouchEventPosition, TouchEventSlot};
use ::input::event::{DeviceEvent, EventTrait};
use ::input::{AsRaw, Device, Led, Libinput, LibinputInterface, ffi};
use nix::libc;

use super::device;
use super::screen::Screen;
use crate::fingers::Fingers;
use crate::keyboard::Keyboard;
use crate::{Button, Error, Event, KeyState, Keysym, PointerEvent, PointerKind};

/// Power buttons and the like count as keyboards too, but have no such key.
const KEY_ENTER: u32 = 28;
/// Remote controls and keypads have Enter, but no letters.
const KEY_Q: u32 = 16;
/// libinput's unit for one notch of a wheel.
const WHEEL_NOTCH: f64 = 120.0;
/// How far a finger scrolls for the effect of one notch.
const FINGER_NOTCH: f64 = 15.0;

pub(super) struct Input {
    libinput: Libinput,
    keyboard: Keyboard,
    keyboards: Vec<Device>,
    held_buttons: Vec<Button>,
    fingers: Fingers,
    leds: Led,
}

/// Keeps the reason why a device could not be opened, which libinput does not pass on.
struct Opener(Rc<RefCell<Option<Error>>>);

impl LibinputInterface for Opener {
    fn open_restricted(&mut self, path: &Path, _flags: i32) -> Result<OwnedFd, i32> {
        device::open(path).map(OwnedFd::from).map_err(|cause| {
            self.0.borrow_mut().get_or_insert_with(|| device::explain(path, &cause, "input"));
            cause.raw_os_error().unwrap_or(libc::EIO)
        })
    }

    fn close_restricted(&mut self, _fd: OwnedFd) {}
}

impl Input {
    /// Fails if there may be a keyboard that we cannot read, since nobody could then leave our VT.
    pub(super) fn open(keyboard: Keyboard, in_front: bool) -> Result<Self, Error> {
        let refusal = Rc::default();
        let mut libinput = Libinput::new_with_udev(Opener(Rc::clone(&refusal)));
        if libinput.as_raw().is_null() {
            return Err(Error::new("cannot start libinput"));
        }
        // Its complaints, such as of a slow machine, would land on the text console underneath.
        let above_all = ffi::libinput_log_priority_LIBINPUT_LOG_PRIORITY_ERROR + 1;
        // SAFETY: the context is alive, and the priority is only ever compared.
        unsafe { ffi::libinput_log_set_priority(libinput.as_raw_mut(), above_all) };
        libinput.udev_assign_seat("seat0").map_err(|()| cannot_watch())?;
        let mut input = Self {
            libinput,
            keyboard,
            keyboards: Vec::new(),
            held_buttons: Vec::new(),
            fingers: Fingers::default(),
            leds: Led::empty(),
        };
        let devices = input.drain_devices();
        if let Some(refusal) = refusal.take().filter(|_| input.keyboards.is_empty()) {
            return Err(refusal);
        }
        if devices == 0 && Path::new("/dev/input/event0").exists() && !udev_has_run() {
            return Err(Error::new("udev has not set up the input devices")
                .advise("Start systemd-udevd or eudev, and run udevadm trigger"));
        }
        if !in_front {
            input.close_devices();
        }
        Ok(input)
    }

    /// Closes the devices, so that nothing typed on another VT comes our way.
    pub(super) fn suspend(&mut self, screen: &Screen, events: &mut Vec<Event>) {
        self.close_devices();
        self.keyboard.release_all();
        self.fingers.cancel_all(events);
        while let Some(button) = self.held_buttons.pop() {
            events.push(self.pointer_event(PointerKind::Released(button), screen));
        }
    }

    pub(super) fn resume(&mut self) -> Result<(), Error> {
        self.libinput.resume().map_err(|()| cannot_watch())
    }

    pub(super) fn has_keyboard(&self) -> bool {
        self.keyboards.iter().any(|keyboard| keyboard.keyboard_has_key(KEY_Q) == Ok(true))
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.keyboard.repeat_deadline()
    }

    /// Returns the VT that the user asked for, if any.
    pub(super) fn dispatch(
        &mut self,
        screen: &mut Screen,
        events: &mut Vec<Event>,
    ) -> Result<Option<u16>, Error> {
        self.libinput.dispatch().map_err(|cause| Error::caused("cannot read input", cause))?;
        let mut wanted_vt = None;
        while let Some(event) = self.libinput.next() {
            match event {
                ::input::Event::Device(event) => self.on_device(&event),
                ::input::Event::Keyboard(KeyboardEvent::Key(event)) => {
                    wanted_vt = self.on_key(&event, events).or(wanted_vt);
                }
                ::input::Event::Touch(event) => self.on_touch(&event, screen, events),
                ::input::Event::Pointer(event) => {
                    let kind = self.on_pointer(&event, screen);
                    events.extend(kind.map(|kind| self.pointer_event(kind, screen)));
                }
                _ => {}
            }
        }
        let repeat = self.keyboard.repeat(Instant::now());
        events.extend(repeat.filter(|key| vt_of_key(key.keysym).is_none()).map(Event::Key));
        Ok(wanted_vt)
    }

    fn close_devices(&mut self) {
        self.libinput.suspend();
        self.drain_devices();
    }

    /// Counts the devices that came or went, and drops all other events.
    fn drain_devices(&mut self) -> usize {
        let mut count = 0;
        while let Some(event) = self.libinput.next() {
            if let ::input::Event::Device(event) = event {
                self.on_device(&event);
                count += 1;
            }
        }
        count
    }

    fn on_device(&mut self, event: &DeviceEvent) {
        let mut device = event.device();
        if !matches!(event, DeviceEvent::Added(_)) {
            self.keyboards.retain(|keyboard| *keyboard != device);
            return;
        }
        // Only touchpads can tap, and the others say so.
        let _ = device.config_tap_set_enabled(true);
        if device.keyboard_has_key(KEY_ENTER) == Ok(true) {
            device.led_update(self.leds);
            self.keyboards.push(device);
        }
    }

    fn on_key(&mut self, event: &KeyboardKeyEvent, events: &mut Vec<Event>) -> Option<u16> {
        let pressed = event.key_state() == keyboard::KeyState::Pressed;
        // A key that is held on two keyboards is down until both let go.
        if event.seat_key_count() != u32::from(pressed) {
            return None;
        }
        let key = self.keyboard.key(event.key(), pressed, Instant::now());
        self.update_leds();
        let key = key?;
        let wanted_vt = vt_of_key(key.keysym);
        if wanted_vt.is_some() {
            return wanted_vt.filter(|_| key.state == KeyState::Pressed);
        }
        events.push(Event::Key(key));
        None
    }

    fn update_leds(&mut self) {
        let (locks, mut leds) = (self.keyboard.leds(), Led::empty());
        leds.set(Led::CAPSLOCK, locks.caps_lock);
        leds.set(Led::NUMLOCK, locks.num_lock);
        leds.set(Led::SCROLLLOCK, locks.scroll_lock);
        if std::mem::replace(&mut self.leds, leds) != leds {
            self.keyboards.iter_mut().for_each(|keyboard| keyboard.led_update(leds));
        }
    }

    fn on_pointer(
        &mut self,
        event: &pointer::PointerEvent,
        screen: &mut Screen,
    ) -> Option<PointerKind> {
        let (x, y) = match event {
            // A mouse is not turned with the panel: its moves are along the upright picture.
            pointer::PointerEvent::Motion(motion) => {
                let (x, y) = screen.pointer().position();
                (x + motion.dx(), y + motion.dy())
            }
            pointer::PointerEvent::MotionAbsolute(place) => {
                screen.locate(place.absolute_x_transformed(1), place.absolute_y_transformed(1))
            }
            pointer::PointerEvent::Button(event) => return self.on_button(event),
            pointer::PointerEvent::ScrollWheel(wheel) => {
                return Some(scrolled(wheel, |axis| wheel.scroll_value_v120(axis) / WHEEL_NOTCH));
            }
            pointer::PointerEvent::ScrollFinger(finger) => return Some(slid(finger)),
            pointer::PointerEvent::ScrollContinuous(stick) => return Some(slid(stick)),
            _ => return None,
        };
        screen.change_pointer(|pointer| pointer.move_to(x, y));
        screen.pointer().has_moved().then_some(PointerKind::Moved)
    }

    fn on_touch(&mut self, event: &TouchEvent, screen: &Screen, events: &mut Vec<Event>) {
        let reported = match event {
            TouchEvent::Down(down) => self.fingers.down(down.seat_slot(), place_of(down, screen)),
            TouchEvent::Motion(motion) => {
                self.fingers.moved(motion.seat_slot(), place_of(motion, screen))
            }
            TouchEvent::Up(up) => self.fingers.up(up.seat_slot()),
            TouchEvent::Cancel(_) => return self.fingers.cancel_all(events),
            _ => None,
        };
        events.extend(reported);
    }

    fn on_button(&mut self, event: &pointer::PointerButtonEvent) -> Option<PointerKind> {
        let button = Button::from_evdev(event.button())?;
        match (event.button_state(), self.held_buttons.iter().position(|&held| held == button)) {
            (ButtonState::Pressed, None) => {
                self.held_buttons.push(button);
                Some(PointerKind::Pressed(button))
            }
            (ButtonState::Released, Some(index)) => {
                Some(PointerKind::Released(self.held_buttons.swap_remove(index)))
            }
            _ => None,
        }
    }

    fn pointer_event(&self, kind: PointerKind, screen: &Screen) -> Event {
        let (x, y) = screen.pointer().position();
        Event::Pointer(PointerEvent { kind, x, y, modifiers: self.keyboard.modifiers() })
    }
}

impl AsFd for Input {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.libinput.as_fd()
    }
}

impl Drop for Input {
    /// Our locks mean nothing to the text console.
    fn drop(&mut self) {
        if !self.leds.is_empty() {
            self.keyboards.iter_mut().for_each(|keyboard| keyboard.led_update(Led::empty()));
        }
        self.keyboards.clear();
    }
}

fn cannot_watch() -> Error {
    Error::new("cannot watch for input devices through udev")
}

fn udev_has_run() -> bool {
    Path::new("/run/udev/data").read_dir().is_ok_and(|mut entries| entries.next().is_some())
}

/// The keymap gives these symbols to Ctrl+Alt+F1 and its neighbours.
fn vt_of_key(keysym: Keysym) -> Option<u16> {
    let (first, last) = (Keysym::XF86_Switch_VT_1.raw(), Keysym::XF86_Switch_VT_12.raw());
    (first..=last).contains(&keysym.raw()).then(|| (keysym.raw() - first + 1) as u16)
}

fn place_of(touch: &impl TouchEventPosition, screen: &Screen) -> (f64, f64) {
    screen.locate(touch.x_transformed(1), touch.y_transformed(1))
}

fn slid(event: &impl PointerScrollEvent) -> PointerKind {
    scrolled(event, |axis| event.scroll_value(axis) / FINGER_NOTCH)
}

fn scrolled(event: &impl PointerScrollEvent, notches: impl Fn(Axis) -> f64) -> PointerKind {
    let along = |axis| if event.has_axis(axis) { notches(axis) } else { 0.0 };
    PointerKind::Scrolled { right: along(Axis::Horizontal), down: along(Axis::Vertical) }
}
