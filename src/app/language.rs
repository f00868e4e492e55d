//! Finding and reading the translation for the user's language.

use std::collections::HashMap;
use std::env;
use std::path::{Path, PathBuf};

use rushlight_base::language::{parse_catalog, set_catalog};
use rushlight_config::text_file::TextFile;

use super::failure::report;

/// A faulty translation costs only itself: the interface then stays in English.
pub(super) fn load_translation() {
    let folders = data_folders();
    let files = languages().into_iter().flat_map(|name| {
        folders.iter().map(move |folder| folder.join(format!("rushlight/locale/{name}.po")))
    });
    if let Some(file) = files.into_iter().find(|file| file.is_file()) {
        match read_catalog(&file) {
            Ok(catalog) => set_catalog(catalog),
            Err(cause) => report(format_args!("cannot use the translation: {cause}")),
        }
    }
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

/// From the most wanted, up to English. `de_AT.UTF-8` gives `de_AT` and `de`.
fn languages() -> Vec<String> {
    let list = ["LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"].into_iter().find_map(variable);
    let mut names = Vec::new();
    for locale in list.unwrap_or_default().split(':') {
        let name = locale.split(['.', '@']).next().unwrap_or_default();
        let language = name.split('_').next().unwrap_or_default();
        if matches!(language, "C" | "POSIX" | "en") {
            break;
        }
        names.extend([name, language].map(String::from));
    }
    names.retain(|name| !name.is_empty() && !name.contains('/'));
    names
}

fn data_folders() -> Vec<PathBuf> {
    let own = variable("XDG_DATA_HOME")
        .map(PathBuf::from)
        .or_else(|| Some(env::home_dir()?.join(".local/share")));
    let shared = variable("XDG_DATA_DIRS").unwrap_or("/usr/local/share:/usr/share".into());
    own.into_iter().chain(env::split_paths(&shared)).filter(|folder| folder.is_absolute()).collect()
}

fn read_catalog(path: &Path) -> Result<HashMap<String, String>, String> {
    let file = TextFile::read(path).map_err(|error| error.to_string())?;
    let messages =
        parse_catalog(file.text()).map_err(|cause| format!("{}: {cause}", path.display()))?;
    Ok(messages.into_iter().filter(|(_, translation)| !translation.is_empty()).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEADER: &str = "msgid \"\"\nmsgstr \"Content-Type: text/plain; charset=UTF-8\\n\"\n\n";
    const MESSAGES: &str = "msgid \"Close\"\nmsgstr \"Schließen\"\n\n\
        #, fuzzy\nmsgid \"Copy\"\nmsgstr \"Kopie\"\n\nmsgid \"Paste\"\nmsgstr \"\"\n";

    fn read(text: &str) -> Result<HashMap<String, String>, String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        read_catalog(file.path())
    }

    #[test]
    fn only_finished_messages_count_however_the_file_was_saved() {
        let clean = [HEADER, MESSAGES].concat();
        for text in [
            clean.replace('\n', "\r\n"),
            format!("\u{feff}\n\n{clean}\n\n"),
            clean.replace("\n\n", "\n"),
            clean.replace('\n', " \n"),
            MESSAGES.into(),
            clean,
        ] {
            assert_eq!(read(&text), Ok([("Close".into(), "Schließen".into())].into()), "{text:?}");
        }
    }

    #[test]
    fn a_broken_line_is_named() {
        for line in ["msgid", "msgid \"", "msgstr[x] \"\"", "nonsense", "msgid \"\\"] {
            assert!(read(&format!("{HEADER}{line}\n")).unwrap_err().contains("line 4"), "{line}");
        }
    }
}
