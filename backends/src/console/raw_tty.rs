//! The VT's own keyboard, while another program has the display or a screen reader is at work.
//!
//! A compositor turns it off and reads the devices. A player such as mpv reads its terminal, so
//! what is typed has to be passed on.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};

use nix::sys::termios::{FlushArg, SetArg, Termios, cfmakeraw, tcflush, tcgetattr, tcsetattr};

nix::ioctl_read_bad!(get_window_size, nix::libc::TIOCGWINSZ, [u16; 4]);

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

    /// Columns and rows.
    pub(super) fn grid(&self) -> (usize, usize) {
        let mut size = [25, 80, 0, 0];
        // SAFETY: TIOCGWINSZ writes a struct winsize, which is four shorts.
        _ = unsafe { get_window_size(self.tty.as_raw_fd(), &mut size) };
        (size[1].into(), size[0].into())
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

impl Write for RawTty {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.tty.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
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
