//! The settings and themes of other terminals, as flat lists of keys and values.

mod colors;
pub(crate) mod iterm;
mod lines;
mod trees;

use std::path::Path;

pub use self::colors::ThemeColors;
pub use self::iterm::is_binary_property_list;
use crate::Error;
use crate::text_file::TextFile;

/// How a file is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// `key=value` under `[section]`s, as in foot's and Terminology's files.
    Ini,
    /// `key value`.
    Kitty,
    /// `key = value`, where a key may come many times.
    Ghostty,
    /// Alacritty's and WezTerm's.
    Toml,
    /// `key: value`, as in Xresources and in base16's YAML.
    Colons,
    /// Windows Terminal's.
    Json,
    /// iTerm2's.
    PropertyList,
}

/// One setting of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// Sections and tables come first, with a dot after each. A list's items are keyed by their
    /// place in it, from 0.
    pub key: String,
    pub value: String,
    /// From 1, where that is known.
    pub line: Option<usize>,
}

impl Entry {
    /// Puts the entry's place in front of a fault in it.
    pub fn fault(&self, cause: impl std::fmt::Display, path: &Path) -> Error {
        let error = Error::new(cause).within(crate::excerpt(&self.key));
        match self.line {
            Some(line) => error.at_line(path, line),
            None => error.in_file(path),
        }
    }
}

impl Syntax {
    /// By the content, since themes are saved under any name.
    pub fn of(text: &str) -> Self {
        let is_comment = |line: &str| line.starts_with(['#', ';', '!']) || line.starts_with("//");
        let mut lines = text.lines().map(str::trim).filter(|it| !it.is_empty() && !is_comment(it));
        let Some(first) = lines.clone().next() else { return Self::Colons };
        if first.starts_with('<') {
            return Self::PropertyList;
        }
        if first.starts_with('{') {
            return Self::Json;
        }
        let has_sections = lines.clone().any(|line| line.starts_with('['));
        if (has_sections || first.contains('=')) && trees::is_toml(text) {
            return Self::Toml;
        }
        if has_sections {
            return Self::Ini;
        }
        let first = lines.find(|line| *line != "---").unwrap_or_default();
        let rest = first.trim_start_matches(|it: char| !it.is_whitespace() && !"=:".contains(it));
        match rest.trim_start().chars().next() {
            Some('=') => Self::Ghostty,
            Some(':') => Self::Colons,
            _ => Self::Kitty,
        }
    }

    pub fn entries(self, file: &TextFile) -> Result<Vec<Entry>, Error> {
        let entries = match self {
            Self::Ini | Self::Ghostty => Ok(lines::assignments(file.text())),
            Self::Kitty => Ok(lines::words(file.text())),
            Self::Colons => Ok(lines::colons(file.text())),
            Self::Toml => trees::toml(file),
            Self::Json => trees::json(file.text()),
            Self::PropertyList => iterm::entries(file.text().trim_start().as_bytes()),
        };
        entries.map_err(|error| error.in_file(file.path()))
    }
}
