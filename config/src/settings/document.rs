//! The TOML of a settings file: listing its entries, and changing one value in it.

use toml_edit::{Item, Table, TableLike, Value};

use super::slot::Slot;
use crate::text_file::TextFile;
use crate::toml_file::{key_offset, parse};
use crate::{Error, names};

/// The newest value of the top-level `version` that this code understands.
pub(super) const FORMAT_VERSION: i64 = 1;
/// The file's text with one value changed or added.
pub(super) fn edit(file: &TextFile, slot: &Slot, value: Value) -> Result<String, Error> {
    let document = parse(file)?;
    let key = slot.key();
    let old = entries(document.as_table(), "")
        .into_iter()
        .find(|entry| Slot::find(&entry.key).is_ok_and(|found| found.key() == key));
    if let Some(span) = old.and_then(|entry| entry.item.as_value()?.span()) {
        let mut text = file.text().to_owned();
        text.replace_range(span, &value.to_string());
        return Ok(text);
    }

    let (section, name) = key.split_once('.').unwrap_or_default();
    let mut document = document.into_mut();
    let spelt = document.iter().map(|(spelt, _)| spelt).find(|spelt| names::same(spelt, section));
    match spelt.map(str::to_owned) {
        Some(spelt) => {
            let table = document[&spelt].as_table_like_mut().ok_or_else(|| {
                Error::new(format!("cannot save: `{spelt}` is not a section")).in_file(file.path())
            })?;
            table.insert(name, value.into());
            Ok(document.to_string())
        }
        // Appended as text: toml_edit would put the section above any comments that end the file.
        None => {
            let before = file.text().trim_end();
            let gap = if before.is_empty() { "" } else { "\n\n" };
            Ok(format!("{before}{gap}[{section}]\n{}", Table::from_iter([(name, value)])))
        }
    }
}

pub(super) struct Entry<'a> {
    /// The key with its section, as the user spelt it.
    pub key: String,
    pub item: &'a Item,
    pub offset: usize,
}

/// The values of the top level and of each section, whichever of TOML's notations holds them.
pub(super) fn entries<'a>(table: &'a dyn TableLike, section: &str) -> Vec<Entry<'a>> {
    let mut found = Vec::new();
    for (name, item) in table.iter() {
        match item.as_table_like() {
            Some(inner) if section.is_empty() => found.extend(entries(inner, &format!("{name}."))),
            _ => {
                let offset = key_offset(table, name);
                found.push(Entry { key: format!("{section}{name}"), item, offset });
            }
        }
    }
    found
}
