//! Eterm's themes, flags, scripts and escapes, translated into our settings and actions.
//!
//! Nothing here has an effect of its own: whatever it yields can also be written in TOML.

#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]
#![cfg_attr(not(test), deny(clippy::unreachable, clippy::print_stdout, clippy::print_stderr))]

mod commands;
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

pub use escapes::{Order, Origin, translate_escape};
pub use flags::{Flags, help};
pub use notes::{Note, Severity};
pub use translate::Start;

use self::lines::Reader;
use self::search::Places;
use self::translate::Translator;
use rushlight_config::Folders;
use rushlight_config::{Error, Settings, ThemeLayer};

/// The release of Eterm that themes are told they run under.
const VERSION: &str = "0.9.6";

/// What a theme and flags come to.
#[derive(Debug)]
pub struct Translation {
    pub layer: ThemeLayer,
    pub start: Start,
    pub notes: Vec<Note>,
}

impl Flags {
    /// Reads the theme that the flags name. `base` is what the settings say without it.
    pub fn translate(&self, base: &Settings) -> Result<Translation, Error> {
        self.translate_in(&Places::from_environment(), base)
    }

    fn translate_in(&self, places: &Places, base: &Settings) -> Result<Translation, Error> {
        let files = places.find(self.theme.as_deref(), self.user_file.as_deref())?;
        let folders = self.picture_path.iter().cloned().chain(places.picture_folders(&files));
        let mut translator = Translator::new(base, folders.collect());
        let mut reader = Reader::new(base.security.theme_commands);
        files.paths().for_each(|path| reader.read(path, &mut translator));
        let themed = translator.finish();

        translator.follow_user();
        let mut notes = reader.into_notes();
        self.apply(&mut translator, &mut notes)?;
        let flagged = translator.finish();
        let mut flags = flagged.changes_from(&themed);
        flags.include(translator.written_keys(), &flagged)?;
        let own_file =
            places.folders.own_settings().with_file_name("eterm").join(files.name + ".toml");
        let layer = ThemeLayer { changes: themed.changes_from(base), own_file, flags };
        Ok(Translation { layer, start: translator.start, notes })
    }
}

/// Whether `source` is a theme's name, its folder, or a file in Eterm's format.
pub fn is_theme(source: &Path) -> bool {
    match source.is_file() {
        true => lines::check_theme_file(source).is_ok() || source.ends_with("theme.cfg"),
        false => Places::from_environment().theme_file(&source.to_string_lossy()).is_some(),
    }
}

/// The settings that a theme stands for, with all that they lack of it.
pub fn import(source: &Path, run_commands: bool) -> Result<(Settings, Vec<Note>), Error> {
    let places = Places::from_environment();
    let files = match source.is_file() {
        true => search::Files::only(source),
        false => places.find(Some(&source.to_string_lossy()), None)?,
    };
    files.paths().take(1).try_for_each(lines::check_theme_file)?;
    let mut translator = Translator::new(&Settings::default(), places.picture_folders(&files));
    translator.prepare_import();
    let mut reader = Reader::new(run_commands);
    files.paths().for_each(|path| reader.read(path, &mut translator));
    Ok((translator.finish(), reader.into_notes()))
}

/// Reads `bytes` as a theme that may run no commands. For fuzzing.
pub fn translate_bytes(bytes: &[u8]) -> (Settings, Vec<Note>) {
    let mut translator = Translator::new(&Settings::default(), Vec::new());
    let mut reader = Reader::new(false);
    let path = Folders::from_environment().etc.join("Eterm/theme.cfg");
    reader.read_text(&path, &rushlight_config::text_file::decode_legacy(bytes), &mut translator);
    (translator.finish(), reader.into_notes())
}
