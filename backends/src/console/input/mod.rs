//! Keyboards, pointers and touchscreens: from what the devices report to events.

mod aids;
mod evdev;
#[cfg(feature = "libinput")]
mod libinput;
mod packets;

use std::os::fd::{AsFd, BorrowedFd};
use std::time::Instant;

use self::aids::{KeyAids, Stroke};
use super::device::Access;
use super::screen::Presenter;
use super::surface::ConsoleSurface;
use super::surfaces::Surfaces;
use super::view::MonitorName;
use crate::fingers::Fingers;
use crate::keyboard::Keyboard;
use crate::keyboard::console::Leds;
use crate::{
    Button, Error, Event, KeyState, KeyboardOptions, Keysym, PointerEvent, PointerKind, SurfaceId,
};

/// Power buttons and the like count as keyboards too, but have no such key.
pub(super) const KEY_ENTER: u32 = input_linux_sys::KEY_ENTER as u32;
/// Remote controls and keypads have Enter, but no letters.
const KEY_Q: u32 = input_linux_sys::KEY_Q as u32;

/// Places are fractions of the panel's sides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Report {
    Key {
        code: u32,
        pressed: bool,
    },
    Button {
        code: u32,
        pressed: bool,
    },
    MovedBy(f64, f64),
    MovedTo(f64, f64),
    /// The places that follow are on this monitor, if it has a name.
    #[cfg_attr(not(feature = "libinput"), allow(dead_code))]
    Aim(MonitorName),
    Scrolled {
        right: f64,
        down: f64,
    },
    TouchDown(u32, (f64, f64)),
    TouchMoved(u32, (f64, f64)),
    TouchUp(u32),
    TouchesCancelled,
    Lid {
        closed: bool,
    },
}

/// All the input devices of the seat. The descriptor is readable when there is something to read.
trait Devices: AsFd {
    fn read(&mut self, reports: &mut Vec<Report>) -> Result<(), Error>;
    /// Closes them all, so that nothing typed on another VT comes our way.
    fn suspend(&mut self);
    fn resume(&mut self) -> Result<(), Error>;
    /// Called when the kernel tells of a change.
    fn rescan(&mut self) {}
    fn any_has_key(&self, code: u32) -> bool;
    /// Also for keyboards that come later.
    fn set_leds(&mut self, leds: Leds);
    /// Why a device could not be opened.
    fn take_refusal(&mut self) -> Option<Error>;
}

#[derive(Default)]
pub(super) struct Outcome {
    /// The user has done something.
    pub(super) active: bool,
    pub(super) wanted_vt: Option<u16>,
}

pub(super) struct Input {
    devices: Option<Box<dyn Devices>>,
    keyboard: Keyboard,
    aids: KeyAids,
    held_buttons: Vec<Button>,
    aim: MonitorName,
    leds: Leds,
    /// Whether the surfaces last heard that there is a keyboard.
    has_keyboard: bool,
}

impl Input {
    pub(super) fn new(keyboard: Keyboard, options: &KeyboardOptions) -> Self {
        Self {
            devices: None,
            keyboard,
            aids: KeyAids::new(options.sticky, options.slow),
            held_buttons: Vec::new(),
            aim: MonitorName::default(),
            leds: Leds::default(),
            has_keyboard: true,
        }
    }

    /// Fails if there may be a keyboard that we cannot read, since nobody could then leave our VT.
    pub(super) fn open(&mut self, access: Access, in_front: bool) -> Result<(), Error> {
        let mut devices = open_devices(access)?;
        if let Some(refusal) = devices.take_refusal().filter(|_| !devices.any_has_key(KEY_ENTER)) {
            return Err(refusal);
        }
        if !in_front {
            devices.suspend();
        }
        devices.set_leds(self.leds);
        self.devices = Some(devices);
        Ok(())
    }

    /// Our locks mean nothing to whoever comes next.
    pub(super) fn close(&mut self) {
        if let Some(mut devices) = self.devices.take().filter(|_| self.leds != Leds::default()) {
            devices.set_leds(Leds::default());
        }
    }

    /// Ends all that is held, since the releases will go elsewhere.
    pub(super) fn suspend(&mut self, surfaces: &mut Surfaces) {
        self.devices.iter_mut().for_each(|devices| devices.suspend());
        self.keyboard.release_all();
        self.aids.reset();
        cancel_touches(surfaces);
        while let Some(button) = self.held_buttons.pop() {
            self.point(PointerKind::Released(button), surfaces.under_pointer());
        }
    }

    pub(super) fn resume(&mut self) -> Result<(), Error> {
        self.devices.iter_mut().try_for_each(|devices| devices.resume())
    }

    pub(super) fn rescan(&mut self) {
        self.devices.iter_mut().for_each(|devices| devices.rescan());
    }

    pub(super) fn fd(&self) -> Option<BorrowedFd<'_>> {
        self.devices.as_ref().map(|devices| devices.as_fd())
    }

    /// Tells a new surface about the keyboard.
    pub(super) fn introduce(&self, surface: &mut ConsoleSurface) {
        surface.report(Event::Letters(self.keyboard.letters()));
        if !self.has_keyboard {
            surface.report(Event::HasKeyboard(false));
        }
    }

    /// Tells the surfaces if the last keyboard has gone, or the first has come.
    pub(super) fn report_keyboard(&mut self, surfaces: &mut Surfaces) {
        let has_keyboard = self.devices.iter().any(|devices| devices.any_has_key(KEY_Q));
        if std::mem::replace(&mut self.has_keyboard, has_keyboard) != has_keyboard {
            surfaces.report_to_all(&Event::HasKeyboard(has_keyboard));
        }
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.keyboard.repeat_deadline().into_iter().chain(self.aids.deadline()).min()
    }

    pub(super) fn read(&mut self) -> Result<Vec<Report>, Error> {
        let mut reports = Vec::new();
        if let Some(devices) = &mut self.devices {
            devices.read(&mut reports)?;
        }
        Ok(reports)
    }

    pub(super) fn dispatch(
        &mut self,
        reports: Vec<Report>,
        screen: &mut Presenter,
        surfaces: &mut Surfaces,
    ) -> Outcome {
        let mut outcome = Outcome::default();
        for report in reports {
            outcome.active |= !report.is_an_end();
            // What follows from a press or a touch that was never passed on is ignored too.
            let wakes = screen.is_dark() && !report.is_an_end();
            if wakes {
                screen.reveal();
            }
            if report == (Report::Lid { closed: true })
                && screen.is_lit()
                && surfaces.are_only_in_lid()
            {
                screen.darken();
            }
            // A modifier must count, or the rest of its chord would arrive without it.
            if !wakes
                || matches!(report, Report::Key { code, .. } if self.keyboard.is_modifier(code))
            {
                outcome.wanted_vt = self.take(report, surfaces).or(outcome.wanted_vt);
            }
        }
        let focused = surfaces.focused();
        for code in self.aids.take_due(Instant::now()) {
            outcome.wanted_vt = self.on_stroke((code, true), focused).or(outcome.wanted_vt);
        }
        if let Some(key) = self.keyboard.repeat(Instant::now()) {
            outcome.active = true;
            if vt_of_key(key.keysym).is_none() {
                focused.report(Event::Key(key));
            }
        }
        outcome
    }

    /// Returns the VT that the user asked for, if any.
    fn take(&mut self, report: Report, surfaces: &mut Surfaces) -> Option<u16> {
        match report {
            Report::Key { code, pressed }
                if self.aids.slow_down((code, pressed), Instant::now()) =>
            {
                return self.on_stroke((code, pressed), surfaces.focused());
            }
            Report::Key { .. } | Report::Lid { .. } => {}
            Report::Button { code, pressed } => {
                if let Some(kind) = self.on_button(code, pressed) {
                    let id = surfaces.under_pointer().id();
                    if pressed {
                        surfaces.set_focus(id);
                    }
                    self.point(kind, surfaces.under_pointer());
                }
            }
            // A mouse is not turned with the panel: its moves are along the upright picture.
            Report::MovedBy(right, down) => {
                self.move_pointer(surfaces.step((right, down)), surfaces)
            }
            Report::MovedTo(x, y) => self.move_pointer(surfaces.locate(self.aim, (x, y)), surfaces),
            Report::Aim(monitor) => self.aim = monitor,
            Report::Scrolled { right, down } => {
                self.point(PointerKind::Scrolled { right, down }, surfaces.under_pointer())
            }
            Report::TouchDown(finger, place) => {
                let (id, place) = surfaces.locate(self.aim, place);
                surfaces.get_mut(id)?.touch(|fingers| fingers.down(finger, place));
                surfaces.set_focus(id);
            }
            Report::TouchMoved(finger, place) => {
                let (id, place) = surfaces.locate(self.aim, place);
                surfaces.get_mut(id)?.touch(|fingers| fingers.moved(finger, place));
            }
            Report::TouchUp(finger) => {
                surfaces.iter_mut().for_each(|surface| surface.touch(|fingers| fingers.up(finger)));
            }
            Report::TouchesCancelled => cancel_touches(surfaces),
        }
        None
    }

    fn on_stroke(&mut self, stroke: Stroke, surface: &mut ConsoleSurface) -> Option<u16> {
        let mut wanted_vt = None;
        for (code, pressed) in self.aids.stick(stroke, self.keyboard.is_modifier(stroke.0)) {
            wanted_vt = self.on_key(code, pressed, surface).or(wanted_vt);
        }
        wanted_vt
    }

    fn on_key(&mut self, code: u32, pressed: bool, surface: &mut ConsoleSurface) -> Option<u16> {
        let key = self.keyboard.key(code, pressed, Instant::now());
        let leds = self.keyboard.leds();
        if std::mem::replace(&mut self.leds, leds) != leds {
            self.devices.iter_mut().for_each(|devices| devices.set_leds(leds));
        }
        let key = key?;
        let wanted_vt = vt_of_key(key.keysym);
        if wanted_vt.is_some() {
            return wanted_vt.filter(|_| key.state == KeyState::Pressed);
        }
        surface.report(Event::Key(key));
        None
    }

    fn on_button(&mut self, code: u32, pressed: bool) -> Option<PointerKind> {
        let button = Button::from_evdev(code)?;
        match (pressed, self.held_buttons.iter().position(|&held| held == button)) {
            (true, None) => {
                self.held_buttons.push(button);
                Some(PointerKind::Pressed(button))
            }
            (false, Some(index)) => {
                Some(PointerKind::Released(self.held_buttons.swap_remove(index)))
            }
            _ => None,
        }
    }

    fn move_pointer(&self, (id, (x, y)): (SurfaceId, (f64, f64)), surfaces: &mut Surfaces) {
        let before = surfaces.under_pointer();
        if before.id() != id {
            // A drag stays with the window in which it began.
            if !self.held_buttons.is_empty() {
                return;
            }
            self.point(PointerKind::Left, before);
            before.change_pointer(|pointer| pointer.leave());
            surfaces.set_under_pointer(id);
        }
        let surface = surfaces.under_pointer();
        surface.change_pointer(|pointer| pointer.move_to(x, y));
        if surface.pointer().has_moved() {
            self.point(PointerKind::Moved, surface);
        }
    }

    fn point(&self, kind: PointerKind, surface: &mut ConsoleSurface) {
        let (x, y) = surface.pointer().position();
        let modifiers = self.keyboard.modifiers();
        surface.report(Event::Pointer(PointerEvent { kind, x, y, modifiers }));
    }
}

fn cancel_touches(surfaces: &mut Surfaces) {
    surfaces.iter_mut().for_each(|surface| surface.touch(Fingers::cancel_all));
}

impl Drop for Input {
    fn drop(&mut self) {
        self.close();
    }
}

impl Report {
    /// Whether it only ends something, and so is no sign that the user is there.
    fn is_an_end(self) -> bool {
        matches!(
            self,
            Self::Key { pressed: false, .. }
                | Self::Button { pressed: false, .. }
                | Self::TouchUp(_)
                | Self::Aim(_)
                | Self::TouchesCancelled
                | Self::Lid { closed: true }
        )
    }
}

fn open_devices(access: Access) -> Result<Box<dyn Devices>, Error> {
    #[cfg(feature = "libinput")]
    if libinput::udev_is_running() {
        match crate::lazy::libinput::load() {
            Ok(()) => return Ok(Box::new(libinput::Libinput::open(access)?)),
            Err(cause) => log::warn!("reading input devices without libinput: {cause}"),
        }
    }
    Ok(Box::new(evdev::Evdev::open(access)?))
}

/// The keymap gives these symbols to Ctrl+Alt+F1 and its neighbours.
fn vt_of_key(keysym: Keysym) -> Option<u16> {
    let first = Keysym::XF86_Switch_VT_1.raw();
    let last = Keysym::XF86_Switch_VT_12.raw();
    (first..=last).contains(&keysym.raw()).then(|| (keysym.raw() - first + 1) as u16)
}
