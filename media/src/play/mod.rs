//! Animations, video and music as one source of frames.

mod clock;
mod feed;
mod scheduler;
pub(crate) mod sink;
mod sound;
mod stage;

use std::sync::Arc;
use std::time::Duration;

pub(crate) use self::stage::{PlayerState, Seats};
use crate::{Error, Info, Picture, Scale, Ticket};

/// How to play. All of it can be changed on the way, with [`Player::update`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Playback {
    /// Frames are reduced in proportion past 4096x2304 pixels, or with `Original` past 2048x1152.
    pub scale: Scale,
    pub paused: bool,
    /// Out of sight: the player gives up its threads and processes, and keeps its place.
    pub suspended: bool,
    pub looping: bool,
    pub muted: bool,
    /// From 0 to 1, as the ear hears it.
    pub volume: f32,
}

impl Playback {
    /// Playing once, at full volume.
    pub fn new(scale: Scale) -> Self {
        Self { scale, paused: false, suspended: false, looping: false, muted: false, volume: 1.0 }
    }

    fn sane(self) -> Self {
        Self { volume: if self.volume > 0.0 { self.volume.min(1.0) } else { 0.0 }, ..self }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum State {
    /// The first frame is not in yet.
    #[default]
    Starting,
    /// Playing, unless [`Playback`] says paused or suspended.
    Ready,
    /// No more frames come, at any scale, until a seek starts it again.
    Ended,
    /// A seek tries again, and so does coming back from being suspended.
    Failed(Error),
}

#[derive(Clone, Debug, Default)]
pub struct Status {
    pub state: State,
    /// Known once it has started. An animation's duration is known after its first round.
    pub info: Option<Info>,
    pub position: Duration,
    pub has_sound: bool,
    /// Why there is silence although the file has sound.
    pub sound_error: Option<Error>,
    /// Frames that were taken.
    pub frames_shown: u64,
    /// Frames that were decoded too late, or not taken before the next was due.
    pub frames_dropped: u64,
}

/// One thing playing. Dropping it stops it. No method blocks.
pub struct Player {
    stage: Arc<PlayerState>,
}

impl Player {
    pub(crate) fn start(stage: PlayerState) -> Self {
        let stage = Arc::new(stage);
        scheduler::wake(&stage);
        Self { stage }
    }

    /// What its [`Event::Played`](crate::Event::Played) carry.
    pub fn ticket(&self) -> Ticket {
        self.stage.ticket
    }

    /// The frame that is due, if it has not been taken yet. Just after a change of scale it may
    /// still have the old size.
    pub fn take_frame(&self) -> Option<Picture> {
        let mut scene = self.stage.lock();
        let frame = scene.frame.take()?;
        scene.status.frames_shown += 1;
        Some(frame)
    }

    pub fn status(&self) -> Status {
        let scene = self.stage.lock();
        Status { position: scene.position(), ..scene.status.clone() }
    }

    pub fn playback(&self) -> Playback {
        self.stage.lock().playback
    }

    /// Pauses, mutes, resizes and so on: `player.update(|playback| playback.paused = true)`.
    /// Changing nothing costs nothing.
    pub fn update(&self, change: impl FnOnce(&mut Playback)) {
        let before = self.playback();
        let mut playback = before;
        change(&mut playback);
        let playback = playback.sane();
        if playback != before {
            self.stage.lock().change(playback);
            scheduler::wake(&self.stage);
        }
    }

    /// Goes to a position. While paused, the frame there is still delivered.
    pub fn seek(&self, position: Duration) {
        self.stage.lock().seek(position);
        scheduler::wake(&self.stage);
    }
}

impl Drop for Player {
    fn drop(&mut self) {
        self.update(|playback| playback.suspended = true);
    }
}

impl std::fmt::Debug for Player {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Player").field(&self.stage.ticket).finish()
    }
}
