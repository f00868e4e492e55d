//! The size that a picture is wanted at, and the limits on it.

use serde::{Deserialize, Serialize};

use crate::Size;

/// The most pixels in a decoded picture.
pub const RESULT_PIXELS: u64 = 36 << 20;
/// The most pixels in a frame of a video.
pub const FRAME_PIXELS: u64 = 4 * PERMIT_PIXELS;
/// A player with larger frames than this counts as several.
pub const PERMIT_PIXELS: u64 = 2048 * 1152;

/// Arithmetic on sizes that a hostile file may have chosen, which overflows on no processor.
pub trait PictureSize {
    fn pixel_count(self) -> u64;
    fn longer_side(self) -> u32;
    fn times(self, factor: f64) -> Self;
    /// The same shape, in at most `pixels`.
    fn within(self, pixels: u64) -> Self;
}

impl PictureSize for Size {
    fn pixel_count(self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }

    fn longer_side(self) -> u32 {
        self.width.max(self.height)
    }

    fn times(self, factor: f64) -> Self {
        let side = |length: u32| ((f64::from(length) * factor).round() as u32).max(1);
        Self::new(side(self.width), side(self.height))
    }

    fn within(self, pixels: u64) -> Self {
        if self.pixel_count() <= pixels {
            return self;
        }
        let factor = (pixels as f64 / self.pixel_count() as f64).sqrt();
        let side = |length: u32, most: u64| ((f64::from(length) * factor) as u64).clamp(1, most);
        let width = side(self.width, pixels);
        Self::new(width as u32, side(self.height, pixels / width) as u32)
    }
}

/// The size that a picture is wanted at. The result is never padded: centring is the caller's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Scale {
    Original,
    /// Exactly this size, distorted.
    Stretch(Size),
    /// As large as fits inside.
    Fit(Size),
    /// As large as fits inside, but never enlarged.
    Shrink(Size),
    /// Exactly this size, covered, with the overhang cut off evenly.
    Fill(Size),
}

impl Scale {
    /// The size of the result for a picture of size `natural`: at least 1x1, and reduced in
    /// proportion if it would be over 36 Mi pixels.
    pub fn apply(self, natural: Size) -> Size {
        let natural = natural.times(1.0);
        let fitting = |frame: Size| {
            let across = f64::from(frame.width) / f64::from(natural.width);
            across.min(f64::from(frame.height) / f64::from(natural.height))
        };
        match self {
            Self::Original => natural,
            Self::Stretch(frame) | Self::Fill(frame) => frame.times(1.0),
            Self::Fit(frame) => natural.times(fitting(frame)),
            Self::Shrink(frame) => natural.times(fitting(frame).min(1.0)),
        }
        .within(RESULT_PIXELS)
    }

    pub fn frame(self) -> Option<Size> {
        match self {
            Self::Original => None,
            Self::Stretch(size) | Self::Fit(size) | Self::Shrink(size) | Self::Fill(size) => {
                Some(size)
            }
        }
    }

    /// The most pixels that a frame of a video can have at this scale.
    pub fn most_frame_pixels(self) -> u64 {
        self.frame().map_or(PERMIT_PIXELS, |size| size.pixel_count().clamp(1, FRAME_PIXELS))
    }

    /// The scale for the frames of a video, whose limit is lower than that of a still picture.
    pub fn for_frames(self, natural: Size) -> Self {
        let size = self.apply(natural).within(self.most_frame_pixels());
        if matches!(self, Self::Fill(_)) { Self::Fill(size) } else { Self::Stretch(size) }
    }

    /// The width and height of the centred part of the picture that shows, from 0 to 1.
    pub fn visible_share(self, natural: Size) -> (f64, f64) {
        let Self::Fill(frame) = self else { return (1.0, 1.0) };
        let aspect = |size: Size| f64::from(size.width.max(1)) / f64::from(size.height.max(1));
        let ratio = aspect(frame) / aspect(natural);
        (ratio.min(1.0), ratio.recip().min(1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_is_scaled_down_past_its_limit() {
        let played = |size| Scale::Stretch(size).for_frames(size).apply(size);
        let largest = Size::new(4096, 2304);
        assert_eq!([largest, Size::new(8192, 4608)].map(played), [largest; 2]);
    }
}
