//! A child process on a pseudo-terminal.

mod exit;
mod job_replies;
mod outbox;
mod process;
mod procfs;
mod shown_pipe;
mod spawn;
mod utmp;

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::path::PathBuf;
use std::process::Child;
use std::rc::Rc;
use std::time::Instant;

use nix::errno::Errno;
use nix::libc;
use nix::sys::signal::{Signal, kill};
use nix::unistd::{Pid, Uid, ttyname};
pub use rushlight_keeper::exit_code;

pub use self::exit::ExitWatch;
use self::job_replies::JobReplies;
pub use self::outbox::MAX_QUEUED_INPUT;
use self::outbox::Outbox;
pub use self::process::ProcessProbe;
pub(crate) use self::procfs::GENERAL_SHELLS;
pub use self::procfs::Process;
pub(crate) use self::shown_pipe::ShownPipe;
pub use self::spawn::{Command, SpawnError, detached_command};
pub(crate) use self::spawn::{
    OWN_PROGRAM, check_directory, find_program, has_shell_syntax, plain_command, variable_in,
};
use crate::session::Processes;
use crate::term::Dimensions;

nix::ioctl_write_ptr_bad!(set_window_size, libc::TIOCSWINSZ, libc::winsize);
nix::ioctl_none_bad!(redirect_console, libc::TIOCCONS);

/// Dropping it hangs up on the child. No method blocks.
pub struct Pty {
    master: Rc<File>,
    /// Held so that the master reports no hang-up while a program, such as login, reopens its
    /// terminal. The child's end is learnt from its exit instead.
    slave: OwnedFd,
    outbox: Outbox,
    job_replies: JobReplies,
    pid: u32,
    /// The child has not been reaped, so its number is still its own.
    is_running: bool,
    utmp: Option<utmp::Record>,
}

impl Pty {
    /// The caller must reap the child.
    pub fn spawn(program: &Command, size: Dimensions) -> Result<(Self, Child), SpawnError> {
        let mut pty = Self::without_program(program, size)?;
        let child = program.start_on(&pty.slave)?;
        pty.set_pid(child.id());
        Ok((pty, child))
    }

    /// A terminal with the modes that `program` would get, for another process to open.
    pub(crate) fn without_program(program: &Command, size: Dimensions) -> Result<Self, SpawnError> {
        let (master, slave) = program.open_pair().map_err(SpawnError::of_pty)?;
        resize(master.as_fd(), size).map_err(SpawnError::Pty)?;
        Ok(Self::adopt(master, slave, 0))
    }

    /// A terminal that another process has opened. A `pid` of 0 means that it has no program.
    pub(crate) fn adopt(master: OwnedFd, slave: OwnedFd, pid: u32) -> Self {
        Self {
            master: Rc::new(File::from(master)),
            slave,
            outbox: Outbox::default(),
            job_replies: JobReplies::default(),
            pid,
            is_running: pid != 0,
            utmp: None,
        }
    }

    pub(crate) fn slave(&self) -> BorrowedFd<'_> {
        self.slave.as_fd()
    }

    pub(crate) fn pid(&self) -> Option<u32> {
        self.is_running.then_some(self.pid)
    }

    /// The number that the child had, even if it has ended.
    pub(crate) fn first_pid(&self) -> u32 {
        self.pid
    }

    pub(crate) fn set_pid(&mut self, pid: u32) {
        self.pid = pid;
        self.is_running = true;
    }

    /// For when the child has been reaped, and its number may become another's.
    pub(crate) fn forget_pid(&mut self) {
        self.is_running = false;
    }

    /// Such as `/dev/pts/3`.
    pub(crate) fn path(&self) -> Option<PathBuf> {
        ttyname(&self.slave).ok()
    }

    /// Has the console's messages come here, until the terminal is closed.
    pub fn take_console(&self) -> io::Result<()> {
        // SAFETY: the descriptor is open, and the ioctl takes no argument.
        unsafe { redirect_console(self.slave.as_raw_fd()) }?;
        Ok(())
    }

    /// Does nothing where libutempter is not installed.
    pub fn list_in_utmp(&mut self) {
        self.utmp = utmp::Record::add(Rc::clone(&self.master));
    }

    /// The child must not have been reaped.
    pub fn signal(&self, number: u8) -> io::Result<()> {
        let pid = self.pid().ok_or(Errno::ESRCH)?;
        Ok(kill(Pid::from_raw(pid as i32), Signal::try_from(i32::from(number))?)?)
    }

    /// Kills the child's process group and the foreground job, either of which may have gone.
    pub fn kill(&self) {
        let foreground =
            nix::unistd::tcgetpgrp(&*self.master).ok().filter(|group| group.as_raw() > 0);
        for group in self.pid().map(|pid| Pid::from_raw(pid as i32)).into_iter().chain(foreground) {
            _ = nix::sys::signal::killpg(group, Signal::SIGKILL);
        }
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
        let queued = self.outbox.push_input([bytes.into()]);
        self.flush();
        queued
    }

    /// The same for a paste, whose text is shared with the other panes that get it.
    #[must_use]
    pub fn send_paste(&mut self, text: Rc<Vec<u8>>, bracketed: bool) -> bool {
        let bracket = |bytes: &[u8]| Rc::new(if bracketed { bytes.to_vec() } else { Vec::new() });
        let queued = self.outbox.push_input([bracket(b"\x1b[200~"), text, bracket(b"\x1b[201~")]);
        self.flush();
        queued
    }

    /// Sends replies that no program but those of `job` may read.
    pub fn send_to_job(&mut self, job: u32, replies: Vec<String>) {
        self.job_replies.push(job, replies, Instant::now());
    }

    /// When [`offer_replies`](Self::offer_replies) next has something to do.
    pub fn deadline(&self) -> Option<Instant> {
        self.job_replies.deadline()
    }

    pub fn offer_replies(&mut self, now: Instant) {
        if self.deadline().is_some_and(|deadline| deadline <= now) {
            self.job_replies.offer(&self.master, &self.slave, &self.probe(), now);
        }
    }

    /// Queues whole replies, or drops them if the child has left too many unread. They go with the
    /// next [`flush`](Self::flush), so that the caller can first note that the queries are answered.
    pub fn send_replies(&mut self, bytes: Vec<u8>) {
        self.outbox.push_replies(bytes);
    }

    /// Ends the reply with a line feed only for a program of the user's that reads lines with echo
    /// off. At a shell or a prompt of `sudo` it would submit whatever has been typed.
    pub fn send_line_reply(&mut self, mut bytes: Vec<u8>) {
        let probe = self.probe();
        if probe.reads_secret()
            && probe.foreground().and_then(Process::of).is_some_and(|it| !it.is_interactive_shell())
            && probe.foreground_belongs_to(Uid::effective().as_raw())
        {
            bytes.push(b'\n');
        }
        self.send_replies(bytes);
    }

    /// `k` or `n`, and the erase key. A sender reads two bytes. If the offer was false and a shell
    /// reads them, here or behind ssh, the second takes the first back.
    pub fn send_transfer_reply(&mut self, go_on: bool) {
        self.send_replies(vec![if go_on { b'k' } else { b'n' }, b'\x7f']);
    }

    pub fn flush(&mut self) {
        self.outbox.write_to(&*self.master);
    }

    /// All that is queued, for another process to [queue](Self::queue_input).
    pub(crate) fn unsent(&self) -> Vec<u8> {
        self.outbox.contents()
    }

    /// It goes with the next [`flush`](Self::flush).
    pub(crate) fn queue_input(&mut self, bytes: Vec<u8>) {
        self.outbox.push_input([bytes.into()]);
    }

    pub fn has_unsent(&self) -> bool {
        !self.outbox.is_empty()
    }

    pub fn unsent_bytes(&self) -> usize {
        self.outbox.input_bytes()
    }

    pub fn resize(&self, size: Dimensions) -> io::Result<()> {
        resize(self.as_fd(), size)
    }

    pub fn probe(&self) -> ProcessProbe {
        ProcessProbe::new(Rc::downgrade(&self.master), self.pid().unwrap_or(0))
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
