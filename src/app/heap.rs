//! Giving memory back to the system once much of it has been freed.

use std::time::{Duration, Instant};

/// Less than this is soon used again.
const WORTHWHILE_BYTES: usize = 1 << 20;
/// Giving back takes about 1 ms for 6 MiB, so more than this is not left to pile up.
const URGENT_BYTES: usize = 16 << 20;
/// Tabs tend to be closed in a row, and one pass serves them all.
const DELAY: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(super) struct Heap {
    /// The most that has been in use since the last pass.
    peak_bytes: usize,
    trim_at: Option<Instant>,
}

impl Heap {
    /// `bytes` is a rough measure of what the window holds now.
    pub(super) fn follow(&mut self, bytes: usize, now: Instant) {
        self.peak_bytes = self.peak_bytes.max(bytes);
        if self.trim_at.take_if(|at| *at <= now).is_some() || self.peak_bytes - bytes > URGENT_BYTES
        {
            self.peak_bytes = bytes;
            trim();
        } else if self.peak_bytes - bytes > WORTHWHILE_BYTES.max(bytes / 4) {
            self.trim_at.get_or_insert(now + DELAY);
        }
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.trim_at
    }
}

/// By itself glibc returns only the end of the heap, which one small block can pin.
fn trim() {
    #[cfg(target_env = "gnu")]
    // SAFETY: the call takes no pointer, and releases only memory that is free.
    unsafe {
        nix::libc::malloc_trim(0)
    };
}
