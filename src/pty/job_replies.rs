//! Replies that only one job may read, since they hold line ends and text that output chose.
//!
//! Whatever lies in a terminal's input when a job ends goes to the shell. So a reply is handed
//! over only while the job waits for input, one at a time, and is taken back if it is not read.

use std::collections::VecDeque;
use std::fs::File;
use std::io::Write;
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::time::{Duration, Instant};

use nix::libc;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::termios::{FlushArg, LocalFlags, tcflush, tcgetattr};
use nix::unistd::ttyname;

use super::ProcessProbe;
use super::outbox::MAX_QUEUED_REPLIES;
use crate::session::Processes;

nix::ioctl_read_bad!(count_unread, libc::FIONREAD, libc::c_int);

/// While the job does not read, the time between two looks doubles from the first to the second.
const PAUSES: (Duration, Duration) = (Duration::from_millis(1), Duration::from_millis(250));
/// The kernel holds 4,095 bytes of input, so a longer reply goes in pieces.
const PIECE_BYTES: usize = 2048;

#[derive(Default)]
pub(super) struct JobReplies {
    job: u32,
    pieces: VecDeque<Vec<u8>>,
    bytes: usize,
    /// A piece has been handed over, and may not have been read yet.
    is_offering: bool,
    pause: Duration,
    next_look: Option<Instant>,
}

impl JobReplies {
    pub(super) fn push(&mut self, job: u32, replies: Vec<String>, now: Instant) {
        if job != self.job {
            *self = Self { job, is_offering: self.is_offering, ..Self::default() };
        }
        for reply in replies {
            if self.bytes < MAX_QUEUED_REPLIES {
                self.bytes += reply.len();
                self.pieces.extend(reply.as_bytes().chunks(PIECE_BYTES).map(Vec::from));
            }
        }
        self.next_look.get_or_insert(now);
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.next_look
    }

    pub(super) fn offer(
        &mut self,
        mut master: &File,
        slave: &OwnedFd,
        probe: &ProcessProbe,
        now: Instant,
    ) {
        let has_left = probe.foreground() != Some(self.job);
        let has_unread = has_unread_input(slave);
        if has_left {
            if self.is_offering && has_unread {
                _ = tcflush(slave, FlushArg::TCIFLUSH);
            }
            *self = Self::default();
            return;
        }
        self.is_offering &= has_unread;
        self.pause = (self.pause * 2).clamp(PAUSES.0, PAUSES.1);
        if !has_unread
            && !self.pieces.is_empty()
            && is_ready_to_read(slave, probe)
            && let Some(piece) = self.pieces.pop_front()
        {
            self.bytes -= piece.len();
            self.is_offering = master.write_all(&piece).is_ok();
        }
        if self.is_offering {
            self.pause = PAUSES.0;
        }
        let has_work = self.is_offering || !self.pieces.is_empty();
        self.next_look = has_work.then(|| now + self.pause);
    }
}

fn has_unread_input(slave: &OwnedFd) -> bool {
    // Polling has the kernel finish moving what was written, which it otherwise does a little later.
    let mut fds = [PollFd::new(slave.as_fd(), PollFlags::POLLIN)];
    _ = poll(&mut fds, PollTimeout::ZERO);
    let mut count = 0;
    // SAFETY: the descriptor is open, and the ioctl writes one integer.
    unsafe { count_unread(slave.as_raw_fd(), &mut count) }.is_err() || count > 0
}

/// Whether the foreground job waits for input, and is neither a shell nor a way to one.
fn is_ready_to_read(slave: &OwnedFd, probe: &ProcessProbe) -> bool {
    let (Ok(modes), Ok(terminal)) = (tcgetattr(slave), ttyname(slave)) else { return false };
    let Some(job) = probe.foreground_family() else { return false };
    // An echo would be read as output, and a reader of lines would leave the reply's end behind.
    !modes.local_flags.intersects(LocalFlags::ECHO | LocalFlags::ICANON)
        && job.iter().any(|process| process.awaits_input(&terminal))
        && job.iter().all(|it| !it.is_interactive_shell() && it.keeps_input_to_itself(&terminal))
}
