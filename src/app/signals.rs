//! Signals, read from a descriptor, and waiting for them together with other descriptors.

use std::mem::MaybeUninit;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

use nix::errno::Errno;
use nix::libc;
use nix::poll::{PollFd, PollFlags, ppoll};
use nix::sys::signal::{SigHandler, SigSet, Signal, raise, signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};

use super::failure::Failure;

pub(super) struct Signals {
    waiting: SignalFd,
    held: SigSet,
}

impl Signals {
    /// Call it before any thread of ours starts, so that all inherit the mask.
    pub(super) fn take_over() -> Result<Self, Failure> {
        Self::block().map_err(|cause| Failure::caused("cannot take signals", cause))
    }

    fn block() -> nix::Result<Self> {
        // SAFETY: the default action is no handler. Had our parent left SIGCHLD ignored, the
        // kernel would throw the children's exit codes away.
        unsafe { signal(Signal::SIGCHLD, SigHandler::SigDfl) }?;
        // SAFETY: ignoring installs no handler. A file past `ulimit -f` is then only an error.
        unsafe { signal(Signal::SIGXFSZ, SigHandler::SigIgn) }?;
        // A blocked signal arrives even if it is ignored, which would undo `nohup` and `&`.
        let heeded = [Signal::SIGINT, Signal::SIGHUP].into_iter().filter(|&it| !is_ignored(it));
        let held = SigSet::from_iter(heeded.chain([Signal::SIGCHLD, Signal::SIGTERM]));
        held.thread_block()?;
        let waiting = SignalFd::with_flags(&held, SfdFlags::SFD_NONBLOCK | SfdFlags::SFD_CLOEXEC)?;
        Ok(Self { waiting, held })
    }

    /// Reads all that are waiting, and returns the number of one that asks us to end.
    pub(super) fn termination(&self) -> Option<u8> {
        let waiting = std::iter::from_fn(|| self.waiting.read_signal().ok().flatten());
        waiting
            .map(|info| info.ssi_signo as u8)
            .filter(|&number| number != Signal::SIGCHLD as u8)
            .last()
    }

    /// The same, but that signal can be read again.
    pub(super) fn peek_termination(&self) -> Option<u8> {
        // It is blocked, so it only waits anew.
        self.termination().inspect(|&number| _ = Signal::try_from(i32::from(number)).map(raise))
    }

    /// Waits until a signal comes or `fd` is readable, and returns whether it is.
    pub(super) fn wait_with(&self, fd: BorrowedFd<'_>) -> Result<bool, Failure> {
        let mut fds = [fd, self.as_fd()].map(|fd| PollFd::new(fd, PollFlags::POLLIN));
        wait_for(&mut fds, None).map(|()| fds[0].any() == Some(true))
    }

    /// Those that come from now on end the process.
    pub(super) fn give_back(self) {
        self.termination();
        _ = self.held.thread_unblock();
    }
}

/// A signal that is not ours to read, such as SIGCONT, only ends the wait early.
pub(super) fn wait_for(fds: &mut [PollFd<'_>], timeout: Option<Duration>) -> Result<(), Failure> {
    match ppoll(fds, timeout.map(Into::into), None) {
        Ok(_) | Err(Errno::EINTR) => Ok(()),
        Err(cause) => Err(Failure::caused("cannot wait for events", cause)),
    }
}

fn is_ignored(signal: Signal) -> bool {
    let mut action = MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: without a new action this only fills in the old, for which zeros are valid too.
    unsafe {
        libc::sigaction(signal as i32, std::ptr::null(), action.as_mut_ptr());
        action.assume_init().sa_sigaction == libc::SIG_IGN
    }
}

impl AsFd for Signals {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.waiting.as_fd()
    }
}
