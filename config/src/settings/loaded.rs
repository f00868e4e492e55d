//! Settings as far as their files could be read, and what stands in for the rest.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Display;
use std::path::Path;

use toml_edit::Item;

use super::document::{Entry, FORMAT_VERSION, entries};
use super::recovery::blank_broken_statements;
use super::slot::{Slot, section_names};
use crate::text_file::TextFile;
use crate::toml_file::{bare_value, check_version, parse};
use crate::{Changes, Error, Settings, names};

/// Past this many faulty entries the file is given up, as one that holds no settings.
const MAX_FAULTS: usize = 100;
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
    settings: Settings,
    faults: Vec<Error>,
    /// The file and line of each key whose value comes from one.
    places: BTreeMap<String, String>,
    /// The keys that a faulty line may have been meant to set.
    suspects: BTreeSet<String>,
    /// Each `KEY = VALUE` of [`STRICT_VALUES`] that stands in for such a line.
    precautions: BTreeMap<String, String>,
}

impl Loaded {
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn into_settings(self) -> Settings {
        self.settings
    }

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

    pub(super) fn apply(&mut self, changes: &Changes) -> Result<(), Error> {
        changes.apply(&mut self.settings)?;
        changes.keys().for_each(|key| self.note_set(key, None));
        Ok(())
    }

    pub(super) fn assign(&mut self, assignment: &str) -> Result<(), Error> {
        let key = self.settings.assign(assignment)?;
        self.note_set(key, None);
        Ok(())
    }

    /// Applies a file's settings. Faulty lines are recorded and skipped.
    pub(super) fn read_file(&mut self, path: &Path) {
        if let Err(fault) = self.read_entries(path) {
            self.faults.push(fault);
            self.suspect_unset("");
        }
        self.restrict_suspects();
    }

    /// Applies each entry of the file. Fails only if the rest of the file cannot be read at all.
    fn read_entries(&mut self, path: &Path) -> Result<(), Error> {
        let (mut file, is_lossy) = match TextFile::read(path) {
            Ok(file) => (file, false),
            Err(fault) => {
                let file = TextFile::read_lossy(path)?;
                self.faults.push(fault);
                (file, true)
            }
        };
        let mut skipped = blank_broken_statements(&mut file)?;
        skipped.sort_by_key(|statement| statement.offset);
        let mut left_out = Vec::new();
        for statement in skipped {
            self.faults.push(statement.fault);
            left_out.extend(statement.keys);
        }
        let document = parse(&file)?;
        // The version comes first, as it explains whatever else a newer file holds.
        let (versions, entries): (Vec<_>, Vec<_>) = entries(document.as_table(), "")
            .into_iter()
            .partition(|entry| names::same(&entry.key, "version"));
        for Entry { item, offset, .. } in versions {
            if let Err(error) = check_version(item, FORMAT_VERSION) {
                self.faults.push(file.fault_at(offset, error));
            }
        }
        let line_ends: Vec<usize> = file.text().match_indices('\n').map(|(at, _)| at).collect();
        let mut lines = HashMap::new();
        for Entry { key, item, offset } in entries {
            if left_out.len() > MAX_FAULTS {
                break;
            }
            // A value that is not UTF-8 is skipped, since a guess at the code page could change a name.
            if is_lossy && bare_value(item).to_string().contains(char::REPLACEMENT_CHARACTER) {
                left_out.push(key);
                continue;
            }
            let line = line_ends.partition_point(|&end| end < offset) + 1;
            match self.set(&key, item, &lines) {
                Ok(key) => {
                    lines.insert(key.clone(), line);
                    self.note_set(key, Some(format!("{}:{line}", path.display())));
                }
                Err(error) => {
                    self.faults.push(error.at_line(path, line));
                    left_out.push(key);
                }
            }
        }
        for key in left_out.iter().take(MAX_FAULTS) {
            self.suspect(key);
        }
        if left_out.len() > MAX_FAULTS {
            return Err(Error::new("it has too many faults to be read to its end").in_file(path));
        }
        Ok(())
    }

    /// Applies one entry, and returns its key in the proper spelling. `lines` holds the line of each
    /// key that the file has set so far.
    fn set(
        &mut self,
        key: &str,
        item: &Item,
        lines: &HashMap<String, usize>,
    ) -> Result<String, Error> {
        if let Some(section) = section_names().find(|section| names::same(section, key)) {
            return Err(Error::new(format!("`{key}` is a section; write `[{section}]`")));
        }
        let slot = Slot::find(key)?;
        // TOML itself refuses a repeat only when it is spelt the same.
        if let Some(earlier) = lines.get(&slot.key()) {
            return Err(Error::new(format!("{} is also set on line {earlier}", slot.key())));
        }
        slot.write(&mut self.settings, &bare_value(item))?;
        Ok(slot.key())
    }

    /// Records that a key has been set, and where. `place` is `None` for a value that comes from no
    /// file.
    fn note_set(&mut self, key: String, place: Option<String>) {
        self.precautions.remove(&key);
        match place {
            Some(place) => self.places.insert(key, place),
            None => self.places.remove(&key),
        };
    }

    /// Marks the keys that a skipped line may have been meant to set. Its own key may be misspelt
    /// or in the wrong section.
    fn suspect(&mut self, spelt: &str) {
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
    fn suspect_unset(&mut self, start: &str) {
        let keys = Settings::describe().iter().map(|info| info.key);
        let unset = keys.filter(|key| key.starts_with(start) && !self.places.contains_key(*key));
        self.suspects.extend(unset.map(str::to_owned));
    }

    /// Gives the suspect keys safe values, so that none allows more, or keeps less, than the user
    /// may have meant.
    fn restrict_suspects(&mut self) {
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
