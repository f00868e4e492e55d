//! How a thread reports to the event loop.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use nix::sys::eventfd::{EfdFlags, EventFd};

/// Its descriptor is readable when something has been reported.
pub(super) struct Inbox<T> {
    reports: Receiver<T>,
    wake: Arc<EventFd>,
}

pub(super) struct Reporter<T> {
    reports: Sender<T>,
    wake: Arc<EventFd>,
}

impl<T> Inbox<T> {
    pub(super) fn new() -> io::Result<(Self, Reporter<T>)> {
        let wake = Arc::new(EventFd::from_flags(EfdFlags::EFD_CLOEXEC | EfdFlags::EFD_NONBLOCK)?);
        let (sender, reports) = channel();
        Ok((Self { reports, wake: Arc::clone(&wake) }, Reporter { reports: sender, wake }))
    }

    pub(super) fn take(&self) -> Vec<T> {
        _ = self.wake.read();
        self.reports.try_iter().collect()
    }

    /// Waits for each report until the last reporter has gone.
    pub(super) fn drain(self) -> impl Iterator<Item = T> {
        self.reports.into_iter()
    }
}

impl<T> AsFd for Inbox<T> {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.wake.as_fd()
    }
}

impl<T> Reporter<T> {
    /// Nobody hears it once the inbox has gone.
    pub(super) fn report(&self, report: T) {
        _ = self.reports.send(report);
        _ = self.wake.write(1);
    }
}

impl<T> Clone for Reporter<T> {
    fn clone(&self) -> Self {
        Self { reports: self.reports.clone(), wake: Arc::clone(&self.wake) }
    }
}
