use std::{fmt, io};

use serde::{Deserialize, Deserializer, Serialize};

/// Why there is no picture. Its text is one short line that suits a placeholder, and holds nothing
/// from the file or its name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Error {
    kind: ErrorKind,
    #[serde(deserialize_with = "without_controls")]
    message: String,
}

/// Cleans the text of an error from a worker, which has handled hostile data.
fn without_controls<'de, D: Deserializer<'de>>(input: D) -> std::result::Result<String, D::Error> {
    Ok(String::deserialize(input)?.replace(char::is_control, " "))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ErrorKind {
    NotFound,
    /// Not a regular file, not readable, or not a URL that may be fetched.
    Refused,
    UnknownFormat,
    /// Truncated or corrupt.
    Damaged,
    TooLarge,
    /// One of EFL's files, which is not decoded but run, as an object.
    Edje,
    /// ffmpeg, curl or EFL is not installed.
    MissingProgram,
    /// Too many other requests are waiting or playing. The same one may work later.
    Busy,
    /// A crash, a time-out, or an error of the system or network.
    Failed,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    pub(crate) fn failed(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Failed, message)
    }

    pub(crate) fn damaged(format: &str) -> Self {
        Self::new(ErrorKind::Damaged, format!("Truncated or damaged {format}"))
    }

    pub(crate) fn unknown_format() -> Self {
        Self::new(ErrorKind::UnknownFormat, "Not a known picture, video or sound format")
    }

    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => {
                Self::new(ErrorKind::NotFound, "No such file")
            }
            io::ErrorKind::PermissionDenied => Self::new(ErrorKind::Refused, "Permission denied"),
            other => Self::failed(match cause.raw_os_error() {
                Some(code) => nix::errno::Errno::from_raw(code).desc().to_owned(),
                None => format!("Cannot read: {other}"),
            }),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
