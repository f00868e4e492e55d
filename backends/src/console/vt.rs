//! Holding a virtual terminal: graphics mode, its keyboard off, and a say in switching.

use std::fs::{File, TryLockError};
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::time::{Duration, Instant};

use nix::sys::signal::{SigSet, Signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};

use super::device;
use super::guardian::Guardian;
use super::raw_tty::RawTty;
use super::switches::Switches;
use super::tty::{Saved, Tty, poll_until};
use crate::{Error, VtTarget};

const RELEASE_SIGNAL: Signal = Signal::SIGUSR1;
const ACQUIRE_SIGNAL: Signal = Signal::SIGUSR2;
/// How long to wait for the VT's last user to clean up, or for the kernel to switch to it.
pub(super) const VT_PATIENCE: Duration = Duration::from_secs(3);
/// How long a seat manager may take to clean up after a program that had the VT from us.
const MANAGER_PATIENCE: Duration = Duration::from_millis(500);

const LAST_VT: u16 = 63;
/// Anyone can read a VT's times, so like the kernel we keep them too coarse to time keys by.
const TOUCH_INTERVAL: Duration = Duration::from_secs(8);

/// Gives the VT back as it was when dropped.
pub(super) struct Vt {
    guardian: Guardian,
    tty: Tty,
    saved: Saved,
    signals: SignalFd,
    switches: Option<Switches>,
    /// It was a free one, and has yet to be brought to the front.
    to_be_shown: bool,
    next_touch: Option<Instant>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Signals {
    pub(super) any: bool,
    /// Somebody wants to switch away, and waits for [`Vt::allow_switch`].
    pub(super) release: bool,
}

impl Vt {
    /// Opens the VT that we were started on, or else a free one.
    pub(super) fn open(started_on: Option<u16>, asked: bool) -> Result<Self, Error> {
        let (tty, return_to) = match started_on {
            Some(number) => (open_own(number)?, None),
            None => open_free().map(|(tty, in_front)| (tty, Some(in_front)))?,
        };
        let name = tty.path().display().to_string();
        let failed = |cause| Error::caused(format_args!("cannot take over {name}"), cause);
        if !asked && tty.is_graphical().map_err(failed)? {
            return Err(Error::new(format!("another graphical program is using {name}"))
                .advise("Switch to a free VT, or insist with --backend drm or --backend fbdev"));
        }
        let saved = tty.save(return_to).map_err(failed)?;

        let mask = SigSet::from_iter([RELEASE_SIGNAL, ACQUIRE_SIGNAL]);
        mask.thread_block().map_err(failed)?;
        // As a background job of the VT's shell, we would be stopped for listening to it.
        SigSet::from_iter([Signal::SIGTTIN, Signal::SIGTTOU]).thread_block().map_err(failed)?;
        let flags = SfdFlags::SFD_NONBLOCK | SfdFlags::SFD_CLOEXEC;
        let signals = SignalFd::with_flags(&mask, flags).map_err(failed)?;
        let guardian = Guardian::start(&tty, saved).map_err(failed)?;
        let switches = Switches::open();
        Ok(Self {
            guardian,
            tty,
            saved,
            signals,
            switches,
            to_be_shown: return_to.is_some(),
            next_touch: None,
        })
    }

    pub(super) fn seize(&mut self) -> Result<(), Error> {
        self.tty.seize(RELEASE_SIGNAL, ACQUIRE_SIGNAL).map_err(|cause| {
            Error::caused(format_args!("cannot take over {}", self.tty.path().display()), cause)
        })?;
        if std::mem::take(&mut self.to_be_shown) {
            self.switch_to(self.tty.number());
            // The kernel drops the request without a word if switching is locked.
            if !poll_until(VT_PATIENCE, || self.tty.is_in_front() != Ok(false)) {
                let number = self.tty.number();
                super::report(format_args!(
                    "running hidden on tty{number}, as the VT in front did not yield; try `chvt {number}`"
                ));
            }
        }
        Ok(())
    }

    /// Undoes what another program has done to the display's and the keyboard's modes. Returns
    /// whether the kernel still asks before a switch.
    pub(super) fn mute(&self) -> bool {
        // Both fail only after a hang-up, which `is_in_front` reports.
        let _ = self.tty.mute();
        self.asks_before_switching()
    }

    /// See [`Tty::share`].
    pub(super) fn share(&self) -> bool {
        self.tty.share() == Ok(true)
    }

    pub(super) fn asks_before_switching(&self) -> bool {
        self.tty.asks_before_switching() != Ok(false)
    }

    pub(super) fn switches(&self) -> Option<&Switches> {
        self.switches.as_ref()
    }

    pub(super) fn let_go(&self) {
        // Fails only after a hang-up, which `seize` reports.
        let _ = self.tty.restore(self.saved.staying());
    }

    pub(super) fn listen(&self) -> Option<RawTty> {
        RawTty::new(self.tty.duplicate().ok()?)
    }

    /// Or a manager's cleaning up could undo our next `seize`.
    pub(super) fn wait_for_text_mode(&self) {
        poll_until(MANAGER_PATIENCE, || self.tty.is_graphical() != Ok(true));
    }

    pub(super) fn is_in_front(&self) -> Result<bool, Error> {
        self.tty.is_in_front().map_err(|cause| Error::caused("lost the virtual terminal", cause))
    }

    pub(super) fn take_signals(&self) -> Signals {
        let mut signals = Signals::default();
        while let Ok(Some(signal)) = self.signals.read_signal() {
            signals.any = true;
            signals.release |= signal.ssi_signo == RELEASE_SIGNAL as u32;
        }
        signals
    }

    pub(super) fn allow_switch(&self) {
        // Fails only if no switch is wanted any more.
        let _ = self.tty.allow_switch();
    }

    pub(super) fn switch_to(&self, number: u16) {
        // Where switching is locked, the keys do nothing.
        let _ = self.tty.activate(number);
    }

    /// Like the kernel, it steps only among the VTs that are in use.
    pub(super) fn find(&self, target: VtTarget) -> u16 {
        let own = self.tty.number();
        let is_in_use = |number: &u16| Path::new(&format!("/sys/class/vc/vcs{number}")).exists();
        let mut others = (own + 1..=LAST_VT).chain(1..own).filter(is_in_use);
        match target {
            VtTarget::Number(number) => number,
            VtTarget::Next => others.next().unwrap_or(own),
            VtTarget::Previous => others.next_back().unwrap_or(own),
        }
    }

    /// logind and `w` tell by the VT's access time whether its user is idle.
    pub(super) fn note_input(&mut self, now: Instant) {
        if self.next_touch.is_none_or(|time| time <= now) {
            self.next_touch = Some(now + TOUCH_INTERVAL);
            // This fails if the VT's node is another user's.
            let _ = self.tty.touch();
        }
    }

    pub(super) fn beep(&self) {
        // Many machines have no speaker.
        let _ = self.tty.beep();
    }
}

impl AsFd for Vt {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.signals.as_fd()
    }
}

impl Drop for Vt {
    fn drop(&mut self) {
        if !self.guardian.restore_now() {
            let _ = self.tty.restore(self.saved);
        }
    }
}

fn open_own(number: u16) -> Result<Tty, Error> {
    let path = Tty::path_of(number);
    let file = match device::open(&path) {
        Ok(file) => lock(file, &path)?,
        // After su, the node is still the first user's, but the VT is ours by its other name.
        Err(cause) => device::open(Path::new("/dev/tty"))
            .map_err(|_| Error::caused(format_args!("cannot open {}", path.display()), cause))?,
    };
    Ok(Tty::new(file, number))
}

/// Also returns the VT that is in front.
fn open_free() -> Result<(Tty, u16), Error> {
    let open = |number| -> Result<Tty, std::io::Error> {
        Ok(Tty::new(device::open(&Tty::path_of(number))?, number))
    };
    let found = open(0).and_then(|console| Ok((open(console.first_free()?)?, console.in_front()?)));
    found.map_err(|cause| {
        Error::caused("this is not a virtual terminal, and /dev/tty0 gives no free one", cause)
            .advise("Log in on a text console (Ctrl+Alt+F3) and start it there, or run as root")
    })
}

/// The guardian shares the lock, so a restart after a crash waits until it has cleaned up.
fn lock(file: File, path: &Path) -> Result<File, Error> {
    if poll_until(VT_PATIENCE, || !matches!(file.try_lock(), Err(TryLockError::WouldBlock))) {
        return Ok(file);
    }
    Err(Error::new(format!("another Rushlight is using {}", path.display()))
        .advise("Switch to a free VT"))
}
