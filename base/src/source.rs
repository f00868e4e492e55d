//! Where pictures come from.
//!
//! Saved sessions hold these types, so a new variant goes last and no field changes.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Size, byte_string};

/// Something to show. Formats are known by content.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Source {
    /// A regular file outside `/proc`, `/sys` and `/dev`. Nothing is mounted to reach it.
    Path(#[serde(with = "byte_string::path")] PathBuf),
    /// The same for a path that the user has chosen, which may wake an automounter.
    Chosen(#[serde(with = "byte_string::path")] PathBuf),
    /// The first of these paths that leads to a file.
    FirstOf(#[serde(with = "byte_string::paths")] Vec<PathBuf>),
    /// The content of a file.
    Bytes(#[serde(with = "byte_string::shared")] Arc<Vec<u8>>),
    /// A file, or its thumbnail if another program has cached one. A folder, or a file that is no media, gives an icon.
    Thumbnail(#[serde(with = "byte_string::path")] PathBuf),
    /// A freedesktop icon name. One that no theme has is drawn.
    Icon(String),
    /// Pixels as the kitty graphics protocol sends them.
    Transfer(Transfer),
}

impl Source {
    /// The memory that this keeps alive.
    pub fn weight(&self) -> usize {
        match self {
            Self::Bytes(bytes) | Self::Transfer(Transfer { medium: Medium::Direct(bytes), .. }) => {
                bytes.len()
            }
            Self::Icon(name) => name.len(),
            Self::FirstOf(paths) => paths.iter().map(|path| path.as_os_str().len()).sum(),
            Self::Path(path)
            | Self::Chosen(path)
            | Self::Thumbnail(path)
            | Self::Transfer(Transfer {
                medium:
                    Medium::File(path) | Medium::TemporaryFile(path) | Medium::SharedMemory(path),
                ..
            }) => path.as_os_str().len(),
        }
    }
}

/// A transmission of the kitty graphics protocol.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Transfer {
    pub medium: Medium,
    pub encoding: Encoding,
    /// The data is a zlib stream (`o=z`).
    pub compressed: bool,
    /// Where the data starts in a file (`O`).
    pub offset: u64,
    /// How much of a file to read (`S`), or 0 for the rest.
    pub length: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Medium {
    Direct(#[serde(with = "byte_string::shared")] Arc<Vec<u8>>),
    File(#[serde(with = "byte_string::path")] PathBuf),
    /// Deleted once read, if it [is marked](Self::is_marked) and lies in a temporary folder.
    TemporaryFile(#[serde(with = "byte_string::path")] PathBuf),
    /// A name for `shm_open`. Unlinked once read, if it [is marked](Self::is_marked).
    SharedMemory(#[serde(with = "byte_string::path")] PathBuf),
}

impl Medium {
    /// Whether its name says that a program has made it to hand a picture to a terminal. Output
    /// from another machine can name a file here, but cannot make one.
    pub fn is_marked(&self) -> bool {
        /// The protocol's own mark.
        const MARK: &str = "tty-graphics-protocol";
        /// How mpv and `kitten icat` name their shared memory.
        const PREFIXES: [&str; 2] = ["mpv-kitty-", "icat-"];
        match self {
            Self::Direct(_) | Self::File(_) => false,
            Self::TemporaryFile(path) => {
                path.to_string_lossy().contains(MARK) && path.iter().all(|name| name != "..")
            }
            Self::SharedMemory(name) => {
                let name = name.to_string_lossy();
                let name = name.trim_start_matches('/');
                name.contains(MARK) || PREFIXES.iter().any(|prefix| name.starts_with(prefix))
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Encoding {
    Rgb(Size),
    /// Not premultiplied.
    Rgba(Size),
    /// PNG (`f=100`), or any other picture format.
    File,
}
