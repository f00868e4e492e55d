//! What passes between the terminal and an Edje helper.
//!
//! Requests go in batches, one at a time, each ended by `Settle` and answered by `Settled`. Reports
//! come at any time. Pixels go through shared memory.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::time::Duration;

use super::reply::Topic;
use super::{Pointer, Recipe, Reply};
use crate::wire::{Wire, fields, get_bytes, invalid, variants, wire};
use crate::{Error, Size, limits};

pub enum Request {
    /// The first request for an object, with the processor time that it may take at a stretch.
    Open(Recipe, Size, Duration),
    /// The only request for a data file. An `Entry` comes for each of its structures.
    Dump(PathBuf),
    /// A frame of this size follows, and then one for each change.
    Show(Size),
    Hide,
    Commands(String),
    Point(Pointer),
    Settle,
}

pub enum Report {
    /// The shared memory holds a frame, and stays as it is until a byte is sent back.
    Frame(Size),
    Said(Reply),
    /// Its name and its text.
    Entry(String, String),
    Settled,
    Failed(Error),
}

impl Request {
    /// What it counts for while it waits.
    pub fn weight(&self) -> usize {
        size_of::<Self>() + if let Self::Commands(lines) = self { lines.len() } else { 0 }
    }
}

wire!(f64, |number, out| number.to_bits().put(out), |input| u64::get(input).map(f64::from_bits));
wire!(Reply, |reply, out| reply.topic.put(out).and_then(|()| reply.lines.put(out)), |input| {
    let topic = Wire::get(input)?;
    let lines = get_bytes(input, limits::OBJECT_REPLY_BYTES)?;
    Ok(Reply { topic, lines: String::from_utf8(lines).or_else(|_| invalid())? })
});

fields!(Recipe { file, group, setup });

variants!(Option<String> { 0 None, 1 Some(text) });
variants!(Topic { 0 Signal, 1 Drag, 2 Message });
variants!(Pointer {
    0 Move(x, y), 1 Leave, 2 Press(button, click), 3 Release(button), 4 Wheel(across, forward)
});
variants!(Request {
    0 Open(recipe, size, time), 1 Dump(path), 2 Show(size), 3 Hide, 4 Commands(lines),
    5 Point(pointer), 6 Settle
});
variants!(Report { 0 Frame(size), 1 Said(reply), 2 Entry(name, text), 3 Settled, 4 Failed(error) });
