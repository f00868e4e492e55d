//! A program that hangs whoever opens it, as one on a hung mount does.

use std::fs::File;
use std::os::fd::AsRawFd;
use std::path::Path;
use std::process::Command;

use nix::libc;

/// Opening it waits until this is dropped, or for the kernel's `lease-break-time` of 45 s.
pub struct HungProgram {
    _lease: File,
}

impl HungProgram {
    /// Puts a copy of `sh` at `path`.
    pub fn new(path: &Path) -> Self {
        const F_SETSIG: libc::c_int = 10;
        // If we wrote it ourselves, another test's fork could still hold it open.
        assert!(Command::new("install").arg("/bin/sh").arg(path).status().unwrap().success());
        let file = File::open(path).unwrap();
        // The holder of a lease is told of those who wait, by default with a signal that kills.
        for (request, value) in [(F_SETSIG, libc::SIGURG), (libc::F_SETLEASE, libc::F_WRLCK)] {
            // SAFETY: the descriptor is open, and each of these requests takes a number.
            let status = unsafe { libc::fcntl(file.as_raw_fd(), request, value) };
            assert_eq!(status, 0, "{}", std::io::Error::last_os_error());
        }
        Self { _lease: file }
    }
}
