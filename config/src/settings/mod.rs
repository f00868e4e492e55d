//! The settings: their table, access by key, and the file that holds them.

mod changes;
mod define;
mod document;
mod field;
mod kind;
mod loaded;
mod mentions;
mod panels;
mod recovery;
mod reference;
mod slot;
mod source;
mod structured;
pub(crate) mod table;
#[cfg(test)]
mod tests;

use toml_edit::Value;

pub use changes::Changes;
pub use kind::{Kind, MAX_LIST_ITEMS};
pub use loaded::Loaded;
pub use mentions::check_mentions;
pub use panels::{LightChange, Monitor, TouchMatrix};
pub use reference::{ActionInfo, TableInfo, default_file};
use slot::Slot;
pub use source::{Source, ThemeLayer};
pub use structured::{MAX_MENU_ENTRIES, MAX_SIDE, MenuEntry};

use crate::{Error, Scheme, Settings, excerpt};

/// One row of the table of settings.
#[derive(Debug)]
pub struct SettingInfo {
    /// Section and name, as in `font.size`.
    pub key: &'static str,
    pub description: &'static str,
    pub kind: Kind,
    read: fn(&Settings) -> Value,
    write: fn(&mut Settings, &Value) -> Option<()>,
}

impl SettingInfo {
    fn section(&self) -> &'static str {
        self.key.split_once('.').unwrap_or_default().0
    }

    /// The key without its section.
    pub fn name(&self) -> &'static str {
        self.key.split_once('.').unwrap_or_default().1
    }

    /// The default value, as TOML.
    pub fn default_value(&self) -> String {
        (self.read)(&Settings::default()).to_string()
    }

    /// The values that it allows, where the default's type does not tell.
    pub fn allowed(&self) -> Option<String> {
        let is_plain = matches!(self.kind, Kind::Bool | Kind::Text | Kind::Name);
        (!is_plain).then(|| self.kind.to_string())
    }
}

impl Settings {
    /// The rows of [`Self::describe`], grouped under the name of each section.
    pub fn sections() -> impl Iterator<Item = (&'static str, &'static [SettingInfo])> {
        let sections = Self::describe().chunk_by(|one, next| one.section() == next.section());
        sections.map(|settings| (settings[0].section(), settings))
    }

    /// The value of a key such as `font.size` or `keys.ctrl+x`, in a form that [`Self::set`] takes.
    pub fn get(&self, key: &str) -> Option<String> {
        let slot = Slot::find(key).ok()?;
        Some(slot.show(&slot.read(self)))
    }

    /// Sets a key from a TOML value or bare words, as `--set` does. A fault changes nothing.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), Error> {
        let slot = Slot::find(key)?;
        slot.write(self, &slot.parse(text))
    }

    /// Takes `KEY=VALUE`, and returns the key in its proper spelling.
    pub fn assign(&mut self, assignment: &str) -> Result<String, Error> {
        let (key, value) = slot::split_assignment(assignment)
            .ok_or_else(|| Error::expected("KEY=VALUE", assignment))?;
        self.set(key, value)?;
        Ok(Slot::find(key)?.key())
    }

    /// Sets a key to a value that needs no parsing.
    pub fn put(&mut self, key: &str, value: impl Into<Value>) -> Result<(), Error> {
        Slot::find(key)?.write(self, &value.into())
    }

    /// The `KEY=VALUE` that turns a setting the other way.
    pub fn toggled(&self, key: &str) -> Result<String, Error> {
        match self.get(key).and_then(|value| value.parse::<bool>().ok()) {
            Some(on) => Ok(format!("{key}={}", !on)),
            None => Err(Error::new(format!("`{}` is no setting that is on or off", excerpt(key)))),
        }
    }

    /// The scheme that `colors.scheme` names, with the other `[colors]` settings laid over it.
    pub fn scheme(&self) -> Result<Scheme, Error> {
        self.scheme_for_desktop(false)
    }

    /// The same, but `colors.light_scheme` counts on a desktop that `is_light`.
    pub fn scheme_for_desktop(&self, is_light: bool) -> Result<Scheme, Error> {
        let colors = &self.colors;
        let has_light_one = is_light && !colors.light_scheme.is_empty();
        let name = if has_light_one { &colors.light_scheme } else { &colors.scheme };
        Scheme::find(name).map(|scheme| scheme.recolored(colors))
    }
}
