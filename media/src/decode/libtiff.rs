//! TIFFs through the system's libtiff, which knows far more compressions and layouts than the image
//! crate does. It is loaded when a file first needs it.
//!
//! The image crate is still needed without libtiff, and for the colours that libtiff cannot
//! convert: those with alpha, in floating point, or in CMYK of 16 bits.

use std::ffi::{c_char, c_int, c_void};
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::ptr::null;
use std::sync::OnceLock;

use image::metadata::Orientation;
use image::{DynamicImage, ImageResult, RgbImage, Rgba, RgbaImage};
use tiff::tags::Tag;

use super::codec::{Opened, damaged};
use crate::dynamic::{Handle, Missing, find};
use crate::limits::SOURCE_PIXELS;
use crate::{PictureSize, Size};

const BLACK_IS_ZERO: u16 = 1;
const RGB: u16 = 2;
const PALETTE: u16 = 3;
const SEPARATE_PLANES: u16 = 2;

type File<'a> = Cursor<&'a [u8]>;

type ClientOpen = unsafe extern "C" fn(
    name: *const c_char,
    mode: *const c_char,
    file: *mut File<'_>,
    read: extern "C" fn(&mut File<'_>, *mut u8, isize) -> isize,
    write: extern "C" fn(&mut File<'_>, *mut u8, isize) -> isize,
    seek: extern "C" fn(&mut File<'_>, u64, c_int) -> u64,
    close: extern "C" fn(&mut File<'_>) -> c_int,
    size: extern "C" fn(&mut File<'_>) -> u64,
    map: extern "C" fn(&mut File<'_>, &mut *const u8, &mut u64) -> c_int,
    unmap: *const c_void,
) -> Handle;

type ReadBlock = unsafe extern "C" fn(Handle, u32, *mut u8, isize) -> isize;

struct Libtiff {
    open: ClientOpen,
    field: unsafe extern "C" fn(Handle, u32, ...) -> c_int,
    can_convert: unsafe extern "C" fn(Handle, &mut [c_char; 1024]) -> c_int,
    convert: unsafe extern "C" fn(Handle, u32, u32, *mut u32, c_int, c_int) -> c_int,
    read_strip: ReadBlock,
    read_tile: ReadBlock,
}

static LOADED: OnceLock<Option<Libtiff>> = OnceLock::new();

/// To be called before the sandbox is entered, where no file can be opened.
pub fn load() {
    LOADED.get_or_init(|| load_from("libtiff.so.6").or_else(|_| load_from("libtiff.so.5")).ok());
}

fn load_from(library: &'static str) -> Result<Libtiff, Missing> {
    // SAFETY: each type is the one in tiffio.h.
    unsafe {
        for setter in ["TIFFSetErrorHandler", "TIFFSetWarningHandler"] {
            find::<unsafe extern "C" fn(*const c_void) -> Handle>(library, setter)?(null());
        }
        Ok(Libtiff {
            open: find(library, "TIFFClientOpen")?,
            field: find(library, "TIFFGetFieldDefaulted")?,
            can_convert: find(library, "TIFFRGBAImageOK")?,
            convert: find(library, "TIFFReadRGBAImageOriented")?,
            read_strip: find(library, "TIFFReadEncodedStrip")?,
            read_tile: find(library, "TIFFReadEncodedTile")?,
        })
    }
}

extern "C" fn read(file: &mut File<'_>, buffer: *mut u8, length: isize) -> isize {
    if length <= 0 {
        return 0;
    }
    // SAFETY: libtiff has room for what it asks for, which is zeroed before it is lent on.
    let buffer = unsafe {
        buffer.write_bytes(0, length as usize);
        std::slice::from_raw_parts_mut(buffer, length as usize)
    };
    file.read(buffer).map_or(-1, |count| count as isize)
}

extern "C" fn write(_: &mut File<'_>, _: *mut u8, _: isize) -> isize {
    -1
}

extern "C" fn seek(file: &mut File<'_>, offset: u64, whence: c_int) -> u64 {
    let place = match whence {
        0 => SeekFrom::Start(offset),
        1 => SeekFrom::Current(offset.cast_signed()),
        _ => SeekFrom::End(offset.cast_signed()),
    };
    file.seek(place).unwrap_or(u64::MAX)
}

extern "C" fn close(_: &mut File<'_>) -> c_int {
    0
}

extern "C" fn size(file: &mut File<'_>) -> u64 {
    file.get_ref().len() as u64
}

/// Without a mapping, libtiff 4.5 refuses small tiles that are not compressed.
extern "C" fn map(file: &mut File<'_>, start: &mut *const u8, length: &mut u64) -> c_int {
    *start = file.get_ref().as_ptr();
    *length = size(file);
    1
}

/// `None` without the library, or for a file that is left to the image crate. Nothing is freed,
/// since the process ends with the picture.
pub fn open(bytes: &[u8]) -> Option<Opened<'_>> {
    let library = LOADED.get()?.as_ref()?;
    let file = Box::into_raw(Box::new(Cursor::new(bytes)));
    // SAFETY: the bytes outlive the result, which alone keeps the handle.
    let handle = unsafe {
        (library.open)(
            c"TIFF".as_ptr(),
            c"r".as_ptr(),
            file,
            read,
            write,
            seek,
            close,
            size,
            map,
            null(),
        )
    };
    if handle.is_null() {
        return None;
    }
    let tiff = Tiff { library, handle };
    let decode = if tiff.can_convert() {
        Tiff::convert
    } else if tiff.can_unpack() {
        Tiff::unpack
    } else {
        return None;
    };
    let orientation = Orientation::from_exif(tiff.short(Tag::Orientation) as u8);
    Some(Opened {
        size: tiff.size(),
        orientation: orientation.unwrap_or(Orientation::NoTransforms),
        decode: Box::new(
            move || if tiff.has_sane_tiles() { decode(&tiff) } else { Err(damaged()) },
        ),
    })
}

struct Tiff {
    library: &'static Libtiff,
    handle: Handle,
}

impl Tiff {
    /// The values that libtiff gives for a tag, of which there are at most three. A missing one is
    /// zero.
    fn field(&self, tag: Tag) -> [Slot; 3] {
        let mut slots = [Slot { bytes: [0; 8] }; 3];
        let [first, second, third] = slots.each_mut().map(std::ptr::from_mut);
        // SAFETY: the handle is open, and there is room for the values of any tag that we ask for.
        unsafe { (self.library.field)(self.handle, tag.to_u16().into(), first, second, third) };
        slots
    }

    fn short(&self, tag: Tag) -> u16 {
        // SAFETY: any bytes are a number.
        unsafe { self.field(tag)[0].short }
    }

    fn long(&self, tag: Tag) -> u32 {
        // SAFETY: any bytes are a number.
        unsafe { self.field(tag)[0].long }
    }

    fn size(&self) -> Size {
        Size::new(self.long(Tag::ImageWidth), self.long(Tag::ImageLength))
    }

    /// A tile is decompressed whole, however little of it lies in the picture.
    fn has_sane_tiles(&self) -> bool {
        let covered =
            |side: u32, tile: Tag| u128::from(side).next_multiple_of(self.long(tile).max(1).into());
        let Size { width, height } = self.size();
        covered(width, Tag::TileWidth) * covered(height, Tag::TileLength)
            <= (2 * SOURCE_PIXELS).into()
    }

    /// The samples in a pixel, and the bits in a sample.
    fn depth(&self) -> (usize, usize) {
        (self.short(Tag::SamplesPerPixel).into(), self.short(Tag::BitsPerSample).into())
    }

    /// Whether libtiff's own conversion gets the colours right. It drops or misreads the alpha of
    /// some files, so none that has one is taken.
    fn can_convert(&self) -> bool {
        // SAFETY: the handle is open, and the room for a message has the size that libtiff needs.
        let agrees = unsafe { (self.library.can_convert)(self.handle, &mut [0; 1024]) != 0 };
        let has_extra_samples = self.short(Tag::ExtraSamples) != 0;
        agrees && !has_extra_samples && matches!(self.depth(), (1, _) | (_, 8) | (3, 16))
    }

    fn convert(&self) -> ImageResult<DynamicImage> {
        let Size { width, height } = self.size();
        let mut pixels = vec![0_u32; self.size().pixel_count() as usize];
        // It can only mirror, so it is asked for the file's own orientation and we turn the picture.
        let orientation = self.short(Tag::Orientation).into();
        let stop_at_errors = 1;
        let convert = self.library.convert;
        // SAFETY: there is room for every pixel.
        let is_read = unsafe {
            convert(self.handle, width, height, pixels.as_mut_ptr(), orientation, stop_at_errors)
        };
        if is_read == 0 {
            return Err(damaged());
        }
        let mut picture = RgbImage::new(width, height);
        for (sample, pixel) in picture.as_chunks_mut().0.iter_mut().zip(pixels) {
            let [red, green, blue, _] = pixel.to_le_bytes();
            *sample = [red, green, blue];
        }
        Ok(picture.into())
    }

    /// Whether a pixel is a grey or an index with an alpha, or has levels of 2 or 4 bits. The image
    /// crate converts none of those.
    fn can_unpack(&self) -> bool {
        match self.short(Tag::PhotometricInterpretation) {
            BLACK_IS_ZERO if self.depth() == (2, 16) => true,
            BLACK_IS_ZERO | RGB | PALETTE => matches!(self.depth(), (2, 8) | (1 | 3, 2 | 4)),
            _ => false,
        }
    }

    /// Has libtiff decompress each tile, and converts the samples itself. A strip counts as a tile
    /// as wide as the picture.
    fn unpack(&self) -> ImageResult<DynamicImage> {
        let Size { width, height } = self.size();
        let (read, across, down) = match self.long(Tag::TileWidth) {
            0 => (self.library.read_strip, width, self.long(Tag::RowsPerStrip).min(height)),
            across => (self.library.read_tile, across, self.long(Tag::TileLength)),
        };
        let (samples, bits) = self.depth();
        let colors = self.colors();
        let is_planar = self.short(Tag::PlanarConfiguration) == SEPARATE_PLANES;
        let plane_count = if is_planar { samples } else { 1 };
        let pixel_bits = samples / plane_count * bits;
        let row_bytes = (across as usize).saturating_mul(pixel_bits).div_ceil(8);
        let mut planes = vec![vec![0; row_bytes.saturating_mul(down as usize)]; plane_count];
        let mut picture = RgbaImage::new(width, height);
        let tiles = width.div_ceil(across) * height.div_ceil(down);
        let tops = (0..height).step_by(down as usize);
        let corners =
            tops.flat_map(|top| (0..width).step_by(across as usize).map(move |left| (left, top)));
        for (index, (left, top)) in (0..).zip(corners) {
            for (number, tile) in (0..).zip(&mut planes) {
                let index = number * tiles + index;
                // SAFETY: the pointer and the length are those of one buffer.
                if unsafe { read(self.handle, index, tile.as_mut_ptr(), tile.len() as isize) } < 0 {
                    return Err(damaged());
                }
            }
            for (row, y) in (top..height).take(down as usize).enumerate() {
                for (column, x) in (left..width).take(across as usize).enumerate() {
                    let sample = |nth: usize| {
                        let bit = column * pixel_bits + nth / plane_count * bits;
                        let bytes = &planes[nth % plane_count][row * row_bytes + bit / 8..];
                        if bits == 16 {
                            return (u16::from_ne_bytes([bytes[0], bytes[1]]) >> 8) as u8;
                        }
                        bytes[0] << (bit % 8) >> (8 - bits)
                    };
                    let color = |nth| colors[usize::from(sample(nth))];
                    let [red, green, blue] = color(0);
                    picture[(x, y)] = Rgba(match samples {
                        1 => [red, green, blue, 255],
                        2 => [red, green, blue, sample(1)],
                        _ => [red, color(1)[1], color(2)[2], 255],
                    });
                }
            }
        }
        Ok(picture.into())
    }

    /// The colour for each value of a sample, or of its high byte: from the palette, or else a grey.
    fn colors(&self) -> Vec<[u8; 3]> {
        let (samples, bits) = self.depth();
        let count = 1 << bits.min(8);
        // SAFETY: any bytes are a pointer.
        let channels = self.field(Tag::ColorMap).map(|slot| unsafe { slot.levels });
        let is_indexed = samples < 3 && self.short(Tag::PhotometricInterpretation) == PALETTE;
        if !is_indexed || channels.contains(&null()) {
            return (0..count).map(|level| [(level * 255 / (count - 1)) as u8; 3]).collect();
        }
        // SAFETY: each channel of a palette has a level of 16 bits for every value of a sample.
        let level = |channel: *const u16, index| (unsafe { channel.add(index).read() } >> 8) as u8;
        (0..count).map(|index| channels.map(|channel| level(channel, index))).collect()
    }
}

/// One value of a tag.
#[derive(Clone, Copy)]
#[repr(C)]
union Slot {
    bytes: [u8; 8],
    short: u16,
    long: u32,
    levels: *const u16,
}
