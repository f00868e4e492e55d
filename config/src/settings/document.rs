//! The TOML of a settings file: reading all of it, and changing one value in it.

use std::collections::HashMap;
use std::path::Path;

use toml_edit::{Item, Table, TableLike, Value};

use super::Loaded;
use super::recovery::blank_broken_statements;
use super::slot::{Slot, section_names};
use crate::error::Error;
use crate::text_file::TextFile;
use crate::toml_file::{check_version, parse};
use crate::{Settings, names};

/// The newest value of the top-level `version` that this code understands.
pub(super) const FORMAT_VERSION: i64 = 1;
/// Past this many faulty entries the file is given up, as one that holds no settings.
const MAX_FAULTS: usize = 100;

/// Applies the file's settings on top of `loaded`. Faulty lines are recorded and skipped.
pub(super) fn read(path: &Path, loaded: &mut Loaded) {
    if let Err(fault) = read_entries(path, loaded) {
        loaded.add_fault(fault);
        loaded.suspect_unset("");
    }
}

/// Applies each entry of the file. Fails only if the rest of the file cannot be read at all.
fn read_entries(path: &Path, loaded: &mut Loaded) -> Result<(), Error> {
    let (mut file, is_lossy) = match TextFile::read(path) {
        Ok(file) => (file, false),
        Err(fault) => {
            let file = TextFile::read_lossy(path)?;
            loaded.add_fault(fault);
            (file, true)
        }
    };
    let mut skipped = blank_broken_statements(&mut file)?;
    skipped.sort_by_key(|statement| statement.offset);
    let mut left_out = Vec::new();
    for statement in skipped {
        loaded.add_fault(statement.fault);
        left_out.extend(statement.keys);
    }
    let document = parse(&file)?;
    let locate = |error: Error, offset| error.at_line(path, file.line_at(offset));
    // The version comes first, as it explains whatever else a newer file holds.
    let (versions, entries): (Vec<_>, Vec<_>) = entries(document.as_table(), "")
        .into_iter()
        .partition(|entry| names::same(&entry.key, "version"));
    for Entry { item, offset, .. } in versions {
        if let Err(error) = check_version(item, FORMAT_VERSION) {
            loaded.add_fault(locate(error, offset));
        }
    }
    let line_ends: Vec<usize> = file.text.match_indices('\n').map(|(at, _)| at).collect();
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
        match set(&key, item, &lines, &mut loaded.settings) {
            Ok(key) => {
                lines.insert(key.clone(), line);
                loaded.note_set(key, Some(format!("{}:{line}", path.display())));
            }
            Err(error) => {
                loaded.add_fault(error.at_line(path, line));
                left_out.push(key);
            }
        }
    }
    for key in left_out.iter().take(MAX_FAULTS) {
        loaded.suspect(key);
    }
    if left_out.len() > MAX_FAULTS {
        return Err(Error::new("it has too many faults to be read to its end").in_file(path));
    }
    Ok(())
}

/// Applies one entry, and returns its key in the proper spelling. `lines` holds the line of each
/// key that has been set so far.
fn set(
    key: &str,
    item: &Item,
    lines: &HashMap<String, usize>,
    settings: &mut Settings,
) -> Result<String, Error> {
    if let Some(section) = section_names().find(|section| names::same(section, key)) {
        return Err(Error::new(format!("`{key}` is a section; write `[{section}]`")));
    }
    let slot = Slot::find(key)?;
    // TOML itself refuses a repeat only when it is spelt the same.
    if let Some(earlier) = lines.get(&slot.key()) {
        return Err(Error::new(format!("{} is also set on line {earlier}", slot.key())));
    }
    slot.write(settings, &bare_value(item))?;
    Ok(slot.key())
}

/// The file's text with one value changed or added.
pub(super) fn edit(file: &TextFile, slot: &Slot, value: Value) -> Result<String, Error> {
    let document = parse(file)?;
    let key = slot.key();
    let old = entries(document.as_table(), "")
        .into_iter()
        .find(|entry| Slot::find(&entry.key).is_ok_and(|found| found.key() == key));
    if let Some(span) = old.and_then(|entry| entry.item.as_value()?.span()) {
        let mut text = file.text.clone();
        text.replace_range(span, &value.to_string());
        return Ok(text);
    }

    let (section, name) = key.split_once('.').unwrap_or_default();
    let mut document = document.into_mut();
    let spelt = document.iter().map(|(spelt, _)| spelt).find(|spelt| names::same(spelt, section));
    match spelt.map(str::to_owned) {
        Some(spelt) => {
            let table = document[&spelt].as_table_like_mut().ok_or_else(|| {
                Error::new(format!("cannot save: `{spelt}` is not a section")).in_file(&file.path)
            })?;
            table.insert(name, value.into());
            Ok(document.to_string())
        }
        // Appended as text: toml_edit would put the section above any comments that end the file.
        None => {
            let before = file.text.trim_end();
            let gap = if before.is_empty() { "" } else { "\n\n" };
            Ok(format!("{before}{gap}[{section}]\n{}", Table::from_iter([(name, value)])))
        }
    }
}

struct Entry<'a> {
    /// The key with its section, as the user spelt it.
    key: String,
    item: &'a Item,
    offset: usize,
}

/// The values of the top level and of each section, whichever of TOML's notations holds them.
fn entries<'a>(table: &'a dyn TableLike, section: &str) -> Vec<Entry<'a>> {
    let mut found = Vec::new();
    for (name, item) in table.iter() {
        match item.as_table_like() {
            Some(inner) if section.is_empty() => found.extend(entries(inner, &format!("{name}."))),
            _ => {
                let offset = table.key(name).and_then(|key| key.span()).map_or(0, |s| s.start);
                found.push(Entry { key: format!("{section}{name}"), item, offset });
            }
        }
    }
    found
}

/// The item's value, without the comment that follows it.
fn bare_value(item: &Item) -> Value {
    item.clone().into_value().unwrap_or_else(|_| "".into()).decorated("", "")
}
