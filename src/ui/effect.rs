//! What a window asks of the world outside it.

use std::ffi::OsString;
use std::path::PathBuf;

use rushlight_backends::Request;
use rushlight_config::Settings;

use crate::session::{Launch, PaneId, StoreStep, TransferId};
use crate::term::{Dimensions, Notification};

/// Terminal output leads only to `Display`, `Store`, `Notify` and the user's own bell command. Everything
/// else has the user as its origin, or is a kiosk's restart.
#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    /// Answered with [`Window::started`](super::Window::started), or by telling the session that
    /// it has failed.
    Spawn {
        pane: PaneId,
        launch: Launch,
        size: Dimensions,
    },
    Display(Request),
    Settings(SettingsRequest),
    /// [`Window::font_options`](super::Window::font_options) may have changed.
    UpdateFonts,
    /// Answered with [`Window::lend_fonts`](super::Window::lend_fonts).
    LendFonts,
    /// Answered with [`Window::saved`](super::Window::saved).
    SaveFile(Saving),
    /// Answered with [`Session::stored`](crate::session::Session::stored).
    Store(TransferId, StoreStep),
    /// An argument vector, never a shell line.
    RunHelper(Vec<OsString>),
    /// The same for one that opens a link, and so may come to the front.
    OpenLink(Vec<OsString>),
    /// Answered with [`Window::show_notification`](super::Window::show_notification) if the desktop does not show it.
    Notify(PaneId, Notification),
    /// Runs a helper with this standard input.
    Pipe {
        words: Vec<OsString>,
        input: Vec<u8>,
    },
    /// Answered with [`Window::lock`](super::Window::lock), if there is a way to unlock.
    Lock,
    /// What the user has entered at the lock.
    /// [`Window::handle_unlock_event`](super::Window::handle_unlock_event) brings the outcome.
    Unlock(String),
    InputMethod(InputMethodRequest),
    NewWindow {
        directory: Option<PathBuf>,
    },
    FocusNextWindow,
    /// Does what Ctrl+Alt+Del does on the kernel's console.
    Reboot,
    /// Moves the active tab to a new window, or to the next one of this process.
    MoveTab {
        to_new_window: bool,
    },
    /// Ends the window, and leaves its programs running.
    Detach,
    /// Has the installed program take the session over.
    Restart,
    /// Ends the window and its programs.
    Quit {
        code: u8,
    },
    /// Ends them with a message for standard error.
    QuitSaying(String),
}

impl Effect {
    /// The last line of defence of a confined window: nothing should get as far as asking for
    /// any other.
    pub(super) fn is_harmless(&self) -> bool {
        match self {
            Self::Display(Request::SetSelection(..) | Request::ReadSelection { .. }) => false,
            Self::Spawn { .. }
            | Self::Display(_)
            | Self::UpdateFonts
            | Self::Reboot
            | Self::Quit { .. } => true,
            _ => false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputMethodRequest {
    Toggle,
    /// Picks a candidate by its place on the page.
    Choose(usize),
    TurnPage {
        forward: bool,
    },
}

/// Work on settings that needs files.
#[derive(Clone, Debug, PartialEq)]
pub enum SettingsRequest {
    /// Answered with [`Window::configure`](super::Window::configure). The keys in `keep` are also
    /// written to the file or, if `temporary`, laid over it for as long as the window lasts.
    Apply { settings: Box<Settings>, keep: Vec<String>, temporary: bool },
    /// The window has changed these keys itself, for as long as it lasts. If they name what
    /// cannot be loaded, it is configured as it was `before`.
    Hold { keys: Vec<String>, before: Box<Settings> },
    /// Answered with [`Window::pick_font`](super::Window::pick_font).
    ListFonts,
    /// Answered with [`Window::pick_scheme`](super::Window::pick_scheme), for this key.
    ListSchemes(&'static str),
}

/// A file to write, in one step and for its owner's eyes only.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Saving {
    pub path: PathBuf,
    pub contents: Vec<u8>,
    /// Without this, a file that exists is an error of the kind `AlreadyExists`.
    pub overwrite: bool,
}
