//! Frames decoded a little ahead of their time, from ffmpeg or from a worker.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::Duration;

use super::shared::{DecodeThread, SharedPlayer};
use crate::child::Timeout;
use crate::error::Result;
use crate::ffmpeg::{self, Clip, Span, Streams};
use crate::wire::{Cue, Request};
use crate::worker::Worker;
use crate::{Decoded, Scale};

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
    pub held: Option<Cue>,
    pub scale: Scale,
    /// After an end, the frames go on from the beginning.
    pub repeats: bool,
    /// The first cue has been received.
    pub primed: bool,
}

impl Feed {
    /// Starts decoding from `start`. A `seamless` video loops within ffmpeg, which leaves no pause
    /// but lets the frames drift from the clock.
    pub fn start(
        shared: &Arc<SharedPlayer>,
        input: Option<Input>,
        scale: Scale,
        start: Duration,
        seamless: bool,
    ) -> Result<Self> {
        let repeats = input.as_ref().is_none_or(|(clip, streams)| {
            // In an MPEG stream, ffmpeg's own loop lands behind the first key frame.
            let can_rewind = !clip.demuxer.starts_with("mpeg");
            seamless && can_rewind && start.is_zero() && streams.info.duration.is_some()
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

    pub fn next(&mut self) -> Result<Option<Cue>> {
        match self.held.take() {
            Some(cue) => Ok(Some(cue)),
            None => self.cues.try_recv().ok().transpose(),
        }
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
        if loop_length
            .is_some_and(|loop_length| time(count) + Duration::from_millis(1) >= loop_length)
        {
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
    let mut worker = Worker::start(&shared.options)?;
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
