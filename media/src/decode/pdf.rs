//! The first page of a PDF, through poppler's `pdftoppm`.

use std::fs::File;

use crate::child::{Process, Timeout};
use crate::sandbox::Program;
use crate::{Error, ErrorKind, Result};

const MISSING: &str = "Install poppler-utils to show a PDF";
const DOTS_PER_INCH: &str = "120";
/// A larger page is cut off.
const MAX_SIDE: &str = "6000";
const MAX_PAGE_BYTES: u64 = 128 << 20;
/// For a document that does not bring its own fonts.
const FONT_FOLDERS: [&str; 7] = [
    "/etc/fonts",
    "/usr/share/fontconfig",
    "/usr/share/fonts",
    "/usr/local/share/fonts",
    "/var/cache/fontconfig",
    "/usr/share/poppler",
    "/usr/share/ghostscript/fonts",
];

/// Returns the page as a PPM file.
pub fn first_page(document: &File, timeout: Timeout<'_>) -> Result<Vec<u8>> {
    let program = Program::find("pdftoppm", &[]);
    let program = program.ok_or_else(|| Error::new(ErrorKind::MissingProgram, MISSING))?;
    let mut command = program.command(document, &FONT_FOLDERS, &[])?;
    command.args(["-q", "-singlefile", "-cropbox", "-r", DOTS_PER_INCH]);
    command.args(["-W", MAX_SIDE, "-H", MAX_SIDE, "/proc/self/fd/0"]);
    let page = Process::output(&mut command, MISSING, MAX_PAGE_BYTES, timeout)?;
    if page.is_empty() {
        return Err(Error::new(ErrorKind::Damaged, "The PDF is damaged, or needs a password"));
    }
    Ok(page)
}
