//! What a key names: a row of the table, a chord, a menu, a skin or a monitor.

use toml_edit::Value;

use super::{Kind, SettingInfo, structured};
use crate::look::{Part, PartState, Skins};
use crate::{Action, Chord, Error, Settings, names};

const KEYS: &str = "keys";
const MENUS: &str = "menus";
const SKIN: &str = "skin";
const MONITORS: &str = "monitors";
/// The sections whose keys are not in the table.
const OPEN_SECTIONS: [&str; 4] = [KEYS, MENUS, SKIN, MONITORS];
/// The value that gives a chord back to the program, or removes a menu or skin.
const NONE: &str = "none";

#[derive(Clone, Debug)]
pub(super) enum Slot {
    Setting(&'static SettingInfo),
    Binding(Chord),
    Menu(String),
    Skin(String, (Part, PartState)),
    Monitor(String),
}

impl Slot {
    pub(super) fn find(key: &str) -> Result<Self, Error> {
        if let Some(chord) = name_in(KEYS, key) {
            return chord.parse().map(Self::Binding).map_err(|error: Error| error.within(KEYS));
        }
        if let Some(name) = name_in(MENUS, key) {
            return Ok(Self::Menu(name.to_owned()));
        }
        if let Some(name) = name_in(MONITORS, key) {
            return Ok(Self::Monitor(name.to_ascii_uppercase()));
        }
        if let Some(name) = name_in(SKIN, key) {
            let found = Skins::keys().find(|(known, _)| names::same(known, name));
            return found.map(|(name, part)| Self::Skin(name, part)).ok_or_else(|| {
                let known = Skins::keys().map(|(known, _)| known);
                names::unknown("skin", name, known, "the manual's page on looks lists them all")
            });
        }
        let all = Settings::describe();
        all.iter().find(|info| names::same(info.key, key)).map(Self::Setting).ok_or_else(|| {
            let known = all.iter().map(|info| info.key);
            names::unknown("setting", key, known, names::IN_THE_MAN_PAGE)
        })
    }

    /// Every slot that may hold a value in either of `pair`, section by section.
    pub(super) fn all_of(pair: [&Settings; 2]) -> Vec<Self> {
        let mut slots: Vec<_> = Settings::describe().iter().map(Self::Setting).collect();
        let [first, second] = pair;
        let more = second.keys.iter().filter(|(chord, _)| first.keys.get(chord).is_none());
        slots.extend(first.keys.iter().chain(more).map(|(&chord, _)| Self::Binding(chord)));
        slots.extend(Skins::keys().map(|(name, part)| Self::Skin(name, part)));
        let more = second.menus.keys().filter(|&name| !first.menus.contains_key(name));
        slots.extend(first.menus.keys().chain(more).cloned().map(Self::Menu));
        let more = second.monitors.keys().filter(|&name| !first.monitors.contains_key(name));
        slots.extend(first.monitors.keys().chain(more).cloned().map(Self::Monitor));
        slots
    }

    /// The key in its proper spelling.
    pub(super) fn key(&self) -> String {
        match self {
            Self::Setting(info) => info.key.to_owned(),
            Self::Binding(chord) => format!("{KEYS}.{chord}"),
            Self::Menu(name) => format!("{MENUS}.{name}"),
            Self::Skin(name, _) => format!("{SKIN}.{name}"),
            Self::Monitor(name) => format!("{MONITORS}.{name}"),
        }
    }

    /// Reads what follows `KEY=`.
    pub(super) fn parse(&self, text: &str) -> Value {
        match (self, text.trim().parse()) {
            (Self::Setting(info), _) => info.kind.parse(text),
            (_, Ok(structure @ (Value::Array(_) | Value::InlineTable(_)))) => structure,
            _ => Kind::Text.parse(text),
        }
    }

    pub(super) fn show(&self, value: &Value) -> String {
        if let Self::Setting(info) = self { info.kind.show(value) } else { Kind::Text.show(value) }
    }

    pub(super) fn read(&self, settings: &Settings) -> Value {
        let value = match self {
            Self::Setting(info) => Some((info.read)(settings)),
            Self::Binding(chord) => settings.keys.get(chord).map(Action::to_toml),
            Self::Menu(name) => settings.menus.get(name).map(|it| structured::menu_to_toml(it)),
            Self::Skin(_, (part, state)) => {
                settings.skins.get(*part, *state).map(structured::skin_to_toml)
            }
            Self::Monitor(name) => settings.monitors.get(name).map(structured::monitor_to_toml),
        };
        value.unwrap_or_else(|| NONE.into())
    }

    pub(super) fn write(&self, settings: &mut Settings, value: &Value) -> Result<(), Error> {
        self.write_unnamed(settings, value).map_err(|error| error.within(self.key()))
    }

    fn write_unnamed(&self, settings: &mut Settings, value: &Value) -> Result<(), Error> {
        match (self, value.as_str().is_some_and(|text| names::same(text, NONE))) {
            (Self::Setting(info), _) => (info.kind.accept(value))
                .and_then(|accepted| (info.write)(settings, &accepted))
                .ok_or_else(|| info.kind.refuse(value))?,
            (Self::Binding(chord), true) => settings.keys.unbind(chord),
            (Self::Binding(chord), false) => settings.keys.bind(*chord, Action::from_toml(value)?),
            (Self::Menu(name), true) => _ = settings.menus.remove(name),
            (Self::Menu(name), false) => {
                settings.menus.insert(name.clone(), structured::read_menu(value)?);
            }
            (Self::Monitor(name), true) => _ = settings.monitors.remove(name),
            (Self::Monitor(name), false) => {
                settings.monitors.insert(name.clone(), structured::read_monitor(value)?);
            }
            (Self::Skin(_, (part, state)), true) => settings.skins.remove(*part, *state),
            (Self::Skin(_, (part, state)), false) => {
                settings.skins.insert(*part, *state, structured::read_skin(value)?);
            }
        }
        Ok(())
    }
}

pub(super) fn section_names() -> impl Iterator<Item = &'static str> {
    Settings::sections().map(|(name, _)| name).chain(OPEN_SECTIONS)
}

/// Splits `KEY=VALUE`.
pub(super) fn split_assignment(assignment: &str) -> Option<(&str, &str)> {
    let (key, value) = assignment.split_once('=')?;
    Some(match value.strip_prefix('=') {
        // In `keys.ctrl+==none` the first sign is the chord's key.
        Some(value) if name_in(KEYS, key).is_some() => (&assignment[..=key.len()], value),
        _ => (key, value),
    })
}

/// The part of `key` after `section`, such as the `ctrl+x` of `keys.ctrl+x`. Quotes around it,
/// which a file needs, are removed.
fn name_in<'a>(section: &str, key: &'a str) -> Option<&'a str> {
    let (_, name) = key.split_once('.').filter(|(its, _)| names::same(its, section))?;
    Some(name.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(name))
}
