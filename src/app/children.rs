//! The processes that we have started.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Child;

use crate::pty::{ProcessProbe, Program, Pty, SpawnError, detached_command, exit_code};
use crate::term::Dimensions;
use crate::ui::{PaneId, Processes};

/// Helpers that may run at once. A bell command that never ends cannot pile up past this.
const MAX_HELPERS: usize = 64;

#[derive(Default)]
pub(super) struct Children {
    pub(super) ptys: BTreeMap<PaneId, Pty>,
    /// Kept until reaped, also after the pane has closed. A helper has no pane.
    running: Vec<(Option<PaneId>, Child)>,
}

impl Children {
    pub(super) fn spawn(
        &mut self,
        pane: PaneId,
        program: &Program,
        size: Dimensions,
    ) -> Result<ProcessProbe, SpawnError> {
        let (pty, child) = Pty::spawn(program, size)?;
        let probe = pty.probe();
        self.ptys.insert(pane, pty);
        self.running.push((Some(pane), child));
        Ok(probe)
    }

    pub(super) fn run_helper(&mut self, words: &[OsString]) -> Result<(), String> {
        let Some((program, arguments)) = words.split_first() else { return Ok(()) };
        let child = match self.running.iter().filter(|(pane, _)| pane.is_none()).count() {
            MAX_HELPERS.. => {
                Err(io::Error::other(format!("{MAX_HELPERS} helpers are still running")))
            }
            _ => detached_command(program).args(arguments).spawn(),
        };
        self.running.push((
            None,
            child.map_err(|cause| format!("Cannot run {}: {cause}", program.display()))?,
        ));
        Ok(())
    }

    /// The panes whose programs have ended, with the exit codes.
    pub(super) fn reap(&mut self) -> Vec<(PaneId, u8)> {
        let mut ended = Vec::new();
        self.running.retain_mut(|(pane, child)| {
            let Some(status) = child.try_wait().transpose() else { return true };
            ended.extend(pane.map(|pane| (pane, status.map_or(1, exit_code))));
            false
        });
        ended
    }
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
}
