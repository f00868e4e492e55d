//! Remembering whether the user lets a theme of their own run its commands.

use std::path::PathBuf;
use std::{fs, io};

use rushlight_config::save_private;

/// An answer holds for as long as every file that was read has the same text, so the text itself is
/// what is kept.
#[derive(Clone, Debug)]
pub struct Consent {
    /// The theme's lines that count only with a yes.
    lines: Vec<String>,
    content: Vec<u8>,
    allowed_file: PathBuf,
}

impl Consent {
    pub(super) fn new(lines: Vec<String>, content: String, allowed_file: PathBuf) -> Self {
        Self { lines, content: content.into(), allowed_file }
    }

    pub fn lines(&self) -> &[String] {
        &self.lines
    }

    /// The file to write, and its contents, if the user says yes.
    pub fn approval(&self) -> (PathBuf, Vec<u8>) {
        (self.allowed_file.clone(), self.content.clone())
    }

    fn asked_file(&self) -> PathBuf {
        self.allowed_file.with_extension("asked")
    }

    pub(super) fn is_given(&self) -> bool {
        fs::read(&self.allowed_file).is_ok_and(|kept| kept == self.content)
    }

    pub(super) fn was_asked(&self) -> bool {
        fs::read(self.asked_file()).is_ok_and(|kept| kept == self.content)
    }

    pub fn note_asked(&self) -> io::Result<()> {
        fs::create_dir_all(self.allowed_file.with_file_name(""))?;
        save_private(&self.asked_file(), &self.content, true)
    }
}
