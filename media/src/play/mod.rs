//! Animations, video and music as one source of frames.

mod clock;
mod feed;
mod scheduler;
mod shared;
pub(crate) mod sink;
mod sound;

use std::sync::Arc;
use std::time::Duration;

pub(crate) use self::shared::{Permits, SharedPlayer};
use crate::{Error, Info, Picture, Scale, Ticket};

/// How to play. All of it can be changed on the way, with [`Player::update`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Playback {
    /// The size of the frames. They are reduced in proportion past 4096x2304 pixels, or with
    /// `Original` past 2048x1152.
    pub scale: Scale,
    pub paused: bool,
    /// Set this while the player is out of sight. It then gives up its threads and processes, but
    /// keeps its position.
    pub suspended: bool,
    pub looping: bool,
    pub muted: bool,
    /// The loudness from 0 to 1, on a perceptual scale.
    pub volume: f32,
}

impl Playback {
    /// Settings for playing once, at full volume.
    pub fn new(scale: Scale) -> Self {
        Self { scale, paused: false, suspended: false, looping: false, muted: false, volume: 1.0 }
    }

    fn clamped(self) -> Self {
        Self { volume: if self.volume > 0.0 { self.volume.min(1.0) } else { 0.0 }, ..self }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum State {
    /// The first frame has not been decoded yet.
    #[default]
    Starting,
    /// Playing, unless [`Playback`] says paused or suspended.
    Ready,
    /// Playing has reached the end. No more frames come, even for a new scale, until a seek starts
    /// it again.
    Ended,
    /// Playing has failed. It is tried again after a seek, or on coming back from being suspended.
    Failed(Error),
}

#[derive(Clone, Debug, Default)]
pub struct Status {
    pub state: State,
    /// What is being played, once that is known. An animation's duration is known only after its
    /// first loop.
    pub info: Option<Info>,
    pub position: Duration,
    pub has_sound: bool,
    /// Why there is silence although the file has sound.
    pub sound_error: Option<Error>,
    /// How many frames the caller has taken.
    pub frames_shown: u64,
    /// How many frames were decoded too late, or not taken before the next was due.
    pub frames_dropped: u64,
}

/// One animation, video or piece of music that is playing. Dropping it stops it, and no method
/// blocks.
pub struct Player {
    shared: Arc<SharedPlayer>,
}

impl Player {
    pub(crate) fn start(shared: SharedPlayer) -> Self {
        let shared = Arc::new(shared);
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

impl std::fmt::Debug for Player {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Player").field(&self.shared.ticket).finish()
    }
}
