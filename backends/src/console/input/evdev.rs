//! The kernel's input devices read directly, for systems without udev or libinput.

use std::fs::{self, File};
use std::io::ErrorKind::{Interrupted, WouldBlock};
use std::io::{Read, Write};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::path::PathBuf;

use nix::libc;
use nix::sys::epoll::{Epoll, EpollCreateFlags, EpollEvent, EpollFlags};

use super::packets::{self, Decoder, Kind};
use super::{Devices, KEY_ENTER, Report};
use crate::Error;
use crate::console::device::{self, Access, DeviceGuard};
use crate::keyboard::console::Leds;

/// A struct input_event is a time, and then a type, a code and a value in eight bytes.
const EVENT_BYTES: usize = size_of::<libc::input_event>();
const TIME_BYTES: usize = EVENT_BYTES - 8;
const EV_LED: u16 = 0x11;
/// The numbers of EVIOCGPROP, EVIOCGBIT for keys and for axes, and the first EVIOCGABS.
const PROPERTIES: u8 = 0x09;
const KEYS: u8 = 0x21;
const AXES: u8 = 0x23;
const RANGE_OF_AXIS: u8 = 0x40;
const PROPERTY_DIRECT: u32 = 1;
const PROPERTY_ACCELEROMETER: u32 = 6;
const BTN_TOOL_FINGER: u32 = 0x145;

/// Enough for every key code.
struct Bits([libc::c_ulong; 96 / size_of::<libc::c_ulong>()]);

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
    _permit: DeviceGuard,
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
        let (file, _permit) = match self.access.open(&path) {
            Ok(opened) => opened,
            Err(cause) => return self.refusal = Some(device::explain(&path, &cause, "input")),
        };
        let keys = Bits::ask(&file, KEYS);
        let Some(decoder) = decoder_for(&file, &keys) else { return };
        if self.epoll.add(&file, EpollEvent::new(EpollFlags::EPOLLIN, 0)).is_ok() {
            let device = Device { path, file, _permit, keys, decoder };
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
        for entry in fs::read_dir("/dev/input").into_iter().flatten().flatten() {
            let is_new = self.devices.iter().all(|device| device.path != entry.path());
            if is_new
                && !self.suspended
                && entry.file_name().as_encoded_bytes().starts_with(b"event")
            {
                self.add(entry.path());
            }
        }
    }

    fn any_has_key(&self, code: u32) -> bool {
        self.devices.iter().any(|device| device.keys.has(code))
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
        for &[.., a, b, c, d, e, f, g, h] in buffer[..length].as_chunks::<EVENT_BYTES>().0 {
            let kind = u16::from_ne_bytes([a, b]);
            let code = u16::from_ne_bytes([c, d]);
            self.decoder.feed(kind, code.into(), i32::from_ne_bytes([e, f, g, h]), reports);
        }
        if length == 0 {
            self.decoder.release_all(reports);
        }
        length > 0
    }

    fn light(&self, leds: Leds) {
        let event = |kind: u16, code: u16, on: bool| {
            let value = i32::from(on).to_ne_bytes();
            [&[0; TIME_BYTES][..], &kind.to_ne_bytes(), &code.to_ne_bytes(), &value].concat()
        };
        let events = [
            event(EV_LED, 0, leds.num_lock),
            event(EV_LED, 1, leds.caps_lock),
            event(EV_LED, 2, leds.scroll_lock),
            event(packets::EV_SYN, 0, false),
        ];
        if self.keys.has(KEY_ENTER) {
            // One that has gone is noticed when it is read.
            let _ = (&self.file).write_all(&events.concat());
        }
    }
}

/// `None` for what is neither keyboard, pointer nor touchscreen.
fn decoder_for(file: &File, keys: &Bits) -> Option<Decoder> {
    let properties = Bits::ask(file, PROPERTIES);
    let axes = Bits::ask(file, AXES);
    let touches = keys.has(packets::BTN_TOUCH) && axes.has(packets::ABS_X);
    let kind = match () {
        () if properties.has(PROPERTY_ACCELEROMETER) => return None,
        () if touches && keys.has(BTN_TOOL_FINGER) && !properties.has(PROPERTY_DIRECT) => {
            Kind::Touchpad
        }
        () if axes.has(packets::ABS_MT_SLOT) => Kind::MultiTouch,
        () if touches && !keys.has(packets::BTN_LEFT) => Kind::SingleTouch,
        () if keys.has(packets::BTN_LEFT) => Kind::Pointer,
        () if keys.has(KEY_ENTER) => Kind::Keys,
        () => return None,
    };
    let range = |axis| {
        // A struct input_absinfo, which starts with the value, the least and the most.
        let [value, least, most, ..]: [i32; 6] = ask(file, RANGE_OF_AXIS + axis as u8);
        packets::Axis { value, least, most }
    };
    let slot = if kind == Kind::MultiTouch { range(packets::ABS_MT_SLOT).value } else { 0 };
    Some(Decoder::new(kind, kind.axes().map(range), slot as usize))
}

impl Bits {
    fn ask(file: &File, number: u8) -> Self {
        Self(ask(file, number))
    }

    fn has(&self, bit: u32) -> bool {
        let width = libc::c_ulong::BITS;
        self.0.get((bit / width) as usize).is_some_and(|word| word >> (bit % width) & 1 == 1)
    }
}

/// All zeros if the device has no answer.
fn ask<T: Copy + From<u8>, const N: usize>(file: &File, number: u8) -> [T; N] {
    let mut answer = [T::from(0); N];
    let request = nix::request_code_read!(b'E', number, size_of_val(&answer));
    // SAFETY: the request states the size of `answer`, which is only ever an array of integers.
    unsafe { libc::ioctl(file.as_raw_fd(), request, answer.as_mut_ptr()) };
    answer
}
