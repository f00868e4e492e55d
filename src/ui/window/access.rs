//! Who may use a window, and for what.

use std::time::Instant;

use rushlight_backends::KeyEvent;
use rushlight_config::Action;

use super::idle::{Idle, IdleStep};
use super::kiosk::Kiosk;
use super::lock::{Lock, UnlockEvent};
use crate::session::{Pane, PaneId, Session};
use crate::ui::view::View;

const ROOT: u32 = 0;

pub struct Access {
    kiosk: Option<Kiosk>,
    lock: Option<Lock>,
    /// The last pane has ended behind the lock, with this code.
    exit_code: Option<u8>,
    /// A vlock ran in one of the panes at the last key or click.
    is_held_by_vlock: bool,
    /// The user who has called `ctl`, while their action is being performed.
    caller: Option<u32>,
    idle: Idle,
}

impl Access {
    pub fn new(now: Instant) -> Self {
        let idle = Idle::new(now);
        Self {
            kiosk: None,
            lock: None,
            exit_code: None,
            is_held_by_vlock: false,
            caller: None,
            idle,
        }
    }

    pub fn idle(&self) -> &Idle {
        &self.idle
    }

    pub fn idle_mut(&mut self) -> &mut Idle {
        &mut self.idle
    }

    pub fn deadline(&self, session: &Session) -> Option<Instant> {
        let idle = self.idle.next(session).filter(|_| self.lock.is_none()).map(|(at, _)| at);
        idle.into_iter().chain(self.kiosk.as_ref().and_then(Kiosk::deadline)).min()
    }

    /// The next step that is due. Behind the lock, being idle leads to none.
    pub fn take_due(&mut self, session: &Session) -> Option<IdleStep> {
        let step = if self.lock.is_none() { self.idle.take_due(session) } else { None };
        let restart_at = self.kiosk.as_ref().and_then(Kiosk::deadline);
        step.or(restart_at.is_some_and(|at| at <= session.now()).then_some(IdleStep::Restart))
    }

    pub fn make_kiosk(&mut self, kiosk: Kiosk) {
        self.kiosk = Some(kiosk);
    }

    pub fn kiosk_mut(&mut self) -> Option<&mut Kiosk> {
        self.kiosk.as_mut()
    }

    pub fn has_kiosk_menu(&self) -> bool {
        matches!(self.kiosk, Some(Kiosk::Menu(_)))
    }

    pub fn shown_lock(&self) -> Option<&Lock> {
        self.lock.as_ref()
    }

    pub fn lock(&mut self, user: String) {
        self.lock.get_or_insert_with(|| Lock::new(user));
    }

    /// Returns the answer once it is entered.
    pub fn type_at_lock(&mut self, key: &KeyEvent) -> Option<String> {
        self.lock.as_mut()?.key(key)
    }

    /// Returns the code to quit with, if the lock has opened on a session that has ended.
    pub fn follow_unlocking(&mut self, event: UnlockEvent, now: Instant) -> Option<u8> {
        self.lock.take_if(|lock| lock.follow(event))?;
        self.idle.note_input(now);
        self.exit_code.take()
    }

    pub fn quit_once_unlocked(&mut self, code: u8) {
        self.exit_code = self.lock.is_some().then_some(code);
    }

    pub fn exit_code(&self) -> Option<u8> {
        self.exit_code
    }

    pub fn is_held_by_vlock(&self) -> bool {
        self.is_held_by_vlock
    }

    /// Returns the pane in which a vlock runs now.
    pub fn look_for_vlock(&mut self, session: &Session) -> Option<PaneId> {
        let runs_vlock = |pane: &&Pane| pane.processes().is_some_and(|it| it.runs_vlock());
        let found = session.panes().find(runs_vlock).map(Pane::id);
        self.is_held_by_vlock = found.is_some();
        found
    }

    pub fn set_caller(&mut self, caller: Option<u32>) {
        self.caller = caller;
    }

    pub fn has_caller(&self) -> bool {
        self.caller.is_some()
    }

    /// Fails if a caller would type into another user's job with this action.
    pub fn check_action(&self, action: &Action, view: &View) -> Result<(), String> {
        use Action::*;
        let Some(caller) = self.caller else { return Ok(()) };
        let targets = match action {
            Send(_) | PasteClipboard | PastePrimary | PasteRegister(_) | Agree => {
                view.input_targets()
            }
            // The terminal's replies to such text are input too.
            Interpret(_) | Screen(_) | ConfirmScreen(_) => {
                Vec::from_iter(view.session().focused_id())
            }
            _ => Vec::new(),
        };
        targets.into_iter().try_for_each(|id| check_caller(view.session(), id, caller))
    }
}

/// Otherwise any of the user's programs could run commands in a shell that has become root.
pub fn check_caller(session: &Session, id: PaneId, caller: u32) -> Result<(), String> {
    let processes = session.pane(id).and_then(Pane::processes);
    if caller == ROOT || processes.is_none_or(|it| it.foreground_belongs_to(caller)) {
        return Ok(());
    }
    Err(format!("pane {} takes no input from you: its job is another user's", id.number()))
}
