//! The formats with nested tables: TOML, JSON and Apple's property lists.

use roxmltree::{Document, Node, ParsingOptions};
use toml_edit::{Item, TableLike, Value};

use super::Entry;
use crate::text_file::TextFile;
use crate::{Error, Rgb};

/// foot's files may happen to be valid TOML, but they quote nothing.
pub(super) fn is_toml(text: &str) -> bool {
    let has_quoted_value = |line: &str| {
        let value = line.split_once('=').filter(|_| !line.trim_start().starts_with('#'));
        value.is_some_and(|(_, value)| value.contains(['"', '\'']))
    };
    text.lines().any(has_quoted_value) && text.parse::<toml_edit::DocumentMut>().is_ok()
}

pub(super) fn toml(file: &TextFile) -> Result<Vec<Entry>, Error> {
    let document = toml_edit::Document::parse(file.text.as_str()).map_err(|error| {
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
            let text = value.span().and_then(|span| file.text.get(span)).unwrap_or_default();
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

/// Each value is a colour, as `#rrggbb`.
pub(super) fn property_list(text: &str) -> Result<Vec<Entry>, Error> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(text.trim_start(), options).map_err(Error::new)?;
    let root = document.root_element().first_element_child();
    let entry = |(key, color): (&str, Node<'_, '_>)| {
        Some(Entry { key: key.into(), value: apple_color(color)?.to_string(), line: None })
    };
    Ok(root.into_iter().flat_map(pairs).filter_map(entry).collect())
}

fn pairs<'a, 'input>(table: Node<'a, 'input>) -> impl Iterator<Item = (&'a str, Node<'a, 'input>)> {
    let keys = table.children().filter(|node| node.has_tag_name("key"));
    keys.filter_map(|key| Some((key.text()?, key.next_sibling_element()?)))
}

fn apple_color(table: Node<'_, '_>) -> Option<Rgb> {
    let text = |name: &str| pairs(table).find(|&(key, _)| key == name)?.1.text();
    let channel = |name: &str| text(name)?.trim().parse::<f64>().ok();
    let mut channels =
        [channel("Red Component")?, channel("Green Component")?, channel("Blue Component")?];
    if text("Color Space") == Some("P3") {
        channels = from_display_p3(channels);
    }
    let [r, g, b] = channels.map(|it| (it * 255.0).round() as u8);
    Some(Rgb::new(r, g, b))
}

/// Both spaces have the same curve, and differ in their primaries.
fn from_display_p3(channels: [f64; 3]) -> [f64; 3] {
    const TO_SRGB: [[f64; 3]; 3] =
        [[1.22494, -0.22494, 0.0], [-0.04206, 1.04206, 0.0], [-0.01964, -0.07864, 1.09828]];
    let linear = channels
        .map(|it| if it <= 0.04045 { it / 12.92 } else { ((it + 0.055) / 1.055).powf(2.4) });
    TO_SRGB.map(|row| {
        let light: f64 = row.iter().zip(linear).map(|(share, light)| share * light).sum();
        if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
    })
}
