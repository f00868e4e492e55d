//! What a source turns out to be once it is decoded.

use std::time::Duration;

use crate::{Picture, Size};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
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
