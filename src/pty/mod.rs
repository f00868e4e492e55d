//! A child process on a pseudo-terminal.

mod logs;
mod outbox;
mod process;
mod spawn;
mod utmp;

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::rc::Rc;

use nix::libc;
use nix::sys::signal::{Signal, kill};
use nix::sys::stat::fstat;
use nix::sys::termios::{LocalFlags, tcgetattr};
use nix::unistd::{Pid, Uid};

pub(crate) use self::logs::ShownPipe;
pub use self::outbox::MAX_QUEUED_INPUT;
use self::outbox::Outbox;
pub use self::process::ProcessProbe;
pub use self::spawn::{Program, SpawnError, detached_command};
pub(crate) use self::spawn::{check_directory, find_program};
use crate::term::Dimensions;

nix::ioctl_write_ptr_bad!(set_window_size, libc::TIOCSWINSZ, libc::winsize);

/// Dropping it hangs up on the child. No method blocks.
pub struct Pty {
    master: Rc<File>,
    /// Held so that the master reports no hang-up while a program, such as login, reopens its
    /// terminal. The child's end is learnt from its exit instead.
    slave: OwnedFd,
    outbox: Outbox,
    pid: u32,
    utmp: Option<utmp::Record>,
}

impl Pty {
    /// The caller must reap the child.
    pub fn spawn(program: &Program, size: Dimensions) -> Result<(Self, Child), SpawnError> {
        let (master, slave) = program.open_pair().map_err(SpawnError::Pty)?;
        resize(master.as_fd(), size).map_err(SpawnError::Pty)?;
        let child = program.start_on(&slave)?;
        let master = Rc::new(File::from(master));
        Ok((Self { master, slave, outbox: Outbox::default(), pid: child.id(), utmp: None }, child))
    }

    /// Does nothing where libutempter is not installed.
    pub fn list_in_utmp(&mut self) {
        self.utmp = utmp::Record::add(Rc::clone(&self.master));
    }

    /// The child must not have been reaped.
    pub fn signal(&self, number: u8) -> io::Result<()> {
        Ok(kill(Pid::from_raw(self.pid as i32), Signal::try_from(i32::from(number))?)?)
    }

    pub(crate) fn owner(&self) -> Option<Uid> {
        Some(fstat(&self.slave).ok()?.st_uid.into())
    }

    /// Returns 0 when nothing is waiting.
    pub fn read(&self, buffer: &mut [u8]) -> io::Result<usize> {
        match (&*self.master).read(buffer) {
            Err(error)
                if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) =>
            {
                Ok(0)
            }
            result => result,
        }
    }

    /// Sends what the user typed or pasted. Returns false, sending nothing, past the limit.
    #[must_use]
    pub fn send_input(&mut self, bytes: Vec<u8>) -> bool {
        let queued = self.outbox.push_input(bytes);
        self.flush();
        queued
    }

    /// Sends whole replies, or drops them if the child has left too many unread.
    pub fn send_replies(&mut self, bytes: Vec<u8>) {
        self.outbox.push_replies(bytes);
        self.flush();
    }

    /// Ends the reply with a line feed only for a program that reads lines with echo off. At a
    /// shell's prompt it would submit whatever has been typed.
    pub fn send_line_reply(&mut self, mut bytes: Vec<u8>) {
        let modes = tcgetattr(self.as_fd())
            .map(|modes| modes.local_flags & (LocalFlags::ICANON | LocalFlags::ECHO));
        bytes.extend((modes == Ok(LocalFlags::ICANON)).then_some(b'\n'));
        self.send_replies(bytes);
    }

    /// `k` or `n` and a line feed. A sender's terminal has no echo and is raw or reads lines; any
    /// other is a shell's, and gets a blank in place of the line feed.
    pub fn send_transfer_reply(&mut self, go_on: bool) {
        let is_senders = tcgetattr(self.as_fd()).is_ok_and(|modes| {
            let has = |flag| modes.local_flags.contains(flag);
            !has(LocalFlags::ECHO) && (has(LocalFlags::ICANON) || !has(LocalFlags::ISIG))
        });
        self.send_replies(vec![
            if go_on { b'k' } else { b'n' },
            if is_senders { b'\n' } else { b' ' },
        ]);
    }

    pub fn flush(&mut self) {
        self.outbox.write_to(&*self.master);
    }

    pub fn has_unsent(&self) -> bool {
        !self.outbox.is_empty()
    }

    pub fn resize(&self, size: Dimensions) -> io::Result<()> {
        resize(self.as_fd(), size)
    }

    pub fn probe(&self) -> ProcessProbe {
        ProcessProbe::new(Rc::downgrade(&self.master), self.pid)
    }
}

impl AsFd for Pty {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.master.as_fd()
    }
}

fn resize(master: BorrowedFd<'_>, size: Dimensions) -> io::Result<()> {
    let (width, height) = size.text_area();
    let short = |value: u32| u16::try_from(value).unwrap_or(u16::MAX);
    let size = libc::winsize {
        ws_row: size.rows as u16,
        ws_col: size.columns as u16,
        ws_xpixel: short(width),
        ws_ypixel: short(height),
    };
    // SAFETY: the descriptor is open, and the ioctl only reads one `winsize`.
    unsafe { set_window_size(master.as_raw_fd(), &size) }?;
    Ok(())
}

/// As a shell reports it: 128 plus the signal for a child that was killed.
pub fn exit_code(status: std::process::ExitStatus) -> u8 {
    status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8
}
