//! A thread that empties the socket while the event loop is busy.
//!
//! A compositor drops a client whose socket is full, and a fast mouse fills it in a fraction of a
//! second. The loop still reads for itself, so that no key waits for another thread.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::Arc;
use std::thread::JoinHandle;

use rustix::event::{EventfdFlags, PollFd, PollFlags, Timespec, eventfd, poll};
use smithay_client_toolkit::reexports::client::Connection;
use smithay_client_toolkit::reexports::client::backend::WaylandError;

use crate::threads;

/// How long events are left to the loop. The socket holds about 270 messages.
const HEAD_START: Timespec = Timespec { tv_sec: 0, tv_nsec: 10_000_000 };

/// Its descriptor is readable once the thread has queued events for the loop.
pub(super) struct Drain {
    has_read: Arc<OwnedFd>,
    stop: Arc<OwnedFd>,
    thread: Option<JoinHandle<()>>,
}

impl Drain {
    pub(super) fn start(connection: Connection) -> io::Result<Self> {
        let flag = || eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK).map(Arc::new);
        let has_read = flag()?;
        let stop = flag()?;
        let work = {
            let has_read = Arc::clone(&has_read);
            let stop = Arc::clone(&stop);
            move || drain(&connection, &has_read, &stop)
        };
        Ok(Self { has_read, stop, thread: Some(threads::spawn("wayland-drain", work)?) })
    }

    /// To be called before the queued events are dispatched.
    pub(super) fn acknowledge(&self) {
        let _ = rustix::io::read(&self.has_read, &mut [0; 8]);
    }
}

fn drain(connection: &Connection, has_read: &OwnedFd, stop: &OwnedFd) {
    loop {
        let mut fds = [PollFd::new(stop, PollFlags::IN), PollFd::new(connection, PollFlags::IN)];
        let _ = poll(&mut fds, None);
        if poll(&mut fds[..1], Some(&HEAD_START)) == Ok(1) {
            return;
        }
        match connection.prepare_read().map(|guard| guard.read()) {
            Some(Err(WaylandError::Io(cause))) if cause.kind() == io::ErrorKind::WouldBlock => {}
            // The loop meets the same error when it next reads.
            Some(Err(_)) => return raise(has_read),
            _ => raise(has_read),
        }
    }
}

fn raise(flag: &OwnedFd) {
    let _ = rustix::io::write(flag, &1u64.to_ne_bytes());
}

impl AsFd for Drain {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.has_read.as_fd()
    }
}

impl Drop for Drain {
    fn drop(&mut self) {
        raise(&self.stop);
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}
