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
    /// A kiosk's program has printed nothing for so long that it counts as hung.
    Kill,
}

pub struct Idle {
    since: Instant,
    /// For this long the machine has slept since then.
    slept: Duration,
    /// The steps that are still to come since the last input.
    pending: Vec<IdleStep>,
    pointer_moved: Option<Instant>,
    last_output: Option<Instant>,
    /// Another program has the display and its input, so we cannot tell whether the user is idle.
    is_display_lent: bool,
}

impl Idle {
    pub fn new(now: Instant) -> Self {
        Self {
            since: now,
            slept: Duration::ZERO,
            pending: vec![IdleStep::Lock],
            pointer_moved: None,
            last_output: None,
            is_display_lent: false,
        }
    }

    pub fn note_input(&mut self, now: Instant) {
        self.since = now;
        self.slept = Duration::ZERO;
        self.pending.clear();
        self.pending.extend([IdleStep::Lock, IdleStep::ResetView, IdleStep::Restart]);
    }

    pub fn note_pointer(&mut self, now: Instant) {
        self.pointer_moved = Some(now);
    }

    /// The start of a program counts too.
    pub fn note_output(&mut self, now: Instant) {
        self.last_output = Some(now);
    }

    /// Our clock stands still while the machine sleeps, but the user has been away all the same.
    pub fn note_sleep(&mut self, slept: Duration) {
        self.slept += slept;
    }

    pub fn is_display_lent(&self) -> bool {
        self.is_display_lent
    }

    pub fn set_display_lent(&mut self, is_lent: bool, now: Instant) {
        self.is_display_lent = is_lent;
        self.note_input(now);
        self.note_output(now);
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
                (IdleStep::Kill, Confinement::Kiosk { .. }) => settings.kiosk.watchdog,
                _ => 0,
            };
            let slept = if step == IdleStep::Kill { Duration::ZERO } else { self.slept };
            (seconds > 0)
                .then(|| (since + Duration::from_secs(seconds.into()).saturating_sub(slept), step))
        };
        let pointer = self.pointer_moved.map(|at| (at, IdleStep::HidePointer));
        let output = self.last_output.map(|at| (at, IdleStep::Kill));
        let steps =
            self.pending.iter().map(|&step| (self.since, step)).chain(pointer).chain(output);
        steps.filter_map(due).min_by_key(|&(at, _)| at)
    }

    pub fn take_due(&mut self, session: &Session) -> Option<IdleStep> {
        let (_, step) = self.next(session).filter(|&(at, _)| at <= session.now())?;
        self.pending.retain(|&it| it != step);
        match step {
            IdleStep::HidePointer => self.pointer_moved = None,
            IdleStep::Kill => self.last_output = None,
            _ => {}
        }
        Some(step)
    }
}
