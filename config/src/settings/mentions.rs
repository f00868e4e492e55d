//! The menus and settings that actions and button bars name. A wrong name does not stop a start.

use crate::error::excerpt;
use crate::{Action, Error, Settings};

impl Settings {
    /// Checks that every menu and setting that an action or a button bar names exists. Fails at the
    /// first that does not.
    pub fn check_mentions(&self) -> Result<(), Error> {
        let bars = [
            ("button_bar.top", &self.button_bar.top),
            ("button_bar.bottom", &self.button_bar.bottom),
        ];
        for (key, name) in bars.into_iter().filter(|(_, name)| !name.is_empty()) {
            self.check_menu(name).map_err(|error| error.within(key))?;
        }
        for (chord, action) in self.keys.iter() {
            self.check_action(action)
                .map_err(|error| error.within(format_args!("keys.{chord}")))?;
        }
        for (name, entries) in &self.menus {
            let mut actions = entries.iter().flat_map(|entry| &entry.action);
            let checked = actions.try_for_each(|action| self.check_action(action));
            checked.map_err(|error| error.within(format_args!("menus.{}", excerpt(name))))?;
        }
        Ok(())
    }

    fn check_action(&self, action: &Action) -> Result<(), Error> {
        match action {
            Action::Several(steps) => steps.0.iter().try_for_each(|step| self.check_action(step)),
            Action::OpenMenu(name) => self.check_menu(name),
            Action::Set(assignment) => Self::default().assign(assignment).map(drop),
            Action::Toggle(key) => self.toggled(key).map(drop),
            _ => Ok(()),
        }
    }

    fn check_menu(&self, name: &str) -> Result<(), Error> {
        let missing = || Error::new(format!("there is no menu `{}` in [menus]", excerpt(name)));
        if self.menus.contains_key(name) { Ok(()) } else { Err(missing()) }
    }

    /// The `KEY=VALUE` that turns a setting the other way.
    pub fn toggled(&self, key: &str) -> Result<String, Error> {
        match self.get(key).and_then(|value| value.parse::<bool>().ok()) {
            Some(on) => Ok(format!("{key}={}", !on)),
            None => Err(Error::new(format!("`{}` is no setting that is on or off", excerpt(key)))),
        }
    }
}
