//! TIFFs through the system's libtiff, which knows far more compressions and layouts than the tiff
//! crate does. It is loaded when a file first needs it.

use std::ffi::{c_char, c_int, c_void};
use std::io::{Cursor, ErrorKind, Read, Seek, SeekFrom};
use std::marker::PhantomData;
use std::ptr::null;
use std::sync::OnceLock;

use image::metadata::Orientation;
use image::{ColorType, ImageDecoder, ImageError, ImageResult};
use libloading::Library;
use tiff::tags::Tag;

type Tiff = *mut c_void;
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
) -> Tiff;

pub struct Libtiff {
    open: ClientOpen,
    field: unsafe extern "C" fn(Tiff, u32, ...) -> c_int,
    can_read: unsafe extern "C" fn(Tiff, &mut [c_char; 1024]) -> c_int,
    read: unsafe extern "C" fn(Tiff, u32, u32, *mut u32, c_int, c_int) -> c_int,
    _library: Library,
}

static LOADED: OnceLock<Option<Libtiff>> = OnceLock::new();

impl Libtiff {
    /// To be called before the sandbox is entered, where no file can be opened.
    pub fn load() {
        LOADED.get_or_init(|| ["libtiff.so.6", "libtiff.so.5"].into_iter().find_map(Self::open));
    }

    fn open(name: &str) -> Option<Self> {
        // SAFETY: each type is the one in tiffio.h, and the library stays loaded.
        unsafe {
            let library = Library::new(name).ok()?;
            for setter in [&b"TIFFSetErrorHandler"[..], b"TIFFSetWarningHandler"] {
                library.get::<unsafe extern "C" fn(*const c_void) -> Tiff>(setter).ok()?(null());
            }
            Some(Self {
                open: *library.get(b"TIFFClientOpen").ok()?,
                field: *library.get(b"TIFFGetFieldDefaulted").ok()?,
                can_read: *library.get(b"TIFFRGBAImageOK").ok()?,
                read: *library.get(b"TIFFReadRGBAImageOriented").ok()?,
                _library: library,
            })
        }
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

/// It frees nothing, since its process ends with the picture.
pub struct LibtiffDecoder<'a> {
    library: &'static Libtiff,
    tiff: Tiff,
    size: (u32, u32),
    orientation: u16,
    bytes: PhantomData<&'a [u8]>,
}

impl<'a> LibtiffDecoder<'a> {
    /// `None` without the library, or for a file that it would not get right. It drops or
    /// misreads the alpha of some, so none that has one is taken. Nor does it read colours of
    /// fewer than 8 bits, or CMYK of 16.
    pub fn open(bytes: &'a [u8]) -> Option<Self> {
        let library = LOADED.get()?.as_ref()?;
        let file = Box::into_raw(Box::new(Cursor::new(bytes)));
        let (name, mode) = (c"picture".as_ptr(), c"r".as_ptr());
        let (mut width, mut height, mut orientation) = (0_u32, 0_u32, 1_u16);
        let (mut extra_count, mut extra_kinds) = (0_u16, null::<u16>());
        let (mut bits, mut samples) = (0_u16, 0_u16);
        let number = |tag: Tag| u32::from(tag.to_u16());
        // SAFETY: the bytes outlive the handle, and each field is read into the type that it has.
        let tiff = unsafe {
            let tiff =
                (library.open)(name, mode, file, read, write, seek, close, size, map, null());
            if tiff.is_null() || (library.can_read)(tiff, &mut [0; 1024]) == 0 {
                return None;
            }
            (library.field)(tiff, number(Tag::ImageWidth), &raw mut width);
            (library.field)(tiff, number(Tag::ImageLength), &raw mut height);
            (library.field)(tiff, number(Tag::BitsPerSample), &raw mut bits);
            (library.field)(tiff, number(Tag::SamplesPerPixel), &raw mut samples);
            (library.field)(tiff, number(Tag::Orientation), &raw mut orientation);
            (library.field)(
                tiff,
                number(Tag::ExtraSamples),
                &raw mut extra_count,
                &raw mut extra_kinds,
            );
            tiff
        };
        let size = (width, height);
        (extra_count == 0 && (samples == 1 || bits == 8 || (bits == 16 && samples == 3)))
            .then_some(Self { library, tiff, size, orientation, bytes: PhantomData })
    }
}

impl ImageDecoder for LibtiffDecoder<'_> {
    fn dimensions(&self) -> (u32, u32) {
        self.size
    }

    fn color_type(&self) -> ColorType {
        ColorType::Rgb8
    }

    fn orientation(&mut self) -> ImageResult<Orientation> {
        Ok(Orientation::from_exif(self.orientation as u8).unwrap_or(Orientation::NoTransforms))
    }

    fn read_image(self, samples: &mut [u8]) -> ImageResult<()> {
        let (width, height) = self.size;
        let mut pixels = vec![0_u32; width as usize * height as usize];
        // It can only mirror, so it is asked for the file's own orientation and we turn the picture.
        let (orientation, stops_at_errors) = (self.orientation.into(), 1);
        // SAFETY: there is room for every pixel.
        let is_read = unsafe {
            (self.library.read)(
                self.tiff,
                width,
                height,
                pixels.as_mut_ptr(),
                orientation,
                stops_at_errors,
            )
        };
        if is_read == 0 {
            return Err(ImageError::IoError(ErrorKind::InvalidData.into()));
        }
        for (sample, pixel) in samples.as_chunks_mut().0.iter_mut().zip(pixels) {
            let [red, green, blue, _] = pixel.to_le_bytes();
            *sample = [red, green, blue];
        }
        Ok(())
    }

    fn read_image_boxed(self: Box<Self>, samples: &mut [u8]) -> ImageResult<()> {
        (*self).read_image(samples)
    }
}
