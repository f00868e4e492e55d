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
use self::translate::Translator;
use rushlight_config::Folders;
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

impl Flags {
    /// Reads the theme that the flags name. `base` is what the settings say without it.
    pub fn translate(&self, base: &Settings) -> Result<Translation, Error> {
        self.translate_in(&SearchPaths::from_environment(), base)
    }

    fn translate_in(
        &self,
        search_paths: &SearchPaths,
        base: &Settings,
    ) -> Result<Translation, Error> {
        let files = search_paths.find(self.theme.as_deref(), self.user_file.as_deref())?;
        let read = |may_run| {
            let folders =
                self.picture_path.iter().cloned().chain(search_paths.picture_folders(&files));
            let mut translator = Translator::new(base, folders.collect());
            let mut reader = Reader::new(may_run);
            files.paths().for_each(|path| reader.read(path, &mut translator));
            (translator, reader)
        };
        let (mut translator, mut reader) = read(base.security.theme_commands);
        let own_folder = search_paths.folders.own_settings().with_file_name("eterm");
        let consent = Consent {
            lines: reader.withheld.clone(),
            content: reader.content.clone().into(),
            allowed_file: own_folder.join(format!("{}.allowed", files.name)),
        };
        let mut question = Some(consent).filter(|it| {
            !it.lines.is_empty() && files.paths().any(|path| search_paths.is_users(path))
        });
        if question.take_if(|it| it.is_given()).is_some() {
            (translator, reader) = read(true);
        }
        question.take_if(|it| it.was_asked());
        let themed = translator.finish();

        translator.begin_flags();
        let mut notes = reader.into_notes();
        self.apply(&mut translator, &mut notes)?;
        let flagged = translator.finish();
        let mut flags = flagged.changes_from(&themed);
        flags.include(translator.written_keys(), &flagged)?;
        let own_file = own_folder.join(files.name + ".toml");
        let layer = ThemeLayer { changes: themed.changes_from(base), own_file, flags };
        Ok(Translation { layer, start: translator.start, notes, question })
    }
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
        search::Files::only(source)
    } else {
        search_paths.find(Some(&source.to_string_lossy()), None)?
    };
    if let Some(path) = files.paths().next() {
        lines::check_theme_file(path)?;
    }
    let mut translator =
        Translator::new(&Settings::default(), search_paths.picture_folders(&files));
    translator.prepare_import();
    let mut reader = Reader::new(run_commands);
    for path in files.paths() {
        reader.read(path, &mut translator);
    }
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
