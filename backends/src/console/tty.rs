//! The ioctls of a virtual terminal, from linux/vt.h and linux/kd.h.

use std::fs::File;
use std::os::fd::{AsRawFd, RawFd};
use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::libc::{self, c_int};
use nix::sys::signal::Signal;
use nix::sys::termios::{
    FlushArg, LocalFlags, OutputFlags, SetArg, Termios, cfmakeraw, tcflush, tcgetattr, tcsetattr,
};

const KD_TEXT: c_int = 0;
const KD_GRAPHICS: c_int = 1;
const K_UNICODE: c_int = 3;
const K_OFF: c_int = 4;
const VT_PROCESS: u8 = 1;
/// 125 ms at 750 Hz, like the kernel's bell. The pitch is in ticks of the PC's timer.
const BELL_TONE: c_int = (125 << 16) | (1_193_182 / 750);
/// With these, a key that reaches the VT would show in `/dev/vcs` or would send us a signal.
const NOISY: LocalFlags = LocalFlags::ECHO.union(LocalFlags::ISIG);
/// Empties the screen, and has lines wrap again.
pub(super) const CLEAR: &[u8] = b"\x1b[?7h\x1b[H\x1b[2J\x1b[3J";
const POLL_INTERVAL: Duration = Duration::from_millis(2);

/// The requests whose argument is a number.
#[derive(Clone, Copy)]
enum Command {
    MakeTone = 0x4b30,
    SetMode = 0x4b3a,
    SetKeyboardMode = 0x4b45,
    ReleaseDisplay = 0x5605,
    Activate = 0x5606,
}

/// The requests that write one `int`.
#[derive(Clone, Copy)]
enum Query {
    Mode = 0x4b3b,
    KeyboardMode = 0x4b44,
    FirstFree = 0x5600,
}

/// The default lets the kernel switch without asking.
#[derive(Default)]
#[repr(C)]
struct VtMode {
    mode: u8,
    wait: u8,
    release_signal: i16,
    acquire_signal: i16,
    unused: i16,
}

nix::ioctl_read_bad!(vt_get_mode, 0x5601, VtMode);
nix::ioctl_write_ptr_bad!(vt_set_mode, 0x5602, VtMode);
nix::ioctl_read_bad!(vt_get_state, 0x5603, [u16; 3]);

pub(super) struct Tty {
    file: File,
    number: u16,
}

/// What it takes to undo [`Tty::seize`].
#[derive(Clone, Copy)]
pub(super) struct Saved {
    keyboard_mode: c_int,
    modes: libc::termios,
    return_to: Option<u16>,
}

impl Saved {
    /// Without the return to the VT that was in front.
    pub(super) fn staying(self) -> Self {
        Self { return_to: None, ..self }
    }
}

impl Tty {
    pub(super) fn new(file: File, number: u16) -> Self {
        Self { file, number }
    }

    pub(super) fn path_of(number: u16) -> PathBuf {
        format!("/dev/tty{number}").into()
    }

    pub(super) fn path(&self) -> PathBuf {
        Self::path_of(self.number)
    }

    pub(super) fn duplicate(&self) -> std::io::Result<File> {
        self.file.try_clone()
    }

    pub(super) fn number(&self) -> u16 {
        self.number
    }

    pub(super) fn is_graphical(&self) -> nix::Result<bool> {
        Ok(self.query(Query::Mode)? == KD_GRAPHICS)
    }

    pub(super) fn first_free(&self) -> nix::Result<u16> {
        u16::try_from(self.query(Query::FirstFree)?).map_err(|_| Errno::EBUSY)
    }

    pub(super) fn in_front(&self) -> nix::Result<u16> {
        let mut state = [0; 3];
        // SAFETY: VT_GETSTATE writes a struct vt_stat, which is three shorts.
        unsafe { vt_get_state(self.as_raw_fd(), &mut state) }?;
        Ok(state[0])
    }

    pub(super) fn is_in_front(&self) -> nix::Result<bool> {
        Ok(self.in_front()? == self.number)
    }

    pub(super) fn save(&self, return_to: Option<u16>) -> nix::Result<Saved> {
        // A keyboard that is off was left so by a crash, and is no state to go back to.
        let keyboard_mode = match self.query(Query::KeyboardMode)? {
            K_OFF => K_UNICODE,
            mode => mode,
        };
        Ok(Saved { keyboard_mode, modes: tcgetattr(&self.file)?.into(), return_to })
    }

    pub(super) fn seize(&self, release: Signal, acquire: Signal) -> nix::Result<()> {
        let release_signal = release as i16;
        let acquire_signal = acquire as i16;
        let mode = VtMode { mode: VT_PROCESS, release_signal, acquire_signal, ..VtMode::default() };
        self.set_switching(&mode)?;
        self.mute()
    }

    /// Makes sure that the kernel neither draws on the VT nor takes keys for it. It changes
    /// nothing that is right already, so it can be called before every key.
    pub(super) fn mute(&self) -> nix::Result<()> {
        let heard_keys = self.query(Query::KeyboardMode)? != K_OFF;
        if heard_keys {
            self.command(Command::SetKeyboardMode, K_OFF)?;
        }
        // We learn that another program has turned the keyboard on only from the next key, which
        // the kernel then has too. These modes make that key harmless.
        let mut modes = tcgetattr(&self.file)?;
        if heard_keys || modes.local_flags.intersects(NOISY) {
            modes.local_flags -= NOISY;
            self.set_modes_and_drop_input(&modes)?;
        }
        if !self.is_graphical()? {
            self.command(Command::SetMode, KD_GRAPHICS)?;
        }
        Ok(())
    }

    /// Leaves text mode and the keyboard on, for a screen reader. Returns whether the mode has changed,
    /// which makes the kernel take the display.
    pub(super) fn share(&self) -> nix::Result<bool> {
        let mut modes = tcgetattr(&self.file)?;
        if modes.local_flags.intersects(NOISY | LocalFlags::ICANON) {
            cfmakeraw(&mut modes);
            self.set_modes_and_drop_input(&modes)?;
        }
        if self.query(Query::KeyboardMode)? != K_UNICODE {
            self.command(Command::SetKeyboardMode, K_UNICODE)?;
        }
        let was_graphical = self.is_graphical()?;
        if was_graphical {
            self.command(Command::SetMode, KD_TEXT)?;
        }
        Ok(was_graphical)
    }

    /// Whether the kernel asks some process before it switches away.
    pub(super) fn asks_before_switching(&self) -> nix::Result<bool> {
        let mut mode = VtMode::default();
        // SAFETY: VT_GETMODE writes a struct vt_mode, whose layout VtMode has.
        unsafe { vt_get_mode(self.as_raw_fd(), &mut mode) }?;
        Ok(mode.mode == VT_PROCESS)
    }

    /// Takes every step even if one fails. Text mode comes last, as the sign that all is done.
    pub(super) fn restore(&self, saved: Saved) -> nix::Result<()> {
        let keyboard = self.command(Command::SetKeyboardMode, saved.keyboard_mode);
        self.restore_line_modes(saved);
        // A change of mode would drop a switch that waits for us. It fails if none does.
        let _ = self.allow_switch();
        let switching = self.set_switching(&VtMode::default());
        let text = self.command(Command::SetMode, KD_TEXT);
        let back = match saved.return_to {
            Some(number) if self.is_in_front() == Ok(true) => self.activate(number),
            _ => Ok(()),
        };
        keyboard.and(switching).and(text).and(back)
    }

    /// Only `RawTty` turns off the processing of output, and only [`mute`](Self::mute) the signals.
    /// Other changes are those of a shell that has us as a background job, and must stay.
    fn restore_line_modes(&self, saved: Saved) {
        let Ok(mut modes) = tcgetattr(&self.file) else { return };
        let before = Termios::from(saved.modes);
        if !modes.output_flags.contains(OutputFlags::OPOST) {
            // It may still hold a screen reader's copy of a pane.
            let _ = nix::unistd::write(&self.file, CLEAR);
            modes = before;
        } else if modes.local_flags.contains(LocalFlags::ISIG) {
            return;
        } else if modes.local_flags.contains(LocalFlags::ICANON) {
            modes.local_flags |= before.local_flags & NOISY;
        } else {
            // A line editor does its own echoing.
            modes.local_flags |= before.local_flags & LocalFlags::ISIG;
        }
        let _ = self.set_modes_and_drop_input(&modes);
    }

    /// Unlike `TCSAFLUSH`, this does not wait for output, which Scroll Lock can hold for ever.
    fn set_modes_and_drop_input(&self, modes: &Termios) -> nix::Result<()> {
        tcsetattr(&self.file, SetArg::TCSANOW, modes)?;
        tcflush(&self.file, FlushArg::TCIFLUSH)
    }

    /// Its counterpart, the acknowledgement of a switch to us, is never sent: the kernel does not
    /// need it, and would take it as consent if the next switch away were already waiting.
    pub(super) fn allow_switch(&self) -> nix::Result<()> {
        self.command(Command::ReleaseDisplay, 1)
    }

    pub(super) fn activate(&self, number: u16) -> nix::Result<()> {
        self.command(Command::Activate, number.into())
    }

    pub(super) fn touch(&self) -> nix::Result<()> {
        let now = nix::sys::time::TimeSpec::UTIME_NOW;
        nix::sys::stat::futimens(&self.file, &now, &now)
    }

    pub(super) fn beep(&self) -> nix::Result<()> {
        self.command(Command::MakeTone, BELL_TONE)
    }

    fn set_switching(&self, mode: &VtMode) -> nix::Result<()> {
        // SAFETY: VT_SETMODE reads a struct vt_mode, whose layout VtMode has.
        unsafe { vt_set_mode(self.as_raw_fd(), mode) }.map(drop)
    }

    fn command(&self, command: Command, argument: c_int) -> nix::Result<()> {
        // SAFETY: no Command takes a pointer.
        let status =
            unsafe { libc::ioctl(self.as_raw_fd(), command as _, argument as libc::c_long) };
        Errno::result(status).map(drop)
    }

    fn query(&self, query: Query) -> nix::Result<c_int> {
        let mut answer: c_int = 0;
        // SAFETY: every Query writes one int.
        Errno::result(unsafe { libc::ioctl(self.as_raw_fd(), query as _, &raw mut answer) })?;
        Ok(answer)
    }
}

impl AsRawFd for Tty {
    fn as_raw_fd(&self) -> RawFd {
        self.file.as_raw_fd()
    }
}

/// For changes that the kernel has no bounded wait for. Returns whether `done` came true in time.
pub(super) fn poll_until(patience: Duration, mut done: impl FnMut() -> bool) -> bool {
    let deadline = Instant::now() + patience;
    while !done() {
        if Instant::now() >= deadline {
            return false;
        }
        thread::sleep(POLL_INTERVAL);
    }
    true
}
