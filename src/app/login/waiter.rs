//! How the supervisor waits: for one descriptor, while it heeds signals, feeds the watchdog, and
//! serves the window with what only root can do.

use std::cell::{Cell, RefCell};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Instant;

use nix::poll::{PollFd, PollFlags};

use super::channel::{Channel, Report};
use crate::app::failure::Failure;
use crate::app::kernel::{KernelLog, signal_init};
use crate::app::service::Service;
use crate::app::signals::{Signals, wait_for};

pub(super) struct Waiter {
    signals: Signals,
    service: RefCell<Service>,
    must_stop: Cell<bool>,
    kernel_log: Option<KernelLog>,
    /// The window that gets the kernel's messages.
    window: RefCell<Option<Channel>>,
    /// That window is the greeter, whose channel nobody else reads.
    hears_window: Cell<bool>,
}

impl Waiter {
    pub(super) fn new() -> Result<Self, Failure> {
        Ok(Self {
            signals: Signals::take_over()?,
            service: RefCell::default(),
            must_stop: false.into(),
            kernel_log: KernelLog::open(),
            window: RefCell::default(),
            hears_window: false.into(),
        })
    }

    pub(super) fn announce_readiness(&self) {
        self.service.replace(Service::ready(Instant::now()));
    }

    pub(super) fn serve_window(&self, channel: Option<Channel>, is_greeter: bool) {
        self.window.replace(channel);
        self.hears_window.set(is_greeter);
    }

    /// Whether a signal has asked us to end.
    pub(super) fn must_stop(&self) -> bool {
        self.must_stop.get()
    }

    /// Returns whether `fd` is readable. It also returns at the deadline, and when a signal comes,
    /// such as that of a child's end.
    pub(super) fn wait(&self, fd: Option<BorrowedFd<'_>>, deadline: Option<Instant>) -> bool {
        let deadline = deadline.into_iter().chain(self.service.borrow().deadline()).min();
        let timeout = deadline.map(|at| at.saturating_duration_since(Instant::now()));
        let mut window = self.window.borrow_mut();
        let greeter = window.as_ref().filter(|_| self.hears_window.get()).map(AsFd::as_fd);
        let watched =
            [Some(self.signals.as_fd()), fd, self.kernel_log.as_ref().map(AsFd::as_fd), greeter];
        let mut fds: Vec<_> =
            watched.iter().flatten().map(|&fd| PollFd::new(fd, PollFlags::POLLIN)).collect();
        _ = wait_for(&mut fds, timeout);
        let mut results = fds.iter().map(|fd| fd.any() == Some(true));
        let [_, is_readable, has_messages, has_report] =
            watched.map(|fd| fd.is_some() && results.next() == Some(true));
        if has_messages {
            for message in self.kernel_log.iter().flat_map(KernelLog::urgent_messages) {
                window.iter().for_each(|window| window.offer(&message));
            }
        }
        if has_report && let Some(greeter) = window.as_mut() {
            self.hears_window.set(greeter.read().is_ok());
            while let Some(report) = greeter.take() {
                if let Report::CtrlAltDel = report {
                    _ = signal_init();
                }
            }
        }
        self.service.borrow_mut().show_life(Instant::now());
        if self.signals.termination().is_some() {
            self.must_stop.set(true);
        }
        is_readable
    }
}
