//! What happens once nobody has touched the window for a while.

use std::time::{Duration, Instant};

use crate::session::{Confinement, Session};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IdleStep {
    HidePointer,
    Lock,
    /// A kiosk or a login prompt looks as it did at the start.
    ResetView,
    /// A kiosk's program starts anew.
    Restart,
}

pub struct Idle {
    since: Instant,
    /// The steps that are still to come since the last input.
    pending: Vec<IdleStep>,
    pointer_moved: Option<Instant>,
    /// Then another program gets the input, and we cannot tell whether there is any.
    is_display_lent: bool,
}

impl Idle {
    pub fn new(now: Instant) -> Self {
        Self {
            since: now,
            pending: vec![IdleStep::Lock],
            pointer_moved: None,
            is_display_lent: false,
        }
    }

    pub fn note_input(&mut self, now: Instant) {
        self.since = now;
        self.pending.clear();
        self.pending.extend([IdleStep::Lock, IdleStep::ResetView, IdleStep::Restart]);
    }

    pub fn note_pointer(&mut self, now: Instant) {
        self.pointer_moved = Some(now);
    }

    pub fn is_display_lent(&self) -> bool {
        self.is_display_lent
    }

    pub fn set_display_lent(&mut self, is_lent: bool, now: Instant) {
        self.is_display_lent = is_lent;
        self.note_input(now);
    }

    pub fn next(&self, session: &Session) -> Option<(Instant, IdleStep)> {
        let settings = session.settings();
        let due = |(since, step): (Instant, IdleStep)| {
            let seconds = match (step, session.confinement()) {
                _ if self.is_display_lent => 0,
                (IdleStep::HidePointer, _) => settings.mouse.hide_after,
                (IdleStep::Lock, Confinement::None) if session.capabilities().exclusive => {
                    settings.console.lock_after
                }
                (IdleStep::ResetView, Confinement::Login | Confinement::Kiosk { .. }) => {
                    settings.kiosk.reset_after
                }
                (IdleStep::Restart, Confinement::Kiosk { .. }) => settings.kiosk.restart_after,
                _ => 0,
            };
            (seconds > 0).then(|| (since + Duration::from_secs(seconds.into()), step))
        };
        let pointer = self.pointer_moved.map(|at| (at, IdleStep::HidePointer));
        let steps = self.pending.iter().map(|&step| (self.since, step)).chain(pointer);
        steps.filter_map(due).min_by_key(|&(at, _)| at)
    }

    pub fn take_due(&mut self, session: &Session) -> Option<IdleStep> {
        let (_, step) = self.next(session).filter(|&(at, _)| at <= session.now())?;
        self.pending.retain(|&it| it != step);
        if step == IdleStep::HidePointer {
            self.pointer_moved = None;
        }
        Some(step)
    }
}
