//! What a picture is made from.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::rc::Rc;

use percent_encoding::percent_decode;
use rushlight_base::{Picture, Source};
use serde::{Deserialize, Serialize};

/// A terminal hands this over in an [event](crate::Event::Picture), and keeps only the id.
// Saved sessions hold this type, so the order of its variants must stay.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Material {
    Pixels(Rc<Picture>),
    Source(Source),
    /// A file that is being read, and will become pixels.
    Pending,
    /// Not to be fetched until the user asks.
    Url(String),
    /// With the reason why there is no picture.
    Missing(String),
    #[cfg(feature = "edje")]
    Edje(Rc<rushlight_base::edje::Recipe>),
}

impl Material {
    /// For a path or URL from the stream or the user.
    pub fn named(name: &OsStr) -> Self {
        let bytes = name.as_bytes();
        if let Some(path) = bytes.strip_prefix(b"file://").filter(|path| path.starts_with(b"/")) {
            let path: Vec<u8> = percent_decode(path).collect();
            return Self::Source(Source::Path(OsStr::from_bytes(&path).into()));
        }
        let scheme = bytes.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        if bytes[scheme..].starts_with(b"://") {
            Self::Url(name.to_string_lossy().into_owned())
        } else {
            Self::Source(Source::Path(name.into()))
        }
    }

    /// The bytes of pixels or file content that it holds.
    pub fn weight(&self) -> usize {
        match self {
            Self::Pixels(picture) => size_of_val(picture.pixels.as_slice()),
            Self::Source(Source::Bytes(bytes)) => bytes.len(),
            _ => 0,
        }
    }

    /// The bytes of paths and other text that it holds, which [`weight`](Self::weight) leaves out.
    pub fn text_bytes(&self) -> usize {
        match self {
            Self::Pixels(_) | Self::Source(Source::Bytes(_)) | Self::Pending => 0,
            Self::Source(source) => source.weight(),
            Self::Url(text) | Self::Missing(text) => text.len(),
            #[cfg(feature = "edje")]
            Self::Edje(recipe) => recipe.weight(),
        }
    }
}
