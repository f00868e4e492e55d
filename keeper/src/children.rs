//! The processes that a keeper has started.

use std::io::{self, ErrorKind, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};

use crate::limits::restore_descriptor_limit;
use crate::program::{Program, exit_code, reset_signals};

#[derive(Default)]
pub(crate) struct Children {
    /// Each with the socket for its exit code, for as long as somebody holds the other end.
    running: Vec<(Child, Option<UnixStream>)>,
}

impl Children {
    /// Returns the process id, and the socket on which the exit code will arrive.
    pub(crate) fn spawn(
        &mut self,
        encoded: &[u8],
        terminal: Option<BorrowedFd<'_>>,
    ) -> io::Result<(u32, UnixStream)> {
        let program = Program::decode(encoded).ok_or(ErrorKind::InvalidInput)?;
        let mut command = Command::new(&program.path);
        // SAFETY: between fork and exec this only makes system calls.
        unsafe {
            command.pre_exec(|| {
                nix::unistd::setsid()?;
                restore_descriptor_limit();
                reset_signals()
            })
        };
        program.configure(&mut command, terminal)?;
        let (ours, theirs) = UnixStream::pair()?;
        let child = command.spawn()?;
        let pid = child.id();
        self.running.push((child, Some(ours)));
        Ok((pid, theirs))
    }

    pub(crate) fn is_running(&self, pid: u32) -> bool {
        self.running.iter().any(|(child, _)| child.id() == pid)
    }

    /// Passes on the exit codes of those that have ended.
    pub(crate) fn reap(&mut self) {
        self.running.retain_mut(|(child, socket)| {
            let Some(status) = child.try_wait().transpose() else { return true };
            if let Some(socket) = socket {
                // Nobody may be listening any more.
                _ = socket.write(&[status.map_or(1, exit_code)]);
            }
            false
        });
    }

    /// The children whose end somebody waits for. A socket is readable once that is over.
    pub(crate) fn awaited(&self) -> impl Iterator<Item = (u32, BorrowedFd<'_>)> {
        self.running
            .iter()
            .filter_map(|(child, socket)| Some((child.id(), socket.as_ref()?.as_fd())))
    }

    pub(crate) fn stop_reporting(&mut self, pid: u32) {
        if let Some((_, socket)) = self.running.iter_mut().find(|(child, _)| child.id() == pid) {
            *socket = None;
        }
    }
}
