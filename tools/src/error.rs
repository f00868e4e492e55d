//! The errors of the programs, and how they are reported.

use std::ffi::OsStr;
use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Duration;

use crate::text::printable;

pub(crate) type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    /// One argument failed. The others are still tried.
    #[error("{name}: {cause}")]
    Argument { name: String, cause: String },
    #[error("{0}")]
    Unsuitable(&'static str),
    #[error("waited {} s for the terminal to {what}", .timeout.as_secs_f32())]
    TimedOut { what: &'static str, timeout: Duration },
    #[error("interrupted")]
    Interrupted,
    #[error("cannot use the terminal: {}", describe(.0))]
    Terminal(#[from] io::Error),
}

impl Error {
    pub(crate) fn about(name: impl AsRef<OsStr>, cause: impl Display) -> Self {
        // A decoder's complaint may quote the file.
        Self::Argument { name: printable(name), cause: printable(cause.to_string()) }
    }

    pub(crate) fn file(name: impl AsRef<OsStr>, error: &io::Error) -> Self {
        Self::about(name, describe(error))
    }
}

impl From<nix::Error> for Error {
    fn from(errno: nix::Error) -> Self {
        Self::Terminal(errno.into())
    }
}

/// The system's message for an error, without the number that Rust adds.
fn describe(error: &io::Error) -> String {
    match error.raw_os_error() {
        Some(code) => nix::Error::from_raw(code).desc().to_owned(),
        None => error.to_string(),
    }
}

/// Prints failures on standard error and remembers them for the exit code.
pub(crate) struct Report {
    program: &'static str,
    failed: bool,
}

impl Report {
    pub(crate) fn run(
        program: &'static str,
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) -> ExitCode {
        let mut report = Self { program, failed: false };
        if let Err(error) = body(&mut report) {
            report.fail(&error);
        }
        ExitCode::from(u8::from(report.failed))
    }

    /// Reports the failure of one argument and returns `None`, so that the rest are still tried.
    /// Any other error is passed on, and ends the program.
    pub(crate) fn tolerate<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        match result {
            Err(error @ Error::Argument { .. }) => {
                self.fail(&error);
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    pub(crate) fn warn(&self, message: impl Display) {
        // With the terminal gone there is nobody left to tell.
        let _ = writeln!(io::stderr(), "{}: {message}", self.program);
    }

    fn fail(&mut self, error: &Error) {
        self.failed = true;
        self.warn(error);
    }
}
