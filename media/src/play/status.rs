//! What a player is told to do, and what it says of itself.

use std::time::Duration;

use crate::{Error, Info, Scale};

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

    pub(super) fn clamped(self) -> Self {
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
