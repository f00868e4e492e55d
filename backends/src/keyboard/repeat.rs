//! The timing of key repeat.

use std::time::{Duration, Instant};

/// Repeats a second. Higher rates are cut to this.
const MAX_REPEAT_RATE: u32 = 1000;

#[derive(Default)]
pub(super) struct Repeat {
    delay: Duration,
    /// `None` while repeat is off.
    interval: Option<Duration>,
    /// The key, and when it is next due.
    next: Option<(u32, Instant)>,
}

impl Repeat {
    pub(super) fn configure(&mut self, rate: u32, delay_ms: u32) {
        self.delay = Duration::from_millis(delay_ms.into());
        self.interval = Duration::from_secs(1).checked_div(rate.min(MAX_REPEAT_RATE));
        if self.interval.is_none() {
            self.stop();
        }
    }

    pub(super) fn start(&mut self, code: u32, now: Instant) {
        self.next = self.interval.map(|_| (code, now + self.delay));
    }

    pub(super) fn release(&mut self, code: u32) {
        self.next.take_if(|(repeating, _)| *repeating == code);
    }

    pub(super) fn stop(&mut self) {
        self.next = None;
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.next.map(|(_, due)| due)
    }

    pub(super) fn take_due(&mut self, now: Instant) -> Option<u32> {
        let (code, due) = self.next.filter(|&(_, due)| due <= now)?;
        let interval = self.interval?;
        // Repeats missed during a stall are dropped, not delivered in a burst.
        let base = if due + interval > now { due } else { now };
        self.next = Some((code, base + interval));
        Some(code)
    }
}
