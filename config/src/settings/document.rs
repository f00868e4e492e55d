//! The TOML of a settings file: reading all of it, and changing one value in it.

use std::collections::HashMap;

use toml_edit::{Item, Table, TableLike, Value};

use super::slot::{OPEN_SECTIONS, Slot};
use crate::error::Error;
use crate::text_file::TextFile;
use crate::toml_file::{check_version, parse};
use crate::{Settings, names};

/// The newest value of the top-level `version` that this code understands.
pub(super) const FORMAT_VERSION: i64 = 1;

/// Lays the file over `settings`. Returns where in the text each key was set.
pub(super) fn read(
    file: &TextFile,
    settings: &mut Settings,
) -> Result<HashMap<String, usize>, Error> {
    let document = parse(file)?;
    let locate = |error: Error, offset| error.at_line(&file.path, file.line_at(offset));
    // The version comes first, as it explains whatever else a newer file holds.
    let (versions, entries): (Vec<_>, Vec<_>) = entries(document.as_table(), "")
        .into_iter()
        .partition(|entry| names::same(&entry.key, "version"));
    for Entry { item, offset, .. } in versions {
        check_version(item, FORMAT_VERSION).map_err(|error| locate(error, offset))?;
    }
    let mut offsets = HashMap::new();
    for Entry { key, item, offset } in entries {
        let here = |error| locate(error, offset);
        if let Some(section) = section_names().find(|section| names::same(section, &key)) {
            return Err(here(Error::new(format!("`{key}` is a section; write `[{section}]`"))));
        }
        let slot = Slot::find(&key).map_err(here)?;
        let value = item.clone().into_value().unwrap_or_else(|_| "".into());
        slot.write(settings, &value).map_err(here)?;
        // TOML itself refuses a repeat only when it is spelt the same.
        if let Some(earlier) = offsets.insert(slot.key(), offset) {
            let message = format!("{} is also set on line {}", slot.key(), file.line_at(earlier));
            return Err(here(Error::new(message)));
        }
    }
    Ok(offsets)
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
    /// With its section, as the user spelt it.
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

fn section_names() -> impl Iterator<Item = &'static str> {
    Settings::describe().iter().filter_map(|info| info.key.split('.').next()).chain(OPEN_SECTIONS)
}
