//! Frames decoded a little ahead of their time, from ffmpeg or from a worker.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::Duration;

use super::SharedPlayer;
use super::decode_thread::DecodeThread;
use crate::child::Timeout;
use crate::ffmpeg::{self, Clip, Span, Streams};
use crate::wire::{Cue, Request};
use crate::worker::Worker;
use crate::{Decoded, Result, Scale};

/// The size of the channel for frames. The decoder and the scheduler each hold one more, so five
/// are ready ahead.
const QUEUED_FRAMES: usize = 3;

/// A file for ffmpeg, and what is in it.
pub type Input = (Arc<Clip>, Streams);

/// Passes a cue to the scheduler, and returns false if no more are wanted.
type Deliver<'a> = &'a dyn Fn(Cue) -> bool;

pub struct Feed {
    // This field is dropped before the thread is joined, which frees a thread that is blocked in
    // sending.
    cues: Receiver<Result<Cue>>,
    _thread: DecodeThread,
    /// A cue that has been received but is not due yet.
    held: Option<Cue>,
    scale: Scale,
    repeats: bool,
    primed: bool,
}

impl Feed {
    /// Starts decoding from `start`. A `seamless` video loops within ffmpeg, which leaves no pause
    /// but lets the frames drift from the clock.
    pub(super) fn start(
        shared: &Arc<SharedPlayer>,
        input: Option<Input>,
        scale: Scale,
        start: Duration,
        seamless: bool,
    ) -> Result<Self> {
        let repeats = input.as_ref().is_none_or(|(clip, streams)| {
            // In an MPEG stream, ffmpeg's own loop lands behind the first key frame.
            seamless && !clip.is_mpeg() && start.is_zero() && streams.info.duration.is_some()
        });
        let (sender, cues) = sync_channel(QUEUED_FRAMES);
        let thread = DecodeThread::spawn("media-frames", shared, move |shared, timeout| {
            let send = |cue| {
                let sent = sender.send(cue).is_ok();
                shared.wake_threads();
                sent
            };
            let deliver = |cue| send(Ok(cue));
            let outcome = match input {
                Some(input) => video(&input, scale, start, repeats, timeout, &deliver),
                None => animation(shared, scale, start, timeout, &deliver),
            };
            if let Err(error) = outcome {
                send(Err(error));
            }
        })?;
        Ok(Self { cues, _thread: thread, held: None, scale, repeats, primed: false })
    }

    pub fn scale(&self) -> Scale {
        self.scale
    }

    /// Whether after an end the frames go on from the beginning.
    pub fn repeats(&self) -> bool {
        self.repeats
    }

    /// Whether the first cue has been received.
    pub fn is_primed(&self) -> bool {
        self.primed
    }

    pub fn next(&mut self) -> Result<Option<Cue>> {
        let cue = self.held.take().map(Ok).or_else(|| self.cues.try_recv().ok()).transpose()?;
        self.primed |= cue.is_some();
        Ok(cue)
    }

    pub fn put_back(&mut self, cue: Cue) {
        self.held = Some(cue);
    }

    /// Drops the end that has been put back, so that the next loop's frames come.
    pub fn pass_end(&mut self) {
        self.held = None;
    }
}

fn video(
    (clip, streams): &Input,
    scale: Scale,
    start: Duration,
    repeats: bool,
    timeout: Timeout<'_>,
    deliver: Deliver<'_>,
) -> Result<()> {
    let span = if repeats { Span::Endless } else { Span::From(start) };
    let mut frames = clip.frames(streams, scale, span)?;
    let loop_length = if repeats { streams.info.duration } else { None };
    let time = |count: u64| start + Duration::from_secs_f64(count as f64 / streams.frame_rate);
    let mut count = 0;
    while let Some(picture) = frames.next(timeout)? {
        if !deliver(Cue::Frame(time(count), Decoded { picture, info: streams.info })) {
            return Ok(());
        }
        count += 1;
        if loop_length.is_some_and(|length| time(count) + Duration::from_millis(1) >= length) {
            deliver(Cue::End(time(count)));
            count = 0;
        }
    }
    if repeats || (count == 0 && start.is_zero()) {
        return Err(ffmpeg::undecodable());
    }
    deliver(Cue::End(time(count)));
    Ok(())
}

fn animation(
    shared: &SharedPlayer,
    scale: Scale,
    start: Duration,
    timeout: Timeout<'_>,
    deliver: Deliver<'_>,
) -> Result<()> {
    let mut worker = Worker::start(&shared.context.options)?;
    worker.send(&Request::Animate(shared.source.clone(), scale, start))?;
    loop {
        let cue = worker.receive::<Result<Cue>>(timeout)??;
        let end = if let Cue::End(at) = cue { Some(at) } else { None };
        if !deliver(cue) || end == Some(Duration::ZERO) {
            return Ok(());
        }
        if end.is_some() {
            worker.send(&Request::Animate(shared.source.clone(), scale, Duration::ZERO))?;
        }
    }
}
