//! Frames decoded a little ahead of their time, from ffmpeg or from a worker.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::Duration;

use super::stage::{DecodeThread, PlayerState};
use crate::child::Patience;
use crate::error::Result;
use crate::ffmpeg::{self, Clip, Span, Streams};
use crate::wire::{Cue, Request};
use crate::worker::Worker;
use crate::{Decoded, Scale};

/// With the one that waits to go in and the one that is next, five frames are ready ahead.
const QUEUED_FRAMES: usize = 3;

/// A file for ffmpeg, and what is in it.
pub type Input = (Arc<Clip>, Streams);

/// Says whether to go on.
type Deliver<'a> = &'a dyn Fn(Cue) -> bool;

pub struct Feed {
    // Dropped first, which frees a thread that waits to send.
    cues: Receiver<Result<Cue>>,
    _hand: DecodeThread,
    /// Received, and not yet due.
    pub held: Option<Cue>,
    pub scale: Scale,
    /// After an end, the frames go on from the beginning.
    pub repeats: bool,
    /// Its first cue is in.
    pub primed: bool,
}

impl Feed {
    /// A `seamless` video goes round with no pause, at the price of drifting from its position.
    pub fn start(
        stage: &Arc<PlayerState>,
        tape: Option<Input>,
        scale: Scale,
        start: Duration,
        seamless: bool,
    ) -> Result<Self> {
        let repeats = tape.as_ref().is_none_or(|(_, streams)| {
            seamless && start.is_zero() && streams.info.duration.is_some()
        });
        let (sender, cues) = sync_channel(QUEUED_FRAMES);
        let hand = DecodeThread::spawn("media-frames", stage, move |stage, patience| {
            let send = |cue| {
                let sent = sender.send(cue).is_ok();
                stage.nudge();
                sent
            };
            let deliver = |cue| send(Ok(cue));
            let outcome = match tape {
                Some(tape) => video(&tape, scale, start, repeats, patience, &deliver),
                None => animation(stage, scale, start, patience, &deliver),
            };
            if let Err(error) = outcome {
                send(Err(error));
            }
        })?;
        Ok(Self { cues, _hand: hand, held: None, scale, repeats, primed: false })
    }

    pub fn next(&mut self) -> Result<Option<Cue>> {
        self.held.take().map(Ok).or_else(|| self.cues.try_recv().ok()).transpose()
    }
}

fn video(
    (clip, streams): &Input,
    scale: Scale,
    start: Duration,
    repeats: bool,
    patience: Patience<'_>,
    deliver: Deliver<'_>,
) -> Result<()> {
    let span = if repeats { Span::Endless } else { Span::From(start) };
    let mut frames = clip.frames(streams, scale, span)?;
    let round = streams.info.duration.filter(|_| repeats);
    let time = |count: u64| start + Duration::from_secs_f64(count as f64 / streams.frame_rate);
    let mut count = 0;
    while let Some(picture) = frames.next(patience)? {
        if !deliver(Cue::Frame(time(count), Decoded { picture, info: streams.info })) {
            return Ok(());
        }
        count += 1;
        if round.is_some_and(|round| time(count) + Duration::from_millis(1) >= round) {
            deliver(Cue::End(time(std::mem::take(&mut count))));
        }
    }
    if repeats || (count == 0 && start.is_zero()) {
        return Err(ffmpeg::undecodable());
    }
    deliver(Cue::End(time(count)));
    Ok(())
}

fn animation(
    stage: &PlayerState,
    scale: Scale,
    start: Duration,
    patience: Patience<'_>,
    deliver: Deliver<'_>,
) -> Result<()> {
    let mut worker = Worker::start(&stage.options)?;
    worker.tell(&Request::Animate(stage.source.clone(), scale, start))?;
    loop {
        let cue = worker.hear::<Result<Cue>>(patience)??;
        let end = if let Cue::End(at) = cue { Some(at) } else { None };
        if !deliver(cue) || end == Some(Duration::ZERO) {
            return Ok(());
        }
        if end.is_some() {
            worker.tell(&Request::Animate(stage.source.clone(), scale, Duration::ZERO))?;
        }
    }
}
