//! The input devices through libinput, which knows their quirks and gestures but needs udev.

use std::cell::RefCell;
use std::collections::HashMap;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd, RawFd};
use std::path::Path;
use std::rc::Rc;

use ::input::event::keyboard::{KeyState, KeyboardEvent, KeyboardEventTrait};
use ::input::event::pointer::{Axis, PointerEvent, PointerScrollEvent};
use ::input::event::switch::{Switch, SwitchEvent, SwitchState};
use ::input::event::tablet_tool::{TabletToolEvent, TabletToolEventTrait, TipState};
use ::input::event::touch::{TouchEvent, TouchEventPosition, TouchEventSlot};
use ::input::event::{DeviceEvent, EventTrait};
use ::input::{AsRaw, Device, Event, Led, LibinputInterface, ffi};
use nix::libc;

use super::{Devices, KEY_ENTER, Report};
use crate::Error;
use crate::console::Lease;
use crate::console::device::{self, Access};
use crate::console::view::MonitorName;
use crate::keyboard::console::Leds;

/// libinput's unit for one notch of a wheel.
const WHEEL_NOTCH: f64 = 120.0;
/// How far a finger scrolls for the effect of one notch.
const FINGER_NOTCH: f64 = 15.0;

pub(super) struct Libinput {
    keyboards: Vec<Device>,
    context: ::input::Libinput,
    leds: Led,
    refusal: Rc<RefCell<Option<Error>>>,
}

struct Opener {
    access: Access,
    leases: HashMap<RawFd, Option<Lease>>,
    /// Why a device could not be opened, which libinput does not pass on.
    refusal: Rc<RefCell<Option<Error>>>,
}

impl LibinputInterface for Opener {
    fn open_restricted(&mut self, path: &Path, _flags: i32) -> Result<OwnedFd, i32> {
        let (file, lease) = self.access.open(path).map_err(|cause| {
            self.refusal.borrow_mut().get_or_insert_with(|| device::explain(path, &cause, "input"));
            cause.raw_os_error().unwrap_or(libc::EIO)
        })?;
        self.leases.insert(file.as_raw_fd(), lease);
        Ok(file.into())
    }

    fn close_restricted(&mut self, fd: OwnedFd) {
        self.leases.remove(&fd.as_raw_fd());
    }
}

impl Libinput {
    pub(super) fn open(access: Access) -> Result<Self, Error> {
        let refusal = Rc::default();
        let opener = Opener { access, leases: HashMap::new(), refusal: Rc::clone(&refusal) };
        let mut context = ::input::Libinput::new_with_udev(opener);
        if context.as_raw().is_null() {
            return Err(Error::new("cannot start libinput"));
        }
        // Its complaints, such as of a slow machine, would land on the text console underneath.
        let above_all = ffi::libinput_log_priority_LIBINPUT_LOG_PRIORITY_ERROR + 1;
        // SAFETY: the context is alive, and the priority is only ever compared.
        unsafe { ffi::libinput_log_set_priority(context.as_raw_mut(), above_all) };
        context.udev_assign_seat("seat0").map_err(|()| cannot_watch())?;
        let mut libinput = Self { keyboards: Vec::new(), context, leds: Led::empty(), refusal };
        libinput.drain(&mut Vec::new());
        Ok(libinput)
    }

    fn drain(&mut self, reports: &mut Vec<Report>) {
        while let Some(event) = self.context.next() {
            if matches!(
                event,
                Event::Touch(_)
                    | Event::Tablet(_)
                    | Event::Pointer(PointerEvent::MotionAbsolute(_))
            ) {
                // It comes from udev's WL_OUTPUT.
                let monitor = event.device().output_name().map(|name| MonitorName::new(&name));
                reports.push(Report::Aim(monitor.unwrap_or_default()));
            }

            match event {
                Event::Device(event) => self.on_device(&event),
                Event::Keyboard(KeyboardEvent::Key(key)) => {
                    let pressed = key.key_state() == KeyState::Pressed;
                    // A key that is held on two keyboards is down until both let go.
                    if key.seat_key_count() == u32::from(pressed) {
                        reports.push(Report::Key { code: key.key(), pressed });
                    }
                }
                Event::Pointer(event) => reports.extend(of_pointer(&event)),
                Event::Touch(event) => reports.extend(of_touch(&event)),
                Event::Tablet(event) => {
                    reports.push(Report::MovedTo(event.x_transformed(1), event.y_transformed(1)));
                    reports.extend(of_pen(&event));
                }
                Event::Switch(SwitchEvent::Toggle(lid)) if lid.switch() == Some(Switch::Lid) => {
                    reports.push(Report::Lid { closed: lid.switch_state() == SwitchState::On });
                }
                _ => {}
            }
        }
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
}

impl Devices for Libinput {
    fn read(&mut self, reports: &mut Vec<Report>) -> Result<(), Error> {
        self.context.dispatch().map_err(|cause| Error::caused("cannot read input", cause))?;
        self.drain(reports);
        Ok(())
    }

    fn suspend(&mut self) {
        self.context.suspend();
        self.drain(&mut Vec::new());
    }

    fn resume(&mut self) -> Result<(), Error> {
        self.context.resume().map_err(|()| cannot_watch())
    }

    fn any_has_key(&self, code: u32) -> bool {
        self.keyboards.iter().any(|keyboard| keyboard.keyboard_has_key(code) == Ok(true))
    }

    fn set_leds(&mut self, leds: Leds) {
        self.leds.set(Led::CAPSLOCK, leds.caps_lock);
        self.leds.set(Led::NUMLOCK, leds.num_lock);
        self.leds.set(Led::SCROLLLOCK, leds.scroll_lock);
        self.keyboards.iter_mut().for_each(|keyboard| keyboard.led_update(self.leds));
    }

    fn take_refusal(&mut self) -> Option<Error> {
        self.refusal.take()
    }
}

impl AsFd for Libinput {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.context.as_fd()
    }
}

/// libinput only takes devices that udev has described.
pub(super) fn udev_is_running() -> bool {
    Path::new("/run/udev/control").exists()
        && Path::new("/run/udev/data").read_dir().is_ok_and(|mut entries| entries.next().is_some())
}

fn cannot_watch() -> Error {
    Error::new("cannot watch for input devices through udev")
}

fn of_pointer(event: &PointerEvent) -> Option<Report> {
    Some(match event {
        PointerEvent::Motion(motion) => Report::MovedBy(motion.dx(), motion.dy()),
        PointerEvent::MotionAbsolute(place) => {
            Report::MovedTo(place.absolute_x_transformed(1), place.absolute_y_transformed(1))
        }
        PointerEvent::Button(button) => {
            // As for keys, it is down until every device lets go.
            Report::Button { code: button.button(), pressed: button.seat_button_count() > 0 }
        }
        PointerEvent::ScrollWheel(wheel) => {
            scrolled(wheel, |axis| wheel.scroll_value_v120(axis) / WHEEL_NOTCH)
        }
        PointerEvent::ScrollFinger(finger) => slid(finger),
        PointerEvent::ScrollContinuous(stick) => slid(stick),
        _ => return None,
    })
}

/// A pen's tip is the left button, and those on its barrel are the right and the middle one.
fn of_pen(event: &TabletToolEvent) -> Option<Report> {
    use input_linux_sys::{BTN_LEFT, BTN_MIDDLE, BTN_RIGHT, BTN_STYLUS};
    let (code, pressed) = match event {
        TabletToolEvent::Tip(tip) => (BTN_LEFT, tip.tip_state() == TipState::Down),
        TabletToolEvent::Button(button) => {
            let code = if button.button() == BTN_STYLUS as u32 { BTN_RIGHT } else { BTN_MIDDLE };
            (code, button.seat_button_count() > 0)
        }
        _ => return None,
    };
    Some(Report::Button { code: code as u32, pressed })
}

fn of_touch(event: &TouchEvent) -> Option<Report> {
    Some(match event {
        TouchEvent::Down(down) => Report::TouchDown(down.seat_slot(), place_of(down)),
        TouchEvent::Motion(motion) => Report::TouchMoved(motion.seat_slot(), place_of(motion)),
        TouchEvent::Up(up) => Report::TouchUp(up.seat_slot()),
        TouchEvent::Cancel(_) => Report::TouchesCancelled,
        _ => return None,
    })
}

fn place_of(touch: &impl TouchEventPosition) -> (f64, f64) {
    (touch.x_transformed(1), touch.y_transformed(1))
}

fn slid(event: &impl PointerScrollEvent) -> Report {
    scrolled(event, |axis| event.scroll_value(axis) / FINGER_NOTCH)
}

fn scrolled(event: &impl PointerScrollEvent, notches: impl Fn(Axis) -> f64) -> Report {
    let along = |axis| if event.has_axis(axis) { notches(axis) } else { 0.0 };
    Report::Scrolled { right: along(Axis::Horizontal), down: along(Axis::Vertical) }
}
