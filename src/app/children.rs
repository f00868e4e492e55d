//! The processes that we have started.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{self, Seek, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};

use nix::errno::Errno;
use nix::sys::signal::killpg;
use nix::unistd::Pid;

use crate::pty::{Process, ProcessProbe, Program, Pty, SpawnError, detached_command, exit_code};
use crate::term::Dimensions;
use crate::ui::{JobKind, PaneId, Processes};

/// Helpers that may run at once. A bell command that never ends cannot pile up past this.
const MAX_HELPERS: usize = 64;

/// A new pane must leave this many descriptors, so that the window can still resize, paste and save.
const SPARE_DESCRIPTORS: usize = 12;

#[derive(Default)]
pub(super) struct Children {
    pub(super) ptys: BTreeMap<PaneId, Pty>,
    /// Kept until reaped, also after the pane has closed.
    running: Vec<(Role, Child)>,
}

#[derive(Clone)]
pub(super) enum Role {
    Pane(PaneId),
    /// With its name, to report a failure by.
    Helper(OsString),
    /// Its exit code is its own child's, and no failure.
    Window,
    /// It runs a program on the VT, which has the display for as long.
    Borrower,
}

impl Children {
    pub(super) fn spawn(
        &mut self,
        pane: PaneId,
        program: &Program,
        size: Dimensions,
    ) -> Result<ProcessProbe, SpawnError> {
        let _spare = self.hold_spare_descriptors().map_err(SpawnError::Descriptors)?;
        let (pty, child) = Pty::spawn(program, size)?;
        let probe = pty.probe();
        self.ptys.insert(pane, pty);
        self.running.push((Role::Pane(pane), child));
        Ok(probe)
    }

    /// For the greeter, whose terminal the supervisor uses.
    pub(super) fn open_bare(
        &mut self,
        pane: PaneId,
        program: &Program,
        size: Dimensions,
    ) -> Result<ProcessProbe, SpawnError> {
        let pty = Pty::without_program(program, size)?;
        Ok(self.ptys.entry(pane).or_insert(pty).probe())
    }

    pub(super) fn terminals(&self) -> Vec<PathBuf> {
        self.ptys.values().filter_map(Pty::path).collect()
    }

    pub(super) fn add_borrower(&mut self, child: Child) {
        self.running.push((Role::Borrower, child));
    }

    pub(super) fn has_borrower(&self) -> bool {
        self.running.iter().any(|(role, _)| matches!(role, Role::Borrower))
    }

    fn hold_spare_descriptors(&self) -> io::Result<Vec<OwnedFd>> {
        let Some(pty) = self.ptys.values().next() else { return Ok(Vec::new()) };
        (0..SPARE_DESCRIPTORS).map(|_| pty.as_fd().try_clone_to_owned()).collect()
    }

    pub(super) fn unsent_bytes(&self) -> usize {
        self.ptys.values().map(Pty::unsent_bytes).sum()
    }

    pub(super) fn run_detached(
        &mut self,
        role: Role,
        words: &[OsString],
        input: Option<&[u8]>,
    ) -> Result<(), String> {
        let Some((program, arguments)) = words.split_first() else { return Ok(()) };
        let child =
            match self.running.iter().filter(|(role, _)| !matches!(role, Role::Pane(_))).count() {
                MAX_HELPERS.. => {
                    Err(io::Error::other(format!("{MAX_HELPERS} helpers are still running")))
                }
                _ => standard_input(input).and_then(|input| {
                    let mut command = detached_command(program);
                    if matches!(role, Role::Window) {
                        command.arg0("rushlight");
                    }
                    command.args(arguments).stdin(input).spawn()
                }),
            };
        self.running.push((
            role,
            child.map_err(|cause| format!("Cannot run {}: {cause}", program.display()))?,
        ));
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

/// A file and not a pipe, which a slow reader would have us wait on.
fn standard_input(input: Option<&[u8]>) -> io::Result<Stdio> {
    let Some(input) = input else { return Ok(Stdio::null()) };
    let mut file = tempfile::tempfile()?;
    file.write_all(input)?;
    file.rewind()?;
    Ok(file.into())
}

impl Processes for ProcessProbe {
    fn directory(&self, named: Option<(&str, &Path)>) -> Option<PathBuf> {
        self.directory(named)
    }

    fn job(&self) -> Option<String> {
        self.job()
    }

    fn job_command(&self) -> Vec<OsString> {
        self.job_command()
    }

    fn work(&self) -> Vec<String> {
        self.work()
    }

    fn foreground(&self) -> Option<u32> {
        self.foreground()
    }

    fn job_kind(&self, job: u32) -> JobKind {
        match Process::of(job) {
            Some(leader) if leader.is_interactive_shell() => JobKind::Shell,
            _ if killpg(Pid::from_raw(job as i32), None) == Err(Errno::ESRCH) => JobKind::Ended,
            _ => JobKind::Other,
        }
    }

    fn reads_whole_lines(&self) -> bool {
        self.reads_whole_lines()
    }

    fn foreground_belongs_to(&self, user: u32) -> bool {
        self.foreground_belongs_to(user)
    }

    fn runs_vlock(&self) -> bool {
        self.runs_vlock()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_helper_too_many_is_refused() {
        let mut children = Children::default();
        let mut run = || children.run_detached(Role::Window, &["true".into()], None);
        (0..MAX_HELPERS).try_for_each(|_| run()).unwrap();
        assert_eq!(run().unwrap_err(), "Cannot run true: 64 helpers are still running");
        children.running.iter_mut().for_each(|(_, child)| _ = child.wait());
    }

    #[test]
    fn a_helpers_words_never_pass_through_a_shell() {
        let mut children = Children::default();
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("$(echo a); echo b");
        children.run_detached(Role::Window, &["touch".into(), file.clone().into()], None).unwrap();
        children.running[0].1.wait().unwrap();
        assert!(file.exists());
    }
}
