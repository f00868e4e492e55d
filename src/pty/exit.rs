//! Learning of the end of a program that is not our own child.

use std::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd, OwnedFd};
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

use nix::errno::Errno;
use nix::libc;
use nix::sys::socket::{MsgFlags, recv};

use super::exit_code;
use super::procfs::zombie_status;

/// For a program whose parent has gone, on a kernel that does not keep the real code.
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
            // It may be reaped between two looks, so the kernel is asked again after that.
            Err(Errno::ENOTSOCK) => {
                let status = self
                    .reaped_status()
                    .or_else(|| zombie_status(pid))
                    .or_else(|| self.reaped_status());
                Some(status.map_or(UNKNOWN_CODE, |status| exit_code(ExitStatus::from_raw(status))))
            }
            _ => Some(UNKNOWN_CODE),
        }
    }

    /// Since Linux 6.15 a handle on a process keeps its wait status once it has been reaped.
    fn reaped_status(&self) -> Option<i32> {
        // SAFETY: the structure holds only integers.
        let mut info: libc::pidfd_info = unsafe { std::mem::zeroed() };
        info.mask = libc::PIDFD_INFO_EXIT.into();
        // SAFETY: the request writes at most one such structure.
        Errno::result(unsafe { libc::ioctl(self.0.as_raw_fd(), libc::PIDFD_GET_INFO, &mut info) })
            .ok()?;
        (info.mask & u64::from(libc::PIDFD_INFO_EXIT) != 0).then_some(info.exit_code)
    }
}

impl AsFd for ExitWatch {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

#[cfg(test)]
mod tests {
    use std::process::{Child, Command};

    use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

    use super::*;

    /// The child has ended, and has not been reaped.
    fn ended(script: &str) -> (Child, ExitWatch) {
        let child = Command::new("sh").args(["-c", script]).spawn().unwrap();
        let watch = ExitWatch::of_process(child.id()).unwrap();
        poll(&mut [PollFd::new(watch.as_fd(), PollFlags::POLLIN)], PollTimeout::NONE).unwrap();
        (child, watch)
    }

    #[test]
    fn the_code_of_a_program_that_nobody_has_reaped_is_known() {
        for (script, code) in [("exit 9", 9), ("kill -9 $$", 137)] {
            let (mut child, mut watch) = ended(script);
            assert_eq!(watch.check(child.id()), Some(code));
            child.wait().unwrap();
        }
    }

    #[test]
    fn the_code_of_a_program_that_another_has_reaped_is_known_from_linux_6_15() {
        let release = std::fs::read_to_string("/proc/sys/kernel/osrelease").unwrap();
        let version: Vec<u32> = release.split('.').take(2).map(|it| it.parse().unwrap()).collect();
        let (mut child, mut watch) = ended("exit 9");
        child.wait().unwrap();
        let expected = if version >= vec![6, 15] { 9 } else { UNKNOWN_CODE };
        assert_eq!(watch.check(child.id()), Some(expected));
    }
}
