//! The bounds that `docs/limits.md` states.

use std::time::Duration;

#[cfg(feature = "full")]
pub use rushlight_base::FRAME_PIXELS;
pub use rushlight_base::{PERMIT_PIXELS, RESULT_PIXELS};

use crate::{Error, ErrorKind, PictureSize, Result, Size};

const MIB: usize = 1 << 20;

/// The most pixels in a picture as its file stores it.
pub const SOURCE_PIXELS: u64 = 128 << 20;
pub const FILE_BYTES: usize = 512 * MIB;
pub const SVG_BYTES: usize = 32 * MIB;
/// The largest heap of a decoder or of ffmpeg, in bytes.
pub const CHILD_MEMORY: u64 = 1536 << 20;

pub const QUEUED_REQUESTS: usize = 16_384;
pub const QUEUED_BYTES: usize = 256 * MIB;
/// Decoding pauses while pictures of this many bytes wait to be collected.
pub const UNCOLLECTED_BYTES: usize = 32 * MIB;
pub const WORKER_IDLE: Duration = Duration::from_secs(2);

pub const RUNNING_PLAYERS: usize = 12;
pub const FRAME_RATE: f64 = 60.0;

pub const DOWNLOADS: usize = 8;

#[cfg(feature = "full")]
pub use self::edje::*;

#[cfg(feature = "full")]
mod edje {
    use super::MIB;

    /// The largest heap of an Edje helper, in bytes.
    pub const OBJECT_MEMORY: u64 = 512 << 20;
    /// The most bytes of commands and pointer events that may wait to be sent to a helper.
    pub const OBJECT_QUEUE_BYTES: usize = 4 * MIB;
    pub const OBJECT_REPLY_BYTES: usize = 64 << 10;
    /// The most bytes of replies that may wait for the terminal to collect them.
    pub const OBJECT_UNTAKEN_BYTES: usize = MIB;
    /// The most bytes that a data file may come to as text.
    pub const DUMP_BYTES: usize = 16 * MIB;
}

pub fn check_size(size: Size, limit: u64) -> Result<()> {
    if size.pixel_count() == 0 {
        Err(Error::new(ErrorKind::Damaged, "The picture has no size"))
    } else if size.pixel_count() > limit {
        let Size { width, height } = size;
        Err(Error::new(ErrorKind::TooLarge, format!("Too large: {width}x{height} pixels")))
    } else {
        Ok(())
    }
}

pub fn too_many_bytes(limit: usize) -> Error {
    let amount = match limit {
        ..MIB => format!("{limit} bytes"),
        _ => format!("{} MiB", limit / MIB),
    };
    Error::new(ErrorKind::TooLarge, format!("Too large: over {amount}"))
}
