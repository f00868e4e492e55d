//! The pixels that a display lends to be drawn on.

use crate::Size;

/// Ordinary memory, fast to read, with one premultiplied `0xAARRGGBB` word per pixel.
pub struct Canvas<'a> {
    /// At least `stride * size.height` long.
    pub pixels: &'a mut [u32],
    /// Pixels from one row to the next.
    pub stride: usize,
    pub size: Size,
    /// Nothing of the last frame is left, so everything must be painted.
    pub fresh: bool,
}
