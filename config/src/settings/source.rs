//! Where settings come from, and go back to.

use std::path::PathBuf;

use super::slot::is_chord;
use super::{Changes, Slot, document};
use crate::error::Error;
use crate::folders::Folders;
use crate::text_file::TextFile;
use crate::{Scheme, Settings};

/// What the command line says about settings.
#[derive(Clone, Debug, Default)]
pub struct Source {
    /// `--config`. Without it: the user's file, else the system's, else none.
    pub file: Option<PathBuf>,
    /// Each `--set KEY=VALUE`, laid over the file in order.
    pub overrides: Vec<String>,
    /// Lies between the file and the overrides.
    pub theme: Option<ThemeLayer>,
}

/// Another program's theme, translated.
#[derive(Clone, Debug)]
pub struct ThemeLayer {
    pub changes: Changes,
    /// Laid over the theme. It takes what is saved, which the theme would outrank in the usual file.
    pub own_file: PathBuf,
    /// What the flags that came with the theme have changed, laid over that file.
    pub flags: Changes,
}

impl Source {
    pub fn load(&self) -> Result<Settings, Error> {
        self.load_from(&Folders::from_environment())
    }

    /// The file that [`Self::load`] reads, if there is one.
    pub fn file_to_load(&self) -> Option<PathBuf> {
        self.file_in_use(&Folders::from_environment())
    }

    /// The file that [`Self::save`] writes, and the one in use if that is another.
    pub fn files(&self) -> Vec<PathBuf> {
        let folders = Folders::from_environment();
        let mut files = vec![self.file.clone().unwrap_or_else(|| folders.own_settings())];
        files.extend(self.file_in_use(&folders));
        files.dedup();
        files.extend(self.theme.iter().map(|theme| theme.own_file.clone()));
        files
    }

    /// Writes the value that `settings` has for `key`, leaving the rest of the file as it is.
    ///
    /// The system's file is not written: the user's own begins as a copy of it.
    pub fn save(&self, key: &str, settings: &Settings) -> Result<(), Error> {
        self.save_to(&Folders::from_environment(), key, settings)
    }

    /// Lets the file decide `key` from now on, however the command line spelt it.
    pub fn drop_override(&mut self, key: &str) {
        let proper = |key: &str| Slot::find(key).map(|slot| slot.key()).ok();
        let dropped = proper(key);
        if let (Some(theme), Some(key)) = (&mut self.theme, &dropped) {
            theme.flags.remove(key);
        }
        self.overrides
            .retain(|assignment| split(assignment).and_then(|(key, _)| proper(key)) != dropped);
    }

    fn file_in_use(&self, folders: &Folders) -> Option<PathBuf> {
        self.file.clone().or_else(|| folders.existing_settings())
    }

    pub(super) fn load_from(&self, folders: &Folders) -> Result<Settings, Error> {
        let file = self.file_in_use(folders).map(|path| TextFile::read(&path)).transpose()?;
        let file = file.unwrap_or_default();
        let mut settings = Settings::default();
        let offsets = document::read(&file, &mut settings)?;
        let scheme_in_file = settings.colors.scheme.clone();
        if let Some(ThemeLayer { changes, own_file, flags }) = &self.theme {
            changes.apply(&mut settings)?;
            if own_file.exists() {
                document::read(&TextFile::read(own_file)?, &mut settings)?;
            }
            flags.apply(&mut settings)?;
        }
        for assignment in &self.overrides {
            settings.assign(assignment).map_err(|error| error.within("the command line"))?;
        }
        // A scheme is looked up later, when its line in the file is no longer known.
        if let Some((key, &offset)) = offsets.get_key_value("colors.scheme")
            && settings.colors.scheme == scheme_in_file
        {
            Scheme::find_in(folders, &scheme_in_file)
                .map_err(|error| error.within(key).at_line(&file.path, file.line_at(offset)))?;
        }
        Ok(settings)
    }

    pub(super) fn save_to(
        &self,
        folders: &Folders,
        key: &str,
        settings: &Settings,
    ) -> Result<(), Error> {
        let slot = Slot::find(key)?;
        let value = slot.read(settings);
        // Fields are public, so one may hold a value that the next start would refuse.
        slot.write(&mut Settings::default(), &value)?;

        let of_theme = self.theme.as_ref().map(|theme| theme.own_file.clone());
        let model = of_theme.clone().or_else(|| self.file_in_use(folders));
        let target = of_theme.or(self.file.clone()).unwrap_or_else(|| folders.own_settings());
        let mut file = match model.filter(|path| path.exists()) {
            Some(path) => TextFile::read(&path)?,
            None => TextFile::default(),
        };
        file.text = document::edit(&file, &slot, value)?;
        file.path = target;
        file.write()
    }
}

pub(super) fn split(assignment: &str) -> Option<(&str, &str)> {
    let (key, value) = assignment.split_once('=')?;
    Some(match value.strip_prefix('=') {
        // In `keys.ctrl+==none` the first sign is the chord's key.
        Some(value) if is_chord(key) => (&assignment[..=key.len()], value),
        _ => (key, value),
    })
}
