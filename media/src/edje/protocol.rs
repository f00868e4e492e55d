//! What passes between the terminal and an Edje helper.
//!
//! Requests go in batches, one at a time, each ended by `Settle` and answered by `Settled`. Reports
//! come at any time. Pixels go through shared memory.

use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Pointer, Recipe, Reply};
use crate::{Error, Size, limits};

/// The largest report about an object: the longest reply, with its tags and its length.
pub const MAX_REPORT_BYTES: usize = limits::OBJECT_REPLY_BYTES + 5;

#[derive(Serialize, Deserialize)]
pub enum Request {
    /// Opens an object, and has to be the first request. The duration is the processor time that
    /// its scripts may take at a stretch.
    Open(Recipe, Size, Duration),
    /// Reads a data file, and is the only request of its helper. An `Entry` comes for each
    /// structure in the file.
    Dump(#[serde(with = "rushlight_base::byte_string::path")] PathBuf),
    /// Asks for a frame of this size now, and for another after each change.
    Show(Size),
    Hide,
    Commands(String),
    Point(Pointer),
    Settle,
}

#[derive(Serialize, Deserialize)]
pub enum Report {
    /// The shared memory holds a frame, and stays as it is until a byte is sent back.
    Frame(Size),
    Reply(Reply),
    /// The name and the text of one structure in a data file.
    Entry(String, String),
    Settled,
    Failed(Error),
}

impl Request {
    /// The bytes that this request counts for against the limit on the queue.
    pub fn weight(&self) -> usize {
        size_of::<Self>() + if let Self::Commands(lines) = self { lines.len() } else { 0 }
    }
}
