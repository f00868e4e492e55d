//! The settings that the lines so far have made, and what the next line may do to them.

use std::path::{Path, PathBuf};

use rushlight_config::{MAX_LIST_ITEMS, Settings, find_file};
use toml_edit::Value;

use crate::notes::{Note, Outcome};

/// Why lines are being translated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// They are a theme to start with.
    Theme,
    /// They are a theme to write out as a settings file.
    Import,
    /// They stand for the user's flags.
    Flags,
}

pub(super) struct Draft {
    settings: Settings,
    purpose: Purpose,
    /// Whether the lines may name commands to run.
    trusted: bool,
    /// The folder against which relative names are resolved.
    folder: PathBuf,
    /// Where pictures are sought after `background.path`.
    default_folders: Vec<String>,
    flagged_keys: Vec<String>,
}

impl Draft {
    pub(super) fn new(settings: Settings, purpose: Purpose, default_folders: Vec<String>) -> Self {
        let folder = PathBuf::new();
        Self {
            settings,
            purpose,
            trusted: false,
            folder,
            default_folders,
            flagged_keys: Vec::new(),
        }
    }

    pub(super) fn enter_theme(&mut self, folder: &Path, trusted: bool) {
        self.folder = folder.to_owned();
        self.trusted = trusted;
    }

    /// Switches from reading the theme to reading the user's flags, which are trusted.
    pub(super) fn begin_flags(&mut self) {
        self.enter_theme(&std::env::current_dir().unwrap_or_default(), true);
        self.purpose = Purpose::Flags;
    }

    pub(super) fn is_for(&self, purpose: Purpose) -> bool {
        self.purpose == purpose
    }

    pub(super) fn is_trusted(&self) -> bool {
        self.trusted
    }

    pub(super) fn require_trust(&self, command: &str) -> Outcome {
        if self.trusted { Ok(()) } else { Err(Note::withheld(command)) }
    }

    pub(super) fn settings(&self) -> &Settings {
        &self.settings
    }

    /// For changes that [`Self::put`] cannot make. They are neither checked nor marked.
    pub(super) fn settings_mut(&mut self) -> &mut Settings {
        &mut self.settings
    }

    pub(super) fn put(&mut self, key: &str, value: impl Into<Value>) -> Outcome {
        self.settings.put(key, value)?;
        self.mark_written(key);
        Ok(())
    }

    /// Records a key that a flag has set. A flag overrides a saved setting even where it only
    /// repeats the theme.
    pub(super) fn mark_written(&mut self, key: &str) {
        if self.is_for(Purpose::Flags) {
            self.flagged_keys.push(key.to_owned());
        }
    }

    pub(super) fn flagged_keys(&self) -> &[String] {
        &self.flagged_keys
    }

    /// Makes a relative name absolute, and leaves one that starts with `~` as it is.
    pub(super) fn resolve(&self, name: &str) -> String {
        if name.starts_with('~') {
            return name.to_owned();
        }
        self.folder.join(name).components().collect::<PathBuf>().display().to_string()
    }

    /// The folders in which files are sought.
    pub(super) fn folders(&self) -> Vec<String> {
        let mut folders = Vec::new();
        for folder in self.settings.background.path.iter().chain(&self.default_folders) {
            if !folders.contains(folder) && folders.len() < MAX_LIST_ITEMS {
                folders.push(folder.clone());
            }
        }
        folders
    }

    pub(super) fn find(&self, name: &str) -> Option<PathBuf> {
        let here = || find_file(name, &[self.folder.to_string_lossy().into_owned()]);
        find_file(name, &self.folders()).or_else(here)
    }

    pub(super) fn find_picture(&self, name: &str) -> Outcome<String> {
        let path = self.find(name).and_then(|path| path.into_os_string().into_string().ok());
        path.ok_or_else(|| Note::expected("a picture on the search path", name))
    }
}
