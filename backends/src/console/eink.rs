//! When an electronic paper is written, and when all of it is.

use std::time::{Duration, Instant};

/// Even the fast waveforms take up to this long, and updates that overlap leave smears.
pub(super) const UPDATE_INTERVAL: Duration = Duration::from_millis(260);
/// Each partial update leaves a faint ghost. This many call for a full one.
const PARTIAL_UPDATES: u32 = 100;
/// A full update flashes, so it waits for a pause in the work.
const PAUSE: Duration = Duration::from_secs(3);

#[derive(Default)]
pub(super) struct Ghosting {
    partial_updates: u32,
    refresh_at: Option<Instant>,
}

impl Ghosting {
    pub(super) fn note_update(&mut self, is_full: bool, now: Instant) {
        self.partial_updates = if is_full { 0 } else { self.partial_updates.saturating_add(1) };
        self.refresh_at = (self.partial_updates >= PARTIAL_UPDATES).then(|| now + PAUSE);
    }

    pub(super) fn refresh_at(&self) -> Option<Instant> {
        self.refresh_at
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_partial_updates_call_for_one_full_one_after_a_pause() {
        let (mut ghosting, now) = (Ghosting::default(), Instant::now());
        for _ in 0..PARTIAL_UPDATES {
            assert_eq!(ghosting.refresh_at(), None);
            ghosting.note_update(false, now);
        }
        assert_eq!(ghosting.refresh_at(), Some(now + PAUSE));
        ghosting.note_update(true, now);
        assert_eq!(ghosting.refresh_at(), None);
    }
}
