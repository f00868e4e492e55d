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
pub use kind::Kind;
pub use kind::MAX_LIST_ITEMS;
pub use loaded::Loaded;
pub use panels::{LightChange, Monitor, TouchMatrix};
pub use reference::{ActionInfo, TableInfo};
use slot::Slot;
pub use source::{Source, ThemeLayer};
pub use structured::MenuEntry;
pub use structured::{MAX_MENU_ENTRIES, MAX_SIDE};

use crate::error::excerpt;
use crate::{Error, Settings};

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

impl Settings {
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
        let (key, value) = source::split(assignment).ok_or_else(|| {
            Error::new(format!("expected KEY=VALUE, found `{}`", excerpt(assignment)))
        })?;
        self.set(key, value)?;
        Ok(Slot::find(key)?.key())
    }

    /// Sets a key to a value that needs no parsing.
    pub fn put(&mut self, key: &str, value: impl Into<Value>) -> Result<(), Error> {
        Slot::find(key)?.write(self, &value.into())
    }
}
