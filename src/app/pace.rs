//! Keeping a slow machine from spending a flood on frames that nobody can read.

use std::time::{Duration, Instant};

/// More output than this between two frames is a flood.
const FLOOD_BYTES: usize = 4096;
/// Frames that cost about half a refresh or less are all drawn.
const SLOW_FRAME: Duration = Duration::from_millis(9);
/// One slow frame may only have lost the processor for a moment, and the first two of a flood may
/// each have had to make a buffer.
const TOLERATED_FRAMES: u32 = 2;
/// After a slow frame, a flood is read for this many times as long.
const REST_FACTOR: u32 = 6;
const LONGEST_REST: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(super) struct Pace {
    bytes: usize,
    rest_ends: Option<Instant>,
    /// How many of the last frames in a row were slow.
    slow_frames: u32,
}

impl Pace {
    pub(super) fn read(&mut self, bytes: usize) {
        self.bytes = self.bytes.saturating_add(bytes);
    }

    /// The time that went into `new_glyphs` says little of the next frame, so a flood gets only as
    /// much again.
    pub(super) fn drew(&mut self, start: Instant, end: Instant, new_glyphs: Duration) {
        let cost = (end - start).saturating_sub(new_glyphs);
        let slow_frames = if cost > SLOW_FRAME { self.slow_frames.saturating_add(1) } else { 0 };
        let mut rest = new_glyphs;
        if slow_frames > TOLERATED_FRAMES {
            rest += REST_FACTOR * cost;
        }
        let rest_ends = (rest > SLOW_FRAME).then(|| end + rest.min(LONGEST_REST));
        *self = Self { bytes: 0, rest_ends, slow_frames };
    }

    /// Until then only the echo of a key is drawn.
    pub(super) fn rests_until(&self) -> Option<Instant> {
        self.rest_ends.filter(|_| self.bytes > FLOOD_BYTES)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_flood_after_slow_frames_is_rested_on() {
        let rest = |costs: &[u64], bytes| {
            let mut pace = Pace::default();
            let end = Instant::now() + Duration::from_secs(9);
            costs.iter().for_each(|&cost| {
                pace.drew(end - Duration::from_millis(cost), end, Duration::ZERO)
            });
            pace.read(bytes);
            pace.rests_until().map(|until| (until - end).as_millis())
        };
        assert_eq!(rest(&[10; 3], FLOOD_BYTES + 1), Some(60));
        assert_eq!(rest(&[900; 3], FLOOD_BYTES + 1), Some(100));
        assert_eq!(rest(&[10; 3], FLOOD_BYTES), None);
        assert_eq!(rest(&[2, 50, 50], usize::MAX), None);
        assert_eq!(rest(&[8; 3], usize::MAX), None);
    }

    #[test]
    fn new_glyphs_share_the_time_evenly_with_a_flood() {
        let mut pace = Pace::default();
        let start = Instant::now();
        let glyphs = Duration::from_millis(20);
        let end = start + glyphs + Duration::from_millis(2);
        pace.drew(start, end, glyphs);
        pace.drew(start, end, glyphs);
        pace.read(usize::MAX);
        assert_eq!(pace.rests_until(), Some(end + glyphs));
    }
}
