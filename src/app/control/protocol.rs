//! What goes over the socket: one line of JSON, answered by a header line of JSON and a body.

use std::io::{self, BufRead};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::session::{Axis, Launch};

/// Of `send`.
pub(super) const MAX_TEXT_BYTES: usize = 1 << 20;
/// JSON takes up to six bytes for one.
pub(super) const MAX_REQUEST_BYTES: usize = 7 * MAX_TEXT_BYTES;

/// Without a pane, the focused one is meant.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Request {
    List {
        json: bool,
    },
    Send {
        pane: Option<u64>,
        text: String,
        paste: bool,
    },
    Text {
        pane: Option<u64>,
        json: bool,
    },
    Cursor {
        pane: Option<u64>,
    },
    Watch {
        pane: Option<u64>,
    },
    /// With `only_output` just the last command's output.
    History {
        pane: Option<u64>,
        only_output: bool,
    },
    /// Without an axis it opens a tab.
    Launch {
        pane: Option<u64>,
        axis: Option<Axis>,
        launch: Launch,
    },
    Screenshot,
    Action {
        pane: Option<u64>,
        action: String,
    },
    Reload,
    Unlock,
    /// Only for the socket of `--single-instance`. The window's outcome follows on the stream.
    Open(super::WindowOrder),
    /// Answered with a stream if the display is lent, which it is until the connection ends.
    Borrow {
        pane: Option<u64>,
        /// The program would rather have the VT as its terminal.
        on_vt: bool,
    },
}

impl Request {
    pub(super) fn pane_mut(&mut self) -> Option<&mut u64> {
        match self {
            Self::Send { pane, .. }
            | Self::Text { pane, .. }
            | Self::History { pane, .. }
            | Self::Launch { pane, .. }
            | Self::Cursor { pane }
            | Self::Watch { pane }
            | Self::Action { pane, .. }
            | Self::Borrow { pane, .. } => pane.as_mut(),
            _ => None,
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Header {
    Text {
        bytes: usize,
    },
    /// Words of `0xAARRGGBB` follow. Compressing them is the client's work, not the event loop's.
    Pixels {
        width: u32,
        height: u32,
    },
    /// Lines follow until the connection ends.
    Stream,
    /// The display is lent, and the rest of the connection is with a helper on the VT.
    Helper,
    /// The window has gone without carrying the request out. Its next owner may be asked.
    Unserved,
    Error(String),
}

/// The end of the connection is an error too.
pub(super) fn read_json_line<T: DeserializeOwned>(reader: &mut impl BufRead) -> io::Result<T> {
    let mut line = String::new();
    if reader.read_line(&mut line)? == 0 {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    Ok(serde_json::from_str(&line)?)
}

pub(in crate::app) fn json_line(value: &impl Serialize) -> Vec<u8> {
    // Only a map with keys that are no strings could fail, and the reader refuses an empty line.
    let mut line = serde_json::to_vec(value).unwrap_or_default();
    line.push(b'\n');
    line
}
