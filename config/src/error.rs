//! The one error of this crate: a line of text for the user, which says where the fault is.

use std::fmt::Display;
use std::path::Path;

/// How much of the user's text a message repeats.
const MAX_EXCERPT_CHARS: usize = 60;

/// A fault in settings, keys or a colour scheme, as one line without control characters.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub fn new(message: impl Display) -> Self {
        // Messages repeat what files hold, and are printed on terminals.
        let mut line = String::new();
        for character in message.to_string().chars() {
            if character.is_control() {
                line.extend(character.escape_default());
            } else {
                line.push(character);
            }
        }
        Self(line)
    }

    /// Says what was expected, and repeats the user's text.
    pub(crate) fn expected(what: &str, found: &str) -> Self {
        Self::new(format_args!("expected {what}, found `{}`", excerpt(found)))
    }

    /// Puts the place of the fault in front: a key, a flag or a file.
    pub fn within(self, place: impl Display) -> Self {
        Self::new(format_args!("{place}: {self}"))
    }

    pub fn in_file(self, path: &Path) -> Self {
        self.within(path.display())
    }

    pub(crate) fn at_line(self, path: &Path, line: usize) -> Self {
        self.within(format_args!("{}:{line}", path.display()))
    }
}

/// The user's text, cut short enough for a message.
pub fn excerpt(text: &str) -> String {
    let text = text.trim();
    match text.char_indices().nth(MAX_EXCERPT_CHARS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
