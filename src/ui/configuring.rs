//! Changing settings from within: for good, or as a preview.

use rushlight_config::{Error, Settings};

use super::{Effect, Workspace};

/// Work on settings that needs files.
#[derive(Clone, Debug, PartialEq)]
pub enum SettingsRequest {
    /// Answered with [`Workspace::configure`]. The keys in `keep` are also written to the file or,
    /// if `temporary`, laid over it for as long as the window lasts.
    Apply { settings: Box<Settings>, keep: Vec<String>, temporary: bool },
    /// The workspace has changed these keys itself, for as long as the window lasts. If they name
    /// what cannot be loaded, it is configured as it was `before`.
    Hold { keys: Vec<String>, before: Box<Settings> },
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
        let settings = settings.into();
        let temporary = self.changes_are_temporary;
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

    /// Takes effect at once, since the next action or escape may build on it. A fault in any of
    /// the `KEY=VALUE`s changes nothing.
    pub(super) fn set_for_window(&mut self, assignments: impl IntoIterator<Item = String>) {
        let mut settings = self.settings.clone();
        match assignments.into_iter().map(|it| settings.assign(&it)).collect::<Result<Vec<_>, _>>()
        {
            Ok(keys) if settings == self.settings => self.settings_chosen(&keys),
            Ok(keys) => {
                self.mark_unsaved(&keys);
                let before = self.settings.clone().into();
                self.configure(settings, self.scheme.clone());
                self.effects.push(Effect::Settings(SettingsRequest::Hold { keys, before }));
            }
            Err(error) => self.warn(error.to_string()),
        }
    }

    pub(super) fn toggle_for_window(&mut self, key: &str) {
        match self.settings.toggled(key) {
            Ok(assignment) => self.set_for_window([assignment]),
            Err(error) => self.warn(error.to_string()),
        }
    }

    pub(super) fn save_window_settings(&mut self) {
        let keep = self.unsaved_keys.clone();
        self.notify(if keep.is_empty() { "No settings have changed" } else { "Settings saved" });
        let settings = self.settings.clone().into();
        self.effects.push(Effect::Settings(SettingsRequest::Apply {
            settings,
            keep,
            temporary: false,
        }));
    }

    /// The user has given these keys their present values. They count as unsaved until
    /// [`settings_saved`](Self::settings_saved), so that a save that fails can be tried again.
    pub fn settings_chosen(&mut self, keys: &[String]) {
        self.mark_unsaved(keys);
        for pane in self.panes.values_mut() {
            pane.overrides.drop_keys(|key| keys.iter().any(|it| it == key), &self.settings);
        }
        if keys.iter().any(|key| key == "history.lines") {
            self.cut_histories();
        }
    }

    fn mark_unsaved(&mut self, keys: &[String]) {
        self.unsaved_keys.retain(|key| !keys.contains(key));
        self.unsaved_keys.extend_from_slice(keys);
    }

    pub fn settings_saved(&mut self, keys: &[String]) {
        self.unsaved_keys.retain(|key| !keys.contains(key));
    }

    /// Has the open panes follow a `history.lines` that has been lowered on purpose.
    pub fn cut_histories(&mut self) {
        for pane in self.panes.values_mut() {
            pane.terminal.limit_history(self.settings.history.lines);
        }
    }

    pub(super) fn ask_to_export_settings(&mut self, suggestion: &str) {
        self.ask_to_save("settings", suggestion, |workspace| {
            Ok(workspace.settings.changes_from(&Settings::default()).to_string().into())
        });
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
