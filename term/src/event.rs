//! What a terminal asks of the program around it, and what it is told of its window.

use std::ffi::OsString;

use base64::prelude::{BASE64_STANDARD, Engine};
use rushlight_base::{Scale, Source};
use serde::{Deserialize, Serialize};

use super::parser::Terminator;
use super::{Composition, Material, Notification, PictureId};

/// Events about the selection and the window come only if the [permissions](crate::Permissions)
/// allow them. For all others the caller must check, or ask the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    TitleChanged,
    Bell,
    ProgressChanged,
    Notify(Notification),
    /// The shell has marked the start of a command's output.
    CommandStarted,
    CommandEnded {
        code: Option<u16>,
    },
    /// A synchronized update has ended, so the screen is whole at this moment.
    UpdateFinished,
    SetSelection {
        target: SelectionTarget,
        text: String,
    },
    /// To be passed to [`Terminal::answer_selection`](super::Terminal::answer_selection).
    ReadSelection(SelectionQuery),
    Window(WindowRequest),
    /// Terminology's `qs`, whose reply may end a line only in some modes of the pty.
    SizeQuery,
    Decorate(Decoration),
    Transfer(Transfer),
    /// One of Eterm's escapes, as `rushlight_eterm::translate_escape` takes it.
    Eterm(String),
    #[cfg(feature = "edje")]
    Edje(EdjeRequest),
    /// A new picture, which the caller must keep for as long as its id is in use.
    Picture {
        id: PictureId,
        material: Material,
    },
    /// A new picture whose pixels are to be read from a file now, while its sender still has it.
    /// Output does not wait for it, since the wait would tell of the file.
    Load {
        source: Source,
        id: PictureId,
    },
    /// A new picture that is to be made from two earlier ones.
    Compose {
        id: PictureId,
        composition: Composition,
    },
    /// To be answered with [`Terminal::picture_decoded`](super::Terminal::picture_decoded) before
    /// any more output.
    Decode {
        source: Source,
        scale: Scale,
    },
}

/// Nothing comes of these unless `media.edje` is on.
#[cfg(feature = "edje")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EdjeRequest {
    /// An object has been announced, which takes the channel from any earlier one.
    Name {
        channel: String,
        picture: PictureId,
        size: rushlight_base::Size,
    },
    Command {
        channel: String,
        lines: String,
    },
    Subscribe(String),
    Unsubscribe(String),
    UnsubscribeAll,
}

/// A source is a path or URL as the stream gave it. With `keep` the stream asks for a lasting
/// change, which only the user can grant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Decoration {
    /// Without `queue` it replaces the popup that is up and all that wait.
    Popup {
        source: OsString,
        queue: bool,
    },
    /// An empty source takes the background away.
    Background {
        source: OsString,
        keep: bool,
    },
    Translucency {
        value: Translucency,
        keep: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Translucency {
    Off,
    /// At the opacity last set.
    On,
    /// In percent, below 100.
    Opacity(u8),
}

/// The steps of sending a file, in whatever order the stream gave them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Transfer {
    /// The sender's name for the file, with any directories and control characters.
    Offer(OsString),
    Size(u64),
    /// A block whose checksum was right.
    Data(Vec<u8>),
    /// A block or size that was malformed or failed its checksum.
    Corrupt,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SelectionTarget {
    Clipboard,
    Primary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SelectionQuery {
    pub target: SelectionTarget,
    /// One of our own fixed names for the target, never the stream's text.
    name: &'static str,
    terminator: Terminator,
}

impl SelectionQuery {
    pub(crate) fn new(target: SelectionTarget, name: &'static str, terminator: Terminator) -> Self {
        Self { target, name, terminator }
    }

    pub(crate) fn answer(self, text: &str) -> String {
        format!("\x1b]52;{};{}{}", self.name, BASE64_STANDARD.encode(text), self.terminator)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WindowRequest {
    ResizeGrid { columns: usize, rows: usize },
    ResizePixels { width: u32, height: u32 },
    Maximize(bool),
    Fullscreen(bool),
    Minimize,
}

/// The sizes that a terminal reports. Pairs are width and height in pixels.
// Checkpoints hold this type as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Dimensions {
    pub columns: usize,
    pub rows: usize,
    pub cell: (u32, u32),
    pub window: (u32, u32),
    pub display: (u32, u32),
}

impl Dimensions {
    /// Two columns are the least that hold a wide character.
    pub const MIN_COLUMNS: usize = 2;
    /// For columns and rows alike.
    pub const MAX_CELLS: usize = 2000;

    /// A grid that fills its window and display, with cells of 8 by 16 pixels.
    pub const fn of_grid(columns: usize, rows: usize) -> Self {
        let window = (columns as u32 * 8, rows as u32 * 16);
        Self { columns, rows, cell: (8, 16), window, display: window }
    }

    pub fn clamped(self) -> Self {
        Self {
            columns: self.columns.clamp(Self::MIN_COLUMNS, Self::MAX_CELLS),
            rows: self.rows.clamp(1, Self::MAX_CELLS),
            cell: (self.cell.0.max(1), self.cell.1.max(1)),
            ..self
        }
    }

    pub const fn text_area(self) -> (u32, u32) {
        (self.columns as u32 * self.cell.0, self.rows as u32 * self.cell.1)
    }
}
