//! Settings as far as their files could be read, and what stands in for the rest.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use super::slot::{Slot, section_names};
use crate::{Error, Settings, names};

const SECURITY: &str = "security";
const HISTORY: &str = "history.lines";
/// For the settings whose default allows more, or keeps less, than the user may have chosen.
const STRICT_VALUES: [(&str, &str); 5] = [
    ("security.write_clipboard", "false"),
    ("security.control_socket", "false"),
    ("terminal.terminology_escapes", "false"),
    ("terminal.eterm_escapes", "off"),
    (HISTORY, "1000000"),
];

#[derive(Default)]
pub struct Loaded {
    pub settings: Settings,
    faults: Vec<Error>,
    /// The file and line of each key whose value comes from one.
    places: BTreeMap<String, String>,
    /// The keys that a faulty line may have been meant to set.
    doubted: BTreeSet<String>,
    /// Each `KEY = VALUE` of [`STRICT_VALUES`] that stands in for such a line.
    precautions: BTreeMap<String, String>,
}

impl Loaded {
    /// Each names its file, line and cause.
    pub fn faults(&self) -> &[Error] {
        &self.faults
    }

    /// Such as `security.write_clipboard = false`.
    pub fn precautions(&self) -> impl Iterator<Item = &String> {
        self.precautions.values()
    }

    /// The settings, or else the first fault.
    pub fn whole(self) -> Result<Settings, Error> {
        self.faults.into_iter().next().map_or(Ok(self.settings), Err)
    }

    pub fn is_from_file(&self, key: &str) -> bool {
        self.places.contains_key(key)
    }

    /// Records a fault in a value that the caller has tried to use, and takes the default instead.
    pub fn reject(&mut self, key: &str, cause: impl Display) {
        let fault = Error::new(cause).within(key);
        self.faults.push(match self.places.remove(key) {
            Some(place) => fault.within(place),
            None => fault,
        });
        self.restore_default(key);
    }

    pub(super) fn add_fault(&mut self, fault: Error) {
        self.faults.push(fault);
    }

    /// `place` is `None` for a value that comes from no file.
    pub(super) fn note_set(&mut self, key: String, place: Option<String>) {
        self.precautions.remove(&key);
        match place {
            Some(place) => self.places.insert(key, place),
            None => self.places.remove(&key),
        };
    }

    /// For a line that has been left out, whose key may be misspelt or in the wrong section.
    pub(super) fn doubt(&mut self, spelt: &str) {
        if let Ok(slot) = Slot::find(spelt) {
            self.doubted.insert(slot.key());
            return;
        }
        let (section, name) = spelt.split_once('.').unwrap_or((spelt, spelt));
        let name = name.rsplit('.').next().unwrap_or(name);
        let keys = || Settings::describe().iter().map(|info| info.key);
        let section = names::nearest(section, section_names());
        let meant = names::nearest(spelt, keys());
        self.doubted.extend(meant.map(str::to_owned));
        // The nearest key may be a neighbour in the same section, so the name alone counts too.
        for (key, _) in STRICT_VALUES {
            if names::is_misspelling(name, key.rsplit('.').next().unwrap_or(key)) {
                self.doubted.insert(key.to_owned());
            }
        }
        match section {
            Some(section @ (SECURITY | "history")) => self.doubt_unset(section),
            None if meant.is_none() => self.doubt_unset(""),
            _ => {}
        }
    }

    /// Doubts each key that begins with `start` and that no good line has set.
    pub(super) fn doubt_unset(&mut self, start: &str) {
        let keys = Settings::describe().iter().map(|info| info.key);
        let unset = keys.filter(|key| key.starts_with(start) && !self.places.contains_key(*key));
        self.doubted.extend(unset.map(str::to_owned));
    }

    /// No doubted key may allow more, or keep less, than the user may have meant.
    pub(super) fn settle_doubts(&mut self) {
        for key in std::mem::take(&mut self.doubted) {
            if key == HISTORY && self.is_from_file(&key) {
                continue;
            }
            if let Some((_, value)) = STRICT_VALUES.iter().find(|(known, _)| *known == key) {
                if self.settings.set(&key, value).is_ok() {
                    self.precautions.insert(key.clone(), format!("{key} = {value}"));
                }
            } else if key.starts_with(SECURITY) {
                self.restore_default(&key);
            }
        }
    }

    fn restore_default(&mut self, key: &str) {
        if let Ok(slot) = Slot::find(key) {
            // A default is always accepted.
            _ = slot.write(&mut self.settings, &slot.read(&Settings::default()));
        }
    }
}
