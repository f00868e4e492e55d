//! Settings as far as their files could be read, and what stands in for the rest.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use super::slot::{Slot, section_names};
use crate::{Error, Settings, names};

const SECURITY: &str = "security";
const HISTORY: &str = "history.lines";
/// The values that replace a faulty line, for settings whose default allows more, or keeps less,
/// than the user may have chosen.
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
    suspects: BTreeSet<String>,
    /// Each `KEY = VALUE` of [`STRICT_VALUES`] that stands in for such a line.
    precautions: BTreeMap<String, String>,
}

impl Loaded {
    /// The faults that were found. Each names its file, line and cause.
    pub fn faults(&self) -> &[Error] {
        &self.faults
    }

    /// The strict values that are in force in place of faulty lines, such as
    /// `security.write_clipboard = false`.
    pub fn precautions(&self) -> impl Iterator<Item = &String> {
        self.precautions.values()
    }

    /// Returns the settings if there was no fault, and otherwise the first fault.
    pub fn whole(self) -> Result<Settings, Error> {
        match self.faults.into_iter().next() {
            Some(fault) => Err(fault),
            None => Ok(self.settings),
        }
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

    /// Records that a key has been set, and where. `place` is `None` for a value that comes from no
    /// file.
    pub(super) fn note_set(&mut self, key: String, place: Option<String>) {
        self.precautions.remove(&key);
        match place {
            Some(place) => self.places.insert(key, place),
            None => self.places.remove(&key),
        };
    }

    /// Marks the keys that a skipped line may have been meant to set. Its own key may be misspelt
    /// or in the wrong section.
    pub(super) fn suspect(&mut self, spelt: &str) {
        if let Ok(slot) = Slot::find(spelt) {
            self.suspects.insert(slot.key());
            return;
        }
        let (section, name) = spelt.split_once('.').unwrap_or((spelt, spelt));
        let name = name.rsplit('.').next().unwrap_or(name);
        let keys = || Settings::describe().iter().map(|info| info.key);
        let section = names::nearest(section, section_names());
        let meant = names::nearest(spelt, keys());
        self.suspects.extend(meant.map(str::to_owned));
        // The nearest key may be a neighbour in the same section, so the name alone counts too.
        for (key, _) in STRICT_VALUES {
            if names::is_misspelling(name, key.rsplit('.').next().unwrap_or(key)) {
                self.suspects.insert(key.to_owned());
            }
        }
        match section {
            Some(section @ (SECURITY | "history")) => self.suspect_unset(section),
            None if meant.is_none() => self.suspect_unset(""),
            _ => {}
        }
    }

    /// Marks as suspect each key that begins with `start` and that no good line has set.
    pub(super) fn suspect_unset(&mut self, start: &str) {
        let keys = Settings::describe().iter().map(|info| info.key);
        let unset = keys.filter(|key| key.starts_with(start) && !self.places.contains_key(*key));
        self.suspects.extend(unset.map(str::to_owned));
    }

    /// Gives the suspect keys safe values, so that none allows more, or keeps less, than the user
    /// may have meant.
    pub(super) fn restrict_suspects(&mut self) {
        for key in std::mem::take(&mut self.suspects) {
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
