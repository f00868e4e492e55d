//! What the console needs of a kernel display interface.

use std::os::fd::BorrowedFd;
use std::time::Duration;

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

    /// The monitors that are connected. They may change during [`acquire`](Self::acquire).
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

    /// Called when display devices have changed. Returns false if the display must be opened anew.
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
    bytes: &'a mut [u8],
    stride: usize,
    format: &'a PixelFormat,
}

impl<'a> Target<'a> {
    /// `bytes` start at the top left pixel, and reach at least to the bottom right one. `stride`
    /// is the number of bytes from one row to the next.
    pub(crate) fn new(bytes: &'a mut [u8], stride: usize, format: &'a PixelFormat) -> Self {
        Self { bytes, stride, format }
    }

    pub(super) fn coarse_levels(&self) -> Option<[u32; 3]> {
        self.format.coarse_levels()
    }

    /// The same memory, with positions counted from the corner of `area`.
    pub(super) fn within(&mut self, area: Rect) -> Target<'_> {
        let start = area.y as usize * self.stride + area.x as usize * self.format.bytes_per_pixel();
        Target::new(&mut self.bytes[start..], self.stride, self.format)
    }

    /// Converts `run` and writes it into row `y`, from column `x` on.
    #[inline]
    pub(super) fn write(&mut self, x: usize, y: usize, run: &[u32]) {
        let start = y * self.stride + x * self.format.bytes_per_pixel();
        self.format.convert(run, &mut self.bytes[start..]);
    }

    pub(crate) fn blacken(&mut self, area: Rect) {
        if !area.is_empty() {
            let black = vec![0; area.width as usize];
            (area.y..area.bottom()).for_each(|y| self.write(area.x as usize, y as usize, &black));
        }
    }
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
