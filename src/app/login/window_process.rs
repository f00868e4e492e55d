//! A window as the supervisor sees it.

use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::account::private_variables;
use super::channel::{Channel, Report, Session};
use super::waiter::Waiter;
use crate::app::failure::Failure;

/// They tie a process to our unit, which a user's programs are no part of.
const UNIT_VARIABLES: [&str; 6] = [
    "NOTIFY_SOCKET",
    "WATCHDOG_PID",
    "WATCHDOG_USEC",
    "INVOCATION_ID",
    "JOURNAL_STREAM",
    "SYSTEMD_EXEC_PID",
];
/// How long a window that is told to end may take to give the display back.
const ENDING_PATIENCE: Duration = Duration::from_secs(5);

/// Dropping it ends the window, and waits for that.
pub(super) struct WindowProcess<'a> {
    process: Child,
    channel: Channel,
    waiter: &'a Waiter,
    /// The terminal of its first pane, and that terminal's type.
    terminal: PathBuf,
    term: String,
}

impl<'a> WindowProcess<'a> {
    /// Returns once it has the display. Without a session it is the greeter. It gets our own flags.
    pub(super) fn open(session: Option<&Session>, waiter: &'a Waiter) -> Result<Self, Failure> {
        let start = || -> io::Result<Self> {
            let (ours, theirs) = UnixStream::pair()?;
            let mut command = Command::new(crate::pty::OWN_PROGRAM);
            let role = if session.is_some() { "session" } else { "greeter" };
            command
                .arg0("rushlight")
                .args(["--login-role", role])
                .args(std::env::args_os().skip(1));
            UNIT_VARIABLES.iter().for_each(|name| _ = command.env_remove(name));
            if session.is_some() {
                private_variables().for_each(|name| _ = command.env_remove(name));
            }
            let process = command.stdout(OwnedFd::from(theirs)).spawn()?;
            drop(command);
            let channel = Channel::new(ours);
            let window =
                Self { process, channel, waiter, terminal: PathBuf::new(), term: String::new() };
            session.map_or(Ok(()), |session| window.channel.send(session))?;
            Ok(window)
        };
        let mut window =
            start().map_err(|cause| Failure::caused("cannot start a window", cause))?;
        match window.next_report() {
            Some(Report::Ready { terminal, term }) => {
                window.terminal = terminal.unwrap_or_default();
                window.term = term;
                waiter.serve_window(window.channel.duplicate().ok(), session.is_none());
                Ok(window)
            }
            Some(Report::Failed(failure)) => Err(failure),
            _ => Err(Failure::caused("cannot start a window", "it ended before it was ready")),
        }
    }

    pub(super) fn terminal(&self) -> &Path {
        &self.terminal
    }

    pub(super) fn term(&self) -> &str {
        &self.term
    }

    /// `None` once the window has ended, or we are to.
    pub(super) fn next_report(&mut self) -> Option<Report> {
        loop {
            if let Some(report) = self.channel.take() {
                return Some(report);
            }
            if self.waiter.must_stop() {
                return None;
            }
            if self.waiter.wait(Some(self.channel.as_fd()), None) {
                self.channel.read().ok()?;
            }
        }
    }

    pub(super) fn has_ended(&mut self) -> bool {
        !matches!(self.process.try_wait(), Ok(None))
    }
}

impl Drop for WindowProcess<'_> {
    fn drop(&mut self) {
        self.waiter.serve_window(None, false);
        if !self.has_ended() {
            _ = kill(Pid::from_raw(self.process.id() as i32), Signal::SIGTERM);
        }
        let deadline = Instant::now() + ENDING_PATIENCE;
        while !self.has_ended() && Instant::now() < deadline {
            self.waiter.wait(None, Some(deadline));
        }
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
