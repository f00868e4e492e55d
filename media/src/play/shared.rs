//! What a player shares with its threads.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use super::clock::Clock;
use crate::child::{self, Timeout};
use crate::error::Result;
use crate::ffmpeg::Streams;
use crate::mailbox::{Mailbox, lock};
use crate::{Event, Options, Picture, Playback, Scale, Source, State, Status, Ticket, limits};

/// A position that no file reaches, and that leaves room to add to.
const MAX_POSITION: Duration = Duration::from_secs(1 << 30);

/// Counts the running players and their scheduler threads, to limit both. A thread lingers for a
/// moment after its player has stopped.
#[derive(Clone, Default)]
pub struct Permits {
    players: Arc<Counter>,
    schedulers: Arc<Counter>,
}

type Counter = Arc<()>;
pub type Permit = Vec<Arc<()>>;

impl Permits {
    /// Reserves room for a player. One with large frames takes several permits, which bounds the
    /// memory of all players together.
    pub fn for_player(&self, scale: Scale) -> Option<Permit> {
        let count = scale.most_frame_pixels().div_ceil(limits::PERMIT_PIXELS).max(1);
        (0..count).map(|_| Self::take(&self.players, limits::RUNNING_PLAYERS)).collect()
    }

    pub fn for_scheduler(&self) -> Option<Permit> {
        Self::take(&self.schedulers, 4 * limits::RUNNING_PLAYERS).map(|permit| vec![permit])
    }

    fn take(counter: &Counter, limit: usize) -> Option<Arc<()>> {
        (Arc::strong_count(counter) <= limit).then(|| counter.clone())
    }
}

pub struct SharedPlayer {
    pub ticket: Ticket,
    pub source: Source,
    pub options: Arc<Options>,
    pub permits: Permits,
    /// Notified when the state changes, or when one thread has news for another.
    pub changed: Condvar,
    mailbox: Arc<Mailbox>,
    state: Mutex<PlayerState>,
}

pub struct PlayerState {
    pub playback: Playback,
    pub status: Status,
    pub clock: Clock,
    pub frame: Option<Picture>,
    /// Goes up with each seek or restart, which makes whatever was decoded before it stale.
    pub generation: u64,
    /// A frame has to be delivered even while paused, as after a seek or a change of size.
    pub needs_frame: bool,
    pub streams: Option<Streams>,
    pub permit: Option<Permit>,
    pub has_scheduler: bool,
}

impl SharedPlayer {
    pub fn new(
        ticket: Ticket,
        source: Source,
        playback: Playback,
        options: Arc<Options>,
        mailbox: Arc<Mailbox>,
        permits: Permits,
    ) -> Self {
        let state = Mutex::new(PlayerState {
            playback: playback.clamped(),
            status: Status::default(),
            clock: Clock::default(),
            frame: None,
            generation: 0,
            needs_frame: true,
            streams: None,
            permit: None,
            has_scheduler: false,
        });
        Self { ticket, source, options, permits, changed: Condvar::new(), mailbox, state }
    }

    pub fn lock(&self) -> MutexGuard<'_, PlayerState> {
        lock(&self.state)
    }

    pub fn wait<'a>(
        &self,
        state: MutexGuard<'a, PlayerState>,
        most: Duration,
    ) -> MutexGuard<'a, PlayerState> {
        self.changed.wait_timeout(state, most).unwrap_or_else(PoisonError::into_inner).0
    }

    /// Wakes the other threads for a change outside the locked state. Taking the lock keeps a
    /// thread that is about to wait from missing it.
    pub fn wake_threads(&self) {
        let _scene = self.lock();
        self.changed.notify_all();
    }

    pub fn post_event(&self) {
        self.mailbox.post(Event::Played(self.ticket));
    }
}

impl PlayerState {
    pub fn position(&self) -> Duration {
        self.clock.now().min(self.duration().unwrap_or(MAX_POSITION))
    }

    pub fn duration(&self) -> Option<Duration> {
        self.status.info?.duration
    }

    pub fn is_over(&self) -> bool {
        matches!(self.status.state, State::Ended | State::Failed(_))
    }

    pub fn change(&mut self, playback: Playback) {
        let before = std::mem::replace(&mut self.playback, playback);
        self.needs_frame |= playback.scale != before.scale;
        if playback.paused || playback.suspended {
            self.clock.run(false);
        }
        if playback.suspended {
            self.generation += 1;
            self.permit = None;
            self.frame = None;
            self.needs_frame = true;
        } else if before.suspended && matches!(self.status.state, State::Failed(_)) {
            self.status.state = State::Starting;
        }
    }

    pub fn seek(&mut self, position: Duration) {
        self.clock.run(false);
        self.clock.set(position.min(self.duration().unwrap_or(MAX_POSITION)));
        self.generation += 1;
        self.frame = None;
        self.needs_frame = true;
        self.status.state = match self.status.state {
            State::Starting | State::Failed(_) => State::Starting,
            State::Ready | State::Ended => State::Ready,
        };
    }
}

/// A thread that decodes for a scheduler. Dropping it joins the thread, so the player's state must
/// not be locked then.
pub struct DecodeThread {
    shared: Arc<SharedPlayer>,
    cancelled: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl DecodeThread {
    pub fn spawn(
        name: &str,
        shared: &Arc<SharedPlayer>,
        work: impl FnOnce(&SharedPlayer, Timeout<'_>) + Send + 'static,
    ) -> Result<Self> {
        let cancelled = Arc::new(AtomicBool::new(false));
        let thread_shared = shared.clone();
        let flag = cancelled.clone();
        let thread = child::thread(name, move || {
            let wanted = || !flag.load(Ordering::Relaxed);
            work(
                &thread_shared,
                Timeout { time: thread_shared.options.decode_time, wanted: &wanted },
            );
        })?;
        Ok(Self { shared: shared.clone(), cancelled, thread: Some(thread) })
    }
}

impl Drop for DecodeThread {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
        self.shared.wake_threads();
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}
