//! The menus and settings that actions and button bars name. A wrong name does not stop a start.

use crate::{Action, Error, Settings, excerpt};

/// Checks that every menu and setting that an action or a button bar names exists. Fails at the
/// first that does not.
pub fn check_mentions(settings: &Settings) -> Result<(), Error> {
    let bars = &settings.button_bar;
    for (key, name) in [("button_bar.top", &bars.top), ("button_bar.bottom", &bars.bottom)] {
        if !name.is_empty() {
            check_menu(name, settings).map_err(|error| error.within(key))?;
        }
    }
    for (chord, action) in settings.keys.iter() {
        check_action(action, settings).map_err(|it| it.within(format_args!("keys.{chord}")))?;
    }
    for (name, entries) in &settings.menus {
        let mut actions = entries.iter().flat_map(|entry| &entry.action);
        let checked = actions.try_for_each(|action| check_action(action, settings));
        checked.map_err(|error| error.within(format_args!("menus.{}", excerpt(name))))?;
    }
    Ok(())
}

fn check_action(action: &Action, settings: &Settings) -> Result<(), Error> {
    match action {
        Action::Several(steps) => steps.0.iter().try_for_each(|step| check_action(step, settings)),
        Action::OpenMenu(name) => check_menu(name, settings),
        Action::Set(assignment) => Settings::default().assign(assignment).map(drop),
        Action::Toggle(key) => settings.toggled(key).map(drop),
        _ => Ok(()),
    }
}

fn check_menu(name: &str, settings: &Settings) -> Result<(), Error> {
    let missing = || Error::new(format!("there is no menu `{}` in [menus]", excerpt(name)));
    if settings.menus.contains_key(name) { Ok(()) } else { Err(missing()) }
}
