//! Our right to the display and the input: through a VT, a seat manager, both or neither.

use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::rc::Rc;
use std::time::Instant;

use super::device::Access;
use super::libseat::Libseat;
use super::raw_tty::RawTty;
use super::switches::Switches;
use super::vt::{Signals, Vt};
use crate::choice::Choice;
use crate::{Error, VtTarget};

pub(super) struct Seat {
    /// Where there is one, it sets the VT's modes and tells of switches.
    manager: Option<Rc<Libseat>>,
    managed: bool,
    /// Absent on a kernel without VTs.
    vt: Option<Vt>,
}

impl Seat {
    /// Changes nothing until [`manage`](Self::manage) or [`seize`](Self::seize).
    pub(super) fn find(choice: &Choice) -> Result<Self, Error> {
        let has_vts = ["/dev/tty0", "/sys/class/tty/tty0"].iter().any(|at| Path::new(at).exists());
        let vt = (has_vts || choice.vt.is_some()).then(|| Vt::open(choice.vt, choice.asked));
        Ok(Self { manager: None, managed: false, vt: vt.transpose()? })
    }

    /// Returns whether logind or seatd gave us the seat. They only give the VT that is in front.
    pub(super) fn manage(&mut self) -> bool {
        let possible = Libseat::may_help() && self.vt_is_in_front().unwrap_or(false);
        self.manager = possible.then(Libseat::connect).flatten();
        if self.manager.is_none() {
            return false;
        }
        log::info!("a seat manager lends the devices");
        self.managed = true;
        self.vt.iter().for_each(|vt| _ = vt.mute());
        true
    }

    /// Puts right what another program has done to the VT's modes. If that has cost a manager its
    /// say in switching, we take the say until the next switch: asking for the seat anew now
    /// would lose the keys that are being typed.
    pub(super) fn repair(&mut self) -> Result<(), Error> {
        if let Some(vt) = &mut self.vt
            && !vt.mute()
        {
            log::warn!("another program has changed who decides on VT switches");
            vt.seize()?;
        }
        Ok(())
    }

    /// The same for a VT that is shared with a screen reader. Returns whether the kernel has taken the display.
    pub(super) fn share(&mut self) -> Result<bool, Error> {
        let Some(vt) = &mut self.vt else { return Ok(false) };
        if !vt.asks_before_switching() {
            vt.seize()?;
        }
        Ok(vt.share())
    }

    pub(super) fn switches(&self) -> Option<&Switches> {
        self.vt.as_ref()?.switches()
    }

    /// Whether there has been a VT switch since the last call.
    pub(super) fn take_switch(&self) -> bool {
        self.switches().is_some_and(Switches::take)
    }

    /// Takes the seat without a manager.
    pub(super) fn seize(&mut self) -> Result<(), Error> {
        self.manager = None;
        self.managed = false;
        self.vt.as_mut().map_or(Ok(()), Vt::seize)
    }

    /// Leaves a plain text console. Every device must have been closed.
    pub(super) fn let_go(&mut self) {
        // First, since a manager that cleans up would drop a switch that waits for us.
        self.vt.iter().for_each(Vt::allow_switch);
        self.manager = None;
        self.vt.iter().for_each(Vt::let_go);
    }

    pub(super) fn listen(&self) -> Option<RawTty> {
        self.vt.as_ref()?.listen()
    }

    /// Undoes [`let_go`](Self::let_go), or returns false if that cannot be done yet.
    pub(super) fn take_back(&mut self) -> Result<bool, Error> {
        if self.managed {
            return Ok(self.manage());
        }
        self.vt.iter().for_each(Vt::wait_for_text_mode);
        self.seize().map(|()| true)
    }

    pub(super) fn access(&self) -> Access {
        Access::new(self.manager.clone())
    }

    pub(super) fn is_in_front(&self) -> Result<bool, Error> {
        if self.manager.as_ref().is_some_and(|manager| !manager.is_enabled()) {
            return Ok(false);
        }
        self.vt_is_in_front()
    }

    /// `None` if the manager has gone, or will not hear of the switch that the kernel asks us for.
    pub(super) fn take_signals(&self) -> Option<Signals> {
        let from_kernel = self.vt.as_ref().map(Vt::take_signals).unwrap_or_default();
        match &self.manager {
            None => Some(from_kernel),
            Some(_) if from_kernel.release => None,
            Some(manager) => manager.take_signals(),
        }
    }

    pub(super) fn allow_switch(&self) {
        match &self.manager {
            Some(manager) => manager.allow_switch(),
            None => self.vt.iter().for_each(Vt::allow_switch),
        }
    }

    pub(super) fn switch_to(&self, number: u16) {
        match &self.manager {
            Some(manager) => manager.switch_to(number),
            None => self.vt.iter().for_each(|vt| vt.switch_to(number)),
        }
    }

    pub(super) fn switch(&self, target: VtTarget) {
        if let Some(vt) = &self.vt {
            self.switch_to(vt.find(target));
        }
    }

    pub(super) fn note_input(&mut self, now: Instant) {
        self.vt.iter_mut().for_each(|vt| vt.note_input(now));
    }

    pub(super) fn beep(&self) {
        self.vt.iter().for_each(Vt::beep);
    }

    pub(super) fn fds(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.vt.iter().map(AsFd::as_fd).chain(self.manager.iter().map(AsFd::as_fd))
    }

    pub(super) fn vt_is_in_front(&self) -> Result<bool, Error> {
        self.vt.as_ref().map_or(Ok(true), Vt::is_in_front)
    }
}
