//! The formats that have one setting to a line.

use std::collections::HashMap;

use super::Entry;

fn numbered(text: &str) -> impl Iterator<Item = (&str, usize)> {
    text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty())
}

fn entry(key: &str, value: &str, line: usize) -> Entry {
    Entry { key: key.trim().into(), value: value.trim().into(), line: Some(line) }
}

fn unquote(value: &str) -> Option<&str> {
    let value = value.trim();
    let quote = value.chars().next().filter(|it| ['"', '\''].contains(it))?;
    Some(value[1..].split_once(quote)?.0)
}

/// `key=value`, with the section before the key.
pub(super) fn assignments(text: &str) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut section = String::new();
    for (text, line) in numbered(text).filter(|(text, _)| !text.starts_with(['#', ';'])) {
        if let Some((name, _)) = text.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            section = format!("{}.", name.trim());
            continue;
        }
        let (key, value) = text.split_once('=').unwrap_or((text, ""));
        // A comment may follow a value, but a colour also begins with that sign.
        let bare = value.trim().split(" # ").next().unwrap_or_default();
        entries.push(entry(&format!("{section}{key}"), unquote(value).unwrap_or(bare), line));
    }
    entries
}

/// `key value`.
pub(super) fn words(text: &str) -> Vec<Entry> {
    let lines = numbered(text).filter(|(text, _)| !text.starts_with('#'));
    let split = |(text, line): (&str, usize)| {
        let (key, value) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        entry(key, value, line)
    };
    lines.map(split).collect()
}

/// `key: value`. A key without a value opens a table of the lines that are indented below it, as
/// in YAML. `#define` gives a value a name, as in Xresources.
pub(super) fn colons(text: &str) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut defined = HashMap::new();
    let mut tables: Vec<(usize, &str)> = Vec::new();
    for (whole, line) in text.lines().zip(1..) {
        let text = whole.trim();
        if let Some(rest) = text.strip_prefix("#define")
            && let Some((name, value)) = rest.trim().split_once(char::is_whitespace)
        {
            defined.insert(name, value.trim());
            // Some files hold nothing but definitions.
            if name.ends_with("_Color") {
                entries.push(entry(name, value, line));
            }
        }
        let Some((key, value)) = text.split_once(':').filter(|_| !text.starts_with(['#', '!']))
        else {
            continue;
        };
        let indent = whole.len() - whole.trim_start().len();
        tables.retain(|&(outer, _)| outer < indent);
        let bare = value.trim().split(" #").next().unwrap_or_default().trim();
        let value = unquote(value).unwrap_or(bare);
        if bare.is_empty() {
            tables.push((indent, key.trim()));
            continue;
        }
        // What leads up to a resource's name only says which programs it is for.
        let name = key.rsplit(['*', '.']).next().unwrap_or(key);
        let path: String = tables.iter().flat_map(|&(_, table)| [table, "."]).collect();
        entries.push(entry(&(path + name), defined.get(value).unwrap_or(&value), line));
    }
    entries
}
