//! The differences between two sets of settings, which can be written as a settings file.

use std::fmt;

use toml_edit::{DocumentMut, Value};

use super::document::FORMAT_VERSION;
use super::slot::Slot;
use crate::{Error, Settings};

/// Keys with their new values. `Display` writes them as a settings file.
#[derive(Clone, Debug, Default)]
pub struct Changes(Vec<(Slot, Value)>);

impl Changes {
    /// What turns `base` into `settings`.
    pub fn between(base: &Settings, settings: &Settings) -> Self {
        let values = Slot::all_of([settings, base]).into_iter().filter_map(|slot| {
            let value = slot.read(settings);
            (value.to_string() != slot.read(base).to_string()).then_some((slot, value))
        });
        Self(values.collect())
    }

    pub fn apply(&self, settings: &mut Settings) -> Result<(), Error> {
        self.0.iter().try_for_each(|(slot, value)| slot.write(settings, value))
    }

    /// Adds keys with their values in `settings`, whether or not those differ.
    pub fn include(&mut self, keys: &[String], settings: &Settings) -> Result<(), Error> {
        for key in keys {
            let slot = Slot::find(key)?;
            self.remove(&slot.key());
            self.0.push((slot.clone(), slot.read(settings)));
        }
        Ok(())
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(slot, _)| slot.key())
    }

    pub(super) fn remove(&mut self, key: &str) {
        self.0.retain(|(slot, _)| slot.key() != key);
    }
}

impl fmt::Display for Changes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut document = DocumentMut::new();
        document["version"] = FORMAT_VERSION.into();
        for (slot, value) in &self.0 {
            let key = slot.key();
            let mut value = value.clone();
            if let (Slot::Menu(_), Some(entries)) = (slot, value.as_array_mut()) {
                for entry in entries.iter_mut() {
                    entry.decor_mut().set_prefix("\n    ");
                }
                entries.set_trailing_comma(true);
                entries.set_trailing("\n");
            }
            let (section, name) = key.split_once('.').unwrap_or_default();
            document.entry(section).or_insert(toml_edit::table())[name] = value.into();
        }
        document.fmt(f)
    }
}
