//! What the console needs of a kernel display interface.

use std::io;
use std::os::fd::BorrowedFd;
use std::time::Duration;

use nix::sys::signal::{SigSet, SigmaskHow};

use super::{Panel, Picture, PixelFormat, Region};
use crate::{Error, Rect, Size};

/// Pixels on each side. A larger display is refused.
const MAX_DISPLAY_SIDE: u32 = 16384;

/// A card with its monitors, or a framebuffer. A display starts out released.
pub(crate) trait Display {
    /// Whether the kernel's console can stay in text mode without drawing over our picture.
    fn hides_text_console(&self) -> bool {
        false
    }

    /// Those that are connected. They may change during [`acquire`](Self::acquire).
    fn panels(&self) -> Vec<Panel>;

    /// The least time from one frame to the next, unless that one is urgent.
    fn frame_interval(&self) -> Duration;

    /// Takes the hardware, in whatever state its last user left it.
    fn acquire(&mut self) -> Result<(), Error>;

    /// Lets somebody else have the hardware.
    fn release(&mut self) {}

    /// Whether [`release`](Self::release) has worked. If not, only closing frees the hardware.
    fn is_released(&self) -> bool {
        true
    }

    /// Turns the monitors off until the next [`acquire`](Self::acquire).
    fn darken(&mut self);

    /// Told that display devices have changed, it says whether it can follow or must be reopened.
    fn outlasts_hotplug(&mut self) -> bool;

    /// Puts the damaged part of the picture on the panel. Not called while busy or released.
    fn show(&mut self, panel: &Panel, picture: &Picture<'_>, damage: &Region) -> Result<(), Error>;

    /// Whether the last frame is still on its way to the panel.
    fn is_busy(&self, _panel: &Panel) -> bool {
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

impl Target<'_> {
    pub(super) fn starting_at(&mut self, x: u32, y: u32) -> Target<'_> {
        let start = y as usize * self.stride + x as usize * self.format.bytes_per_pixel();
        Target { bytes: &mut self.bytes[start..], stride: self.stride, format: self.format }
    }

    pub(crate) fn blacken(&mut self, area: Rect) {
        if !area.is_empty() {
            let format = self.format;
            let black = vec![0; area.width as usize];
            (area.y..area.bottom())
                .for_each(|y| format.convert(&black, self.starting_at(area.x, y).bytes));
        }
    }
}

/// Threads that `start` makes must not take the signals that we read from descriptors.
pub(crate) fn without_signals<T>(start: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    let mask = SigSet::all().thread_swap_mask(SigmaskHow::SIG_BLOCK)?;
    let started = start();
    mask.thread_set_mask()?;
    started
}

pub(super) fn check_sizes(panels: &[Panel]) -> Result<(), Error> {
    let fits = |side| (1..=MAX_DISPLAY_SIDE).contains(&side);
    match panels.iter().map(|panel| panel.size).find(|size| !fits(size.width) || !fits(size.height))
    {
        None => Ok(()),
        Some(Size { width, height }) => Err(Error::new(format!(
            "the display is {width}x{height} pixels, but each side must be 1 to {MAX_DISPLAY_SIDE}"
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_display_past_the_limit_is_refused() {
        let fits =
            |width| check_sizes(&[Panel { size: Size::new(width, 1), ..Panel::default() }]).is_ok();
        assert_eq!([0, MAX_DISPLAY_SIDE, MAX_DISPLAY_SIDE + 1].map(fits), [false, true, false]);
    }
}
