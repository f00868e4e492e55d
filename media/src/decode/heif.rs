//! HEIC and AVIF, through the system's libheif. It is loaded when a file first needs it.

use std::ffi::{c_char, c_int, c_void};
use std::ptr::{null, null_mut};
use std::sync::OnceLock;

use image::error::{ImageFormatHint, UnsupportedError};
use image::metadata::Orientation;
use image::{ImageError, ImageResult, RgbaImage};

use super::codec::{Opened, damaged};
use crate::dynamic::{self, Handle, functions};
use crate::{Error, ErrorKind, Result, Size};

const COLORSPACE_RGB: c_int = 1;
const CHROMA_RGBA: c_int = 11;
const CHANNEL_INTERLEAVED: c_int = 10;
/// The library has no decoder for the codec within the file.
const UNSUPPORTED_FEATURE: c_int = 4;
const PLUGIN_FAULT: c_int = 11;

#[repr(C)]
pub struct Outcome {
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
            _ => Err(damaged()),
        }
    }
}

functions!(Heif {
    "libheif.so.1" {
        heif_context_alloc() -> Handle;
        heif_context_read_from_memory_without_copy(Handle, *const u8, usize, *const c_void) -> Outcome;
        heif_context_get_primary_image_handle(Handle, *mut Handle) -> Outcome;
        heif_image_handle_get_width(Handle) -> c_int;
        heif_image_handle_get_height(Handle) -> c_int;
        heif_decode_image(Handle, *mut Handle, c_int, c_int, *const c_void) -> Outcome;
        heif_image_get_width(Handle, c_int) -> c_int;
        heif_image_get_height(Handle, c_int) -> c_int;
        heif_image_get_plane_readonly(Handle, c_int, *mut c_int) -> *const u8;
    }
});

static LOADED: OnceLock<Option<Heif>> = OnceLock::new();

/// To be called before the sandbox is entered, where no file can be opened.
pub fn load(format: &str) -> Result<()> {
    let heif = LOADED.get_or_init(|| {
        type Init = unsafe extern "C" fn(Handle) -> Outcome;
        // Newer versions read their codecs from files here.
        // SAFETY: the type is the one in libheif's header, and the parameters may be null.
        _ = unsafe {
            dynamic::find("libheif.so.1", "heif_init").map(|init: Init| init(null_mut()))
        };
        Heif::load().ok()
    });
    let missing =
        || Error::new(ErrorKind::MissingProgram, format!("Install libheif to show {format}"));
    heif.map(drop).ok_or_else(missing)
}

/// Nothing is freed, since the process ends with the picture.
pub fn open(bytes: &[u8]) -> ImageResult<Opened<'_>> {
    let heif = LOADED.get().copied().flatten().ok_or_else(damaged)?;
    let mut handle = null_mut();
    // SAFETY: the context is new, and the bytes outlive the result, which alone keeps the handle.
    let sides = unsafe {
        let context = (heif.heif_context_alloc)();
        let read = heif.heif_context_read_from_memory_without_copy;
        read(context, bytes.as_ptr(), bytes.len(), null()).check()?;
        (heif.heif_context_get_primary_image_handle)(context, &mut handle).check()?;
        [(heif.heif_image_handle_get_width)(handle), (heif.heif_image_handle_get_height)(handle)]
    };
    let [width, height] = sides.map(|side| side.max(0).cast_unsigned());
    let decode = move || {
        let mut picture = RgbaImage::new(width, height);
        let mut image = null_mut();
        let mut stride = 0;
        // SAFETY: rows are read only from a plane that has been checked to hold them.
        unsafe {
            (heif.heif_decode_image)(handle, &mut image, COLORSPACE_RGB, CHROMA_RGBA, null())
                .check()?;
            let plane =
                (heif.heif_image_get_plane_readonly)(image, CHANNEL_INTERLEAVED, &mut stride);
            if plane.is_null()
                || (heif.heif_image_get_width)(image, CHANNEL_INTERLEAVED) < width as c_int
                || (heif.heif_image_get_height)(image, CHANNEL_INTERLEAVED) < height as c_int
            {
                return Err(damaged());
            }
            for (y, row) in picture.chunks_exact_mut(4 * width as usize).enumerate() {
                let start = plane.add(y * stride as usize);
                row.copy_from_slice(std::slice::from_raw_parts(start, row.len()));
            }
        }
        Ok(picture.into())
    };
    let size = Size::new(width, height);
    Ok(Opened { size, orientation: Orientation::NoTransforms, decode: Box::new(decode) })
}
