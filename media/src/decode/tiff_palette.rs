//! TIFFs with a palette or with fewer than 8 bits, and grey ones with alpha, which the image crate
//! refuses.

use std::io::{Cursor, ErrorKind};

use image::metadata::Orientation;
use image::{ColorType, ImageDecoder, ImageError, ImageResult};
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

const BLACK_IS_ZERO: u8 = 1;
const RGB: u8 = 2;
const PALETTE: u8 = 3;
const PLANES: u16 = 2;

pub struct PaletteTiff {
    decoder: Decoder<Cursor<Vec<u8>>>,
    size: (u32, u32),
    bits: usize,
    /// A pixel is an index, an index and an alpha of 8 bits, or three levels.
    samples: usize,
    colors: Vec<[u8; 3]>,
}

/// Has the first picture of a file in colour pass for a grey one, since only then does the tiff
/// crate hand over its indices or its narrow samples. The result says whether there was a palette.
fn relabel_as_grey(file: &mut [u8]) -> Option<bool> {
    const ENTRY_BYTES: usize = 12;
    const VALUE_OFFSET: usize = 8;
    let is_big_endian = file.starts_with(b"MM");
    let number = |at: usize, length: usize| {
        let bytes = file.get(at..at.checked_add(length)?)?.iter();
        let push = |number: usize, &byte: &u8| number << 8 | usize::from(byte);
        Some(if is_big_endian { bytes.fold(0, push) } else { bytes.rev().fold(0, push) })
    };
    let directory = number(4, 4)?;
    let tag = usize::from(Tag::PhotometricInterpretation.to_u16());
    let mut entries = (0..number(directory, 2)?).map(|it| directory + 2 + it * ENTRY_BYTES);
    let entry = entries.find(|&entry| number(entry, 2) == Some(tag))?;
    let value = file.get_mut(entry + VALUE_OFFSET + usize::from(is_big_endian))?;
    let has_palette = *value == PALETTE;
    if has_palette || *value == RGB {
        *value = BLACK_IS_ZERO;
    }
    Some(has_palette)
}

impl PaletteTiff {
    /// `None` for any other kind of TIFF.
    pub fn open(bytes: &[u8]) -> Option<Self> {
        let mut file = bytes.to_vec();
        let has_palette = relabel_as_grey(&mut file)?;
        let mut decoder = Decoder::new(Cursor::new(file)).ok()?;
        let (bits, samples) = match decoder.colortype().ok()? {
            tiff::ColorType::Gray(bits @ (1 | 2 | 4 | 8)) => (bits, 1),
            tiff::ColorType::Multiband { bit_depth: 8, num_samples: 2 } => (8, 2),
            tiff::ColorType::Multiband { bit_depth: bits @ (2 | 4), num_samples: 3 } => (bits, 3),
            _ => return None,
        };
        if samples > 1 && decoder.get_tag_unsigned(Tag::PlanarConfiguration).ok() == Some(PLANES) {
            return None;
        }
        let count = 1_usize << bits;
        let colors = if has_palette && samples < 3 {
            // All the reds come first, and each level has 16 bits.
            let map =
                decoder.get_tag_u16_vec(Tag::ColorMap).ok().filter(|it| it.len() >= 3 * count)?;
            (0..count).map(|it| [0, 1, 2].map(|part| (map[part * count + it] >> 8) as u8)).collect()
        } else if samples == 2 || matches!(bits, 2 | 4) {
            (0..count).map(|level| [(level * 255 / (count - 1)) as u8; 3]).collect()
        } else {
            return None;
        };
        Some(Self { size: decoder.dimensions().ok()?, decoder, bits: bits.into(), samples, colors })
    }
}

impl ImageDecoder for PaletteTiff {
    fn dimensions(&self) -> (u32, u32) {
        self.size
    }

    fn color_type(&self) -> ColorType {
        ColorType::Rgba8
    }

    fn orientation(&mut self) -> ImageResult<Orientation> {
        let exif = self.decoder.get_tag_unsigned(Tag::Orientation).ok();
        Ok(exif.and_then(Orientation::from_exif).unwrap_or(Orientation::NoTransforms))
    }

    fn read_image(mut self, samples: &mut [u8]) -> ImageResult<()> {
        let Ok(DecodingResult::U8(packed)) = self.decoder.read_image() else {
            return Err(ImageError::IoError(ErrorKind::InvalidData.into()));
        };
        let width = self.size.0 as usize;
        let pixel_bits = self.samples * self.bits;
        let rows = packed.chunks_exact((width * pixel_bits).div_ceil(8));
        for (row, pixels) in rows.zip(samples.as_chunks_mut().0.chunks_mut(width)) {
            for (bit, pixel) in (0..).step_by(pixel_bits).zip(pixels) {
                let sample = |nth: usize| {
                    let bit = bit + nth * self.bits;
                    usize::from(row[bit / 8] >> (8 - self.bits - bit % 8)) % self.colors.len()
                };
                let [red, green, blue] = match self.samples {
                    3 => [0, 1, 2].map(|nth| self.colors[sample(nth)][0]),
                    _ => self.colors[sample(0)],
                };
                *pixel = [red, green, blue, if self.samples == 2 { sample(1) as u8 } else { 255 }];
            }
        }
        Ok(())
    }

    fn read_image_boxed(self: Box<Self>, samples: &mut [u8]) -> ImageResult<()> {
        (*self).read_image(samples)
    }
}
