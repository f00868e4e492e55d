//! Changing settings from within: permanently, for this window, or as a trial.

use rushlight_base::tr;
use rushlight_config::{Error, Settings};

use crate::session::Session;
use crate::ui::effect::{Effect, SettingsRequest};
use crate::ui::view::View;
use crate::ui::widget::{Command, Commands, SettingsCommand};

/// A setting whose value is only being tried.
struct Trial {
    key: &'static str,
    /// The value to go back to.
    kept: String,
}

#[derive(Default)]
pub struct SettingsEditor {
    /// The keys that the user has changed for this window alone.
    unsaved_keys: Vec<String>,
    trial: Option<Trial>,
}

fn apply(settings: Box<Settings>, keep: Vec<String>, view: &View, out: &mut Commands) {
    let temporary = view.changes_are_temporary();
    out.effect(Effect::Settings(SettingsRequest::Apply { settings, keep, temporary }));
}

/// Returns false, after a warning, if the value is not allowed.
fn apply_value(key: &str, value: &str, keep: Vec<String>, view: &View, out: &mut Commands) -> bool {
    let mut settings = Box::new(view.settings().clone());
    if let Err(error) = settings.set(key, value) {
        out.warn(error.to_string());
        return false;
    }
    apply(settings, keep, view, out);
    true
}

impl SettingsEditor {
    pub fn run(&mut self, command: SettingsCommand, view: &mut View, out: &mut Commands) {
        match command {
            SettingsCommand::Apply(settings, keep) => apply(settings, keep, view, out),
            SettingsCommand::Change(key, value) => {
                if apply_value(key, &value, vec![key.to_owned()], view, out) {
                    self.trial = None;
                }
            }
            SettingsCommand::Try(key, value) => {
                if apply_value(key, &value, Vec::new(), view, out) {
                    let kept = view.settings().get(key).unwrap_or_default();
                    self.trial.get_or_insert(Trial { key, kept });
                }
            }
            SettingsCommand::RevertTrial => {
                if let Some(Trial { key, kept }) = self.trial.take() {
                    apply_value(key, &kept, Vec::new(), view, out);
                }
            }
            SettingsCommand::SetForWindow(assignments) => {
                self.set_for_window(&assignments, view, out)
            }
            SettingsCommand::SaveAll => {
                let keep = self.unsaved_keys.clone();
                out.notify(if keep.is_empty() {
                    tr!("No settings have changed")
                } else {
                    tr!("Settings saved")
                });
                let settings = view.settings().clone().into();
                let request = SettingsRequest::Apply { settings, keep, temporary: false };
                out.effect(Effect::Settings(request));
            }
            SettingsCommand::MakeTemporary(is_temporary) => {
                view.make_changes_temporary(is_temporary)
            }
        }
    }

    /// This takes effect at once, since the next action or escape may build on it.
    fn set_for_window(&mut self, assignments: &[String], view: &mut View, out: &mut Commands) {
        let mut settings = Box::new(view.settings().clone());
        match assignments.iter().map(|it| settings.assign(it)).collect::<Result<Vec<_>, _>>() {
            Ok(keys) if *settings == *view.settings() => self.chosen(&keys, view.session_mut()),
            Ok(keys) => {
                self.mark_unsaved(&keys);
                out.push(Command::Configure(settings));
                let before = view.settings().clone().into();
                out.effect(Effect::Settings(SettingsRequest::Hold { keys, before }));
            }
            Err(error) => out.warn(error.to_string()),
        }
    }

    /// The user has given these keys their present values. They count as unsaved until
    /// [`saved`](Self::saved), so that a save that fails can be tried again.
    pub fn chosen(&mut self, keys: &[String], session: &mut Session) {
        self.mark_unsaved(keys);
        session.follow_choice(keys);
    }

    fn mark_unsaved(&mut self, keys: &[String]) {
        self.unsaved_keys.retain(|key| !keys.contains(key));
        self.unsaved_keys.extend_from_slice(keys);
    }

    pub fn saved(&mut self, keys: &[String]) {
        self.unsaved_keys.retain(|key| !keys.contains(key));
    }

    /// Lays a value that is being tried over settings that have just been loaded, whose own
    /// value becomes the one to go back to.
    pub fn keep_trial(&mut self, loaded: &mut Settings, current: &Settings) -> Result<(), Error> {
        let Some(Trial { key, kept }) = &mut self.trial else { return Ok(()) };
        *kept = loaded.get(key).unwrap_or_default();
        loaded.set(key, &current.get(key).unwrap_or_default())
    }
}
