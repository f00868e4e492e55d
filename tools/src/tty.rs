//! The terminal device. Every wait on it has a deadline, and no signal leaves it changed.

use std::fs::{File, OpenOptions, TryLockError};
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::libc;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::pty::Winsize;
use nix::sys::signal::{SigSet, SigmaskHow, Signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};
use nix::sys::termios::{
    self, FlushArg, InputFlags, LocalFlags, SetArg, SpecialCharacterIndices, Termios,
};
use nix::unistd::ttyname;

use crate::error::{Error, Result};

/// How long output may stand still, as it does after Ctrl+S.
const OUTPUT_TIMEOUT: Duration = Duration::from_secs(600);
/// After a signal, the time left to end an escape sequence and to collect replies that would
/// otherwise be typed into the shell.
const GRACE: Duration = Duration::from_secs(1);
/// A lock cannot be waited for with a deadline, so it is tried this often.
const LOCK_INTERVAL: Duration = Duration::from_millis(5);

/// The signals that end a process and come from outside it.
const ENDING_SIGNALS: [Signal; 13] = [
    Signal::SIGHUP,
    Signal::SIGINT,
    Signal::SIGQUIT,
    Signal::SIGABRT,
    Signal::SIGUSR1,
    Signal::SIGUSR2,
    Signal::SIGALRM,
    Signal::SIGTERM,
    Signal::SIGXCPU,
    Signal::SIGVTALRM,
    Signal::SIGPROF,
    Signal::SIGIO,
    Signal::SIGPWR,
];

nix::ioctl_read_bad!(get_window_size, libc::TIOCGWINSZ, Winsize);

#[derive(clap::Args)]
pub(crate) struct TtyOptions {
    /// Give up after waiting this long for the terminal [default: 5 for an answer, more for what
    /// waits on a person]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, display_order = 100)]
    timeout: Option<Duration>,
}

fn parse_seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected 0.001 to 86400 seconds")
}

pub(crate) struct Tty {
    /// The terminal, opened anew so that its non-blocking mode does not affect the programs that
    /// share it.
    device: File,
    /// The terminal under its own name, to lock. `/dev/tty` is one file for all terminals.
    named: Option<File>,
    timeout: Option<Duration>,
}

impl Tty {
    pub(crate) fn open(options: &TtyOptions) -> Result<Self> {
        let open = |path: &Path| {
            let flags = libc::O_NONBLOCK | libc::O_NOCTTY;
            OpenOptions::new().read(true).write(true).custom_flags(flags).open(path).ok()
        };
        // After `su -c` or `setsid` there is a terminal but no controlling one.
        let device = open(Path::new("/dev/tty")).or_else(|| open(&ttyname(io::stdout()).ok()?));
        let device =
            device.ok_or(Error::Unsuitable("not running in a terminal (with ssh, add -t)"))?;
        let name = ttyname(io::stderr()).or_else(|_| ttyname(io::stdout()));
        let named = name.or_else(|_| ttyname(io::stdin())).ok().and_then(|name| open(&name));
        Ok(Self { device, named, timeout: options.timeout })
    }

    /// Locks the terminal against our other programs. When several run at once, as under `xargs
    /// -P`, they would otherwise take each other's answers and save each other's modes.
    fn lock(&self) -> Result<TtyLock<'_>> {
        let started = Instant::now();
        let timeout = self.timeout.unwrap_or(OUTPUT_TIMEOUT);
        loop {
            // A background job stops here, while it can still be killed, and before it could hold
            // the lock or take the modes of the shell's line editor for its own.
            termios::tcdrain(&self.device)?;
            match self.named.as_ref().map(File::try_lock) {
                Some(Err(TryLockError::WouldBlock)) if started.elapsed() >= timeout => {
                    let what = "be unlocked by another program";
                    return Err(Error::TimedOut { what, timeout });
                }
                Some(Err(TryLockError::WouldBlock)) => std::thread::sleep(LOCK_INTERVAL),
                _ => return Ok(TtyLock(self.named.as_ref())),
            }
        }
    }

    /// The size of the window. Any field that the kernel has not been told is zero.
    pub(crate) fn window_size(&self) -> Result<Winsize> {
        let mut size = Winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: the descriptor is open, and TIOCGWINSZ fills in exactly one `Winsize`.
        unsafe { get_window_size(self.device.as_raw_fd(), &mut size) }?;
        Ok(size)
    }

    /// Starts a session for requests that are answered. What was typed ahead is dropped, since it
    /// could pass for an answer.
    pub(crate) fn begin_query(&self) -> Result<Session<'_>> {
        let session = Session::begin(self, |modes| {
            // Enter stays a CR, so that no typed line looks like a reply that ends in LF.
            modes.input_flags.remove(InputFlags::ICRNL | InputFlags::INLCR);
            modes.local_flags.remove(LocalFlags::ICANON);
            modes.control_chars[SpecialCharacterIndices::VMIN as usize] = 1;
            modes.control_chars[SpecialCharacterIndices::VTIME as usize] = 0;
        })?;
        termios::tcflush(&self.device, FlushArg::TCIFLUSH)?;
        Ok(session)
    }

    /// Starts a session that only writes. What was typed ahead is left for the shell.
    pub(crate) fn output(&self) -> Result<Session<'_>> {
        Session::begin(self, |_| {})
    }

    /// Writes `text`, which is short, with no signal or echo in its middle.
    pub(crate) fn print(&self, text: &str) -> Result<()> {
        self.output()?.send(text.as_bytes())
    }
}

struct TtyLock<'a>(Option<&'a File>);

impl Drop for TtyLock<'_> {
    fn drop(&mut self) {
        if let Some(file) = self.0 {
            let _ = file.unlock();
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Deadline {
    at: Instant,
    timeout: Duration,
    /// The words that complete the error message "waited for the terminal to".
    what: &'static str,
}

/// The terminal with echo off and signals held. Dropping it restores the terminal and only then
/// lets the signals in, so the process still dies of the one that it was sent.
pub(crate) struct Session<'a> {
    tty: &'a Tty,
    saved_modes: Termios,
    saved_mask: SigSet,
    /// This is polled but never read, which leaves the signal pending.
    signals: SignalFd,
    grace_ends: Option<Instant>,
    _lock: TtyLock<'a>,
}

impl<'a> Session<'a> {
    fn begin(tty: &'a Tty, adjust: impl FnOnce(&mut Termios)) -> Result<Self> {
        let lock = tty.lock()?;
        let saved_modes = termios::tcgetattr(&tty.device)?;
        let mut held = SigSet::from_iter(ENDING_SIGNALS);
        let signals = SignalFd::with_flags(&held, SfdFlags::SFD_CLOEXEC)?;
        held.add(Signal::SIGTSTP);
        let saved_mask = held.thread_swap_mask(SigmaskHow::SIG_BLOCK)?;

        let mut modes = saved_modes.clone();
        let session = Self { tty, saved_modes, saved_mask, signals, grace_ends: None, _lock: lock };
        modes.local_flags.remove(LocalFlags::ECHO | LocalFlags::ECHONL);
        // Ctrl+C would otherwise throw away queued output, and with it the end of a sequence.
        modes.local_flags.insert(LocalFlags::NOFLSH);
        adjust(&mut modes);
        termios::tcsetattr(&tty.device, SetArg::TCSANOW, &modes)?;
        Ok(session)
    }

    /// A deadline that lies `usual` from now, unless `--timeout` gives another time.
    pub(crate) fn deadline(&self, usual: Duration, what: &'static str) -> Deadline {
        let timeout = self.tty.timeout.unwrap_or(usual);
        Deadline { at: Instant::now() + timeout, timeout, what }
    }

    /// Fails once a signal has come. Long work calls this wherever it can stop cleanly.
    pub(crate) fn check_signals(&self) -> Result<()> {
        let mut watched = [PollFd::new(self.signals.as_fd(), PollFlags::POLLIN)];
        if poll(&mut watched, PollTimeout::ZERO)? == 0 { Ok(()) } else { Err(Error::Interrupted) }
    }

    pub(crate) fn send(&mut self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            match (&self.tty.device).write(bytes) {
                Ok(count) => bytes = &bytes[count..],
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    let deadline = self.deadline(OUTPUT_TIMEOUT, "take output");
                    self.wait(PollFlags::POLLOUT, deadline)?;
                }
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }

    /// Reads a single byte, so that what is typed after a reply is left for the shell.
    pub(crate) fn receive(&mut self, deadline: Deadline) -> Result<u8> {
        let mut byte = [0];
        loop {
            self.wait(PollFlags::POLLIN, deadline)?;
            match (&self.tty.device).read(&mut byte) {
                Ok(0) => return Err(Error::Unsuitable("the terminal has gone")),
                Ok(_) => return Ok(byte[0]),
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                Err(error) => return Err(error.into()),
            }
        }
    }

    /// Returns when the device is ready or a signal has come. The caller tries again either way.
    fn wait(&mut self, events: PollFlags, deadline: Deadline) -> Result<()> {
        let now = Instant::now();
        if self.grace_ends.is_some_and(|end| now >= end) {
            return Err(Error::Interrupted);
        }
        if now >= deadline.at {
            return Err(Error::TimedOut { what: deadline.what, timeout: deadline.timeout });
        }
        let left = self.grace_ends.unwrap_or(deadline.at) - now + Duration::from_millis(1);
        let mut watched = [
            PollFd::new(self.tty.device.as_fd(), events),
            PollFd::new(self.signals.as_fd(), PollFlags::POLLIN),
        ];
        let count = if self.grace_ends.is_some() { 1 } else { 2 };
        match poll(&mut watched[..count], left.try_into().unwrap_or(PollTimeout::MAX)) {
            Ok(_) | Err(Errno::EINTR) => {}
            Err(errno) => return Err(errno.into()),
        }
        if watched[1].any() == Some(true) {
            self.grace_ends = Some(Instant::now() + GRACE);
        }
        Ok(())
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        // This fails only when the terminal has gone.
        let _ = termios::tcsetattr(&self.tty.device, SetArg::TCSANOW, &self.saved_modes);
        let _ = self.saved_mask.thread_set_mask();
    }
}
