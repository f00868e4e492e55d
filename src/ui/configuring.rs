//! Changing settings from within: for good, or as a preview.

use rushlight_config::{Error, Settings};

use super::{Effect, Workspace};

/// Work on settings that needs files.
#[derive(Clone, Debug, PartialEq)]
pub enum SettingsRequest {
    /// Answered with [`Workspace::configure`]. The keys in `keep` are also written to the file or,
    /// if `temporary`, laid over it for as long as the window lasts.
    Apply { settings: Box<Settings>, keep: Vec<String>, temporary: bool },
    /// Answered with [`Workspace::pick_font`].
    ListFonts,
    /// Answered with [`Workspace::pick_scheme`].
    ListSchemes,
}

/// A setting whose value is only being tried.
pub(super) struct Trial {
    key: &'static str,
    /// The value to go back to.
    kept: String,
}

impl Workspace {
    pub(super) fn apply_settings(&mut self, settings: Settings, keep: Vec<String>) {
        let (settings, temporary) = (settings.into(), self.changes_are_temporary);
        self.effects.push(Effect::Settings(SettingsRequest::Apply { settings, keep, temporary }));
    }

    fn settings_with(&self, key: &str, value: &str) -> Result<Settings, Error> {
        let mut settings = self.settings.clone();
        settings.set(key, value)?;
        Ok(settings)
    }

    /// Applies and saves. It ends a trial, which is of the same key if there is one.
    pub(super) fn change_setting(&mut self, key: &str, value: &str) -> Result<(), Error> {
        let settings = self.settings_with(key, value)?;
        self.trial = None;
        self.apply_settings(settings, vec![key.to_owned()]);
        Ok(())
    }

    pub(super) fn try_setting(&mut self, key: &'static str, value: &str) -> Result<(), Error> {
        let settings = self.settings_with(key, value)?;
        let kept = self.settings.get(key).unwrap_or_default();
        self.trial.get_or_insert(Trial { key, kept });
        self.apply_settings(settings, Vec::new());
        Ok(())
    }

    pub(super) fn revert_trial(&mut self) {
        if let Some(Trial { key, kept }) = self.trial.take()
            && let Ok(settings) = self.settings_with(key, &kept)
        {
            self.apply_settings(settings, Vec::new());
        }
    }

    /// Lays a value that is being tried over settings that have just been loaded, whose own
    /// value becomes the one to go back to.
    pub fn keep_trial(&mut self, loaded: &mut Settings) -> Result<(), Error> {
        let Some(Trial { key, kept }) = &mut self.trial else { return Ok(()) };
        *kept = loaded.get(key).unwrap_or_default();
        loaded.set(key, &self.settings.get(key).unwrap_or_default())
    }
}
