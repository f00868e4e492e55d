//! Learning of the end of a program that is not our own child.

use std::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd, OwnedFd};

use nix::errno::Errno;
use nix::libc;
use nix::sys::socket::{MsgFlags, recv};

/// For a program whose parent has gone, and has taken the real code with it.
const UNKNOWN_CODE: u8 = 1;

/// Its descriptor becomes readable when the program ends. It is a keeper's socket or, where there
/// is no keeper to ask, a handle on the process.
pub struct ExitWatch(OwnedFd);

impl ExitWatch {
    pub fn new(fd: OwnedFd) -> Self {
        Self(fd)
    }

    /// `None` if the process has ended.
    pub fn of_process(pid: u32) -> Option<Self> {
        // SAFETY: the call takes two numbers, and returns a new descriptor or -1.
        unsafe {
            let fd = Errno::result(libc::syscall(libc::SYS_pidfd_open, pid, 0)).ok()?;
            Some(Self(OwnedFd::from_raw_fd(fd as i32)))
        }
    }

    /// To be called when the descriptor is readable. Returns the code if the program has ended.
    pub fn check(&mut self, pid: u32) -> Option<u8> {
        let mut code = [0];
        // The code stays in the socket, in case another owner has to finish our work.
        match recv(self.0.as_raw_fd(), &mut code, MsgFlags::MSG_PEEK | MsgFlags::MSG_DONTWAIT) {
            Ok(1) => Some(code[0]),
            Err(Errno::EAGAIN | Errno::EINTR) => None,
            Ok(_) if let Some(watch) = Self::of_process(pid) => {
                *self = watch;
                None
            }
            _ => Some(UNKNOWN_CODE),
        }
    }
}

impl AsFd for ExitWatch {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}
