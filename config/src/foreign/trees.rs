//! The formats with nested tables: TOML and JSON.

use toml_edit::{Item, TableLike, Value};

use super::Entry;
use crate::Error;
use crate::text_file::TextFile;

/// foot's files may happen to be valid TOML, but they quote nothing.
pub(super) fn is_toml(text: &str) -> bool {
    let has_quoted_value = |line: &str| {
        let value = line.split_once('=').filter(|_| !line.trim_start().starts_with('#'));
        value.is_some_and(|(_, value)| value.contains(['"', '\'']))
    };
    text.lines().any(has_quoted_value) && text.parse::<toml_edit::DocumentMut>().is_ok()
}

pub(super) fn toml(file: &TextFile) -> Result<Vec<Entry>, Error> {
    let document = toml_edit::Document::parse(file.text()).map_err(|error| {
        let line = file.line_at(error.span().map_or(0, |span| span.start));
        Error::new(format!("line {line}: {}", error.message()))
    })?;
    let mut entries = Vec::new();
    add_table("", document.as_table(), file, &mut entries);
    Ok(entries)
}

fn add_table(prefix: &str, table: &dyn TableLike, file: &TextFile, entries: &mut Vec<Entry>) {
    for (name, item) in table.iter() {
        let key = format!("{prefix}{name}");
        match item {
            Item::Value(value) => add_value(key, value, file, entries),
            Item::Table(table) => add_table(&format!("{key}."), table, file, entries),
            Item::ArrayOfTables(tables) => {
                for (index, table) in tables.iter().enumerate() {
                    add_table(&format!("{key}.{index}."), table, file, entries);
                }
            }
            Item::None => {}
        }
    }
}

fn add_value(key: String, value: &Value, file: &TextFile, entries: &mut Vec<Entry>) {
    let line = value.span().map(|span| file.line_at(span.start));
    match value {
        Value::InlineTable(table) => add_table(&format!("{key}."), table, file, entries),
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                add_value(format!("{key}.{index}"), item, file, entries);
            }
        }
        Value::String(text) => entries.push(Entry { key, value: text.value().clone(), line }),
        _ => {
            let text = value.span().and_then(|span| file.text().get(span)).unwrap_or_default();
            entries.push(Entry { key, value: text.into(), line });
        }
    }
}

/// One scheme, or the first in the `schemes` of a whole settings file.
pub(super) fn json(text: &str) -> Result<Vec<Entry>, Error> {
    // Windows Terminal writes comments, which JSON does not have.
    let lines =
        text.lines().map(|line| if line.trim_start().starts_with("//") { "" } else { line });
    let text = lines.collect::<Vec<_>>().join("\n");
    let root: serde_json::Value = serde_json::from_str(&text).map_err(Error::new)?;
    let scheme = root.get("schemes").and_then(|schemes| schemes.get(0)).unwrap_or(&root);
    let entry = |(key, value): (&String, &serde_json::Value)| {
        Some(Entry { key: key.clone(), value: value.as_str()?.into(), line: None })
    };
    Ok(scheme.as_object().into_iter().flatten().filter_map(entry).collect())
}
