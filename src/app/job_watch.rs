//! Waiting for a job that has moved in among other tabs, once their window has gone.
//!
//! The end of the session says nothing of such a job, and ending the session would end more than it.

use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::time::Duration;

use nix::poll::{PollFd, PollFlags};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::failure::Failure;
use super::signals::{Signals, wait_for};
use crate::pty::ExitWatch;

pub(super) struct JobWatch {
    /// Each program that still runs, with its process id.
    running: Vec<(u32, ExitWatch)>,
    /// That of the last program to end.
    code: u8,
}

impl JobWatch {
    /// Takes each program's process id, with the descriptor that tells of its end.
    pub(super) fn new(programs: impl Iterator<Item = (u32, OwnedFd)>, code: u8) -> Self {
        Self { running: programs.map(|(pid, fd)| (pid, ExitWatch::new(fd))).collect(), code }
    }

    pub(super) fn programs(&self) -> impl Iterator<Item = (u32, BorrowedFd<'_>)> {
        self.running.iter().map(|(pid, exit)| (*pid, exit.as_fd()))
    }

    pub(super) fn code(&self) -> u8 {
        self.code
    }

    /// Returns the job's exit code. SIGTERM ends the job, and other signals only the waiting.
    pub(super) fn await_end(mut self) -> Result<u8, Failure> {
        let signals = Signals::take_over()?;
        while !self.running.is_empty() {
            self.collect_exits(Some(&signals))?;
            if let Some(signal) = signals.termination() {
                if signal == Signal::SIGTERM as u8 {
                    self.hang_up();
                }
                return Ok(128 + signal);
            }
        }
        Ok(self.code)
    }

    /// Sends the signals that closing its panes would.
    pub(super) fn hang_up(&mut self) {
        // The number of a program that has ended may be another's.
        if self.collect_exits(None).is_ok() {
            for &(pid, _) in &self.running {
                for signal in [Signal::SIGHUP, Signal::SIGCONT] {
                    _ = kill(Pid::from_raw(pid as i32), signal);
                }
            }
        }
    }

    /// Forgets the programs that have ended. With `signals`, it first waits for an end or a signal.
    fn collect_exits(&mut self, signals: Option<&Signals>) -> Result<(), Failure> {
        let watched = self.programs().map(|(_, fd)| fd).chain(signals.map(AsFd::as_fd));
        let mut fds: Vec<_> = watched.map(|fd| PollFd::new(fd, PollFlags::POLLIN)).collect();
        wait_for(&mut fds, signals.is_none().then_some(Duration::ZERO))?;
        let ready: Vec<_> = fds.iter().map(|fd| fd.any() == Some(true)).collect();
        for ((pid, mut exit), is_ready) in std::mem::take(&mut self.running).into_iter().zip(ready)
        {
            if is_ready && let Some(code) = exit.check(pid) {
                self.code = code;
            } else {
                self.running.push((pid, exit));
            }
        }
        Ok(())
    }
}
