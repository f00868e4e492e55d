//! Animations, video and music as one source of frames.

mod clock;
mod decode_thread;
mod feed;
mod permits;
mod scheduler;
pub(crate) mod sink;
mod sound;
mod status;

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use self::clock::Clock;
use self::permits::Permit;
pub(crate) use self::permits::Permits;
pub use self::status::{Playback, State, Status};
use crate::ffmpeg::Streams;
use crate::mailbox::lock;
use crate::service::Context;
use crate::{Event, Picture, Source, Ticket};

/// A position that no file reaches, and that leaves room to add to.
const MAX_POSITION: Duration = Duration::from_secs(1 << 30);

/// One animation, video or piece of music that is playing. Dropping it stops it, and no method
/// blocks.
pub struct Player {
    shared: Arc<SharedPlayer>,
}

impl Player {
    pub(crate) fn start(
        ticket: Ticket,
        source: Source,
        playback: Playback,
        context: Arc<Context>,
    ) -> Self {
        let state = Mutex::new(PlayerState {
            playback: playback.clamped(),
            status: Status::default(),
            clock: Clock::default(),
            frame: None,
            generation: 0,
            needs_frame: true,
            streams: None,
            permits: Vec::new(),
            has_scheduler: false,
        });
        let changed = Condvar::new();
        let shared = Arc::new(SharedPlayer { ticket, source, context, changed, state });
        scheduler::wake(&shared);
        Self { shared }
    }

    /// The ticket in this player's [`Event::Played`](crate::Event::Played) events.
    pub fn ticket(&self) -> Ticket {
        self.shared.ticket
    }

    /// The frame that is due, if it has not been taken yet. Just after a change of scale it may
    /// still have the old size.
    pub fn take_frame(&self) -> Option<Picture> {
        let mut state = self.shared.lock();
        let frame = state.frame.take()?;
        state.status.frames_shown += 1;
        Some(frame)
    }

    pub fn status(&self) -> Status {
        let state = self.shared.lock();
        Status { position: state.position(), ..state.status.clone() }
    }

    pub fn playback(&self) -> Playback {
        self.shared.lock().playback
    }

    /// Pauses, mutes, resizes and so on: `player.update(|playback| playback.paused = true)`. If
    /// nothing changes, no thread is woken.
    pub fn update(&self, change: impl FnOnce(&mut Playback)) {
        let before = self.playback();
        let mut playback = before;
        change(&mut playback);
        let playback = playback.clamped();
        if playback != before {
            self.shared.lock().change(playback);
            scheduler::wake(&self.shared);
        }
    }

    /// Goes to a position. While paused, the frame there is still delivered.
    pub fn seek(&self, position: Duration) {
        self.shared.lock().seek(position);
        scheduler::wake(&self.shared);
    }
}

impl Drop for Player {
    fn drop(&mut self) {
        self.update(|playback| playback.suspended = true);
    }
}

/// What a player shares with its threads.
struct SharedPlayer {
    ticket: Ticket,
    source: Source,
    context: Arc<Context>,
    /// Notified when the state changes, or when one thread has news for another.
    changed: Condvar,
    state: Mutex<PlayerState>,
}

struct PlayerState {
    playback: Playback,
    status: Status,
    clock: Clock,
    frame: Option<Picture>,
    /// Goes up with each seek or restart, which makes whatever was decoded before it stale.
    generation: u64,
    /// A frame has to be delivered even while paused, as after a seek or a change of size.
    needs_frame: bool,
    streams: Option<Streams>,
    permits: Vec<Permit>,
    has_scheduler: bool,
}

impl SharedPlayer {
    fn lock(&self) -> MutexGuard<'_, PlayerState> {
        lock(&self.state)
    }

    fn wait<'a>(
        &self,
        state: MutexGuard<'a, PlayerState>,
        most: Duration,
    ) -> MutexGuard<'a, PlayerState> {
        self.changed.wait_timeout(state, most).unwrap_or_else(PoisonError::into_inner).0
    }

    /// Wakes the other threads for a change outside the locked state. Taking the lock keeps a
    /// thread that is about to wait from missing it.
    fn wake_threads(&self) {
        let _state = self.lock();
        self.changed.notify_all();
    }

    fn post_event(&self) {
        self.context.mailbox.post(Event::Played(self.ticket));
    }
}

impl PlayerState {
    fn position(&self) -> Duration {
        self.clock.now().min(self.duration().unwrap_or(MAX_POSITION))
    }

    fn duration(&self) -> Option<Duration> {
        self.status.info?.duration
    }

    fn is_over(&self) -> bool {
        matches!(self.status.state, State::Ended | State::Failed(_))
    }

    fn change(&mut self, playback: Playback) {
        let before = std::mem::replace(&mut self.playback, playback);
        self.needs_frame |= playback.scale != before.scale;
        if playback.paused || playback.suspended {
            self.clock.run(false);
        }
        if playback.suspended {
            self.generation += 1;
            self.permits.clear();
            self.frame = None;
            self.needs_frame = true;
        } else if before.suspended && matches!(self.status.state, State::Failed(_)) {
            self.status.state = State::Starting;
        }
    }

    fn seek(&mut self, position: Duration) {
        self.clock.stop_at(position.min(self.duration().unwrap_or(MAX_POSITION)));
        self.generation += 1;
        self.frame = None;
        self.needs_frame = true;
        self.status.state = match self.status.state {
            State::Starting | State::Failed(_) => State::Starting,
            State::Ready | State::Ended => State::Ready,
        };
    }
}
