//! Pixels, and scaling them.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, de};

use crate::{PictureSize, Scale, Size, byte_string};

/// Premultiplied 0xAARRGGBB, row by row, with no padding.
#[derive(Clone, PartialEq, Eq, Serialize)]
pub struct Picture {
    pub size: Size,
    #[serde(with = "byte_string::words")]
    pub pixels: Vec<u32>,
}

impl Picture {
    /// Scales in the calling thread: smoothly with the feature `filter`, and coarsely without.
    ///
    /// # Panics
    /// If there are fewer pixels than the size says.
    pub fn scaled(&self, scale: Scale) -> Self {
        #[cfg(feature = "filter")]
        return crate::filter::filtered(self, scale);
        #[cfg(not(feature = "filter"))]
        self.sampled(scale)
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

    /// Lowers each colour to its alpha, since a higher one would overflow in blending.
    pub fn clamp_to_alpha(&mut self) {
        if !self.is_opaque() {
            for pixel in &mut self.pixels {
                let [alpha, red, green, blue] = pixel.to_be_bytes();
                *pixel = u32::from_be_bytes([alpha, red, green, blue].map(|part| part.min(alpha)));
            }
        }
    }

    pub fn into_scaled(self, scale: Scale) -> Self {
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

    pub fn premultiply(&mut self) {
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

/// Refuses pixels that do not match the size, since drawing relies on that.
impl<'de> Deserialize<'de> for Picture {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        struct Unchecked {
            size: Size,
            #[serde(with = "byte_string::words")]
            pixels: Vec<u32>,
        }
        let Unchecked { size, pixels } = Unchecked::deserialize(deserializer)?;
        if size.pixel_count() != pixels.len() as u64 {
            return Err(de::Error::custom("the pixels do not match the size"));
        }
        Ok(Self { size, pixels })
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Picture({}x{})", self.size.width, self.size.height)
    }
}
