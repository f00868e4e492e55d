//! Samples from ffmpeg to the speaker, in step with the clock.

use std::io::{self, Read};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::SharedPlayer;
use super::decode_thread::DecodeThread;
use crate::child::{self, Timeout};
use crate::ffmpeg::{self, Clip, SAMPLE_BYTES, SAMPLE_RATE, Track};
use crate::mailbox::lock;
use crate::wire::Request;
use crate::worker::Worker;
use crate::{Error, Result};

/// The samples are sent in chunks of a fiftieth of a second.
const CHUNK_BYTES: usize = SAMPLE_RATE as usize / 50 * SAMPLE_BYTES;
/// When the sound and the clock are further apart than this, whichever is ahead waits for the
/// other.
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
    _thread: DecodeThread,
}

impl Sound {
    pub(super) fn start(
        shared: &Arc<SharedPlayer>,
        clip: Arc<Clip>,
        track: Track,
        start: Duration,
        generation: u64,
    ) -> Result<Self> {
        let progress = Arc::new(Mutex::new(Progress::Opening));
        let reported = progress.clone();
        let thread = DecodeThread::spawn("media-sound", shared, move |shared, timeout| {
            let report = |progress| {
                *lock(&reported) = progress;
                shared.wake_threads();
            };
            let run = Run { shared, timeout, generation };
            let outcome = run.play(&clip, track, start, &|| report(Progress::Playing));
            report(outcome.map_or_else(Progress::Failed, |()| Progress::Over));
        })?;
        Ok(Self { progress, _thread: thread })
    }

    pub fn progress(&self) -> Progress {
        lock(&self.progress).clone()
    }
}

struct Run<'a> {
    shared: &'a SharedPlayer,
    timeout: Timeout<'a>,
    generation: u64,
}

impl Run<'_> {
    fn play(&self, clip: &Clip, track: Track, start: Duration, ready: &dyn Fn()) -> Result<()> {
        let (mut decoder, mut output) = clip.samples(track, start)?;
        let lead = clip.lead(track, self.timeout);
        let late_samples = lead.saturating_sub(start).as_secs_f64() * f64::from(SAMPLE_RATE);
        let mut silence = io::repeat(0).take(late_samples as u64 * SAMPLE_BYTES as u64);
        let mut read = || -> Result<Vec<u8>> {
            let mut chunk = Vec::with_capacity(CHUNK_BYTES);
            let samples = (&mut silence).chain(self.timeout.watch(&mut output));
            samples
                .take(CHUNK_BYTES as u64)
                .read_to_end(&mut chunk)
                .map_err(child::decoder_error)?;
            Ok(chunk)
        };
        let mut speaker = Worker::start(&self.shared.context.options)?;
        let mut write = |samples: Vec<u8>| -> Result<Duration> {
            let timeout = Timeout { time: DEVICE_TIME, ..self.timeout };
            let reply = speaker.ask::<Result<Duration>>(&Request::Sound(samples), timeout);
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

    /// Waits until the clock has caught up with the sound. Returns the volume, or `None` if the
    /// sound is no longer wanted.
    fn wait_for_clock(&self, heard: Duration) -> Option<f32> {
        let mut state = self.shared.lock();
        while (self.timeout.wanted)() {
            let ahead = heard.saturating_sub(state.clock.now());
            let wait = if state.generation != self.generation || !state.clock.is_running() {
                DEVICE_TIME
            } else if ahead > TOLERANCE {
                ahead - TOLERANCE / 2
            } else {
                return Some(state.playback.volume);
            };
            state = self.shared.wait(state, wait);
        }
        None
    }

    fn steer_clock(&self, heard: Duration) {
        let mut state = self.shared.lock();
        let now = state.clock.now();
        if state.generation != self.generation || !state.clock.is_running() {
            return;
        }
        if heard + TOLERANCE < now {
            state.clock.set(heard);
        } else if heard < now + TOLERANCE {
            state.clock.set((now * (SMOOTHING - 1) + heard) / SMOOTHING);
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
