//! A scheme from a file: Terminology's, or another terminal's theme.

use std::path::Path;

use super::{Scheme, eet, ini};
use crate::foreign::{Entry, Syntax, ThemeColors, is_binary_property_list, iterm};
use crate::text_file::{TextFile, read_bytes, read_start};
use crate::{Error, names};

/// A file's name is its scheme's, without one of these.
const EXTENSIONS: [&str; 14] = [
    "ini",
    "conf",
    "toml",
    "itermcolors",
    "json",
    "yaml",
    "yml",
    "xresources",
    "xrdb",
    "theme",
    "txt",
    "cfg",
    "eet",
    "edj",
];

const MAX_THEME_BYTES: u64 = 64 << 20;

pub(super) fn read(path: &Path) -> Result<Scheme, Error> {
    let is_theme = has_extension(path, "edj") && path.is_file();
    let bytes = if is_theme {
        // A theme holds pictures, and so is larger than any text that we read.
        read_start(path, MAX_THEME_BYTES).map_err(|cause| Error::new(cause).in_file(path))?
    } else {
        read_bytes(path)?
    };
    if is_theme || has_extension(path, "eet") || eet::is_eet(&bytes) {
        return eet::read(&bytes, stem(path)).map_err(|error| error.in_file(path));
    }
    if is_binary_property_list(&bytes) {
        return from_entries(iterm::entries(&bytes).map_err(|error| error.in_file(path))?, path);
    }
    let file = TextFile::from_bytes(&bytes, path)?;
    if ini::is_terminologys(&file) {
        return ini::read(&file);
    }
    from_entries(Syntax::of(file.text()).entries(&file)?, path)
}

fn from_entries(mut entries: Vec<Entry>, path: &Path) -> Result<Scheme, Error> {
    ThemeColors::renumber(&mut entries);
    // A file of foot's with colours for both kinds of desktop counts as its dark one.
    let is_light = |entry: &Entry| names::fold(&entry.key).starts_with("colorslight.");
    if entries.iter().any(|entry| names::fold(&entry.key).starts_with("colorsdark.")) {
        entries.retain(|entry| !is_light(entry));
    }
    let mut colors = ThemeColors::default();
    for entry in &entries {
        colors.take(entry).map_err(|cause| entry.fault(cause, path))?;
    }
    complete(&colors, stem(path)).map_err(|error| error.in_file(path))
}

/// The palette may be left out whole, or its bright half. A gap in it is more likely a mistake.
fn complete(colors: &ThemeColors, name: String) -> Result<Scheme, Error> {
    if *colors == ThemeColors::default() {
        return Err(Error::new("it holds no colours in any format that is known"));
    }
    let lacks = |what: &str| Error::new(format!("it has no {what}"));
    let foreground = colors.foreground.ok_or_else(|| lacks("foreground colour"))?;
    let background = colors.background.ok_or_else(|| lacks("background colour"))?;
    let mut ansi = Scheme::for_background(background).ansi;
    if colors.ansi.iter().any(Option::is_some) {
        let has_brights = colors.ansi[8..].iter().any(Option::is_some);
        for (index, color) in ansi.iter_mut().enumerate() {
            let given = colors.ansi[if has_brights { index } else { index % 8 }];
            *color = given.ok_or_else(|| lacks(&format!("colour {index}")))?;
        }
    }
    let blues = [ansi[4], ansi[12], foreground];
    let accent = blues.into_iter().find(|it| it.contrast(background) >= 3.0).unwrap_or(foreground);
    let plain = Scheme::new(name, foreground, background, accent, ansi);
    Ok(Scheme {
        cursor: colors.cursor.unwrap_or(foreground),
        cursor_text: colors.cursor_text,
        selection: colors.selection.unwrap_or(plain.selection),
        selection_text: colors.selection_text,
        ..plain
    })
}

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

pub(super) fn has_known_extension(path: &Path) -> bool {
    EXTENSIONS.iter().any(|extension| has_extension(path, extension))
}

/// Ghostty's themes have no extension, and their names may have a dot.
pub(super) fn stem(path: &Path) -> String {
    let name = if has_known_extension(path) { path.file_stem() } else { path.file_name() };
    names::tidy(&name.unwrap_or_default().to_string_lossy())
}
