//! How a session reports to its window.

use super::pane::PaneId;
use super::transfer::{StoreStep, TransferId};
use crate::term::Event;

/// Something that has happened in a session, and that its window must show or act on.
pub enum SessionEvent {
    /// Something that is shown looks different now.
    Changed,
    /// The tabs or splits have changed, so the panes need their places.
    Rearranged,
    PaneClosed {
        was_shown: bool,
    },
    /// A bug in the emulation has cost the pane its terminal.
    TerminalReplaced(PaneId),
    /// The pane's terminal has been reset, so all that its output has set up must go.
    Reset(PaneId),
    /// An event of a terminal that concerns the window. It `is_users` if it came from the user's
    /// own text and not from the program.
    Terminal {
        pane: PaneId,
        event: Event,
        is_users: bool,
    },
    /// A program has ended under [`OnExit::Restart`](super::OnExit). `fault` says what went wrong.
    RestartNeeded {
        fault: Option<String>,
    },
    /// The last pane has closed.
    Ended {
        code: u8,
    },
    Store(TransferId, StoreStep),
    /// The user has agreed to keep what output has set.
    SaveSetting {
        key: &'static str,
        value: String,
    },
    Notify(String),
    Warn(String),
}
