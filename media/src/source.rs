//! Where pictures come from, and what they turn out to be.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use crate::{Picture, Size};

/// Something to show. Formats are known by content.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    /// A regular file outside `/proc`, `/sys` and `/dev`. Nothing is mounted to reach it.
    Path(PathBuf),
    /// The same for a path that the user has chosen, which may wake an automounter.
    Chosen(PathBuf),
    /// The first of these paths that leads to a file.
    FirstOf(Vec<PathBuf>),
    /// The content of a file.
    Bytes(Arc<Vec<u8>>),
    /// A file, or its thumbnail if another program has cached one. A folder, or a file that is no media, gives an icon.
    Thumbnail(PathBuf),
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
#[derive(Clone, Debug, PartialEq, Eq)]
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

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Medium {
    Direct(Arc<Vec<u8>>),
    File(PathBuf),
    /// Deleted once read, if it [is marked](Self::is_marked) and lies in a temporary folder.
    TemporaryFile(PathBuf),
    /// A name for `shm_open`. Unlinked once read, if it [is marked](Self::is_marked).
    SharedMemory(PathBuf),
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Rgb(Size),
    /// Not premultiplied.
    Rgba(Size),
    /// PNG (`f=100`), or any other picture format.
    File,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Still,
    /// A GIF, WebP or PNG of several frames.
    Animation,
    Video,
    Music,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Info {
    pub kind: Kind,
    /// The natural size, upright. For music that of its cover, or 0x0. For a thumbnail or icon
    /// that of the stored picture.
    pub size: Size,
    /// Of video and music, where the file states it.
    pub duration: Option<Duration>,
}

impl Info {
    pub(crate) fn still(size: Size) -> Self {
        Self { kind: Kind::Still, size, duration: None }
    }
}

#[derive(Clone, Debug)]
pub struct Decoded {
    /// The picture, scaled; or a first frame; or for music its cover or an icon.
    pub picture: Picture,
    pub info: Info,
}
