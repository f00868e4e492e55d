//! Why the program could not go on.

use std::fmt::Display;
use std::io::Write;

/// One message for the user, and the exit code.
#[derive(Clone, Debug)]
pub(super) struct Failure {
    pub(super) message: String,
    pub(super) code: u8,
}

impl Failure {
    /// The code that clap gives to a bad command line serves for bad settings too.
    pub(super) fn of_settings(error: impl Display) -> Self {
        Self { message: error.to_string(), code: 2 }
    }

    pub(super) fn caused(attempt: impl Display, cause: impl Display) -> Self {
        Self { message: format!("{attempt}: {cause}"), code: 1 }
    }
}

impl From<rushlight_backends::Error> for Failure {
    fn from(error: rushlight_backends::Error) -> Self {
        Self { message: error.to_string(), code: 1 }
    }
}

/// Unlike `eprintln!`, this does not panic when the terminal that started us has gone.
pub(super) fn report(message: impl Display) {
    let _ = writeln!(std::io::stderr(), "rushlight: {message}");
}
