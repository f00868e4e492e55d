//! The TOML of a settings file: reading all of it, and changing one value in it.

use std::collections::HashMap;

use toml_edit::{Document, Item, Table, TableLike, TomlError, Value};

use super::{KEYS_SECTION, Slot};
use crate::error::{Error, excerpt};
use crate::text_file::TextFile;
use crate::{Settings, names};

/// The newest value of the top-level `version` that this code understands.
const FORMAT_VERSION: i64 = 1;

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
        check_version(item).map_err(|error| locate(error, offset))?;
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
pub(super) fn edit(file: &TextFile, slot: Slot, value: Value) -> Result<String, Error> {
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
    Settings::describe().iter().filter_map(|info| info.key.split('.').next()).chain([KEYS_SECTION])
}

fn check_version(item: &Item) -> Result<(), Error> {
    match item.as_integer().or_else(|| item.as_str()?.trim().parse().ok()) {
        Some(1..=FORMAT_VERSION) => Ok(()),
        Some(newer @ 1..) => Err(Error::new(format!(
            "version {newer} is for a newer Rushlight; this one reads version {FORMAT_VERSION}"
        ))),
        _ => Err(Error::new(format!("version: expected the number {FORMAT_VERSION}"))),
    }
}

fn parse(file: &TextFile) -> Result<Document<&str>, Error> {
    Document::parse(file.text.as_str()).map_err(|error| syntax_error(file, &error))
}

fn syntax_error(file: &TextFile, error: &TomlError) -> Error {
    let Some(span) = error.span() else { return Error::new(error.message()).in_file(&file.path) };
    let number = file.line_at(span.start);
    let line = file.text.lines().nth(number - 1).unwrap_or_default();
    let cause = likely_cause(line).unwrap_or_else(|| error.message().to_owned());
    Error::new(format!("`{}`: {cause}", excerpt(line))).at_line(&file.path, number)
}

/// The common slips that the TOML parser describes poorly.
fn likely_cause(line: &str) -> Option<String> {
    let unquoted = line.split(['"', '\'', '#']).next().unwrap_or_default();
    let after_quotes = line.rsplit(['"', '\'']).next()?.split('#').next()?;
    let invisible = |c: &char| {
        (c.is_whitespace() && !c.is_ascii()) || matches!(c, '\u{200b}'..='\u{200f}' | '\u{feff}')
    };
    if let Some(space) = unquoted.chars().chain(after_quotes.chars()).find(invisible) {
        let code = u32::from(space);
        return Some(format!("U+{code:04X} is a no-break or invisible space; use a plain one"));
    }
    if unquoted.contains(['“', '”', '„', '‘', '’']) {
        return Some("these are typographic quotes; use plain ones (\")".to_owned());
    }
    let (key, value) = line.split_once('=')?;
    let word = value.split('#').next()?.trim();
    let cause = if key.contains('+') && !key.contains(['"', '\'']) {
        "a chord needs quotes around it"
    } else if word.is_empty() && value.contains('#') {
        "`#` starts a comment, so a colour needs quotes around it"
    } else if word.parse::<bool>().is_err() && word.to_lowercase().parse::<bool>().is_ok() {
        "true and false are written in lower case"
    } else if word.contains(',') && word.replace(',', ".").parse::<f64>().is_ok() {
        "a number has no commas, and its decimal mark is a point"
    } else {
        return None;
    };
    Some(cause.to_owned())
}
