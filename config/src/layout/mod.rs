//! Layout files: the tabs and panes of a window, as TOML. `docs/layouts.md` describes the format.

mod read;
#[cfg(test)]
mod tests;
mod write;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::text_file::TextFile;
use crate::{Error, Folders};

/// The most panes in all the tabs together.
pub const MAX_PANES: usize = 256;
/// How many splits may lie one within another.
const MAX_DEPTH: usize = 32;
/// The version that is written. Files of every earlier version must still open.
const FORMAT_VERSION: i64 = 1;
/// The smallest share that a part of a split may have, in percent.
const MIN_SHARE: f64 = 0.01;

#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub tabs: Vec<Node>,
    /// The index of the tab on show.
    pub active: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Pane(Pane),
    /// At least one part, each with its share of the length. The shares add up to 1.
    Split(Split, Vec<(f64, Node)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Split {
    Columns,
    Rows,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pane {
    pub title: Option<String>,
    pub directory: Option<PathBuf>,
    /// The program and its arguments. If this is empty, the user's shell is started.
    pub command: Vec<OsString>,
    /// What the shell was running. It is written as a comment, since not every command is safe
    /// to run again.
    pub job: Vec<OsString>,
    /// Whether the pane has the focus within its tab.
    pub focus: bool,
}

impl Layout {
    pub fn read(path: &Path) -> Result<Self, Error> {
        read::read(&TextFile::read(path)?, &Folders::from_environment())
    }

    /// Writes the layout as TOML. It fails if the text could not be read back.
    pub fn to_toml(&self) -> Result<String, Error> {
        write::write(self, &Folders::from_environment())
    }
}

impl Node {
    pub fn panes_mut(&mut self) -> Vec<&mut Pane> {
        match self {
            Self::Pane(pane) => vec![pane],
            Self::Split(_, parts) => {
                parts.iter_mut().flat_map(|(_, part)| part.panes_mut()).collect()
            }
        }
    }
}

impl Split {
    const NAMES: &[&str] = &["columns", "rows"];
}
