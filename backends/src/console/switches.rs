//! Hearing of every VT switch, whether or not anybody asked us first.
//!
//! The kernel asks before a switch only while the VT's modes say so, and any program with access
//! to the VT can change those. This file of sysfs tells of a switch whatever the modes are.

use std::fs::File;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::FileExt;

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

/// Its descriptor has priority data after a switch, and is always readable.
pub(super) struct Switches(File);

impl Switches {
    /// Returns `None` where sysfs is not mounted.
    pub(super) fn open() -> Option<Self> {
        let switches = Self(File::open("/sys/class/tty/tty0/active").ok()?);
        switches.take();
        Some(switches)
    }

    /// Whether there has been a switch since the last call.
    pub(super) fn take(&self) -> bool {
        let mut fds = [PollFd::new(self.0.as_fd(), PollFlags::POLLPRI)];
        let has_switched = poll(&mut fds, PollTimeout::ZERO) == Ok(1);
        if has_switched {
            // Reading the file is what clears the event.
            let _ = self.0.read_at(&mut [0; 16], 0);
        }
        has_switched
    }
}

impl AsFd for Switches {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}
