//! Terminology's escapes, and the paths and URLs that they carry.

use std::ffi::OsStr;
use std::fmt::Display;
use std::fs::{self, File, OpenOptions};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use nix::libc;

use crate::error::{Error, Result};
use crate::text::verbatim;

/// The most columns or rows in a block. The terminal drops a larger one.
pub(crate) const MAX_BLOCK_CELLS: u32 = 511;

pub(crate) fn command(body: impl Display) -> String {
    format!("\x1b}}{body}\0")
}

/// Announces a picture in the cells that `block_row` then prints with the same `mark`.
pub(crate) fn block(mode: char, mark: char, (columns, rows): (u32, u32), source: &str) -> String {
    command(format_args!("i{mode}{mark}{columns};{rows};{source}"))
}

pub(crate) fn block_row(mark: char, columns: u32) -> String {
    [command("ib"), mark.to_string().repeat(columns as usize), command("ie")].concat()
}

pub(crate) fn is_url(argument: &OsStr) -> bool {
    let in_scheme = |next: char| next.is_ascii_alphanumeric() || "+-.".contains(next);
    let text = argument.to_string_lossy();
    text.split_once("://").is_some_and(|(scheme, _)| {
        scheme.starts_with(|first: char| first.is_ascii_alphabetic())
            && scheme.chars().all(in_scheme)
    })
}

/// Opens a regular file. Neither blocks on a FIFO nor wakes a device.
pub(crate) fn open_regular(path: &Path) -> Result<File> {
    let failed = |error| Error::file(path, &error);
    let metadata = fs::metadata(path).map_err(failed)?;
    if !metadata.is_file() {
        let cause = if metadata.is_dir() { "Is a directory" } else { "Not a regular file" };
        return Err(Error::about(path, cause));
    }
    OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK).open(path).map_err(failed)
}

/// The URL, or the full path of the regular file, that `argument` names.
pub(crate) fn source(argument: &OsStr) -> Result<String> {
    if is_url(argument) {
        return unquoted(argument);
    }
    open_regular(argument.as_ref())?;
    unquoted(fs::canonicalize(argument).map_err(|error| Error::file(argument, &error))?.as_ref())
}

pub(crate) fn unquoted(name: &OsStr) -> Result<String> {
    let cause = "a name with control characters or invalid UTF-8 cannot be given to the terminal";
    verbatim(name).map(str::to_owned).ok_or_else(|| Error::about(name, cause))
}
