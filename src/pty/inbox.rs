//! A child's output, in order: straight from the kernel, or during a flood from a reading thread.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use super::read_ahead::ReadAhead;

/// This much within a `WINDOW` is a flood. Output that we take more slowly is not read ahead,
/// since more of it would be left to show after Ctrl+C.
const FLOOD_BYTES: usize = 128 << 10;
const WINDOW: Duration = Duration::from_millis(40);

static HAS_SECOND_CORE: LazyLock<bool> =
    LazyLock::new(|| std::thread::available_parallelism().is_ok_and(|cores| cores.get() > 1));

pub(super) struct Inbox {
    source: Arc<File>,
    may_read_ahead: fn() -> bool,
    ahead: Option<ReadAhead>,
    window_start: Instant,
    window_bytes: usize,
}

impl Inbox {
    pub(super) fn new(source: Arc<File>, now: Instant) -> Self {
        let may_read_ahead = || *HAS_SECOND_CORE;
        Self { source, may_read_ahead, ahead: None, window_start: now, window_bytes: 0 }
    }

    /// Returns 0 when nothing is waiting, or before the deadline.
    pub(super) fn read(&mut self, buffer: &mut [u8], now: Instant) -> io::Result<usize> {
        if let Some(count) = self.ahead.as_mut().and_then(|ahead| ahead.read(buffer, now)) {
            self.gauge(count, now);
            return Ok(count);
        }
        self.ahead = None;
        let count = match (&*self.source).read(buffer) {
            Err(error)
                if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) =>
            {
                0
            }
            result => result?,
        };
        if self.gauge(count, now) && (self.may_read_ahead)() {
            // Without a thread it is only slower.
            self.ahead = ReadAhead::start(Arc::clone(&self.source), now).ok();
        }
        Ok(count)
    }

    /// When to read next. While there is one, polling the source says nothing.
    pub(super) fn deadline(&self) -> Option<Instant> {
        Some(self.ahead.as_ref()?.deadline())
    }

    /// Until the next flood, output is read as it comes: an echo or an answer is on its way.
    pub(super) fn catch_up(&mut self, now: Instant) {
        if let Some(ahead) = &mut self.ahead {
            ahead.stop(now);
        }
        (self.window_start, self.window_bytes) = (now, 0);
    }

    /// From now on, a read of 0 means that all output so far has been read.
    pub(super) fn catch_up_for_good(&mut self, now: Instant) {
        self.may_read_ahead = || false;
        self.catch_up(now);
    }

    /// Returns whether these bytes make a flood. A window without one ends the reading ahead.
    fn gauge(&mut self, count: usize, now: Instant) -> bool {
        if now > self.window_start + WINDOW {
            self.catch_up(now);
        }
        self.window_bytes += count;
        let is_flood = self.window_bytes >= FLOOD_BYTES;
        if is_flood {
            (self.window_start, self.window_bytes) = (now, 0);
        }
        is_flood
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Seek, Write};

    use super::super::read_ahead::{BATCH_BYTES, SWAP_INTERVAL};
    use super::*;

    /// A file is a writer that is always ahead, and its position tells how much has been read.
    fn inbox_of(output: &[u8], now: Instant) -> Inbox {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(output).and_then(|()| file.rewind()).unwrap();
        Inbox { may_read_ahead: || true, ..Inbox::new(Arc::new(file), now) }
    }

    fn position(inbox: &Inbox) -> usize {
        (&*inbox.source).stream_position().unwrap() as usize
    }

    fn wait_until(condition: impl Fn() -> bool) {
        let end = Instant::now() + Duration::from_secs(60);
        while !condition() {
            assert!(Instant::now() < end, "it never came to pass");
            std::thread::yield_now();
        }
    }

    fn take(inbox: &mut Inbox, bytes: usize, now: Instant) -> usize {
        inbox.read(&mut vec![0; bytes], now).unwrap()
    }

    /// With the thread resting at its limit.
    fn flooded(now: Instant) -> Inbox {
        let mut inbox = inbox_of(&vec![0; FLOOD_BYTES + 3 * BATCH_BYTES], now);
        take(&mut inbox, FLOOD_BYTES, now);
        wait_until(|| position(&inbox) >= FLOOD_BYTES + BATCH_BYTES);
        inbox
    }

    #[test]
    fn only_a_flood_is_read_ahead() {
        let is_read_ahead = |last_bytes, after| {
            let now = Instant::now();
            let mut inbox = inbox_of(&[0; FLOOD_BYTES], now);
            take(&mut inbox, FLOOD_BYTES - 2, now);
            take(&mut inbox, last_bytes, now + after);
            inbox.deadline().is_some()
        };
        assert!(is_read_ahead(2, WINDOW));
        assert!(!is_read_ahead(1, WINDOW));
        assert!(!is_read_ahead(2, WINDOW + Duration::from_nanos(1)));
    }

    #[test]
    fn the_thread_rests_at_its_limit_until_the_next_swap() {
        let now = Instant::now();
        let (mut inbox, due) = (flooded(now), now + SWAP_INTERVAL);
        assert_eq!((take(&mut inbox, 1, now), inbox.deadline()), (0, Some(due)));
        assert_eq!(take(&mut inbox, 2 * BATCH_BYTES, due), BATCH_BYTES);
        wait_until(|| position(&inbox) >= FLOOD_BYTES + 2 * BATCH_BYTES);
    }

    #[test]
    fn input_ends_the_reading_ahead_and_the_wait_for_its_bytes() {
        let now = Instant::now();
        let mut inbox = flooded(now);
        inbox.catch_up(now);
        wait_until(|| Arc::strong_count(&inbox.source) == 1);
        assert_eq!(take(&mut inbox, 2 * BATCH_BYTES, now), BATCH_BYTES);
        assert_eq!((take(&mut inbox, 1, now), inbox.deadline()), (1, None));
    }

    #[test]
    fn output_that_is_taken_slowly_is_no_longer_read_ahead() {
        let now = Instant::now();
        let mut inbox = flooded(now);
        assert_eq!(take(&mut inbox, 1, now + 2 * WINDOW), 1);
        wait_until(|| Arc::strong_count(&inbox.source) == 1);
    }

    #[test]
    fn a_dropped_inbox_lets_go_of_its_source() {
        let source = Arc::downgrade(&flooded(Instant::now()).source);
        wait_until(|| source.strong_count() == 0);
    }

    #[test]
    fn output_stays_whole_and_bounded_however_often_the_reader_changes() {
        let mut random = fastrand::Rng::with_seed(7);
        let mut output = vec![0; 32 * BATCH_BYTES];
        random.fill(&mut output);
        let (mut now, mut buffer, mut taken) = (Instant::now(), [0; 16 << 10], Vec::new());
        let mut inbox = inbox_of(&output, now);
        while taken.len() < output.len() - 4 * BATCH_BYTES {
            match random.u8(..20) {
                0 => inbox.catch_up(now),
                1 => now += WINDOW.mul_f32(random.f32()),
                _ => {}
            }
            let count = inbox.read(&mut buffer[..random.usize(1..=16 << 10)], now).unwrap();
            taken.extend_from_slice(&buffer[..count]);
            assert!(position(&inbox) - taken.len() <= 2 * BATCH_BYTES);
        }
        inbox.catch_up_for_good(now);
        while let count @ 1.. = inbox.read(&mut buffer, now).unwrap() {
            taken.extend_from_slice(&buffer[..count]);
        }
        assert!(taken == output);
    }
}
