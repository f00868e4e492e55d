//! The settings whose values are tables: the user's menus, skins and monitors.

use std::fmt::Display;
use std::str::FromStr;

use toml_edit::{InlineTable, Value};

use super::Kind;
use super::field::Field;
use crate::look::{Bevel, Sides, Skin, Tone};
use crate::{Action, Error, Monitor, excerpt, names};

pub const MAX_MENU_ENTRIES: usize = 1000;
pub const MAX_SIDE: i64 = 1000;
const ENTRY_KEYS: [&str; 5] = ["label", "hint", "icon", "action", "right"];
const MONITOR_KEYS: [&str; 3] = ["rotate", "scale", "command"];
const SKIN_KEYS: [&str; 9] =
    ["picture", "geometry", "border", "bevel", "sunken", "padding", "text", "color", "tint"];

/// A row of a menu, or a button of a bar.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MenuEntry {
    pub label: String,
    /// Text that is shown at the right, usually the name of a key.
    pub hint: String,
    /// A picture for a button.
    pub icon: String,
    /// What choosing the entry does. An entry with neither an action nor a label is a separator.
    pub action: Option<Action>,
    /// The button is at the bar's right end.
    pub right: bool,
}

/// A table whose keys have been checked.
struct Fields<'a>(&'a InlineTable);

impl<'a> Fields<'a> {
    fn of(value: &'a Value, known: &[&str]) -> Result<Self, Error> {
        let advice = format!("expected a table with any of {}", known.join(", "));
        let table = value.as_inline_table().ok_or_else(|| Error::new(&advice))?;
        match table.iter().find(|(key, _)| !known.iter().any(|it| names::same(it, key))) {
            Some((key, _)) => Err(names::unknown("key", key, known, &advice)),
            None => Ok(Self(table)),
        }
    }

    fn read<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Value) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let value = self.0.iter().find(|(name, _)| names::same(name, key));
        value.map(|(_, value)| read(value).map_err(|error| error.within(key))).transpose()
    }

    fn parsed<T: FromStr>(&self, key: &str, kind: &Kind) -> Result<Option<T>, Error> {
        self.read(key, |value| {
            let text = kind.accept(value).map(|it| it.as_str().map_or(it.to_string(), Into::into));
            text.and_then(|text| text.parse().ok()).ok_or_else(|| kind.refuse(value))
        })
    }

    fn or_default<T: FromStr + Default>(&self, key: &str, kind: &Kind) -> Result<T, Error> {
        Ok(self.parsed(key, kind)?.unwrap_or_default())
    }

    fn sides(&self, key: &str) -> Result<Option<Sides>, Error> {
        self.read(key, |value| {
            let side = |it: &Value| it.as_integer().filter(|it| (0..=MAX_SIDE).contains(it));
            let sides: Option<Vec<u16>> = match value.as_array() {
                Some(sides) => sides.iter().map(|it| Some(side(it)? as u16)).collect(),
                None => side(value).map(|all| vec![all as u16; 4]),
            };
            sides.and_then(|sides| sides.try_into().ok()).ok_or_else(|| {
                let found = excerpt(&value.to_string());
                Error::new(format!(
                    "expected pixels up to {MAX_SIDE}, one number or [left, right, top, bottom], found {found}"
                ))
            })
        })
    }
}

pub(super) fn read_menu(value: &Value) -> Result<Vec<MenuEntry>, Error> {
    let entries = value.as_array().filter(|entries| entries.len() <= MAX_MENU_ENTRIES);
    let entries = entries.ok_or_else(|| {
        Error::new(format!("expected a list of up to {MAX_MENU_ENTRIES} entries"))
    })?;
    let read = |value| {
        let fields = Fields::of(value, &ENTRY_KEYS)?;
        Ok(MenuEntry {
            label: fields.or_default("label", &Kind::Text)?,
            hint: fields.or_default("hint", &Kind::Text)?,
            icon: fields.or_default("icon", &Kind::Text)?,
            action: fields.read("action", Action::from_toml)?,
            right: fields.or_default("right", &Kind::Bool)?,
        })
    };
    let numbered =
        |(number, value)| read(value).map_err(|it: Error| it.within(format!("entry {number}")));
    (1..).zip(entries).map(numbered).collect()
}

pub(super) fn read_skin(value: &Value) -> Result<Skin, Error> {
    let fields = Fields::of(value, &[&SKIN_KEYS[..], &Tone::KEYS].concat())?;
    let mut tone = Tone { tint: fields.parsed("tint", &Kind::Color)?, ..Tone::default() };
    for (levels, key) in tone.levels.iter_mut().zip(Tone::KEYS) {
        *levels = fields.or_default(key, &super::kind::LEVELS)?;
    }
    let sunken = fields.or_default("sunken", &Kind::Bool)?;
    Ok(Skin {
        picture: fields.or_default("picture", &Kind::Text)?,
        geometry: fields.or_default("geometry", &super::kind::GEOMETRY)?,
        border: fields.sides("border")?.unwrap_or_default(),
        bevel: fields.sides("bevel")?.map(|widths| Bevel { sunken, widths }),
        padding: fields.sides("padding")?.unwrap_or_default(),
        text: fields.parsed("text", &Kind::Color)?,
        color: fields.parsed("color", &Kind::Color)?,
        tone,
    })
}

pub(super) fn read_monitor(value: &Value) -> Result<Monitor, Error> {
    let fields = Fields::of(value, &MONITOR_KEYS)?;
    let words = |value: &Value| {
        let kind = super::kind::ARGUMENTS;
        kind.accept(value)
            .and_then(|words| Field::from_toml(&words))
            .ok_or_else(|| kind.refuse(value))
    };
    Ok(Monitor {
        rotate: fields.or_default("rotate", &super::kind::ROTATION)?,
        scale: fields.parsed("scale", &Kind::Number(0.25..=8.0))?,
        command: fields.read("command", words)?.unwrap_or_default(),
    })
}

pub(super) fn monitor_to_toml(monitor: &Monitor) -> Value {
    let rotate = (monitor.rotate != 0).then(|| monitor.rotate.to_toml());
    let command = (!monitor.command.is_empty()).then(|| monitor.command.to_toml());
    table(MONITOR_KEYS.into_iter().zip([rotate, monitor.scale.map(|it| it.to_toml()), command]))
}

fn table<'a>(fields: impl IntoIterator<Item = (&'a str, Option<Value>)>) -> Value {
    fields.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
}

fn unless_default<T: Default + PartialEq + Display>(value: &T) -> Option<Value> {
    (*value != T::default()).then(|| value.to_string().into())
}

pub(super) fn menu_to_toml(entries: &[MenuEntry]) -> Value {
    let entry = |MenuEntry { label, hint, icon, action, right }: &MenuEntry| {
        let [label, hint, icon] = [label, hint, icon].map(unless_default);
        let action = action.as_ref().map(Action::to_toml);
        table(ENTRY_KEYS.into_iter().zip([label, hint, icon, action, right.then(|| true.into())]))
    };
    entries.iter().map(entry).collect()
}

pub(super) fn skin_to_toml(skin: &Skin) -> Value {
    let sides = |sides: Sides| sides.into_iter().map(i64::from).collect::<Value>();
    let [border, padding] = [skin.border, skin.padding].map(|it| (it != [0; 4]).then(|| sides(it)));
    let [text, color, tint] =
        [skin.text, skin.color, skin.tone.tint].map(|it| Some(it?.to_string().into()));
    let bevel = skin.bevel.map(|bevel| sides(bevel.widths));
    let sunken = skin.bevel.filter(|bevel| bevel.sunken).map(|_| true.into());
    let picture = unless_default(&skin.picture);
    let geometry = unless_default(&skin.geometry);
    let own = [picture, geometry, border, bevel, sunken, padding, text, color, tint];
    let levels = Tone::KEYS.into_iter().zip(skin.tone.levels.iter().map(unless_default));
    table(SKIN_KEYS.into_iter().zip(own).chain(levels))
}
