//! The VT's own keyboard, while another program has the display.
//!
//! A compositor turns it off and reads the devices. A player such as mpv reads its terminal, so
//! what is typed has to be passed on.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::os::fd::{AsFd, BorrowedFd};

use nix::sys::termios::{FlushArg, SetArg, Termios, cfmakeraw, tcflush, tcgetattr, tcsetattr};

pub(super) struct RawTty {
    tty: File,
    modes: Termios,
}

impl RawTty {
    /// Puts `tty` in raw mode until this is dropped, so that nothing is echoed, and Ctrl+C goes
    /// to the other program and not to us.
    pub(super) fn new(tty: File) -> Option<Self> {
        let modes = tcgetattr(&tty).ok()?;
        let mut raw = modes.clone();
        cfmakeraw(&mut raw);
        tcflush(&tty, FlushArg::TCIFLUSH).ok()?;
        tcsetattr(&tty, SetArg::TCSANOW, &raw).ok()?;
        Some(Self { tty, modes })
    }

    /// Returns what has been typed, or `None` if the VT is not ours to read.
    pub(super) fn read(&mut self) -> Option<Vec<u8>> {
        let mut typed = [0; 256];
        match self.tty.read(&mut typed) {
            Ok(count) => (count > 0).then(|| typed[..count].to_vec()),
            Err(cause) => (cause.kind() == ErrorKind::WouldBlock).then(Vec::new),
        }
    }
}

impl AsFd for RawTty {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.tty.as_fd()
    }
}

impl Drop for RawTty {
    fn drop(&mut self) {
        // Both fail only after a hang-up, which has the same effect.
        let _ = tcflush(&self.tty, FlushArg::TCIFLUSH);
        let _ = tcsetattr(&self.tty, SetArg::TCSANOW, &self.modes);
    }
}
