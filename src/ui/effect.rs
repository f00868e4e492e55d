//! What the interface asks of the world outside it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rushlight_backends::Request;

use super::{Saving, SettingsRequest, StoreStep, TransferId};
use crate::term::Dimensions;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(test, derive(Default))]
pub struct PaneId(pub(super) u64);

/// How to start a pane.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Launch {
    /// Empty is the user's shell.
    pub command: Vec<OsString>,
    pub directory: Option<PathBuf>,
    /// Stands in place of the program's title.
    pub title: Option<String>,
}

/// Terminal output leads only to replies, `Resize`, `Display` and the user's own bell command.
/// Everything else has the user as its origin, or is a kiosk's restart.
#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    /// Answered with [`Workspace::started`](super::Workspace::started) or its failing twin.
    Spawn {
        pane: PaneId,
        launch: Launch,
        size: Dimensions,
    },
    HangUp(PaneId),
    Input(PaneId, Vec<u8>),
    /// Input whose text is shared among the panes that get it.
    Paste {
        pane: PaneId,
        text: Rc<Vec<u8>>,
        bracketed: bool,
    },
    Reply(PaneId, Vec<u8>),
    /// Replies that only this job may read.
    ReplyToJob {
        pane: PaneId,
        job: u32,
        replies: Vec<String>,
    },
    /// A reply that gets a line end where the pty's modes make that harmless.
    LineReply(PaneId, Vec<u8>),
    /// Tells the sender of a file to go on or to stop.
    TransferReply {
        pane: PaneId,
        go_on: bool,
    },
    Resize(PaneId, Dimensions),
    Display(Request),
    Settings(SettingsRequest),
    /// [`Workspace::font_options`](super::Workspace::font_options) may have changed.
    UpdateFonts,
    /// Answered with [`Workspace::lend_fonts`](super::Workspace::lend_fonts).
    LendFonts,
    /// Answered with [`Workspace::saved`](super::Workspace::saved).
    SaveFile(Saving),
    /// Answered with [`Workspace::stored`](super::Workspace::stored).
    Store(TransferId, StoreStep),
    /// An argument vector, never a shell line.
    RunHelper(Vec<OsString>),
    /// The same, with its standard input.
    Pipe {
        words: Vec<OsString>,
        input: Vec<u8>,
    },
    Signal(PaneId, u8),
    /// Answered with [`Workspace::lock`](super::Workspace::lock), if there is a way to unlock.
    Lock,
    /// What the user has entered at the lock. [`Workspace::handle_unlock_event`](super::Workspace::handle_unlock_event)
    /// brings what comes of it.
    Unlock(String),
    NewWindow {
        directory: Option<PathBuf>,
    },
    Quit {
        code: u8,
    },
    /// With a message for standard error.
    QuitSaying(String),
}

/// A view of the processes in a pane.
pub trait Processes {
    /// `named` is the host and path that the stream claims, which need checking.
    fn directory(&self, named: Option<(&str, &Path)>) -> Option<PathBuf>;

    /// The name of a job that runs in the foreground, apart from the pane's own program.
    fn job(&self) -> Option<String>;

    /// That job's argument vector; empty if there is none.
    fn job_command(&self) -> Vec<OsString>;

    /// The name of each job that closing the pane would end. An idle shell is none.
    fn work(&self) -> Vec<String>;

    /// The number of the job that has the terminal, which may be the pane's own program.
    fn foreground(&self) -> Option<u32>;

    fn job_kind(&self, job: u32) -> JobKind;

    /// Whether input is handed over a line at a time, as it is where no line editor runs.
    fn reads_whole_lines(&self) -> bool;

    /// Whether every process of the foreground job is known to be this user's.
    fn foreground_belongs_to(&self, user: u32) -> bool;

    fn runs_vlock(&self) -> bool;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JobKind {
    /// One that takes its commands from the terminal.
    Shell,
    Other,
    Ended,
}
