//! What a pane's program is given without any set-up: shell integration, and a richer terminfo entry.
//!
//! Both are files in the user's runtime folder. None of the user's own files is touched.

mod terminfo;

use std::ffi::{OsStr, OsString};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rushlight_config::Settings;

use super::control::address::own_folder;
use crate::pty::Command;

const BASH: &str = include_str!("rushlight.bash");
const ZSH: &str = include_str!("rushlight.zsh");
const FISH: &str = include_str!("rushlight.fish");

/// A program runs as well without these, so a failure is only logged.
pub(super) fn equip(command: &mut Command, settings: &Settings) {
    if settings.shell.terminfo
        && let Err(cause) = add_terminfo(command, &settings.shell.term)
    {
        log::warn!("no private terminfo entry: {cause}");
    }
    if settings.shell.integration
        && let Err(cause) = add_hooks(command)
    {
        log::warn!("no shell integration: {cause}");
    }
}

/// `TERM` stays what every machine knows, so ssh and sudo need nothing of ours.
fn add_terminfo(command: &mut Command, term: &str) -> io::Result<()> {
    // A user who has named another terminal wants just what that entry promises.
    if term != terminfo::NAME {
        return Ok(());
    }
    let others = command.inherited("TERMINFO_DIRS").unwrap_or_default();
    let version: Vec<_> = crate::term::extended_capabilities().collect();
    let folder = folder_for("terminfo", &version)?;
    if std::env::split_paths(&others).next().as_ref() == Some(&folder) {
        return Ok(());
    }
    provide(&folder.join("x").join(term), || terminfo::enriched(&others))?;
    // An empty entry at the end stands for the system's folders.
    command.set_variable("TERMINFO_DIRS", [folder.as_os_str(), &others].join(OsStr::new(":")));
    Ok(())
}

/// Only for a shell that is started to read commands from the terminal in the usual way.
fn add_hooks(command: &mut Command) -> io::Result<()> {
    let is_login = |word: &OsString| word == "-l" || word == "--login";
    if !command.arguments().iter().all(|word| word == "-i" || is_login(word)) {
        return Ok(());
    }
    let script = |name: &str, text: &'static str| -> io::Result<PathBuf> {
        let path = folder_for("shell", &[BASH, ZSH, FISH])?.join(name);
        provide(&path, || Ok(text.into())).map(|()| path)
    };
    match Path::new(command.path()).file_name().and_then(OsStr::to_str) {
        Some("bash") if command.is_login() || command.arguments().iter().any(is_login) => {
            // A login shell ignores --rcfile. In POSIX mode it reads $ENV and nothing else.
            let path = script("rushlight.bash", BASH)?;
            if path.as_os_str().as_encoded_bytes().iter().any(|byte| b"$`\\".contains(byte)) {
                return Err(io::Error::other("bash would expand the script's path"));
            }
            replace_variable(command, "ENV", path);
            command.prepend_arguments(["--posix".into()]);
        }
        Some("bash") => {
            command.prepend_arguments(["--rcfile".into(), script("rushlight.bash", BASH)?.into()])
        }
        Some("zsh") => {
            replace_variable(command, "ZDOTDIR", script("zsh/.zshenv", ZSH)?.with_file_name(""))
        }
        Some("fish") => {
            command.set_variable("RUSHLIGHT_FISH", script("rushlight.fish", FISH)?);
            command.prepend_arguments(["--init-command".into(), "source $RUSHLIGHT_FISH".into()]);
        }
        _ => {}
    }
    Ok(())
}

/// The script puts the user's value back.
fn replace_variable(command: &mut Command, name: &str, value: PathBuf) {
    if let Some(old) = command.inherited(name) {
        command.set_variable(format!("RUSHLIGHT_{name}"), old);
    }
    command.set_variable(name, value);
}

/// The name follows from the contents, so that two releases can run side by side.
fn folder_for(kind: &str, contents: &impl Hash) -> io::Result<PathBuf> {
    let mut hasher = DefaultHasher::new();
    contents.hash(&mut hasher);
    Ok(own_folder()?.join(format!("{kind}-{:08x}", hasher.finish() as u32)))
}

/// It is checked for each pane, since old files in /tmp get cleared away.
fn provide(path: &Path, contents: impl FnOnce() -> io::Result<Vec<u8>>) -> io::Result<()> {
    if path.exists() {
        return Ok(());
    }
    let contents = contents()?;
    let folder = path.with_file_name("");
    std::fs::create_dir_all(&folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(&contents)?;
    file.persist(path)?;
    Ok(())
}
