//! Eterm's themes, flags, scripts and escapes, translated into our settings and actions.
//!
//! Nothing here has an effect of its own: whatever it yields can also be written in TOML.

#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]
#![cfg_attr(not(test), deny(clippy::unreachable, clippy::print_stdout, clippy::print_stderr))]

mod commands;
mod consent;
mod escapes;
mod expand;
mod flags;
mod fonts;
mod harmless;
mod lines;
mod notes;
mod script;
mod search;
#[cfg(test)]
mod tests;
mod translate;
mod values;
mod words;

use std::path::Path;

pub use consent::Consent;
pub use escapes::{Order, Origin, translate_escape};
pub use flags::{Flags, help};
pub use notes::{Note, Severity};
pub use translate::Start;

use self::lines::Reader;
use self::search::SearchPaths;
use self::translate::{Purpose, Translator};
use rushlight_config::{Error, Settings, ThemeLayer};

/// The release of Eterm that themes are told they run under.
const VERSION: &str = "0.9.6";

/// The result of translating a theme and flags.
#[derive(Debug)]
pub struct Translation {
    pub layer: ThemeLayer,
    pub start: Start,
    pub notes: Vec<Note>,
    /// What the user has yet to be asked.
    pub question: Option<Consent>,
}

/// Whether `source` is a theme's name, its folder, or a file in Eterm's format.
pub fn is_theme(source: &Path) -> bool {
    if source.is_file() {
        lines::check_theme_file(source).is_ok() || source.ends_with("theme.cfg")
    } else {
        SearchPaths::from_environment().theme_file(&source.to_string_lossy()).is_some()
    }
}

/// Translates a theme into settings, with a note for each line that could not be carried over.
pub fn import(source: &Path, run_commands: bool) -> Result<(Settings, Vec<Note>), Error> {
    let search_paths = SearchPaths::from_environment();
    let files = if source.is_file() {
        Vec::from_iter(std::path::absolute(source).ok())
    } else {
        search_paths.find(Some(&source.to_string_lossy()), None)?
    };
    if let Some(path) = files.first() {
        lines::check_theme_file(path)?;
    }
    let folders = search_paths.picture_folders(&files);
    let translator = Translator::new(&Settings::default(), Purpose::Import, folders);
    let mut reader = Reader::new(translator, run_commands);
    files.iter().for_each(|path| reader.read(path));
    let (translator, notes) = reader.finish();
    Ok((translator.settings(), notes))
}

/// Reads `bytes` as a theme that may run no commands. For fuzzing.
pub fn translate_bytes(bytes: &[u8]) -> (Settings, Vec<Note>) {
    let translator = Translator::new(&Settings::default(), Purpose::Theme, Vec::new());
    let mut reader = Reader::new(translator, false);
    let text = rushlight_config::text_file::decode_legacy(bytes);
    reader.read_text(Path::new("/etc/Eterm/theme.cfg"), &text);
    let (translator, notes) = reader.finish();
    (translator.settings(), notes)
}
