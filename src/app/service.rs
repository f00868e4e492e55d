//! Telling systemd that we are up, and still alive.

use std::time::{Duration, Instant};

use sd_notify::NotifyState;

/// Without a service manager that listens, it does nothing.
#[derive(Default)]
pub(super) struct Service {
    /// The time between signs of life, and when the next is due.
    watchdog: Option<(Duration, Instant)>,
}

impl Service {
    pub(super) fn ready(now: Instant) -> Self {
        notify(NotifyState::Ready);
        let mut microseconds = 0;
        let watched = sd_notify::watchdog_enabled(false, &mut microseconds) && microseconds > 0;
        Self { watchdog: watched.then(|| (Duration::from_micros(microseconds) / 3, now)) }
    }

    /// Only the event loop calls this, so the signs stop if that hangs.
    pub(super) fn show_life(&mut self, now: Instant) {
        if let Some((interval, due)) = self.watchdog.as_mut().filter(|(_, due)| *due <= now) {
            *due = now + *interval;
            notify(NotifyState::Watchdog);
        }
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.watchdog.map(|(_, due)| due)
    }
}

fn notify(state: NotifyState<'_>) {
    // A manager that misses a message acts on that itself.
    _ = sd_notify::notify(false, &[state]);
}
