//! Scripts at the head of a pane's PATH that start the programs of `console.hand_over` through
//! `rushlight launch`. Watching for such a program instead would race with its taking the display.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fs::{self, DirBuilder, File};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use rushlight_config::shell_quote;

use crate::pty::{Command, find_program};

pub(super) struct StandIns {
    folder: PathBuf,
    names: Vec<String>,
}

/// Beside the socket, and removed with it.
pub(super) fn folder_of(socket: &Path) -> PathBuf {
    socket.with_added_extension("bin")
}

impl StandIns {
    /// Each entry is a program's name, and any arguments that it must have. `None` if none of the
    /// programs is installed.
    pub(super) fn make(socket: &Path, entries: &[String]) -> io::Result<Option<Self>> {
        let mut conditions: BTreeMap<&str, Vec<String>> = BTreeMap::new();
        for mut words in entries.iter().map(|entry| entry.split_whitespace()) {
            if let Some(name) =
                words.next().filter(|it| !it.contains('/') && find_program(it).is_some())
            {
                conditions.entry(name).or_default().push(words.collect::<Vec<_>>().join(" "));
            }
        }
        if conditions.is_empty() {
            return Ok(None);
        }
        let folder = folder_of(socket);
        let executable = crate::app::keep::own_program()?;
        // An earlier owner of the session may have left its own.
        _ = std::fs::remove_dir_all(&folder);
        DirBuilder::new().mode(0o700).create(&folder)?;
        let made = Self { folder, names: conditions.keys().map(|&name| name.into()).collect() };
        for (name, conditions) in conditions {
            let mut words = vec![executable.as_os_str(), "launch".as_ref(), "--on-vt".as_ref()];
            words.extend(["--skip".as_ref(), made.folder.as_os_str()]);
            if conditions.iter().all(|words| !words.is_empty()) {
                words.extend(
                    conditions.iter().flat_map(|it| ["--only-with".as_ref(), OsStr::new(it)]),
                );
            }
            words.extend(["--", name].map(OsStr::new));
            let words: Vec<_> = words.iter().map(|word| shell_quote(word.as_bytes())).collect();
            let mut options = File::options();
            let mut script =
                options.write(true).create_new(true).mode(0o700).open(made.folder.join(name))?;
            writeln!(script, "#!/bin/sh\nexec {} \"$@\"", words.join(" "))?;
        }
        Ok(Some(made))
    }

    pub(super) fn set_variables(&self, program: &mut Command) {
        let rest = std::env::var_os("PATH").unwrap_or_default();
        let folders = [self.folder.clone()].into_iter().chain(std::env::split_paths(&rest));
        if let Ok(path) = std::env::join_paths(folders) {
            program.set_variable("PATH", path);
        }
        // A login shell's profile may set PATH anew, but leaves bash's functions alone.
        for name in &self.names {
            let script = shell_quote(self.folder.join(name).as_os_str().as_bytes());
            let body = format!(
                "if [ -x {script} ]; then {script} \"$@\"; else command {} \"$@\"; fi",
                shell_quote(name.as_bytes())
            );
            program.set_variable(function_variable(name.as_ref()), format!("() {{ {body}; }}"));
        }
    }
}

fn function_variable(name: &OsStr) -> OsString {
    [OsStr::new("BASH_FUNC_"), name, OsStr::new("%%")].join(OsStr::new(""))
}

/// Takes the stand-ins in `folder` out of an environment.
pub(super) fn hide(folder: &Path, variables: &mut Vec<(OsString, OsString)>) {
    let scripts = fs::read_dir(folder).into_iter().flatten().flatten();
    let functions: Vec<_> = scripts.map(|script| function_variable(&script.file_name())).collect();
    variables.retain(|(name, _)| !functions.contains(name));
    for (_, path) in variables.iter_mut().filter(|(name, _)| name == "PATH") {
        let others = std::env::split_paths(path).filter(|it| it != folder);
        *path = std::env::join_paths(others).unwrap_or_default();
    }
}

impl Drop for StandIns {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.folder);
    }
}
