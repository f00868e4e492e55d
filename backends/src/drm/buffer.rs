//! Scan-out buffers, from the kernel's dumb allocator or from gbm.

use std::io;
use std::os::fd::{AsFd, AsRawFd};

use ::drm::buffer::Buffer as _;
use ::drm::control::dumbbuffer::DumbBuffer;
use ::drm::control::{Device as _, framebuffer};
use gbm::BufferObjectFlags;
use memmap2::{MmapMut, MmapOptions};

use super::card::{Card, restarting};
use super::format::Format;
use crate::console::{Panel, Picture, PixelFormat, Region, Target};
use crate::threads::without_signals;
use crate::{DrmBuffers, Error, Size};

pub(super) struct Buffer {
    framebuffer: framebuffer::Handle,
    memory: Memory,
    format: PixelFormat,
    /// Where it differs from the newest frame.
    stale: Region,
    /// Dropped last, since a gbm object uses the card's descriptor without keeping it open.
    card: Card,
}

enum Memory {
    Dumb { mapping: MmapMut, allocation: Dumb },
    Gbm(gbm::BufferObject<()>),
}

struct Dumb(Card, DumbBuffer);

pub(super) fn allocate_pair(
    card: &Card,
    size: Size,
    format: Format,
    kind: DrmBuffers,
) -> Result<[Buffer; 2], Error> {
    let buffer = |memory: io::Result<Memory>| Buffer::new(card, size, format, memory?);
    let dumb = || {
        let allocate = || buffer(Memory::dumb(card, size, format));
        Ok([allocate()?, allocate()?])
    };
    let gbm = || {
        crate::lazy::gbm::load()?;
        // This loads a Mesa driver, which starts threads.
        let device = without_signals(|| gbm::Device::new(card.clone()))?;
        let allocate = || buffer(Memory::gbm(&device, size, format));
        Ok([allocate()?, allocate()?])
    };
    let (kind, pair): (_, io::Result<_>) = match kind {
        DrmBuffers::Auto => {
            ("dumb or gbm", restarting(dumb).or_else(|cause| restarting(gbm).map_err(|_| cause)))
        }
        DrmBuffers::Dumb => ("dumb", restarting(dumb)),
        DrmBuffers::Gbm => ("gbm", restarting(gbm)),
    };
    pair.map_err(|cause| {
        card.failure(&format!("allocate {kind} buffers on"), cause)
            .advise("Try another value of drm.buffers; gbm needs Mesa's drivers (libgl1-mesa-dri)")
    })
}

impl Memory {
    fn dumb(card: &Card, size: Size, format: Format) -> io::Result<Self> {
        let sides = (size.width, size.height);
        let dumb = card.create_dumb_buffer(sides, format.fourcc(), format.bits_per_pixel())?;
        let allocation = Dumb(card.clone(), dumb);
        // drm's own mapping borrows the buffer, so it could not be kept from frame to frame.
        let place = drm_ffi::mode::dumbbuffer::map(card.as_fd(), dumb.handle().into(), 0, 0)?;
        let mut options = MmapOptions::new();
        options.offset(place.offset).len(dumb.pitch() as usize * size.height as usize);
        // SAFETY: the buffer is ours alone, and the mapping keeps it alive.
        let mapping = unsafe { options.map_mut(card.as_fd().as_raw_fd()) }?;
        Ok(Self::Dumb { mapping, allocation })
    }

    fn gbm(device: &gbm::Device<Card>, size: Size, format: Format) -> io::Result<Self> {
        let create = |usage| {
            let usage = usage | BufferObjectFlags::SCANOUT;
            device.create_buffer_object::<()>(size.width, size.height, format.fourcc(), usage)
        };
        // A buffer made for writing is mapped directly. Others may be read back on each mapping.
        let object =
            create(BufferObjectFlags::WRITE).or_else(|_| create(BufferObjectFlags::LINEAR));
        object.map(Self::Gbm)
    }

    /// Gives `write` the bytes and their stride.
    fn write(&mut self, write: impl FnOnce(&mut [u8], u32)) -> io::Result<()> {
        match self {
            Self::Dumb { mapping, allocation } => write(mapping, allocation.1.pitch()),
            Self::Gbm(object) => {
                object.map_mut(0, 0, object.width(), object.height(), |mapping| {
                    let stride = mapping.stride();
                    write(mapping.buffer_mut(), stride);
                })?
            }
        }
        Ok(())
    }
}

impl Buffer {
    fn new(card: &Card, size: Size, format: Format, memory: Memory) -> io::Result<Self> {
        let (handle, stride) = match &memory {
            Memory::Dumb { allocation: Dumb(_, dumb), .. } => (dumb.handle().into(), dumb.pitch()),
            // SAFETY: under DRM the handle is a GEM handle, which is this member of the union.
            Memory::Gbm(object) => (unsafe { object.handle().u32_ }, object.stride()),
        };
        let added = drm_ffi::mode::add_fb2(
            card.as_fd(),
            size.width,
            size.height,
            format.fourcc() as u32,
            &[handle, 0, 0, 0],
            &[stride, 0, 0, 0],
            &[0; 4],
            &[0; 4],
            0,
        )?;
        let framebuffer =
            ::drm::control::from_u32(added.fb_id).ok_or(io::ErrorKind::InvalidData)?;
        let mut stale = Region::default();
        stale.add(size.bounds());
        Ok(Self { card: card.clone(), framebuffer, memory, format: format.pixels(), stale })
    }

    pub(super) fn framebuffer(&self) -> framebuffer::Handle {
        self.framebuffer
    }

    pub(super) fn mark_stale(&mut self, damage: &Region) {
        damage.rects().iter().for_each(|&rect| self.stale.add(rect));
    }

    pub(super) fn blacken(&mut self) {
        // A buffer that cannot be mapped has never held a picture.
        _ = self.memory.write(|bytes, _| bytes.fill(0));
    }

    /// Copies in all that is stale, and returns where that was.
    pub(super) fn catch_up(&mut self, picture: &Picture<'_>, panel: &Panel) -> io::Result<Region> {
        self.memory.write(|bytes, stride| {
            let mut target = Target::new(bytes, stride as usize, &self.format);
            self.stale.rects().iter().for_each(|&rect| picture.copy_out(panel, rect, &mut target));
        })?;
        Ok(std::mem::take(&mut self.stale))
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        // Closing the card frees whatever this could not.
        let _ = self.card.destroy_framebuffer(self.framebuffer);
    }
}

impl Drop for Dumb {
    fn drop(&mut self) {
        let _ = self.0.destroy_dumb_buffer(self.1);
    }
}
