//! The processes that we have started.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Seek, Write};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::process::Child;

use nix::sys::memfd::{MFdFlags, memfd_create};
use rushlight_backends::SurfaceId;

use crate::pty::{Command, Pty, SpawnError, detached_command, exit_code};
use crate::term::Dimensions;

/// Helpers that may run at once. A bell command that never ends cannot pile up past this.
const MAX_HELPERS: usize = 64;

/// A new pane must leave this many descriptors, so that the window can still resize, paste and save.
const SPARE_DESCRIPTORS: usize = 12;

#[derive(Default)]
pub(super) struct Children {
    /// Kept until reaped, also after the pane has closed.
    running: Vec<(Role, Child)>,
}

#[derive(Clone)]
pub(super) enum Role {
    /// With its process id.
    Pane(u32),
    /// With its window and its name, to report a failure by.
    Helper(SurfaceId, OsString),
    /// Its exit code is its own child's, and no failure.
    Window,
    /// It runs a program on the VT, which has the display for as long.
    Borrower,
    Keeper,
    Preflight,
}

impl Children {
    pub(super) fn spawn(&mut self, command: &Command, size: Dimensions) -> Result<Pty, SpawnError> {
        let (pty, child) = Pty::spawn(command, size)?;
        self.running.push((Role::Pane(child.id()), child));
        Ok(pty)
    }

    pub(super) fn add(&mut self, role: Role, child: Child) {
        self.running.push((role, child));
    }

    pub(super) fn has_borrower(&self) -> bool {
        self.running.iter().any(|(role, _)| matches!(role, Role::Borrower))
    }

    pub(super) fn run_detached(
        &mut self,
        role: Role,
        words: &[OsString],
        input: Option<&[u8]>,
        token: Option<&str>,
    ) -> Result<(), String> {
        let Some((program, arguments)) = words.split_first() else { return Ok(()) };
        let refusal = |cause: io::Error| format!("Cannot run {}: {cause}", program.display());
        let helpers = self
            .running
            .iter()
            .filter(|(role, _)| !matches!(role, Role::Pane(_) | Role::Keeper | Role::Preflight));
        if helpers.count() >= MAX_HELPERS {
            return Err(refusal(io::Error::other(format!(
                "{MAX_HELPERS} helpers are still running"
            ))));
        }
        let mut command = detached_command(program);
        command.args(arguments).envs(token.map(|token| ("XDG_ACTIVATION_TOKEN", token)));
        if let Some(input) = input {
            // A pipe would have us wait for a slow reader.
            command.stdin(in_memory(input).map_err(refusal)?);
        }
        self.add(role, command.spawn().map_err(refusal)?);
        Ok(())
    }

    /// Those that have ended, with the exit codes.
    pub(super) fn reap(&mut self) -> Vec<(Role, u8)> {
        let mut ended = Vec::new();
        self.running.retain_mut(|(role, child)| {
            let Some(status) = child.try_wait().transpose() else { return true };
            ended.push((role.clone(), status.map_or(1, exit_code)));
            false
        });
        ended
    }
}

/// To be held while a pane is opened, so that it fails if it would leave too few.
pub(super) fn hold_spare_descriptors() -> Result<Vec<OwnedFd>, SpawnError> {
    let held: io::Result<_> =
        (0..SPARE_DESCRIPTORS).map(|_| io::stderr().as_fd().try_clone_to_owned()).collect();
    held.map_err(SpawnError::Descriptors)
}

/// A file that is on no disk, since screens hold secrets.
pub(super) fn in_memory(contents: &[u8]) -> io::Result<File> {
    let mut file = File::from(memfd_create(c"rushlight-text", MFdFlags::MFD_CLOEXEC)?);
    file.write_all(contents)?;
    file.rewind()?;
    Ok(file)
}

/// The name by which our children can open such a file.
pub(super) fn path_for_children(file: &File) -> String {
    format!("/proc/{}/fd/{}", std::process::id(), file.as_raw_fd())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_helper_too_many_is_refused() {
        let mut children = Children::default();
        let mut run = || children.run_detached(Role::Window, &["true".into()], None, None);
        (0..MAX_HELPERS).try_for_each(|_| run()).unwrap();
        assert_eq!(run().unwrap_err(), "Cannot run true: 64 helpers are still running");
        children.running.iter_mut().for_each(|(_, child)| _ = child.wait());
    }

    #[test]
    fn a_helpers_words_never_pass_through_a_shell() {
        let mut children = Children::default();
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("$(echo a); echo b");
        children
            .run_detached(Role::Window, &["touch".into(), file.clone().into()], None, None)
            .unwrap();
        children.running[0].1.wait().unwrap();
        assert!(file.exists());
    }
}
