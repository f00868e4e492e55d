//! Giving a terminal's animations the time.

use std::time::{Duration, Instant};

use crate::term::Terminal;

/// It asks for no wake-up while no animation is in view.
#[derive(Default)]
pub(super) struct AnimationClock {
    /// How far the animations have been played, while one of them runs.
    played_to: Option<Instant>,
    due: Option<Instant>,
}

impl AnimationClock {
    pub(super) fn deadline(&self) -> Option<Instant> {
        self.due
    }

    /// To be called after anything that may have started an animation or brought one into view.
    pub(super) fn follow(&mut self, terminal: &Terminal, now: Instant) {
        if terminal.has_animations() {
            self.due = Some(now);
        }
    }

    /// Returns whether there is a new frame to draw.
    pub(super) fn advance(&mut self, terminal: &mut Terminal, now: Instant) -> bool {
        if self.due.is_none_or(|due| now < due) {
            return false;
        }
        let since = self.played_to.unwrap_or(now);
        // The terminal counts whole milliseconds, so the rest is kept for the next turn.
        let passed = Duration::from_millis((now - since).as_millis() as u64);
        let (has_changed, wait) = terminal.animate(passed);
        self.played_to = wait.map(|_| since + passed);
        self.due = wait.map(|wait| since + passed + wait);
        has_changed
    }
}
