//! Finding out whether a new pane's directory and program can be reached, without waiting for them.
//!
//! Starting a program looks at both, and on a mount that has hung that would freeze every window.
//! So a small process looks first, and the pane starts once that has ended. A thread would not do,
//! since one that is stuck in a mount keeps its whole process from exiting.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::io::{self, Read};
use std::os::fd::{AsFd, BorrowedFd};
use std::path::{Path, PathBuf};
use std::process::{ChildStdout, Stdio};
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags, ppoll};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use rushlight_config::Settings;

use super::children::{Children, Role};
use super::origin::Origin;
use crate::pty::{SpawnError, has_shell_syntax, plain_command};
use crate::session::{Launch, Pane, PaneId, Session};

/// A check that takes longer has stalled. The user is told, and `ctl` no longer waits for it.
const PATIENCE: Duration = Duration::from_secs(2);

/// It asks the file systems what a start will ask them: it enters the directory in `$1`, and opens
/// the first of the other files that can run. It prints something only if the directory fails.
const SCRIPT: &str = r#"
    test -d "$1/." && cd "$1" || { echo failed; exit; }
    shift
    for file; do
        if test -f "$file" && test -x "$file"; then exec <"$file"; exit; fi
    done
"#;

#[derive(Default)]
pub(super) struct Preflight {
    running: Vec<Check>,
    /// The outcomes of the checks that have ended, until their programs start.
    ended: BTreeMap<PaneId, Result<(), SpawnError>>,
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
        launch: &Launch,
        origin: &Origin,
        settings: &Settings,
        children: &mut Children,
    ) -> Result<bool, SpawnError> {
        if let Some(outcome) = self.ended.remove(&pane) {
            return outcome.map(|()| false);
        }
        if self.is_skipped {
            return Ok(false);
        }
        // Making the real command may already look at a file.
        let shell =
            origin.pane_command(&Launch { command: Vec::new(), ..launch.clone() }, settings);
        let program = launch.command.first().map_or(shell.path(), OsString::as_os_str);
        let files = places_of(program, shell.inherited("PATH"));
        // If no check can be started, the program's own start will say what is wrong.
        let Some(check) = Check::start(pane, shell.directory(), &files, children) else {
            return Ok(false);
        };
        self.running.push(check);
        Ok(true)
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
        let mut panes = Vec::new();
        for mut check in self.running.extract_if(.., |check| check.ends_within(Duration::ZERO)) {
            panes.push(check.pane);
            self.ended.insert(check.pane, check.outcome());
        }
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
        self.ended.retain(|&id, _| is_starting(id));
        self.is_skipped = self.is_skipped && session.panes().any(Pane::is_starting);
    }
}

/// The files that a start would try for `program`, in their order.
fn places_of(program: &OsStr, search_path: Option<OsString>) -> Vec<PathBuf> {
    if program.as_encoded_bytes().contains(&b'/') || has_shell_syntax(program) {
        return vec![program.into()];
    }
    let search_path = search_path.unwrap_or_default();
    std::env::split_paths(&search_path).map(|folder| folder.join(program)).collect()
}

/// Dropping it ends its process.
struct Check {
    pane: PaneId,
    directory: PathBuf,
    pid: Pid,
    /// It is readable once the process has no more to ask.
    pipe: ChildStdout,
    /// `None` once it has stalled.
    stalls_at: Option<Instant>,
}

impl Check {
    fn start(
        pane: PaneId,
        directory: Option<&Path>,
        files: &[PathBuf],
        children: &mut Children,
    ) -> Option<Self> {
        let directory = std::path::absolute(directory.unwrap_or(Path::new("."))).ok()?;
        let mut shell = plain_command("/bin/sh".as_ref());
        shell.env_clear().args(["-c", SCRIPT, "rushlight-preflight"]).arg(&directory).args(files);
        let mut child = shell.stdout(Stdio::piped()).spawn().ok()?;
        let pid = Pid::from_raw(child.id() as i32);
        let pipe = child.stdout.take()?;
        children.add(Role::Preflight, child);
        Some(Self { pane, directory, pid, pipe, stalls_at: Some(Instant::now() + PATIENCE) })
    }

    /// A quick failure is left to the start, which can name its cause. After a slow one the start
    /// would wait as long again.
    fn outcome(&mut self) -> Result<(), SpawnError> {
        if self.stalls_at.is_some() || self.pipe.read_exact(&mut [0]).is_err() {
            return Ok(());
        }
        let cause = io::Error::other("its file system has answered late, and with an error");
        Err(SpawnError::Directory { directory: self.directory.clone(), cause })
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

#[cfg(test)]
mod tests {
    use super::*;

    fn passes(directory: &str, has_stalled: bool) -> bool {
        let (pane, mut children) = (PaneId::from_number(1), Children::default());
        let mut check = Check::start(pane, Some(directory.as_ref()), &[], &mut children).unwrap();
        check.stalls_at.take_if(|_| has_stalled);
        check.outcome().is_ok()
    }

    #[test]
    fn only_a_directory_that_has_failed_slowly_is_not_tried_again() {
        assert!(passes("/", true));
        assert!(passes("/dev/null/none", false));
        assert!(!passes("/dev/null/none", true));
    }
}
