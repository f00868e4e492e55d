//! The structures and ioctls of linux/fb.h.

use std::fs::File;
use std::os::fd::AsRawFd;

use nix::libc::c_ulong;

pub(super) const TYPE_PACKED_PIXELS: u32 = 0;
pub(super) const VISUAL_BLACK_IS_ONE: u32 = 0;
pub(super) const VISUAL_WHITE_IS_ONE: u32 = 1;
pub(super) const VISUAL_TRUE_COLOUR: u32 = 2;
pub(super) const VISUAL_PSEUDO_COLOUR: u32 = 3;
pub(super) const VISUAL_DIRECT_COLOUR: u32 = 4;
pub(super) const VISUAL_FIXED_PALETTE: u32 = 5;
pub(super) const NONSTANDARD_REVERSED_PIXELS: u32 = 2;
const ACTIVATE_FORCE: u32 = 128;
const UNBLANK: i32 = 0;
const POWER_DOWN: i32 = 4;

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct FixedInfo {
    pub(super) id: [u8; 16],
    pub(super) memory_start: c_ulong,
    pub(super) memory_length: u32,
    pub(super) kind: u32,
    pub(super) kind_detail: u32,
    pub(super) visual: u32,
    pub(super) pan_steps: [u16; 3],
    pub(super) line_length: u32,
    pub(super) registers_start: c_ulong,
    pub(super) registers_length: u32,
    pub(super) accelerator: u32,
    pub(super) capabilities_and_reserved: [u16; 3],
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct VariableInfo {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) virtual_width: u32,
    pub(super) virtual_height: u32,
    pub(super) x_offset: u32,
    pub(super) y_offset: u32,
    pub(super) bits_per_pixel: u32,
    pub(super) grayscale: u32,
    pub(super) red_green_blue: [BitField; 3],
    pub(super) alpha: BitField,
    pub(super) nonstandard: u32,
    pub(super) activate: u32,
    /// The height, and then the width.
    pub(super) millimetres: [u32; 2],
    pub(super) timings_and_reserved: [u32; 16],
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct BitField {
    pub(super) offset: u32,
    pub(super) length: u32,
    pub(super) reversed: u32,
}

#[repr(C)]
struct RawColourMap {
    start: u32,
    length: u32,
    red_green_blue: [*mut u16; 3],
    alpha: *mut u16,
}

const _: () = assert!(size_of::<VariableInfo>() == 160);
const _: () = assert!(size_of::<FixedInfo>() == if size_of::<c_ulong>() == 8 { 80 } else { 68 });

nix::ioctl_read_bad!(get_variable_info, 0x4600, VariableInfo);
nix::ioctl_readwrite_bad!(put_variable_info, 0x4601, VariableInfo);
nix::ioctl_read_bad!(get_fixed_info, 0x4602, FixedInfo);
nix::ioctl_readwrite_bad!(get_colour_map, 0x4604, RawColourMap);
nix::ioctl_write_ptr_bad!(put_colour_map, 0x4605, RawColourMap);
nix::ioctl_write_int_bad!(blank, 0x4611);

pub(super) fn screen_info(file: &File) -> nix::Result<(FixedInfo, VariableInfo)> {
    let mut fixed = FixedInfo::default();
    let mut variable = VariableInfo::default();
    // SAFETY: both structures have the layout that their ioctl writes.
    unsafe {
        get_fixed_info(file.as_raw_fd(), &mut fixed)?;
        get_variable_info(file.as_raw_fd(), &mut variable)?;
    }
    Ok((fixed, variable))
}

/// Wakes the panel and, on a DRM driver, has it scan out this buffer and not the last compositor's.
/// Drivers that need neither may refuse both.
pub(super) fn bring_to_front(file: &File) {
    let Ok((_, variable)) = screen_info(file) else { return };
    let mut variable = VariableInfo { activate: ACTIVATE_FORCE, ..variable };
    // SAFETY: the structure has the layout that the ioctl uses.
    let _ = unsafe { put_variable_info(file.as_raw_fd(), &mut variable) };
    set_power(file, true);
}

/// Not every driver can.
pub(super) fn set_power(file: &File, on: bool) {
    // SAFETY: the ioctl takes a number.
    let _ = unsafe { blank(file.as_raw_fd(), if on { UNBLANK } else { POWER_DOWN }) };
}

/// The first entries of the hardware's colour table, as three channels of one length.
#[derive(Clone)]
pub(super) struct ColourMap([Vec<u16>; 3]);

impl ColourMap {
    pub(super) fn new(length: usize, level: impl Fn(usize, usize) -> u16) -> Self {
        Self([0, 1, 2].map(|channel| (0..length).map(|entry| level(entry, channel)).collect()))
    }

    pub(super) fn len(&self) -> usize {
        self.0[0].len()
    }

    pub(super) fn get(file: &File, length: usize) -> nix::Result<Self> {
        let mut map = Self::new(length, |_, _| 0);
        // SAFETY: each pointer is to as many entries as the length says, and `map` outlives the call.
        unsafe { get_colour_map(file.as_raw_fd(), &mut map.as_raw()) }?;
        Ok(map)
    }

    pub(super) fn put(&self, file: &File) -> nix::Result<()> {
        let mut map = self.clone();
        // SAFETY: as in `get`.
        unsafe { put_colour_map(file.as_raw_fd(), &map.as_raw()) }.map(drop)
    }

    fn as_raw(&mut self) -> RawColourMap {
        let length = self.len() as u32;
        let red_green_blue = self.0.each_mut().map(|channel| channel.as_mut_ptr());
        RawColourMap { start: 0, length, red_green_blue, alpha: std::ptr::null_mut() }
    }
}
