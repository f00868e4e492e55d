//! What the panes of a session share, and how they report to the window.

use std::path::{Path, PathBuf};
use std::time::Instant;

use rushlight_backends::Capabilities;
use rushlight_config::{Scheme, Settings};
use rushlight_pictures::Store;

use super::confinement::Confinement;
use super::pane::PaneId;
use super::transfer::{StoreStep, TransferId};
use crate::term::{Dimensions, Event, Terminal};

/// What the interface needs to know of the computer that we run on.
#[derive(Clone, Debug, Default)]
pub struct Machine {
    pub host: String,
    pub home: Option<PathBuf>,
    pub downloads: PathBuf,
    /// The user's editor and pager, each as a program and its arguments.
    pub editor: Vec<String>,
    pub pager: Vec<String>,
    /// The desktop prefers light colours.
    pub is_light: bool,
    /// The desktop has asked for no animations.
    pub reduces_motion: bool,
}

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

/// The parts of a session that are lent to a pane while it works.
pub struct Shared {
    pub settings: Settings,
    pub scheme: Scheme,
    pub store: Store,
    pub confinement: Confinement,
    /// Of the display that shows the session now.
    pub capabilities: Capabilities,
    pub machine: Machine,
    pub now: Instant,
    /// There are several tabs, so a pane's caption may be in sight.
    pub shows_captions: bool,
    pub events: Vec<SessionEvent>,
}

impl Shared {
    pub fn changed(&mut self) {
        self.events.push(SessionEvent::Changed);
    }

    pub fn notify(&mut self, text: impl Into<String>) {
        self.events.push(SessionEvent::Notify(text.into()));
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.events.push(SessionEvent::Warn(text.into()));
    }

    pub fn new_terminal(&self, size: Dimensions) -> Terminal {
        Terminal::new(size, &self.settings.terminal_options(&self.scheme))
    }
}

impl Machine {
    /// Writes the home folder as `~`.
    pub fn short_path(&self, path: &Path) -> String {
        match self.home.as_ref().and_then(|home| path.strip_prefix(home).ok()) {
            Some(rest) => format!("~/{}", rest.display()),
            None => path.display().to_string(),
        }
    }
}
