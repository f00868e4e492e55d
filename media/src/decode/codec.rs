//! Which library decodes each format that is made of pixels.

use std::borrow::Cow;
use std::io::{Cursor, ErrorKind};

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, ImageResult};

use super::tiff_bit_order::highest_bit_first;
use super::{heif, jpeg_xl, libtiff};
use crate::sandbox::{Calls, isolated, isolated_with};
use crate::wire::Wire;
use crate::{Result, Size, limits};

/// A picture whose header has been read, so that its size can be checked before it is decoded.
pub struct Opened<'a> {
    /// The size as it is stored, before the picture is turned.
    pub size: Size,
    pub orientation: Orientation,
    pub decode: Box<dyn FnOnce() -> ImageResult<DynamicImage> + 'a>,
}

pub fn damaged() -> ImageError {
    ImageError::IoError(ErrorKind::InvalidData.into())
}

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
            heif::load(name)?;
            return isolated_with(Calls::Threads, work);
        }
        if self == Self::Image(ImageFormat::Tiff) {
            libtiff::load();
        }
        isolated(work)
    }

    pub fn open(self, bytes: &[u8]) -> ImageResult<Opened<'_>> {
        match self {
            Self::Image(ImageFormat::Tiff) => match libtiff::open(bytes) {
                Some(opened) => Ok(opened),
                None => open_with_image_crate(highest_bit_first(bytes), ImageFormat::Tiff),
            },
            Self::Image(format) => open_with_image_crate(bytes.into(), format),
            Self::JpegXl => jpeg_xl::open(bytes),
            Self::Xpm => Ok(adapt(image_extras::xpm::XpmDecoder::new(Cursor::new(bytes))?)),
            Self::Heif(_) => heif::open(bytes),
        }
    }
}

fn open_with_image_crate(file: Cow<'_, [u8]>, format: ImageFormat) -> ImageResult<Opened<'_>> {
    let mut allowance = image::Limits::default();
    allowance.max_alloc = Some(limits::SOURCE_PIXELS * 8);
    let mut reader = ImageReader::with_format(Cursor::new(file), format);
    reader.limits(allowance);
    Ok(adapt(reader.into_decoder()?))
}

fn adapt<'a>(mut decoder: impl ImageDecoder + 'a) -> Opened<'a> {
    let (width, height) = decoder.dimensions();
    // Many programs leave JPEG's heading on the Exif data of a WebP or a PNG.
    let exif = decoder.exif_metadata().ok().flatten().unwrap_or_default();
    let headed = exif.strip_prefix(b"Exif\0\0").and_then(Orientation::from_exif_chunk);
    Opened {
        size: Size::new(width, height),
        orientation: headed
            .or_else(|| decoder.orientation().ok())
            .unwrap_or(Orientation::NoTransforms),
        decode: Box::new(|| DynamicImage::from_decoder(decoder)),
    }
}
