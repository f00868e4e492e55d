//! HEIC and AVIF, through the system's libheif. It is loaded when a file first needs it.

use std::ffi::{c_char, c_int, c_void};
use std::io::ErrorKind::{InvalidData, Unsupported};
use std::marker::PhantomData;
use std::ptr::{null, null_mut};
use std::sync::OnceLock;

use image::error::{ImageFormatHint, UnsupportedError};
use image::{ColorType, ImageDecoder, ImageError, ImageResult};
use libloading::Library;

use crate::error::Result;
use crate::{Error, ErrorKind};

const COLORSPACE_RGB: c_int = 1;
const CHROMA_RGBA: c_int = 11;
const CHANNEL_INTERLEAVED: c_int = 10;
/// The library has no decoder for the codec within the file.
const UNSUPPORTED_FEATURE: c_int = 4;
const PLUGIN_FAULT: c_int = 11;

type Object = *mut c_void;

#[repr(C)]
struct Outcome {
    code: c_int,
    subcode: c_int,
    message: *const c_char,
}

impl Outcome {
    fn check(self) -> ImageResult<()> {
        match self.code {
            0 => Ok(()),
            UNSUPPORTED_FEATURE | PLUGIN_FAULT => {
                Err(ImageError::Unsupported(UnsupportedError::from(ImageFormatHint::Unknown)))
            }
            _ => Err(ImageError::IoError(InvalidData.into())),
        }
    }
}

pub struct Heif {
    new_context: unsafe extern "C" fn() -> Object,
    read: unsafe extern "C" fn(Object, *const u8, usize, *const c_void) -> Outcome,
    primary_image: unsafe extern "C" fn(Object, *mut Object) -> Outcome,
    width: unsafe extern "C" fn(Object) -> c_int,
    height: unsafe extern "C" fn(Object) -> c_int,
    decode: unsafe extern "C" fn(Object, *mut Object, c_int, c_int, *const c_void) -> Outcome,
    plane_width: unsafe extern "C" fn(Object, c_int) -> c_int,
    plane_height: unsafe extern "C" fn(Object, c_int) -> c_int,
    plane: unsafe extern "C" fn(Object, c_int, *mut c_int) -> *const u8,
    _library: Library,
}

static LOADED: OnceLock<Option<Heif>> = OnceLock::new();

impl Heif {
    /// To be called before the sandbox is entered, where no file can be opened.
    pub fn load(format: &str) -> Result<()> {
        let missing =
            || Error::new(ErrorKind::MissingProgram, format!("Install libheif to show {format}"));
        LOADED.get_or_init(Self::open).as_ref().map(drop).ok_or_else(missing)
    }

    fn open() -> Option<Self> {
        // SAFETY: each type is the one in libheif's header, and the library stays loaded.
        unsafe {
            let library = Library::new("libheif.so.1").ok()?;
            // Newer versions read their codecs from files here.
            if let Ok(start) = library.get::<unsafe extern "C" fn(Object) -> Outcome>(b"heif_init")
            {
                start(null_mut());
            }
            Some(Self {
                new_context: *library.get(b"heif_context_alloc").ok()?,
                read: *library.get(b"heif_context_read_from_memory_without_copy").ok()?,
                primary_image: *library.get(b"heif_context_get_primary_image_handle").ok()?,
                width: *library.get(b"heif_image_handle_get_width").ok()?,
                height: *library.get(b"heif_image_handle_get_height").ok()?,
                decode: *library.get(b"heif_decode_image").ok()?,
                plane_width: *library.get(b"heif_image_get_width").ok()?,
                plane_height: *library.get(b"heif_image_get_height").ok()?,
                plane: *library.get(b"heif_image_get_plane_readonly").ok()?,
                _library: library,
            })
        }
    }
}

/// It frees nothing, since its process ends with the picture.
pub struct HeifDecoder<'a> {
    heif: &'static Heif,
    handle: Object,
    bytes: PhantomData<&'a [u8]>,
}

impl<'a> HeifDecoder<'a> {
    pub fn open(bytes: &'a [u8]) -> ImageResult<Self> {
        let heif = LOADED.get().and_then(Option::as_ref);
        let heif = heif.ok_or(ImageError::IoError(Unsupported.into()))?;
        let mut handle = null_mut();
        // SAFETY: the context is new, and the bytes outlive the handle.
        unsafe {
            let context = (heif.new_context)();
            (heif.read)(context, bytes.as_ptr(), bytes.len(), null()).check()?;
            (heif.primary_image)(context, &raw mut handle).check()?;
        }
        Ok(Self { heif, handle, bytes: PhantomData })
    }
}

impl ImageDecoder for HeifDecoder<'_> {
    fn dimensions(&self) -> (u32, u32) {
        // SAFETY: the handle is that of an image.
        let size = unsafe { [self.heif.width, self.heif.height].map(|side| side(self.handle)) };
        size.map(|side| side.max(0).cast_unsigned()).into()
    }

    fn color_type(&self) -> ColorType {
        ColorType::Rgba8
    }

    fn read_image(self, samples: &mut [u8]) -> ImageResult<()> {
        let (width, height) = self.dimensions();
        let (heif, mut image, mut stride) = (self.heif, null_mut(), 0);
        // SAFETY: rows are read only from a plane that has been checked to hold them.
        unsafe {
            (heif.decode)(self.handle, &raw mut image, COLORSPACE_RGB, CHROMA_RGBA, null())
                .check()?;
            let plane = (heif.plane)(image, CHANNEL_INTERLEAVED, &raw mut stride);
            let size =
                [heif.plane_width, heif.plane_height].map(|it| it(image, CHANNEL_INTERLEAVED));
            if plane.is_null() || size[0] < width as c_int || size[1] < height as c_int {
                return Err(ImageError::IoError(InvalidData.into()));
            }
            for (y, row) in samples.chunks_exact_mut(4 * width as usize).enumerate() {
                row.copy_from_slice(std::slice::from_raw_parts(
                    plane.add(y * stride as usize),
                    row.len(),
                ));
            }
        }
        Ok(())
    }

    fn read_image_boxed(self: Box<Self>, samples: &mut [u8]) -> ImageResult<()> {
        (*self).read_image(samples)
    }
}
