//! Why the program could not go on, and other messages for standard error.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::Write;

use serde::{Deserialize, Serialize};

use crate::pty::SpawnError;
use crate::ui::Window;

thread_local! {
    /// Set while this thread works for a command that has a standard error of its own.
    static COLLECTED: RefCell<Option<Vec<String>>> = const { RefCell::new(None) };
}

/// One message for the user, and the exit code.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Failure {
    pub(super) message: String,
    pub(super) code: u8,
}

impl Failure {
    pub(super) fn new(message: impl Display) -> Self {
        Self { message: message.to_string(), code: 1 }
    }

    /// The code that clap gives to a bad command line serves for bad settings too.
    pub(super) fn of_settings(error: impl Display) -> Self {
        Self { message: error.to_string(), code: 2 }
    }

    pub(super) fn caused(attempt: impl Display, cause: impl Display) -> Self {
        Self::new(format_args!("{attempt}: {cause}"))
    }
}

impl From<rushlight_backends::Error> for Failure {
    fn from(error: rushlight_backends::Error) -> Self {
        Self::new(error)
    }
}

impl From<SpawnError> for Failure {
    fn from(error: SpawnError) -> Self {
        Self { message: error.to_string(), code: error.exit_code() }
    }
}

/// Unlike `eprintln!`, this does not panic when the terminal that started us has gone.
pub(super) fn report(message: impl Display) {
    COLLECTED.with_borrow_mut(|collected| match collected {
        Some(messages) => messages.push(message.to_string()),
        None => _ = writeln!(std::io::stderr(), "rushlight: {message}"),
    });
}

/// Returns what `work` reports, which then does not go to our own standard error.
pub(super) fn collect_reports<T>(work: impl FnOnce() -> T) -> (T, Vec<String>) {
    COLLECTED.set(Some(Vec::new()));
    (work(), COLLECTED.take().unwrap_or_default())
}

/// Reports a fault, and also shows it in the window if somebody watches that.
pub(super) fn report_in(window: &mut Window, fault: String) {
    report(&fault);
    if window.session().capabilities().live {
        window.warn(fault);
    }
}
