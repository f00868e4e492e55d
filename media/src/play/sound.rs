//! Samples from ffmpeg to the speaker, in step with the clock.

use std::io::{self, Read};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::stage::{DecodeThread, PlayerState};
use crate::Error;
use crate::child::{self, Patience};
use crate::error::Result;
use crate::ffmpeg::{self, Clip, SAMPLE_BYTES, SAMPLE_RATE, Track};
use crate::mailbox::lock;
use crate::wire::Request;
use crate::worker::Worker;

/// A fiftieth of a second.
const CHUNK_BYTES: usize = SAMPLE_RATE as usize / 50 * SAMPLE_BYTES;
/// Further apart than this, whichever of sound and clock is ahead waits for the other.
const TOLERANCE: Duration = Duration::from_millis(45);
/// Within the tolerance, the clock makes up one part in this many with each chunk.
const SMOOTHING: u32 = 16;
const DEVICE_TIME: Duration = Duration::from_secs(4);

#[derive(Clone, PartialEq)]
pub enum Progress {
    Opening,
    Playing,
    Over,
    Failed(Error),
}

/// Plays from one position on, until it is dropped.
pub struct Sound {
    progress: Arc<Mutex<Progress>>,
    _hand: DecodeThread,
}

impl Sound {
    pub fn start(
        stage: &Arc<PlayerState>,
        clip: Arc<Clip>,
        track: Track,
        start: Duration,
        take: u64,
    ) -> Result<Self> {
        let progress = Arc::new(Mutex::new(Progress::Opening));
        let shared = progress.clone();
        let hand = DecodeThread::spawn("media-sound", stage, move |stage, patience| {
            let report = |progress| {
                *lock(&shared) = progress;
                stage.nudge();
            };
            let run = Run { stage, patience, take };
            let outcome = run.play(&clip, track, start, &|| report(Progress::Playing));
            report(outcome.map_or_else(Progress::Failed, |()| Progress::Over));
        })?;
        Ok(Self { progress, _hand: hand })
    }

    pub fn progress(&self) -> Progress {
        lock(&self.progress).clone()
    }
}

struct Run<'a> {
    stage: &'a PlayerState,
    patience: Patience<'a>,
    take: u64,
}

impl Run<'_> {
    fn play(&self, clip: &Clip, track: Track, start: Duration, ready: &dyn Fn()) -> Result<()> {
        let (mut decoder, mut output) = clip.samples(track, start)?;
        let lead = clip.lead(track, self.patience);
        let late_samples = lead.saturating_sub(start).as_secs_f64() * f64::from(SAMPLE_RATE);
        let mut silence = io::repeat(0).take(late_samples as u64 * SAMPLE_BYTES as u64);
        let mut read = || -> Result<Vec<u8>> {
            let mut chunk = Vec::with_capacity(CHUNK_BYTES);
            let samples = (&mut silence).chain(self.patience.watch(&mut output));
            samples.take(CHUNK_BYTES as u64).read_to_end(&mut chunk).map_err(child::lost)?;
            Ok(chunk)
        };
        let mut speaker = Worker::start(&self.stage.options)?;
        let mut write = |samples: Vec<u8>| -> Result<Duration> {
            let patience = Patience { time: DEVICE_TIME, ..self.patience };
            let reply = speaker.ask::<Result<Duration>>(&Request::Sound(samples.into()), patience);
            reply.map_err(|_| Error::failed("The sound device does not answer"))?
        };
        // One silent sample opens the device, while ffmpeg is starting.
        write(vec![0; SAMPLE_BYTES])?;
        let mut chunk = read()?;
        if chunk.is_empty() && start.is_zero() {
            return Err(ffmpeg::undecodable());
        }
        ready();

        let mut samples = 0;
        let mut heard = start;
        while !chunk.is_empty() {
            let Some(volume) = self.wait_for_clock(heard) else { return Ok(()) };
            attenuate(&mut chunk, volume);
            samples += chunk.len() / SAMPLE_BYTES;
            let delay = write(chunk)?;
            let written = Duration::from_secs_f64(samples as f64 / f64::from(SAMPLE_RATE));
            heard = start + written.saturating_sub(delay);
            // A device with no delay, such as a file, has no clock of its own to follow.
            if !delay.is_zero() {
                self.steer_clock(heard);
            }
            chunk = read()?;
        }
        write(Vec::new())?;
        if decoder.exit_code() == Some(0) { Ok(()) } else { Err(ffmpeg::undecodable()) }
    }

    /// Gives the volume, or nothing if the sound is no longer wanted.
    fn wait_for_clock(&self, heard: Duration) -> Option<f32> {
        let mut scene = self.stage.lock();
        while (self.patience.wanted)() {
            let ahead = heard.saturating_sub(scene.clock.now());
            let wait = if scene.take != self.take || !scene.clock.is_running() {
                DEVICE_TIME
            } else if ahead > TOLERANCE {
                ahead - TOLERANCE / 2
            } else {
                return Some(scene.playback.volume);
            };
            scene = self.stage.wait(scene, wait);
        }
        None
    }

    fn steer_clock(&self, heard: Duration) {
        let mut scene = self.stage.lock();
        let now = scene.clock.now();
        if scene.take != self.take || !scene.clock.is_running() {
            return;
        }
        if heard + TOLERANCE < now {
            scene.clock.set(heard);
        } else if heard < now + TOLERANCE {
            scene.clock.set((now * (SMOOTHING - 1) + heard) / SMOOTHING);
        }
    }
}

fn attenuate(samples: &mut [u8], volume: f32) {
    // The cube is the scale of PulseAudio's and PipeWire's own sliders.
    let gain = volume.powi(3);
    if gain < 1.0 {
        for sample in samples.as_chunks_mut().0 {
            *sample = ((f32::from(i16::from_le_bytes(*sample)) * gain) as i16).to_le_bytes();
        }
    }
}
