//! What the TOML files have in common: a version, and plain words for faults of syntax.

use toml_edit::{Document, Item, TableLike, TomlError, Value};

use crate::error::{Error, excerpt};
use crate::text_file::TextFile;

pub(crate) fn check_version(item: &Item, newest: i64) -> Result<(), Error> {
    match item.as_integer().or_else(|| item.as_str()?.trim().parse().ok()) {
        Some(version @ 1..) if version <= newest => Ok(()),
        Some(newer @ 1..) => Err(Error::new(format!(
            "version {newer} is for a newer Rushlight; this one reads version {newest}"
        ))),
        _ => Err(Error::new(format!("version: expected the number {newest}"))),
    }
}

pub(crate) fn parse(file: &TextFile) -> Result<Document<&str>, Error> {
    Document::parse(file.text()).map_err(|error| syntax_error(file, &error))
}

/// Where a key of `table` starts in the text.
pub(crate) fn key_offset(table: &dyn TableLike, key: &str) -> usize {
    table.key(key).and_then(|key| key.span()).map_or(0, |span| span.start)
}

/// The item's value, without the comment that follows it.
pub(crate) fn bare_value(item: &Item) -> Value {
    item.clone().into_value().unwrap_or_else(|_| "".into()).decorated("", "")
}

pub(crate) fn syntax_error(file: &TextFile, error: &TomlError) -> Error {
    let Some(span) = error.span() else { return Error::new(error.message()).in_file(file.path()) };
    let line = file.text().lines().nth(file.line_at(span.start) - 1).unwrap_or_default();
    let mut cause = likely_cause(line).unwrap_or_else(|| error.message().to_owned());
    if cause == "duplicate key" && line.trim_start().starts_with('[') {
        cause = "this heading is in the file already; put its settings under the first one".into();
    }
    file.fault_at(span.start, format!("`{}`: {cause}", excerpt(line)))
}

/// Explains the common mistakes that the TOML parser describes poorly.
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
