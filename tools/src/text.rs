//! Names and sizes, made fit to print.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use unicode_width::UnicodeWidthStr;

/// Whether a character is a control, which acts on the terminal, or one that reorders or breaks the
/// line around it.
fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `name` with its controls and its invalid bytes written as Rust writes them.
pub(crate) fn printable(name: impl AsRef<OsStr>) -> String {
    let mut text = String::new();
    for chunk in name.as_ref().as_bytes().utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                _ if !is_unprintable(character) => text.push(character),
                '\0'..='\x7f' => text.extend((character as u8).escape_ascii().map(char::from)),
                _ => text.extend(character.escape_unicode()),
            }
        }
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    text
}

/// `name` with `_` for whatever cannot be printed.
pub(crate) fn sanitized(name: &OsStr) -> String {
    let unfit = |character| is_unprintable(character) || character == char::REPLACEMENT_CHARACTER;
    name.to_string_lossy().replace(unfit, "_")
}

/// `name`, if it can stand in an escape sequence, which has no way to quote.
pub(crate) fn verbatim(name: &(impl AsRef<OsStr> + ?Sized)) -> Option<&str> {
    name.as_ref().to_str().filter(|text| !text.contains(char::is_control))
}

/// Shortens `text` to at most `columns` cells. The middle is cut out, since names differ at both
/// ends.
pub(crate) fn shortened(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        return text.to_owned();
    }
    let Some(room) = columns.checked_sub(1) else { return String::new() };
    let cuts = || text.char_indices().map(|(at, _)| at);
    let head = cuts().map(|at| &text[..at]).take_while(|head| head.width() <= room / 2).last();
    let head = head.unwrap_or_default();
    let tails = cuts().rev().map(|at| &text[at..]);
    let tail = tails.take_while(|tail| head.width() + tail.width() <= room).last();
    format!("{head}…{}", tail.unwrap_or_default())
}

/// A number of bytes in at most five characters: `1023B`, `4.0K`, `48K`.
pub(crate) fn size(bytes: u64) -> String {
    let mut units = "BKMGTPE".chars();
    let mut amount = bytes as f64;
    while amount.round() >= 1024.0 {
        amount /= 1024.0;
        units.next();
    }
    let decimals = usize::from(bytes >= 1024 && amount < 9.95);
    format!("{amount:.decimals$}{}", units.next().unwrap_or('E'))
}
