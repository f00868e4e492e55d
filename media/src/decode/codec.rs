//! Which library decodes each format that is made of pixels.

use std::io::Cursor;

use image::{ImageDecoder, ImageFormat, ImageReader, ImageResult};

use super::heif::{Heif, HeifDecoder};
use super::jpeg_xl::JpegXlDecoder;
use super::libtiff::{Libtiff, LibtiffDecoder};
use super::tiff_bit_order::highest_bit_first;
use super::tiff_palette::PaletteTiff;
use crate::error::Result;
use crate::limits;
use crate::sandbox::{isolated, isolated_with_threads};
use crate::wire::Wire;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Codec {
    Image(ImageFormat),
    JpegXl,
    Xpm,
    /// HEIC or AVIF, by that name.
    Heif(&'static str),
}

impl Codec {
    pub fn name(self) -> &'static str {
        match self {
            Self::Image(ImageFormat::Png) => "PNG",
            Self::Image(ImageFormat::Jpeg) => "JPEG",
            Self::Image(ImageFormat::Gif) => "GIF",
            Self::Image(ImageFormat::WebP) => "WebP",
            Self::Image(ImageFormat::Bmp) => "BMP",
            Self::Image(ImageFormat::Tiff) => "TIFF",
            Self::Image(ImageFormat::Ico) => "ICO",
            Self::Image(ImageFormat::Qoi) => "QOI",
            Self::Image(ImageFormat::Tga) => "TGA",
            Self::Image(_) => "PNM",
            Self::JpegXl => "JPEG XL",
            Self::Xpm => "XPM",
            Self::Heif(name) => name,
        }
    }

    /// Does `work` in the sandbox that this format's decoder needs.
    pub fn isolated<T: Wire>(self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if let Self::Heif(name) = self {
            Heif::load(name)?;
            return isolated_with_threads(work);
        }
        if self == Self::Image(ImageFormat::Tiff) {
            Libtiff::load();
        }
        isolated(work)
    }

    pub fn open(self, bytes: &[u8]) -> ImageResult<Box<dyn ImageDecoder + '_>> {
        let is_tiff = self == Self::Image(ImageFormat::Tiff);
        if is_tiff && let Some(tiff) = LibtiffDecoder::open(bytes) {
            return Ok(Box::new(tiff));
        }
        let file = if is_tiff { highest_bit_first(bytes) } else { bytes.into() };
        if is_tiff && let Some(tiff) = PaletteTiff::open(&file) {
            return Ok(Box::new(tiff));
        }
        let reader = Cursor::new(file);
        let mut allowance = image::Limits::default();
        allowance.max_alloc = Some(limits::SOURCE_PIXELS * 8);
        Ok(match self {
            Self::Image(format) => {
                let mut reader = ImageReader::with_format(reader, format);
                reader.limits(allowance);
                Box::new(reader.into_decoder()?)
            }
            Self::JpegXl => Box::new(JpegXlDecoder::open(bytes)?),
            Self::Xpm => Box::new(image_extras::xpm::XpmDecoder::new(reader)?),
            Self::Heif(_) => Box::new(HeifDecoder::open(bytes)?),
        })
    }
}
