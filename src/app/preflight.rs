//! Finding out whether a new pane's directory and program can be reached, without waiting for them.
//!
//! Starting a program looks at both, and on a mount that has hung that would freeze every window.
//! So a small process looks first, and the pane starts once that has ended. A thread would not do,
//! since one that is stuck in a mount keeps its whole process from exiting.

use std::os::fd::{AsFd, BorrowedFd};
use std::path::{Path, PathBuf};
use std::process::{ChildStdout, Stdio};
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags, ppoll};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::children::{Children, Role};
use crate::pty::{Command, plain_command};
use crate::session::{Pane, PaneId, Session};

/// A check that takes longer has stalled. The user is told, and `ctl` no longer waits for it.
const PATIENCE: Duration = Duration::from_secs(2);

/// It asks the file systems what a start will ask them. Only the waiting counts, not the answers.
const SCRIPT: &str = r#"test -d "$1/."; cd "$1"; command -v -- "$2" >&2"#;

#[derive(Default)]
pub(super) struct Preflight {
    running: Vec<Check>,
    /// The panes whose checks have ended, until their programs start.
    passed: Vec<PaneId>,
    is_skipped: bool,
}

impl Preflight {
    /// For the first panes of a process, which has nothing yet that could freeze.
    pub(super) fn skip_first_panes(&mut self) {
        self.is_skipped = true;
    }

    /// Whether the pane's program must wait for a check. It is then started later.
    pub(super) fn defers_start(
        &mut self,
        pane: PaneId,
        command: &Command,
        children: &mut Children,
    ) -> bool {
        if self.is_skipped || self.passed.contains(&pane) {
            return false;
        }
        // If no check can be started, the program's own start will say what is wrong.
        let Some(check) = Check::start(pane, command, children) else { return false };
        self.running.push(check);
        true
    }

    /// One is readable when its check has ended.
    pub(super) fn wake_fds(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.running.iter().map(|check| check.pipe.as_fd())
    }

    /// When the next check will have stalled.
    pub(super) fn deadline(&self) -> Option<Instant> {
        self.running.iter().filter_map(|check| check.stalls_at).min()
    }

    /// Whether a pane is about to start.
    pub(super) fn is_busy(&self) -> bool {
        self.deadline().is_some()
    }

    /// Returns once every check has ended or stalled.
    pub(super) fn wait(&self) {
        for check in &self.running {
            if let Some(stalls_at) = check.stalls_at {
                check.ends_within(stalls_at.saturating_duration_since(Instant::now()));
            }
        }
    }

    /// The panes whose start was deferred, once they need wait no longer.
    pub(super) fn take_startable_panes(&mut self) -> Vec<PaneId> {
        let ended = self.running.extract_if(.., |check| check.ends_within(Duration::ZERO));
        let panes: Vec<_> = ended.map(|check| check.pane).collect();
        self.passed.extend(&panes);
        panes
    }

    /// The panes whose checks have stalled since the last call, each with its directory.
    pub(super) fn take_stalled_panes(&mut self, now: Instant) -> Vec<(PaneId, PathBuf)> {
        let mut stalled = Vec::new();
        for check in &mut self.running {
            if check.stalls_at.take_if(|at| *at <= now).is_some() {
                stalled.push((check.pane, check.directory.clone()));
            }
        }
        stalled
    }

    /// Forgets the panes that have started, closed or moved away.
    pub(super) fn follow_panes(&mut self, session: &Session) {
        let is_starting = |id| session.pane(id).is_some_and(Pane::is_starting);
        self.running.retain(|check| is_starting(check.pane));
        self.passed.retain(|&id| is_starting(id));
        self.is_skipped = self.is_skipped && session.panes().any(Pane::is_starting);
    }
}

/// Dropping it ends its process.
struct Check {
    pane: PaneId,
    directory: PathBuf,
    pid: Pid,
    /// Nothing is written to it, and it closes when the process ends.
    pipe: ChildStdout,
    /// `None` once it has stalled.
    stalls_at: Option<Instant>,
}

impl Check {
    fn start(pane: PaneId, command: &Command, children: &mut Children) -> Option<Self> {
        let directory = std::path::absolute(command.directory().unwrap_or(Path::new("."))).ok()?;
        let mut shell = plain_command("/bin/sh".as_ref());
        shell.args(["-c", SCRIPT, "rushlight-preflight"]).arg(&directory).arg(command.path());
        shell.env_clear().envs(command.inherited("PATH").map(|folders| ("PATH", folders)));
        let mut child = shell.stdout(Stdio::piped()).spawn().ok()?;
        let pid = Pid::from_raw(child.id() as i32);
        let pipe = child.stdout.take()?;
        children.add(Role::Preflight, child);
        Some(Self { pane, directory, pid, pipe, stalls_at: Some(Instant::now() + PATIENCE) })
    }

    fn ends_within(&self, patience: Duration) -> bool {
        let mut fds = [PollFd::new(self.pipe.as_fd(), PollFlags::POLLIN)];
        ppoll(&mut fds, Some(patience.into()), None).is_ok_and(|count| count > 0)
    }
}

impl Drop for Check {
    fn drop(&mut self) {
        // One that has ended may have been reaped, and its number may be another's.
        if !self.ends_within(Duration::ZERO) {
            _ = kill(self.pid, Signal::SIGKILL);
        }
    }
}
