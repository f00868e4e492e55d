//! A small process that gives the VT back, however the terminal ends.
//!
//! It sleeps on a pipe. A byte means an orderly exit; the end of the pipe means a crash or a kill.

use std::ffi::CStr;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::time::Duration;

use nix::errno::Errno;
use nix::fcntl::OFlag;
use nix::libc;
use nix::sys::prctl;
use nix::sys::signal::SigSet;
use nix::sys::wait::{WaitStatus, waitpid};
use nix::unistd::{self, ForkResult, Pid};

use super::tty::{Saved, Tty, poll_until};
use crate::choice::process_status;

/// Unlike the terminal's, so that `killall -9 rushlight` spares the guardian.
const NAME: &CStr = c"vt-guardian";
/// How long a dying terminal may take to let go of the display.
const DEATH_PATIENCE: Duration = Duration::from_secs(2);

pub(super) struct Guardian {
    pid: Pid,
    pipe: File,
}

impl Guardian {
    pub(super) fn start(tty: &Tty, saved: Saved) -> nix::Result<Self> {
        let (reader, writer) = unistd::pipe2(OFlag::O_CLOEXEC)?;
        let terminal = Pid::this();
        // SAFETY: `open` is called before any thread is started, so the child may do anything.
        match unsafe { unistd::fork() }? {
            ForkResult::Parent { child } => {
                // Out of reach of signals to our job. Done here so that it is done on return.
                let _ = unistd::setpgid(child, child);
                Ok(Self { pid: child, pipe: writer.into() })
            }
            ForkResult::Child => {
                drop(writer);
                exit(guard(reader.into(), terminal, tty, saved))
            }
        }
    }

    /// Ends the guardian, and returns whether it restored the VT.
    pub(super) fn restore_now(&mut self) -> bool {
        let _ = self.pipe.write_all(&[0]);
        succeeds(self.pid)
    }
}

fn guard(mut pipe: File, terminal: Pid, tty: &Tty, saved: Saved) -> bool {
    let _ = SigSet::all().thread_block();
    rename();
    // Only root may. Otherwise, being far smaller than the terminal is its protection.
    let _ = fs::write("/proc/self/oom_score_adj", "-1000");
    close_all_but([pipe.as_raw_fd(), tty.as_raw_fd()]);
    // Hides which program this is from the kinds of `pidof` that go by that, except root's.
    let _ = prctl::set_dumpable(false);
    if pipe.read_exact(&mut [0]).is_err() {
        // The pipe may close before the card does, and text cannot return to a card in use.
        poll_until(DEATH_PATIENCE, || Pid::parent() != terminal);
    }
    tty.restore(saved).is_ok() || restore_after_hangup(tty, saved)
}

/// The end of a session's leader kills every descriptor of its VT, and with them an ordinary
/// user's right to change it. The leader of a new session gains both by opening the VT again.
fn restore_after_hangup(tty: &Tty, saved: Saved) -> bool {
    // SAFETY: the guardian has one thread. It forks because a group's leader cannot call setsid.
    match unsafe { unistd::fork() } {
        Ok(ForkResult::Parent { child }) => succeeds(child),
        Ok(ForkResult::Child) => {
            let _ = unistd::setsid();
            // Root needs no controlling terminal, and our exit would hang it up on the next login.
            let flags = if unistd::geteuid().is_root() { libc::O_NOCTTY } else { 0 };
            let file = File::options().read(true).write(true).custom_flags(flags).open(tty.path());
            exit(file.is_ok_and(|file| Tty::new(file, tty.number()).restore(saved).is_ok()))
        }
        Err(_) => false,
    }
}

fn succeeds(child: Pid) -> bool {
    loop {
        match waitpid(child, None) {
            Err(Errno::EINTR) => {}
            status => return status == Ok(WaitStatus::Exited(child, 0)),
        }
    }
}

/// Changes both names that `pidof`, `pkill` and `killall` go by: the task's and the command line.
fn rename() {
    let _ = prctl::set_name(NAME);
    let (Some(start), Some(end)) = (process_status(48), process_status(49)) else { return };
    let mut line = NAME.to_bytes().to_vec();
    line.resize(end.saturating_sub(start + 1) as usize, 0);
    if let Ok(memory) = File::options().write(true).open("/proc/self/mem") {
        let _ = memory.write_all_at(&line, start);
    }
}

fn close_all_but(kept: [RawFd; 2]) {
    let entries = fs::read_dir("/proc/self/fd").into_iter().flatten().flatten();
    let open: Vec<RawFd> =
        entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).collect();
    for fd in open.into_iter().filter(|fd| !kept.contains(fd)) {
        // SAFETY: their owners are never used or dropped again, since this process ends by _exit.
        unsafe { libc::close(fd) };
    }
}

fn exit(success: bool) -> ! {
    // SAFETY: _exit has no preconditions. It skips the exit handlers, which are the terminal's.
    unsafe { libc::_exit((!success).into()) }
}
