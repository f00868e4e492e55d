//! Edje objects and EFL's data files, by way of a helper process that loads the system's EFL.
//!
//! [`Media::run_object`](crate::Media::run_object) starts an [`Object`], which has a helper to
//! itself. [`dump`] reads a data file through one.

mod command;
mod dump;
mod helper;
mod launch;
mod object;
mod protocol;
mod reply;

use std::path::PathBuf;

pub use self::command::first_word;
pub use self::dump::dump;
pub(crate) use self::helper::{FLAG, serve};
pub use self::object::{Object, Outcome};
pub use self::reply::Reply;
pub use crate::decode::sniff::is_eet;

/// Where Terminology keeps its themes, fonts, colour schemes and library of objects.
pub const TERMINOLOGY_FOLDERS: [&str; 2] =
    ["/usr/local/share/terminology", "/usr/share/terminology"];

/// What an object is made from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recipe {
    /// A full path, the word `THEME`, or a name in one of Terminology's `objlib` folders.
    pub file: PathBuf,
    /// Without one the file is a picture, and its background group is shown.
    pub group: Option<String>,
    /// Commands that are carried out before the first frame.
    pub setup: String,
}

impl Recipe {
    pub fn picture(file: PathBuf) -> Self {
        Self { file, group: None, setup: String::new() }
    }

    /// From the lines of an `ij` escape: the file, the group and any commands.
    pub fn parse(lines: &str) -> Option<Self> {
        let (file, rest) = first_word(lines)?;
        let (group, setup) = first_word(rest)?;
        Some(Self { file: file.into(), group: Some(group.to_owned()), setup: setup.to_owned() })
    }

    /// The name that the setup gives it.
    pub fn channel(&self) -> Option<&str> {
        command::parse(&self.setup).find_map(|command| match command {
            command::Command::Channel(name) => Some(name),
            _ => None,
        })
    }

    /// The memory that this keeps alive.
    pub fn weight(&self) -> usize {
        self.file.as_os_str().len() + self.group.as_ref().map_or(0, String::len) + self.setup.len()
    }
}

/// Buttons count from 1: left, middle, right.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pointer {
    /// In shares of the object's width and height, and beyond 0 to 1 during a drag.
    Move(f64, f64),
    Leave,
    /// The button, and which click of a double or triple one this is.
    Press(u32, u32),
    Release(u32),
    /// Whether across, and whether down or to the right.
    Wheel(bool, bool),
}
