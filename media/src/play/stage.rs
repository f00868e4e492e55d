//! What a player shares with its threads.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use super::clock::Clock;
use crate::child::{self, Patience};
use crate::error::Result;
use crate::ffmpeg::Streams;
use crate::mailbox::{Mailbox, lock};
use crate::{Event, Options, Picture, Playback, Scale, Source, State, Status, Ticket, limits};

/// A position that no file reaches, and that leaves room to add to.
const FARTHEST: Duration = Duration::from_secs(1 << 30);

/// Counts the players that run, and their conductors, which linger for a moment after them.
#[derive(Clone, Default)]
pub struct Seats {
    players: Arc<Counter>,
    conductors: Arc<Counter>,
}

type Counter = Arc<()>;
pub type Seat = Vec<Arc<()>>;

impl Seats {
    /// Large frames take several seats, which bounds the memory of all players together.
    pub fn for_player(&self, scale: Scale) -> Option<Seat> {
        let count = scale.most_frame_pixels().div_ceil(limits::SEAT_PIXELS).max(1);
        (0..count).map(|_| Self::take(&self.players, limits::RUNNING_PLAYERS)).collect()
    }

    pub fn for_conductor(&self) -> Option<Seat> {
        Self::take(&self.conductors, 4 * limits::RUNNING_PLAYERS).map(|seat| vec![seat])
    }

    fn take(counter: &Counter, limit: usize) -> Option<Arc<()>> {
        (Arc::strong_count(counter) <= limit).then(|| counter.clone())
    }
}

pub struct PlayerState {
    pub ticket: Ticket,
    pub source: Source,
    pub options: Arc<Options>,
    pub seats: Seats,
    /// Notified when the scene changes, or a thread has news for another.
    pub changed: Condvar,
    mailbox: Arc<Mailbox>,
    scene: Mutex<Scene>,
}

pub struct Scene {
    pub playback: Playback,
    pub status: Status,
    pub clock: Clock,
    pub frame: Option<Picture>,
    /// Goes up with each jump, which makes void whatever was decoded before.
    pub take: u64,
    /// A frame is due even if paused.
    pub owes_frame: bool,
    pub streams: Option<Streams>,
    pub seat: Option<Seat>,
    pub has_conductor: bool,
}

impl PlayerState {
    pub fn new(
        ticket: Ticket,
        source: Source,
        playback: Playback,
        options: Arc<Options>,
        mailbox: Arc<Mailbox>,
        seats: Seats,
    ) -> Self {
        let scene = Mutex::new(Scene {
            playback: playback.sane(),
            status: Status::default(),
            clock: Clock::default(),
            frame: None,
            take: 0,
            owes_frame: true,
            streams: None,
            seat: None,
            has_conductor: false,
        });
        Self { ticket, source, options, seats, changed: Condvar::new(), mailbox, scene }
    }

    pub fn lock(&self) -> MutexGuard<'_, Scene> {
        lock(&self.scene)
    }

    pub fn wait<'a>(&self, scene: MutexGuard<'a, Scene>, most: Duration) -> MutexGuard<'a, Scene> {
        self.changed.wait_timeout(scene, most).unwrap_or_else(PoisonError::into_inner).0
    }

    /// Wakes the other threads for news from outside the scene. The lock is what keeps one that is
    /// about to wait from missing it.
    pub fn nudge(&self) {
        let _scene = self.lock();
        self.changed.notify_all();
    }

    pub fn announce(&self) {
        self.mailbox.post(Event::Played(self.ticket));
    }
}

impl Scene {
    pub fn position(&self) -> Duration {
        self.clock.now().min(self.duration().unwrap_or(FARTHEST))
    }

    pub fn duration(&self) -> Option<Duration> {
        self.status.info?.duration
    }

    pub fn is_over(&self) -> bool {
        matches!(self.status.state, State::Ended | State::Failed(_))
    }

    pub fn change(&mut self, playback: Playback) {
        let before = std::mem::replace(&mut self.playback, playback);
        self.owes_frame |= playback.scale != before.scale;
        if playback.paused || playback.suspended {
            self.clock.run(false);
        }
        if playback.suspended {
            self.take += 1;
            self.seat = None;
            self.frame = None;
            self.owes_frame = true;
        } else if before.suspended && matches!(self.status.state, State::Failed(_)) {
            self.status.state = State::Starting;
        }
    }

    pub fn seek(&mut self, position: Duration) {
        self.clock.run(false);
        self.clock.set(position.min(self.duration().unwrap_or(FARTHEST)));
        self.take += 1;
        self.frame = None;
        self.owes_frame = true;
        self.status.state = match self.status.state {
            State::Starting | State::Failed(_) => State::Starting,
            State::Ready | State::Ended => State::Ready,
        };
    }
}

/// A thread that works for a scheduler. Dropping it waits for it, so the scene must not be locked.
pub struct DecodeThread {
    stage: Arc<PlayerState>,
    dismissed: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl DecodeThread {
    pub fn spawn(
        name: &str,
        stage: &Arc<PlayerState>,
        work: impl FnOnce(&PlayerState, Patience<'_>) + Send + 'static,
    ) -> Result<Self> {
        let dismissed = Arc::new(AtomicBool::new(false));
        let its_stage = stage.clone();
        let flag = dismissed.clone();
        let thread = child::thread(name, move || {
            let wanted = || !flag.load(Ordering::Relaxed);
            work(&its_stage, Patience { time: its_stage.options.decode_time, wanted: &wanted });
        })?;
        Ok(Self { stage: stage.clone(), dismissed, thread: Some(thread) })
    }
}

impl Drop for DecodeThread {
    fn drop(&mut self) {
        self.dismissed.store(true, Ordering::Relaxed);
        self.stage.nudge();
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
