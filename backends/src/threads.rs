//! Threads that leave all signals to the event loop, which reads them from descriptors.

use std::io;
use std::thread::{self, JoinHandle};

use nix::sys::signal::{SigSet, SigmaskHow};

pub(crate) fn spawn<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<JoinHandle<T>> {
    without_signals(|| thread::Builder::new().name(name.into()).spawn(work))
}

/// Blocks all signals while `start` runs, so that the threads which it makes inherit that mask.
pub(crate) fn without_signals<T>(start: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    let mask = SigSet::all().thread_swap_mask(SigmaskHow::SIG_BLOCK)?;
    let started = start();
    mask.thread_set_mask()?;
    started
}
