//! Pasted text, under trust rule 6.

use crate::term::Modes;

/// Drops control characters other than tab, and makes every line end one carriage return, which
/// is what Enter sends. With no ESC left, nothing can end bracketed paste early.
pub(in crate::ui) fn sanitize_paste(text: &str) -> String {
    let mut clean = String::with_capacity(text.len());
    let mut previous = '\0';
    for character in text.chars() {
        match (std::mem::replace(&mut previous, character), character) {
            ('\r', '\n') => {}
            (_, '\r' | '\n') => clean.push('\r'),
            _ if character == '\t' || !character.is_control() => clean.push(character),
            _ => {}
        }
    }
    clean
}

pub(in crate::ui) fn encode_paste(sanitized: &str, modes: Modes) -> String {
    match modes.contains(Modes::BRACKETED_PASTE) {
        true => ["\x1b[200~", sanitized, "\x1b[201~"].concat(),
        false => sanitized.to_owned(),
    }
}
