//! The description of an Edje object, which a terminal reads from an escape and a helper runs.

pub mod command;

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub use self::command::first_word;
use crate::byte_string;

/// What an object is made from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Recipe {
    /// A full path, the word `THEME`, or a name in one of Terminology's `objlib` folders.
    #[serde(with = "byte_string::path")]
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
