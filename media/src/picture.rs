//! Pixels, and scaling them.

use std::fmt;

use fast_image_resize::images::{TypedImage, TypedImageRef};
use fast_image_resize::pixels::U8x4;
use fast_image_resize::{FilterType, ResizeAlg, ResizeOptions, Resizer};

use crate::{Size, limits};

/// Arithmetic on sizes that a hostile file may have chosen, which overflows on no processor.
pub(crate) trait PictureSize {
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
        .within(limits::RESULT_PIXELS)
    }

    pub fn frame(self) -> Option<Size> {
        match self {
            Self::Original => None,
            Self::Stretch(size) | Self::Fit(size) | Self::Shrink(size) | Self::Fill(size) => {
                Some(size)
            }
        }
    }

    pub(crate) fn most_frame_pixels(self) -> u64 {
        self.frame()
            .map_or(limits::SEAT_PIXELS, |size| size.pixel_count().clamp(1, limits::FRAME_PIXELS))
    }

    /// The same, within the lower limit on what is played.
    pub(crate) fn for_frames(self, natural: Size) -> Self {
        let size = self.apply(natural).within(self.most_frame_pixels());
        if matches!(self, Self::Fill(_)) { Self::Fill(size) } else { Self::Stretch(size) }
    }

    /// The width and height of the centred part of the picture that shows, from 0 to 1.
    pub(crate) fn visible_share(self, natural: Size) -> (f64, f64) {
        let Self::Fill(frame) = self else { return (1.0, 1.0) };
        let aspect = |size: Size| f64::from(size.width.max(1)) / f64::from(size.height.max(1));
        let ratio = aspect(frame) / aspect(natural);
        (ratio.min(1.0), ratio.recip().min(1.0))
    }
}

/// Premultiplied 0xAARRGGBB, row by row, with no padding.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    pub size: Size,
    pub pixels: Vec<u32>,
}

impl Picture {
    /// Scales in the calling thread.
    ///
    /// # Panics
    /// If there are fewer pixels than the size says.
    pub fn scaled(&self, scale: Scale) -> Self {
        if cfg!(feature = "full") { self.filtered(scale) } else { self.sampled(scale) }
    }

    /// Like [`scaled`](Self::scaled), but each pixel is a copy of the nearest.
    pub fn sampled(&self, scale: Scale) -> Self {
        let size = scale.apply(self.size);
        if self.size.pixel_count() == 0 {
            return Self { size, pixels: vec![0; size.pixel_count() as usize] };
        }
        let nearest = |from: u32, to: u32, share: f64| {
            (0..to).map(move |index| {
                let off_centre = (f64::from(index) + 0.5) / f64::from(to) - 0.5;
                ((0.5 + off_centre * share) * f64::from(from)) as usize
            })
        };
        let (across, down) = scale.visible_share(self.size);
        let columns: Vec<_> = nearest(self.size.width, size.width, across).collect();
        let mut pixels = Vec::with_capacity(size.pixel_count() as usize);
        for y in nearest(self.size.height, size.height, down) {
            let row = &self.pixels[y * self.size.width as usize..];
            pixels.extend(columns.iter().map(|&x| row[x]));
        }
        Self { size, pixels }
    }

    fn filtered(&self, scale: Scale) -> Self {
        let size = scale.apply(self.size);
        let mut pixels = vec![0; size.pixel_count() as usize];
        if self.size.pixel_count() == 0 {
            return Self { size, pixels };
        }
        let source = bytemuck::cast_slice(&self.pixels);
        let source = TypedImageRef::<U8x4>::from_buffer(self.size.width, self.size.height, source);
        let target = bytemuck::cast_slice_mut(&mut pixels);
        let target = TypedImage::<U8x4>::from_buffer(size.width, size.height, target);
        let (Ok(source), Ok(mut target)) = (source, target) else { return Self { size, pixels } };

        // Far down, the cheaper filter looks the same.
        let far = self.size.pixel_count() > 16 * size.pixel_count();
        let filter = if far { FilterType::Hamming } else { FilterType::CatmullRom };
        let mut options =
            ResizeOptions::new().resize_alg(ResizeAlg::Convolution(filter)).use_alpha(false);
        if matches!(scale, Scale::Fill(_)) {
            options = options.fit_into_destination(None);
        }
        // Only a crop that rounds to outside the picture fails, which leaves it transparent.
        let _ = Resizer::new().resize_typed(&source, &mut target, &options);

        // The filter overshoots.
        let mut picture = Self { size, pixels };
        picture.clamp_to_alpha();
        picture
    }

    /// A colour above its alpha would overflow in blending.
    pub(crate) fn clamp_to_alpha(&mut self) {
        if !self.is_opaque() {
            for pixel in &mut self.pixels {
                let [alpha, red, green, blue] = pixel.to_be_bytes();
                *pixel = u32::from_be_bytes([alpha, red, green, blue].map(|part| part.min(alpha)));
            }
        }
    }

    pub(crate) fn into_scaled(self, scale: Scale) -> Self {
        if scale.apply(self.size) == self.size { self } else { self.scaled(scale) }
    }

    /// Whether it can be copied instead of blended. This reads every pixel.
    pub fn is_opaque(&self) -> bool {
        all_opaque(&self.pixels)
    }

    /// Red, green, blue and alpha bytes, not premultiplied.
    pub fn to_rgba(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.pixels.len() * 4);
        for pixel in &self.pixels {
            let [alpha, red, green, blue] = pixel.to_be_bytes();
            let straight = |part: u8| match u32::from(alpha) {
                0 | 255 => part,
                alpha => ((u32::from(part) * 255 + alpha / 2) / alpha).min(255) as u8,
            };
            bytes.extend([straight(red), straight(green), straight(blue), alpha]);
        }
        bytes
    }

    /// From 8-bit samples that are not premultiplied: grey, grey and alpha, RGB or RGBA.
    ///
    /// # Panics
    /// If there are too few samples.
    pub fn from_samples(size: Size, channels: usize, samples: &[u8]) -> Self {
        fn convert<const N: usize>(samples: &[u8], argb: impl Fn([u8; N]) -> [u8; 4]) -> Vec<u32> {
            samples.as_chunks().0.iter().map(|&pixel| u32::from_be_bytes(argb(pixel))).collect()
        }
        let samples = &samples[..size.pixel_count() as usize * channels];
        let pixels = match channels {
            1 => convert(samples, |[grey]| [255, grey, grey, grey]),
            2 => convert(samples, |[grey, alpha]| [alpha, grey, grey, grey]),
            3 => convert(samples, |[red, green, blue]| [255, red, green, blue]),
            _ => convert(samples, |[red, green, blue, alpha]| [alpha, red, green, blue]),
        };
        let mut picture = Self { size, pixels };
        if channels.is_multiple_of(2) {
            picture.premultiply();
        }
        picture
    }

    pub(crate) fn premultiply(&mut self) {
        if self.is_opaque() {
            return;
        }
        for pixel in &mut self.pixels {
            let [alpha, red, green, blue] = pixel.to_be_bytes();
            let times = |part: u8| ((u16::from(part) * u16::from(alpha) + 127) / 255) as u8;
            *pixel = u32::from_be_bytes([alpha, times(red), times(green), times(blue)]);
        }
    }
}

fn all_opaque(pixels: &[u32]) -> bool {
    // Two at a time, as this runs over every frame of a video.
    let (pairs, rest) = pixels.as_chunks::<2>();
    let common =
        pairs.iter().fold(u64::MAX, |common, &pair| common & bytemuck::cast::<_, u64>(pair));
    let common = rest.iter().fold((common >> 32) as u32 & common as u32, |all, pixel| all & pixel);
    common >> 24 == 255
}

impl fmt::Debug for Picture {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Picture({}x{})", self.size.width, self.size.height)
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
