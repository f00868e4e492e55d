//! Terminology's colour scheme format.

use std::collections::HashMap;
use std::path::Path;

use super::{HUES, Scheme};
use crate::text_file::TextFile;
use crate::{Error, Rgb, excerpt, names};

const SECTIONS: [&str; 7] =
    ["Main", "Metadata", "Colors", "Normal", "Bright", "Faint", "BrightFaint"];
/// The keys of `[Colors]`, beside those that begin with `tab`. `cursor` and `selection` are ours.
const COLORS_KEYS: [&str; 8] = ["bg", "main", "cursor", "selection", "hl", "end_sel", "def", "fg"];

// These are Terminology's defaults for keys that `[Colors]` lacks.
const DEFAULT_BACKGROUND: Rgb = Rgb::from_hex(0x202020);
const DEFAULT_MAIN: Rgb = Rgb::from_hex(0x3599ff);

/// foot's files are INI files too, and have one section's name in common with these.
pub(super) fn is_terminologys(file: &TextFile) -> bool {
    let lines = || {
        file.text()
            .lines()
            .map(|line| names::fold(line.split(['=', ']']).next().unwrap_or_default()))
    };
    let is_foots = |start: String| {
        start.starts_with("regular") || start == "foreground" || start == "background"
    };
    let is_ini = super::file::has_extension(file.path(), "ini");
    lines().any(|start| start == "[normal") || (is_ini && !lines().any(is_foots))
}

pub(super) fn read(file: &TextFile) -> Result<Scheme, Error> {
    let path = file.path();
    let ini = Ini::parse(file)?;
    if let Some(version) =
        ini.get("Main", "version").filter(|version| without_comment(version.text) != "1")
    {
        return Err(
            Error::expected("version 1 of the format", version.text).at_line(path, version.line)
        );
    }

    let background = ini.color("Colors", "bg", None)?.unwrap_or(DEFAULT_BACKGROUND);
    let optional = |key| ini.color("Colors", key, Some(background));
    let required = |section, key| {
        ini.color(section, key, Some(background))?
            .ok_or_else(|| Error::new(format!("[{section}] has no `{key}`")).in_file(path))
    };
    let foreground = required("Normal", "def")?;
    let accent = optional("main")?.unwrap_or(DEFAULT_MAIN);
    let mut ansi = [Rgb::default(); 16];
    for (index, color) in ansi.iter_mut().enumerate() {
        *color = required(if index < 8 { "Normal" } else { "Bright" }, HUES[index % 8])?;
    }
    let metadata = |key| ini.get("Metadata", key).map_or_else(String::new, |v| names::tidy(v.text));
    let name = Some(metadata("name")).filter(|name| !name.is_empty());
    let name = name.unwrap_or_else(|| super::file::stem(path));
    let plain = Scheme::new(name, foreground, background, accent, ansi);
    Ok(Scheme {
        author: metadata("author"),
        license: metadata("license"),
        website: metadata("website"),
        cursor: optional("cursor")?.unwrap_or(plain.cursor),
        selection: optional("selection")?.unwrap_or(plain.selection),
        ..plain
    })
}

#[derive(Clone, Copy)]
struct Value<'a> {
    text: &'a str,
    line: usize,
}

struct Ini<'a> {
    path: &'a Path,
    /// The values, by section and by key as `names::fold` gives it.
    values: HashMap<(&'static str, String), Value<'a>>,
}

impl<'a> Ini<'a> {
    fn parse(file: &'a TextFile) -> Result<Self, Error> {
        let mut ini = Self { path: file.path(), values: HashMap::new() };
        let mut section = None;
        for (text, line) in file.text().lines().map(str::trim).zip(1..) {
            let here = |error: Error| error.at_line(file.path(), line);
            if text.is_empty() || text.starts_with([';', '#']) {
                continue;
            }
            match text.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
                Some((name, _)) => section = Some(known_section(name).map_err(here)?),
                None => ini.insert(section, text, line).map_err(here)?,
            }
        }
        Ok(ini)
    }

    fn insert(
        &mut self,
        section: Option<&'static str>,
        assignment: &'a str,
        line: usize,
    ) -> Result<(), Error> {
        let (Some(section), Some((key, text))) = (section, assignment.split_once(['=', ':']))
        else {
            let expected =
                if section.is_some() { "`key = value`" } else { "a section like [Main]" };
            return Err(Error::expected(expected, assignment));
        };
        // These keys are optional, so a misspelt one would otherwise go unnoticed.
        let folded = names::fold(key);
        let known = folded.starts_with("tab") || COLORS_KEYS.iter().any(|k| names::same(k, key));
        if section == "Colors" && !known {
            let advice = "[Colors] has bg, main, cursor and selection";
            return Err(names::unknown("key", key, COLORS_KEYS, advice));
        }
        match self.values.insert((section, folded), Value { text: unquote(text), line }) {
            Some(Value { line, .. }) => {
                Err(Error::new(format!("`{}` is also set on line {line}", excerpt(key))))
            }
            None => Ok(()),
        }
    }

    fn get(&self, section: &'static str, key: &str) -> Option<Value<'a>> {
        self.values.get(&(section, names::fold(key))).copied()
    }

    /// Reads a colour. One with an alpha channel is blended into `behind`, if that is given.
    fn color(
        &self,
        section: &'static str,
        key: &str,
        behind: Option<Rgb>,
    ) -> Result<Option<Rgb>, Error> {
        let Some(Value { text, line }) = self.get(section, key) else { return Ok(None) };
        let (color, opacity) = split_alpha(without_comment(text));
        match color.parse::<Rgb>() {
            Ok(color) => Ok(Some(behind.map_or(color, |behind| behind.mix(color, opacity)))),
            Err(cause) => {
                let message = format!("[{section}] {key}: {cause}, found `{}`", excerpt(text));
                Err(Error::new(message).at_line(self.path, line))
            }
        }
    }
}

fn known_section(name: &str) -> Result<&'static str, Error> {
    SECTIONS.into_iter().find(|known| names::same(known, name)).ok_or_else(|| {
        names::unknown("section", name, SECTIONS, "this is not a Terminology colour scheme")
    })
}

fn unquote(text: &str) -> &str {
    let text = text.trim();
    let inside = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).map_or(text, str::trim)
}

/// Strips a trailing comment. This is only for colours and numbers, because in a name or a credit
/// `;` and `#` are text.
fn without_comment(text: &str) -> &str {
    let hashes = text.match_indices('#').map(|(at, _)| at);
    let comments = hashes.filter(|&at| text[..at].ends_with(char::is_whitespace));
    unquote(&text[..comments.chain(text.find(';')).min().unwrap_or(text.len())])
}

/// Takes the alpha channel off `#rgba` and `#rrggbbaa`, as an opacity from 0 to 1.
fn split_alpha(text: &str) -> (&str, f32) {
    let (color_length, opaque) = match text.strip_prefix('#').map(str::len) {
        Some(4) => ("#rgb".len(), 15.0),
        Some(8) => ("#rrggbb".len(), 255.0),
        _ => return (text, 1.0),
    };
    let split = text.split_at_checked(color_length).and_then(|(color, alpha)| {
        Some((color, f32::from(u8::from_str_radix(alpha, 16).ok()?) / opaque))
    });
    split.unwrap_or((text, 1.0))
}
