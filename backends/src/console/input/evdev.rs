//! The kernel's input devices read directly, for systems without udev or libinput.

use std::fs::File;
use std::io::ErrorKind::{Interrupted, WouldBlock};
use std::io::{Read, Write};
use std::mem;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::path::{Path, PathBuf};

use input_linux_sys::{self as sys, input_absinfo, input_event};
use nix::libc::c_ulong;
use nix::sys::epoll::{Epoll, EpollCreateFlags, EpollEvent, EpollFlags};

use super::packets::{Decoder, Kind};
use super::{Devices, Report};
use crate::Error;
use crate::console::device::{self, Access};
use crate::console::{Lease, sysfs};
use crate::keyboard::console::Leds;

const EVENT_BYTES: usize = size_of::<input_event>();

/// A set of key codes, axes or properties. The kernel writes it as an array of `c_ulong`.
struct Bits([u8; sys::KEY_CNT as usize / 8]);

pub(super) struct Evdev {
    access: Access,
    epoll: Epoll,
    devices: Vec<Device>,
    suspended: bool,
    leds: Option<Leds>,
    refusal: Option<Error>,
}

struct Device {
    path: PathBuf,
    file: File,
    _lease: Option<Lease>,
    keys: Bits,
    decoder: Decoder,
}

impl Evdev {
    pub(super) fn open(access: Access) -> Result<Self, Error> {
        let epoll = Epoll::new(EpollCreateFlags::EPOLL_CLOEXEC)
            .map_err(|cause| Error::caused("cannot watch the input devices", cause))?;
        let devices = Vec::new();
        let mut evdev =
            Self { access, epoll, devices, suspended: false, leds: None, refusal: None };
        evdev.rescan();
        Ok(evdev)
    }

    fn add(&mut self, path: PathBuf) {
        let (file, _lease) = match self.access.open(&path) {
            Ok(opened) => opened,
            Err(cause) => return self.refusal = Some(device::explain(&path, &cause, "input")),
        };
        let keys = Bits::codes(&file, sys::EV_KEY);
        let Some(decoder) = decoder_for(&file, &keys) else { return };
        if self.epoll.add(&file, EpollEvent::new(EpollFlags::EPOLLIN, 0)).is_ok() {
            let device = Device { path, file, _lease, keys, decoder };
            self.leds.inspect(|&leds| device.light(leds));
            self.devices.push(device);
        }
    }
}

impl Devices for Evdev {
    fn read(&mut self, reports: &mut Vec<Report>) -> Result<(), Error> {
        self.devices.retain_mut(|device| device.read(reports));
        Ok(())
    }

    fn suspend(&mut self) {
        self.suspended = true;
        self.devices.clear();
    }

    fn resume(&mut self) -> Result<(), Error> {
        self.suspended = false;
        self.leds.get_or_insert_default();
        self.rescan();
        Ok(())
    }

    fn rescan(&mut self) {
        for path in sysfs::entries(Path::new("/dev/input"), "event") {
            if !self.suspended && self.devices.iter().all(|device| device.path != path) {
                self.add(path);
            }
        }
    }

    fn any_has_key(&self, code: u32) -> bool {
        self.devices.iter().any(|device| device.keys.has(code as i32))
    }

    fn set_leds(&mut self, leds: Leds) {
        self.leds = Some(leds);
        self.devices.iter().for_each(|device| device.light(leds));
    }

    fn take_refusal(&mut self) -> Option<Error> {
        self.refusal.take()
    }
}

impl AsFd for Evdev {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.epoll.0.as_fd()
    }
}

impl Device {
    /// Returns false if the device has gone.
    fn read(&mut self, reports: &mut Vec<Report>) -> bool {
        let mut buffer = [0; 256 * EVENT_BYTES];
        let length = match self.file.read(&mut buffer) {
            Err(cause) if matches!(cause.kind(), WouldBlock | Interrupted) => return true,
            result => result.unwrap_or(0),
        };
        for &bytes in buffer[..length].as_chunks::<EVENT_BYTES>().0 {
            // SAFETY: an event holds only integers, for which any bytes are valid.
            let event: input_event = unsafe { mem::transmute(bytes) };
            self.decoder.feed(event.type_.into(), event.code.into(), event.value, reports);
        }
        if length == 0 {
            self.decoder.release_all(reports);
        }
        length > 0
    }

    fn light(&self, leds: Leds) {
        let events = [
            encode(sys::EV_LED, sys::LED_NUML, leds.num_lock),
            encode(sys::EV_LED, sys::LED_CAPSL, leds.caps_lock),
            encode(sys::EV_LED, sys::LED_SCROLLL, leds.scroll_lock),
            encode(sys::EV_SYN, sys::SYN_REPORT, false),
        ];
        if self.keys.has(sys::KEY_ENTER) {
            // A device that has gone is noticed when it is read.
            let _ = (&self.file).write_all(events.as_flattened());
        }
    }
}

fn encode(kind: i32, code: i32, on: bool) -> [u8; EVENT_BYTES] {
    // SAFETY: an event holds only integers, so zeros are valid.
    let mut event: input_event = unsafe { mem::zeroed() };
    event.type_ = kind as u16;
    event.code = code as u16;
    event.value = on.into();
    // SAFETY: the structure has no padding, so each of its bytes is initialized.
    unsafe { mem::transmute(event) }
}

/// Returns `None` for a device that is neither keyboard, pointer nor touchscreen.
fn decoder_for(file: &File, keys: &Bits) -> Option<Decoder> {
    let properties = Bits::properties(file);
    if properties.has(sys::INPUT_PROP_ACCELEROMETER) {
        return None;
    }
    let axes = Bits::codes(file, sys::EV_ABS);
    let touches = keys.has(sys::BTN_TOUCH) && axes.has(sys::ABS_X);
    let is_direct = properties.has(sys::INPUT_PROP_DIRECT);
    let kind = if touches && keys.has(sys::BTN_TOOL_FINGER) && !is_direct {
        Kind::Touchpad
    } else if axes.has(sys::ABS_MT_SLOT) {
        Kind::MultiTouch
    } else if keys.has(sys::BTN_LEFT) {
        Kind::Pointer
    } else if touches {
        Kind::SingleTouch
    } else if keys.has(sys::KEY_ENTER) {
        Kind::Keys
    } else {
        return None;
    };
    let slot = if kind == Kind::MultiTouch { axis(file, sys::ABS_MT_SLOT).value } else { 0 };
    Some(Decoder::new(kind, kind.axes().map(|code| axis(file, code)), slot as usize))
}

/// The position and range of an axis, which are all zero if the device has no answer.
fn axis(file: &File, code: i32) -> input_absinfo {
    let mut info =
        input_absinfo { value: 0, minimum: 0, maximum: 0, fuzz: 0, flat: 0, resolution: 0 };
    // SAFETY: the request writes one `input_absinfo`.
    let _ = unsafe { sys::ev_get_abs(file.as_raw_fd(), code as u32, &mut info) };
    info
}

impl Bits {
    /// The codes that the device sends in events of this `kind`, or none if it has no answer.
    fn codes(file: &File, kind: i32) -> Self {
        let mut bits = Self([0; _]);
        // SAFETY: the request states the length of the buffer.
        let _ = unsafe { sys::ev_get_bit(file.as_raw_fd(), kind as u32, &mut bits.0) };
        bits
    }

    fn properties(file: &File) -> Self {
        let mut bits = Self([0; _]);
        // SAFETY: the request states the length of the buffer.
        let _ = unsafe { sys::ev_get_prop(file.as_raw_fd(), &mut bits.0) };
        bits
    }

    fn has(&self, code: i32) -> bool {
        let bit = code as u32;
        let word = self.0.as_chunks().0.get((bit / c_ulong::BITS) as usize);
        word.is_some_and(|&word| c_ulong::from_ne_bytes(word) >> (bit % c_ulong::BITS) & 1 == 1)
    }
}
