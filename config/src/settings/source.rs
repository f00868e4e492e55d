//! Where settings come from, and go back to.

use std::io;
use std::path::PathBuf;

use super::slot::split_assignment;
use super::{Changes, Loaded, Slot, document};
use crate::saving::Target;
use crate::text_file::{TextFile, check_size};
use crate::{Error, Folders, Scheme, Settings};

/// What the command line says about settings.
#[derive(Clone, Debug, Default)]
pub struct Source {
    /// The file that `--config` names. If there is none, the user's file is read, or failing that
    /// the system's.
    pub file: Option<PathBuf>,
    /// Each `--set KEY=VALUE`, laid over the file in order.
    pub overrides: Vec<String>,
    /// A theme, which is applied after the file and before the overrides.
    pub theme: Option<ThemeLayer>,
}

/// Another program's theme, translated.
#[derive(Clone, Debug)]
pub struct ThemeLayer {
    pub changes: Changes,
    /// A settings file that is applied after the theme. Changes are saved here, because in the
    /// usual file the theme would override them.
    pub own_file: PathBuf,
    /// What the flags that came with the theme have changed. These are applied after `own_file`.
    pub flags: Changes,
}

impl Source {
    /// Loads the settings, and fails at the first fault.
    pub fn load(&self) -> Result<Settings, Error> {
        self.salvage()?.whole()
    }

    /// Loads the settings, skipping the faulty lines of files. Only a fault on the command line
    /// makes it fail.
    pub fn salvage(&self) -> Result<Loaded, Error> {
        self.salvage_from(&Folders::from_environment())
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

    /// Writes the value that `settings` has for each of `keys`, leaving the rest of the file as it is.
    ///
    /// The system's file is not written: the user's own begins as a copy of it.
    pub fn save(&self, keys: &[String], settings: &Settings) -> Result<(), Error> {
        self.save_to(&Folders::from_environment(), keys, settings)
    }

    /// Lets the file decide `key` from now on, however the command line spelt it.
    pub fn drop_override(&mut self, key: &str) {
        let proper = |key: &str| Slot::find(key).map(|slot| slot.key()).ok();
        let dropped = proper(key);
        if let (Some(theme), Some(key)) = (&mut self.theme, &dropped) {
            theme.flags.remove(key);
        }
        self.overrides.retain(|assignment| {
            split_assignment(assignment).and_then(|(key, _)| proper(key)) != dropped
        });
    }

    fn file_in_use(&self, folders: &Folders) -> Option<PathBuf> {
        self.file.clone().or_else(|| folders.existing_settings())
    }

    pub(super) fn salvage_from(&self, folders: &Folders) -> Result<Loaded, Error> {
        let mut loaded = Loaded::default();
        // A `--config` that names no file is a fault of the command line, and so fails at once.
        if let Some(path) = self.file.as_ref().filter(|path| !path.is_file()) {
            TextFile::read(path)?;
        }
        if let Some(path) = self.file_in_use(folders) {
            loaded.read_file(&path);
        }
        if let Some(ThemeLayer { changes, own_file, flags }) = &self.theme {
            loaded.apply(changes)?;
            if own_file.exists() {
                loaded.read_file(own_file);
            }
            loaded.apply(flags)?;
        }
        for assignment in &self.overrides {
            loaded.assign(assignment).map_err(|error| error.within("the command line"))?;
        }
        if loaded.is_from_file("colors.scheme")
            && let Err(cause) = Scheme::find_in(folders, &loaded.settings().colors.scheme)
        {
            loaded.reject("colors.scheme", cause);
        }
        Ok(loaded)
    }

    pub(super) fn save_to(
        &self,
        folders: &Folders,
        keys: &[String],
        settings: &Settings,
    ) -> Result<(), Error> {
        let mut values = Vec::new();
        for key in keys {
            let slot = Slot::find(key)?;
            let value = slot.read(settings);
            // Fields are public, so one may hold a value that the next start would refuse.
            slot.write(&mut Settings::default(), &value)?;
            values.push((slot, value));
        }

        let of_theme = self.theme.as_ref().map(|theme| theme.own_file.clone());
        let path = of_theme.clone().or(self.file.clone()).unwrap_or_else(|| folders.own_settings());
        let unsaved = |cause: io::Error| Error::new(format!("cannot save: {cause}")).in_file(&path);
        let target = Target::find(&path).map_err(unsaved)?;
        // The file is read under the lock, so that what another window has just saved stays.
        let _lock = target.lock().map_err(unsaved)?;
        let model = of_theme.or_else(|| self.file_in_use(folders));
        let mut file = match model.filter(|path| path.exists()) {
            Some(path) => TextFile::read(&path)?,
            None => TextFile::default(),
        };
        for (slot, value) in values {
            file.set_text(document::edit(&file, &slot, value)?);
        }
        let bytes = file.encode();
        check_size(&bytes).and_then(|()| target.rewrite(&bytes)).map_err(unsaved)
    }
}
