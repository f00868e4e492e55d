//! What the console needs of a kernel display interface.

use std::os::fd::BorrowedFd;
use std::time::Duration;

use super::{Picture, PixelFormat, Region};
use crate::{Error, Size};

/// Pixels on each side. A larger display is refused.
const MAX_DISPLAY_SIDE: u32 = 16384;

/// Lengths here are the panel's own, before rotation. A display starts out released.
pub(crate) trait Display {
    /// May change during [`acquire`](Self::acquire).
    fn size(&self) -> Size;

    /// The least time from one frame to the next, unless that one is urgent.
    fn frame_interval(&self) -> Duration;

    /// Takes the hardware, in whatever state its last user left it.
    fn acquire(&mut self) -> Result<(), Error>;

    /// Lets somebody else have the hardware.
    fn release(&mut self) {}

    /// Puts the damaged part of the picture on the panel. Not called while busy or released.
    fn show(&mut self, picture: &Picture<'_>, damage: &Region) -> Result<(), Error>;

    /// Whether the last frame is still on its way to the panel.
    fn is_busy(&self) -> bool {
        false
    }

    /// Readable when [`dispatch`](Self::dispatch) has work.
    fn event_fd(&self) -> Option<BorrowedFd<'_>> {
        None
    }

    fn dispatch(&mut self) -> Result<(), Error> {
        Ok(())
    }
}

/// Scan-out memory, which is only ever written: reading it can be a hundred times slower.
pub(crate) struct Target<'a> {
    /// Starts at the top left pixel, and reaches at least to the bottom right one.
    pub(crate) bytes: &'a mut [u8],
    /// Bytes from one row to the next.
    pub(crate) stride: usize,
    pub(crate) format: &'a PixelFormat,
}

pub(super) fn check_size(size: Size) -> Result<Size, Error> {
    let Size { width, height } = size;
    if [width, height].iter().all(|side| (1..=MAX_DISPLAY_SIDE).contains(side)) {
        return Ok(size);
    }
    Err(Error::new(format!(
        "the display is {width}x{height} pixels, but each side must be 1 to {MAX_DISPLAY_SIDE}"
    )))
}
