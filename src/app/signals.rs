//! Signals, read from a descriptor.

use std::os::fd::{AsFd, BorrowedFd};

use nix::sys::signal::{SigHandler, SigSet, Signal, signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};

pub(super) struct Signals(SignalFd);

impl Signals {
    /// Call it before any thread starts, so that all inherit the mask.
    pub(super) fn take_over() -> nix::Result<Self> {
        // SAFETY: the default action is no handler. Had our parent left SIGCHLD ignored, the
        // kernel would throw the children's exit codes away.
        unsafe { signal(Signal::SIGCHLD, SigHandler::SigDfl) }?;
        let set =
            SigSet::from_iter([Signal::SIGCHLD, Signal::SIGTERM, Signal::SIGINT, Signal::SIGHUP]);
        set.thread_block()?;
        Ok(Self(SignalFd::with_flags(&set, SfdFlags::SFD_NONBLOCK | SfdFlags::SFD_CLOEXEC)?))
    }

    /// Reads all that are waiting, and returns the number of one that asks us to end.
    pub(super) fn termination(&self) -> Option<u8> {
        let waiting = std::iter::from_fn(|| self.0.read_signal().ok().flatten());
        waiting
            .map(|info| info.ssi_signo as u8)
            .filter(|&number| number != Signal::SIGCHLD as u8)
            .last()
    }
}

impl AsFd for Signals {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}
