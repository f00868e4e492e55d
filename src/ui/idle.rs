//! What happens once nobody has touched the window for a while.

use std::time::{Duration, Instant};

use rushlight_backends::Event;
use rushlight_config::Settings;

use super::{Confinement, Effect, Workspace};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Lock,
    /// A kiosk or a login prompt looks as it did at the start.
    ResetView,
    /// A kiosk's program starts anew.
    Restart,
}

pub(super) struct Idle {
    since: Instant,
    /// Those that are still to come since the last input.
    pending: Vec<Step>,
    /// Then another program gets the input, and we cannot tell whether there is any.
    pub(super) display_is_lent: bool,
}

impl Idle {
    pub(super) fn new(now: Instant) -> Self {
        Self { since: now, pending: vec![Step::Lock], display_is_lent: false }
    }

    pub(super) fn note_input(&mut self, now: Instant) {
        self.since = now;
        self.pending.clear();
        self.pending.extend([Step::Lock, Step::ResetView, Step::Restart]);
    }

    pub(super) fn follow(&mut self, event: &Event, now: Instant) {
        if matches!(event, Event::Key(_) | Event::Pointer(_) | Event::Touch(_) | Event::Commit(_)) {
            self.note_input(now);
        }
    }

    fn next(
        &self,
        settings: &Settings,
        confinement: Confinement,
        is_console: bool,
    ) -> Option<(Instant, Step)> {
        let seconds = |step: Step| match (step, confinement) {
            (Step::Lock, Confinement::None) if is_console => settings.console.lock_after,
            (Step::ResetView, Confinement::Login | Confinement::Kiosk { .. }) => {
                settings.kiosk.reset_after
            }
            (Step::Restart, Confinement::Kiosk { .. }) => settings.kiosk.restart_after,
            _ => 0,
        };
        let steps =
            self.pending.iter().copied().filter(|&it| seconds(it) > 0 && !self.display_is_lent);
        let step = steps.min_by_key(|&step| seconds(step))?;
        Some((self.since + Duration::from_secs(seconds(step).into()), step))
    }
}

impl Workspace {
    pub fn set_display_lent(&mut self, is_lent: bool) {
        self.idle.display_is_lent = is_lent;
        self.idle.note_input(self.now);
    }

    fn next_idle_step(&self) -> Option<(Instant, Step)> {
        let next = self.idle.next(&self.settings, self.confinement, self.capabilities.exclusive);
        next.filter(|_| !self.is_locked())
    }

    pub(super) fn idle_deadline(&self) -> Option<Instant> {
        self.next_idle_step().map(|(at, _)| at)
    }

    pub(super) fn take_idle_steps(&mut self) {
        while let Some((_, step)) = self.next_idle_step().filter(|&(at, _)| at <= self.now) {
            self.idle.pending.retain(|&it| it != step);
            match step {
                Step::Lock => self.effects.push(Effect::Lock),
                Step::ResetView => self.reset_view(),
                Step::Restart => self.restart_kiosk(),
            }
        }
    }

    fn reset_view(&mut self) {
        // A menu goes back to its first page.
        if self.panes.is_empty() {
            return self.restart_kiosk();
        }
        self.reset_font();
        self.reset_screen_keyboard();
        for pane in self.panes.values_mut() {
            pane.terminal.scroll_to_bottom();
            pane.terminal.select(None);
        }
    }
}
