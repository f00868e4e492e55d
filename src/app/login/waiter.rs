//! How the supervisor waits: for one descriptor, while it heeds signals and feeds the watchdog.

use std::cell::{Cell, RefCell};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Instant;

use nix::poll::{PollFd, PollFlags, ppoll};

use crate::app::service::Service;
use crate::app::signals::Signals;

pub(super) struct Waiter {
    signals: Signals,
    service: RefCell<Service>,
    must_stop: Cell<bool>,
}

impl Waiter {
    pub(super) fn new() -> nix::Result<Self> {
        Ok(Self {
            signals: Signals::take_over()?,
            service: RefCell::default(),
            must_stop: false.into(),
        })
    }

    pub(super) fn announce_readiness(&self) {
        self.service.replace(Service::ready(Instant::now()));
    }

    /// Whether a signal has asked us to end.
    pub(super) fn must_stop(&self) -> bool {
        self.must_stop.get()
    }

    /// Returns whether `fd` is readable. It also returns at the deadline, and when a signal comes,
    /// such as that of a child's end.
    pub(super) fn wait(&self, fd: Option<BorrowedFd<'_>>, deadline: Option<Instant>) -> bool {
        let deadline = deadline.into_iter().chain(self.service.borrow().deadline()).min();
        let timeout = deadline.map(|at| at.saturating_duration_since(Instant::now()).into());
        let watched = [self.signals.as_fd()].into_iter().chain(fd);
        let mut fds: Vec<_> = watched.map(|fd| PollFd::new(fd, PollFlags::POLLIN)).collect();
        _ = ppoll(&mut fds, timeout, None);
        self.service.borrow_mut().show_life(Instant::now());
        if self.signals.termination().is_some() {
            self.must_stop.set(true);
        }
        fds.get(1).is_some_and(|fd| fd.any() == Some(true))
    }
}
