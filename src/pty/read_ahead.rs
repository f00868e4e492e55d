//! A thread that only reads. The kernel holds a few pages for a terminal, so without it the writer
//! of a flood stands still while we parse and draw.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::os::fd::AsFd;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use memmap2::MmapMut;
use nix::poll::{PollFd, PollFlags, poll};

/// The thread fills one batch while we empty another, and rests once its own is full.
pub(super) const BATCH_BYTES: usize = 512 << 10;
/// Waking for each of the thread's reads would cost what the thread gains.
pub(super) const SWAP_INTERVAL: Duration = Duration::from_millis(4);
/// The thread ends after a silence this long.
const SILENCE_MS: u8 = 10;

/// Dropping it ends the thread.
pub(super) struct ReadAhead {
    shared: Arc<Shared>,
    batch: Batch,
    next_swap: Instant,
}

struct Shared {
    /// The thread reads only while it holds this lock, and never once closed. Whoever reads next
    /// therefore gets what comes after the batch.
    filling: Mutex<Filling>,
    has_room: Condvar,
}

struct Filling {
    batch: Batch,
    is_closed: bool,
}

struct Batch {
    /// Mapped, since the allocator would keep it resident after the flood.
    memory: MmapMut,
    unread: Range<usize>,
}

impl Batch {
    fn new() -> io::Result<Self> {
        Ok(Self { memory: MmapMut::map_anon(BATCH_BYTES)?, unread: 0..0 })
    }
}

impl ReadAhead {
    /// Reading `source` must not block.
    pub(super) fn start(source: Arc<File>, now: Instant) -> io::Result<Self> {
        let filling = Mutex::new(Filling { batch: Batch::new()?, is_closed: false });
        let shared = Arc::new(Shared { filling, has_room: Condvar::new() });
        let (theirs, batch) = (Arc::clone(&shared), Batch::new()?);
        thread::Builder::new().name("read ahead".into()).spawn(move || theirs.fill(&source))?;
        Ok(Self { shared, batch, next_swap: now + SWAP_INTERVAL })
    }

    /// Gives 0 before the deadline, and `None` once the thread has ended and all is read.
    pub(super) fn read(&mut self, buffer: &mut [u8], now: Instant) -> Option<usize> {
        if self.batch.unread.is_empty() && now >= self.next_swap {
            let mut filling = self.shared.lock();
            self.batch.unread = 0..0;
            std::mem::swap(&mut self.batch, &mut filling.batch);
            if !filling.is_closed {
                self.next_swap = now + SWAP_INTERVAL;
                self.shared.has_room.notify_one();
            } else if self.batch.unread.is_empty() {
                return None;
            }
        }
        let Batch { memory, unread } = &mut self.batch;
        let count = unread.len().min(buffer.len());
        buffer[..count].copy_from_slice(&memory[unread.start..][..count]);
        unread.start += count;
        Some(count)
    }

    /// Already past while our batch has bytes.
    pub(super) fn deadline(&self) -> Instant {
        if self.batch.unread.is_empty() { self.next_swap } else { self.next_swap - SWAP_INTERVAL }
    }

    /// Ends the thread. What it has read can be had at once.
    pub(super) fn stop(&mut self, now: Instant) {
        self.shared.close();
        self.next_swap = now;
    }
}

impl Drop for ReadAhead {
    fn drop(&mut self) {
        self.shared.close();
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Filling> {
        self.filling.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn close(&self) {
        self.lock().is_closed = true;
        self.has_room.notify_one();
    }

    /// An error only ends the thread: the next reader meets it too, and reports it.
    fn fill(&self, mut source: &File) {
        let must_rest = |it: &mut Filling| !it.is_closed && it.batch.unread.end == BATCH_BYTES;
        while poll(&mut [PollFd::new(source.as_fd(), PollFlags::POLLIN)], SILENCE_MS) == Ok(1) {
            let filling = self.has_room.wait_while(self.lock(), must_rest);
            let mut filling = filling.unwrap_or_else(PoisonError::into_inner);
            let Filling { batch: Batch { memory, unread }, is_closed: false } = &mut *filling
            else {
                return;
            };
            let Ok(count @ 1..) = source.read(&mut memory[unread.end..]) else { break };
            unread.end += count;
        }
        self.close();
    }
}
