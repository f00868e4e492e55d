//! Scripts at the head of a pane's PATH that start the programs of `console.hand_over` through
//! `rushlight launch`. Watching for such a program instead would race with its taking the display.

use std::ffi::{OsStr, OsString};
use std::fs::{self, DirBuilder, File};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use rushlight_config::shell_quote;

use crate::pty::find_program;

pub(super) struct StandIns {
    folder: PathBuf,
}

/// Beside the socket, and removed with it.
pub(super) fn folder_of(socket: &Path) -> PathBuf {
    socket.with_added_extension("bin")
}

impl StandIns {
    /// `None` if none of the programs is installed.
    pub(super) fn make(socket: &Path, names: &[String]) -> io::Result<Option<Self>> {
        let is_installed = |name: &&String| !name.contains('/') && find_program(name).is_some();
        let names: Vec<_> = names.iter().filter(is_installed).collect();
        if names.is_empty() {
            return Ok(None);
        }
        let (folder, executable) = (folder_of(socket), installed_path(&std::env::current_exe()?));
        DirBuilder::new().mode(0o700).create(&folder)?;
        let made = Self { folder };
        for name in names {
            let [executable, folder, program] =
                [executable.as_os_str(), made.folder.as_os_str(), OsStr::new(name)]
                    .map(|word| shell_quote(word.as_bytes()));
            let mut script = File::options()
                .write(true)
                .create(true)
                .truncate(true)
                .mode(0o700)
                .open(made.folder.join(name))?;
            writeln!(
                script,
                "#!/bin/sh\nexec {executable} launch --skip {folder} -- {program} \"$@\""
            )?;
        }
        Ok(Some(made))
    }

    pub(super) fn search_path(&self) -> Option<OsString> {
        let rest = std::env::var_os("PATH")?;
        std::env::join_paths([self.folder.clone()].into_iter().chain(std::env::split_paths(&rest)))
            .ok()
    }
}

/// Once an upgrade has replaced the program's file, the kernel marks the name that it reports.
fn installed_path(running: &Path) -> PathBuf {
    let name = running.as_os_str().as_bytes();
    OsStr::from_bytes(name.strip_suffix(b" (deleted)").unwrap_or(name)).into()
}

impl Drop for StandIns {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.folder);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_script_names_the_program_also_after_an_upgrade() {
        for running in ["/usr/bin/rushlight", "/usr/bin/rushlight (deleted)"] {
            assert_eq!(installed_path(running.as_ref()), Path::new("/usr/bin/rushlight"));
        }
    }
}
