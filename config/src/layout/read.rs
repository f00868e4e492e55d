//! From a file's text to a layout.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use toml_edit::{Item, TableLike, Value};

use super::{FORMAT_VERSION, Layout, MAX_DEPTH, MAX_PANES, MIN_SHARE, Node, Pane, Split};
use crate::text_file::TextFile;
use crate::toml_file::{bare_value, check_version, key_offset, parse};
use crate::{Error, Folders, Kind, names};

const FILE_KEYS: &[&str] = &["version", "tab"];
const TAB_KEYS: &[&str] = &["active", "split", "pane", "directory", "command", "title", "focus"];
const PANE_KEYS: &[&str] = &["share", "split", "pane", "directory", "command", "title", "focus"];
const MAX_COMMAND_WORDS: usize = 1024;

/// A table or a value, and where in the text it starts.
#[derive(Clone, Copy)]
struct Located<T> {
    value: T,
    offset: usize,
}

/// The entries of a table, under the proper spelling of their keys.
struct Fields<'a> {
    entries: Vec<(&'static str, Located<&'a Item>)>,
    offset: usize,
}

impl<'a> Fields<'a> {
    fn get(&self, key: &str) -> Option<Located<&'a Item>> {
        self.entries.iter().find(|(known, _)| *known == key).map(|&(_, entry)| entry)
    }
}

struct Reader<'a> {
    file: &'a TextFile,
    folders: &'a Folders,
    panes: usize,
    /// The offset of the `focus` key in the tab that is being read, once one has been seen.
    focus: Option<usize>,
}

pub(super) fn read(file: &TextFile, folders: &Folders) -> Result<Layout, Error> {
    let document = parse(file)?;
    let mut reader = Reader { file, folders, panes: 0, focus: None };
    let table: &dyn TableLike = document.as_table();
    // The version comes first, as it explains whatever else a newer file holds.
    let Some((_, version)) = entries(table).find(|(key, _)| names::same(key, "version")) else {
        return Err(file.fault_at(0, format!("a layout begins with `version = {FORMAT_VERSION}`")));
    };
    check_version(version.value, FORMAT_VERSION).map_err(|it| file.fault_at(version.offset, it))?;

    let top = reader.fields(Located { value: table, offset: 0 }, FILE_KEYS)?;
    let mut layout = Layout { tabs: Vec::new(), active: 0 };
    let mut active = None;
    for tab in reader.tables(&top, "tab")? {
        let fields = reader.fields(tab, TAB_KEYS)?;
        if reader.unique_flag(&fields, "active", &mut active)? {
            layout.active = layout.tabs.len();
        }
        reader.focus = None;
        layout.tabs.push(reader.node(&fields, None, 0)?);
    }
    if layout.tabs.is_empty() {
        return Err(file.fault_at(version.offset, "there is no tab; add a line `[[tab]]`"));
    }
    Ok(layout)
}

fn entries(table: &dyn TableLike) -> impl Iterator<Item = (&str, Located<&Item>)> {
    table.iter().map(|(key, value)| (key, Located { value, offset: key_offset(table, key) }))
}

impl Reader<'_> {
    fn repeated(&self, key: &str, offset: usize, earlier: usize) -> Error {
        self.file
            .fault_at(offset, format!("{key} is also set on line {}", self.file.line_at(earlier)))
    }

    fn fields<'a>(
        &self,
        table: Located<&'a dyn TableLike>,
        known: &[&'static str],
    ) -> Result<Fields<'a>, Error> {
        let mut fields = Fields { entries: Vec::new(), offset: table.offset };
        for (spelt, entry) in entries(table.value) {
            let Some(&key) = known.iter().find(|key| names::same(key, spelt)) else {
                let advice = format!("the keys here are {}", known.join(", "));
                return Err(self
                    .file
                    .fault_at(entry.offset, names::unknown("key", spelt, known, &advice)));
            };
            // TOML itself refuses a repeat only when it is spelt the same.
            if let Some(earlier) = fields.get(key) {
                return Err(self.repeated(key, entry.offset, earlier.offset));
            }
            fields.entries.push((key, entry));
        }
        Ok(fields)
    }

    /// The tables under `key`, in either of TOML's notations.
    fn tables<'a>(
        &self,
        fields: &Fields<'a>,
        key: &str,
    ) -> Result<Vec<Located<&'a dyn TableLike>>, Error> {
        let Some(Located { value, offset }) = fields.get(key) else { return Ok(Vec::new()) };
        let located = |value: &'a dyn TableLike, span: Option<std::ops::Range<usize>>| Located {
            value,
            offset: span.map_or(offset, |span| span.start),
        };
        let tables = match value {
            Item::ArrayOfTables(tables) => {
                Some(tables.iter().map(|table| located(table, table.span())).collect())
            }
            Item::Value(Value::Array(items)) => items
                .iter()
                .map(|item| Some(located(item.as_inline_table()?, item.span())))
                .collect(),
            _ => None,
        };
        let example = if key == "tab" { "[[tab]]" } else { "[[tab.pane]]" };
        tables.ok_or_else(|| {
            self.file
                .fault_at(offset, format!("each {key} needs a heading like `{example}` of its own"))
        })
    }

    fn value(&self, fields: &Fields<'_>, key: &str, kind: &Kind) -> Result<Option<Value>, Error> {
        let Some(Located { value, offset }) = fields.get(key) else { return Ok(None) };
        let value = bare_value(value);
        let refuse = || self.file.fault_at(offset, kind.refuse(&value).within(key));
        kind.accept(&value).map(Some).ok_or_else(refuse)
    }

    /// Reads a text value. Blank text counts as missing.
    fn text(&self, fields: &Fields<'_>, key: &str, kind: &Kind) -> Result<Option<String>, Error> {
        let value = self.value(fields, key, kind)?;
        let text = value.as_ref().and_then(Value::as_str);
        Ok(text.filter(|text| !text.trim().is_empty()).map(str::to_owned))
    }

    /// Reads a flag that may be true only once. `taken` holds the offset at which it was true
    /// before.
    fn unique_flag(
        &self,
        fields: &Fields<'_>,
        key: &str,
        taken: &mut Option<usize>,
    ) -> Result<bool, Error> {
        let set = self.value(fields, key, &Kind::Bool)?.and_then(|it| it.as_bool()) == Some(true);
        let Some(entry) = fields.get(key).filter(|_| set) else { return Ok(false) };
        match taken.replace(entry.offset) {
            Some(earlier) => Err(self.repeated(key, entry.offset, earlier)),
            None => Ok(true),
        }
    }

    fn node(
        &mut self,
        fields: &Fields<'_>,
        inherited: Option<&Path>,
        depth: usize,
    ) -> Result<Node, Error> {
        let own = self.text(fields, "directory", &Kind::Text)?.map(|path| self.resolve(&path));
        let directory = own.as_deref().or(inherited);
        let split = self.text(fields, "split", &Kind::Choice(Split::NAMES))?;
        let tables = self.tables(fields, "pane")?;
        if tables.is_empty() {
            return match fields.get("split") {
                Some(split) => {
                    Err(self.file.fault_at(split.offset, "this split has no panes under it"))
                }
                None => self.pane(fields, directory).map(Node::Pane),
            };
        }
        if depth == MAX_DEPTH {
            return Err(self
                .file
                .fault_at(fields.offset, format!("splits nest at most {MAX_DEPTH} deep")));
        }
        for key in ["command", "title", "focus"] {
            if let Some(entry) = fields.get(key) {
                let cause = format!("{key} cannot be set on a split; move it to one of its panes");
                return Err(self.file.fault_at(entry.offset, cause));
            }
        }
        let mut shares = Vec::new();
        let mut nodes = Vec::new();
        for table in tables {
            let part = self.fields(table, PANE_KEYS)?;
            let share = self.value(&part, "share", &Kind::Number(MIN_SHARE..=100.0))?;
            shares.push(share.and_then(|share| share.as_float()));
            nodes.push(self.node(&part, directory, depth + 1)?);
        }
        let shares = divide(&shares).ok_or_else(|| {
            self.file
                .fault_at(fields.offset, "the shares leave no room for the panes that have none")
        })?;
        let split = if split.as_deref() == Some("rows") { Split::Rows } else { Split::Columns };
        Ok(Node::Split(split, shares.into_iter().zip(nodes).collect()))
    }

    fn pane(&mut self, fields: &Fields<'_>, directory: Option<&Path>) -> Result<Pane, Error> {
        self.panes += 1;
        if self.panes > MAX_PANES {
            let cause = format!("a window holds at most {MAX_PANES} panes");
            return Err(self.file.fault_at(fields.offset, cause));
        }
        let mut taken = self.focus;
        let focus = self.unique_flag(fields, "focus", &mut taken)?;
        self.focus = taken;
        Ok(Pane {
            title: self.text(fields, "title", &Kind::Name)?,
            directory: directory.map(Path::to_owned),
            command: self.command(fields)?,
            job: Vec::new(),
            focus,
        })
    }

    fn command(&self, fields: &Fields<'_>) -> Result<Vec<OsString>, Error> {
        if !fields.get("command").is_some_and(|entry| entry.value.is_array()) {
            return Ok(Vec::from_iter(self.text(fields, "command", &Kind::Text)?.map(Into::into)));
        }
        let kind = Kind::List { item: &Kind::Text, most: MAX_COMMAND_WORDS, separator: ' ' };
        let value = self.value(fields, "command", &kind)?;
        let words = value.iter().filter_map(Value::as_array).flatten();
        Ok(words.filter_map(Value::as_str).map(Into::into).collect())
    }

    /// Resolves a directory against the layout file's folder, so that a layout can be kept with a
    /// project.
    fn resolve(&self, directory: &str) -> PathBuf {
        self.file.path().parent().unwrap_or(Path::new("")).join(self.folders.expand(directory))
    }
}

/// Converts percentages to fractions that add up to 1. Parts without a share divide what is left.
fn divide(shares: &[Option<f64>]) -> Option<Vec<f64>> {
    let given: f64 = shares.iter().flatten().sum();
    let (total, each) = match shares.iter().filter(|share| share.is_none()).count() {
        0 => (given, 0.0),
        _ if given > 100.0 - MIN_SHARE => return None,
        open => (100.0, (100.0 - given) / open as f64),
    };
    Some(shares.iter().map(|share| share.unwrap_or(each) / total).collect())
}
