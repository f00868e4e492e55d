//! Remembering whether the user lets a theme of their own run its commands.

use std::path::PathBuf;
use std::{fs, io};

use rushlight_config::save_private;

/// An answer holds for as long as every file that was read has the same text, so the text itself is
/// what is kept.
#[derive(Clone, Debug)]
pub struct Consent {
    /// The theme's lines that count only with a yes.
    pub lines: Vec<String>,
    pub content: Vec<u8>,
    /// Writing the content here is the yes.
    pub allowed_file: PathBuf,
}

impl Consent {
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
