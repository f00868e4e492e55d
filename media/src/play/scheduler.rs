//! The thread of a running player: it starts and stops the decoders, and hands over frames on time.

use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::feed::{Feed, Input};
use super::sound::{Progress, Sound};
use super::{PlayerState, SharedPlayer};
use crate::child::{self, Timeout};
use crate::decode::Content;
use crate::decode::sniff::Format;
use crate::wire::Cue;
use crate::{Decoded, Error, ErrorKind, Kind, Playback, Result, Scale, State};

/// A picture that falls further behind than this holds back the clock, and with it the sound.
const MAX_LAG: Duration = Duration::from_millis(500);
/// How long a new size has to stay the same before it is used, since it needs a new decoder.
const RESIZE_DELAY: Duration = Duration::from_millis(120);
/// After a pause this long, the decoder is stopped.
const LONG_PAUSE: Duration = Duration::from_secs(10);
const TICK: Duration = Duration::from_millis(250);

/// Tells the scheduler of a change, and starts one if there is work and none is there.
pub(super) fn wake(shared: &Arc<SharedPlayer>) {
    let mut state = shared.lock();
    shared.changed.notify_all();
    let Playback { paused, suspended, .. } = state.playback;
    if suspended || state.is_over() || (paused && !state.needs_frame) {
        return;
    }
    if let Err(error) = start_scheduler(shared, &mut state) {
        state.status.state = State::Failed(error);
        state.permits.clear();
        shared.post_event();
    }
}

fn start_scheduler(shared: &Arc<SharedPlayer>, state: &mut PlayerState) -> Result<()> {
    if cfg!(not(feature = "full")) {
        return Err(Error::new(ErrorKind::Refused, "This build plays nothing"));
    }
    shared.context.options.check_refusal()?;
    let full = || Error::new(ErrorKind::Busy, "Too much is playing at once");
    state.permits.clear();
    state.permits = shared.context.permits.for_player(state.playback.scale).ok_or_else(full)?;
    if !state.has_scheduler {
        let permit = shared.context.permits.for_scheduler().ok_or_else(full)?;
        let shared = shared.clone();
        child::thread("media-play", move || {
            Scheduler::new(shared).run();
            drop(permit);
        })?;
        state.has_scheduler = true;
    }
    Ok(())
}

struct Scheduler {
    shared: Arc<SharedPlayer>,
    opened: bool,
    /// The file for ffmpeg. Animations have none.
    input: Option<Input>,
    feed: Option<Feed>,
    sound: Option<Sound>,
    /// The generation that the feed and the sound were started for.
    generation: u64,
    /// The scale last asked for, and since when.
    scale: (Scale, Instant),
    last_active: Instant,
    last_tick: Instant,
}

enum Next {
    Wait(Duration),
    Leave,
}

impl Scheduler {
    fn new(shared: Arc<SharedPlayer>) -> Self {
        let now = Instant::now();
        let scale = shared.lock().playback.scale;
        Self {
            shared,
            opened: false,
            input: None,
            feed: None,
            sound: None,
            generation: 0,
            scale: (scale, now),
            last_active: now,
            last_tick: now,
        }
    }

    fn run(mut self) {
        let shared = self.shared.clone();
        loop {
            let cancelled = Cell::new(false);
            let wanted = || {
                cancelled.set(cancelled.get() || shared.lock().playback.suspended);
                !cancelled.get()
            };
            let (playback, generation) = {
                let state = shared.lock();
                (state.playback, state.generation)
            };
            let timeout = Timeout { time: shared.context.options.decode_time, wanted: &wanted };
            let updated = if playback.suspended {
                Ok(())
            } else {
                self.update_decoders(playback, generation, timeout)
            };

            let mut state = shared.lock();
            let next = if state.playback.suspended || state.is_over() {
                Ok(Next::Leave)
            } else if cancelled.get()
                || (state.playback, state.generation) != (playback, generation)
            {
                continue;
            } else {
                updated.and_then(|()| self.advance(&mut state))
            };
            match next {
                Ok(Next::Wait(time)) => {
                    drop(shared.wait(state, time));
                    continue;
                }
                Ok(Next::Leave) => {}
                Err(error) => {
                    state.status.state = State::Failed(error);
                    shared.post_event();
                }
            }
            state.clock.run(false);
            state.generation += 1;
            state.has_scheduler = false;
            state.permits.clear();
            return;
        }
    }

    fn is_music(&self) -> bool {
        self.input.as_ref().is_some_and(|(_, streams)| streams.info.kind == Kind::Music)
    }

    fn open(&mut self, timeout: Timeout<'_>) -> Result<()> {
        if let Some(content) = Content::of(&self.shared.source)?
            && let Format::Clip(demuxer) = content.format()?
        {
            let clip = content.into_clip(demuxer, &self.shared.context.options.environment)?;
            let known = self.shared.lock().streams;
            let streams = known.map_or_else(|| clip.probe(timeout), Ok)?;
            let mut state = self.shared.lock();
            state.streams = Some(streams);
            state.status.info = Some(streams.info);
            state.status.has_sound = streams.sound.is_some();
            self.input = Some((Arc::new(clip), streams));
        }
        self.opened = true;
        Ok(())
    }

    /// Brings the decoders in line with what is asked for. This may block, so it runs unlocked.
    fn update_decoders(
        &mut self,
        playback: Playback,
        generation: u64,
        timeout: Timeout<'_>,
    ) -> Result<()> {
        if !self.opened {
            self.open(timeout)?;
        }
        if self.scale.0 != playback.scale {
            self.scale = (playback.scale, Instant::now());
        }
        let settled = self.scale.1.elapsed() >= RESIZE_DELAY;
        let track = match &self.input {
            Some((clip, streams)) if !playback.muted => {
                streams.sound.map(|track| (clip.clone(), track))
            }
            _ => None,
        };
        let jumped = std::mem::replace(&mut self.generation, generation) != generation;
        if jumped || playback.paused || track.is_none() {
            self.sound = None;
        }
        self.feed.take_if(|feed| {
            let may_drift = feed.repeats() && track.is_some();
            jumped || may_drift || (feed.scale() != playback.scale && settled)
        });

        let needs_feed = self.feed.is_none() && !self.is_music();
        let seamless = playback.looping && track.is_none();
        let needs_sound = track.is_some() && self.sound.is_none() && !playback.paused;
        let (start, needs_frame) = {
            let mut state = self.shared.lock();
            if needs_feed || needs_sound {
                state.clock.run(false);
            }
            (state.clock.now(), state.needs_frame)
        };
        if needs_sound && let Some((clip, track)) = track {
            self.sound = Some(Sound::start(&self.shared, clip, track, start, generation)?);
        }
        if needs_feed {
            let input = self.input.clone();
            self.feed = Some(Feed::start(&self.shared, input, playback.scale, start, seamless)?);
        } else if self.is_music()
            && needs_frame
            && let Some((clip, streams)) = &self.input
        {
            let cover = clip.poster(streams, playback.scale, timeout)?;
            let mut state = self.shared.lock();
            if !state.playback.suspended {
                state.needs_frame = state.playback.scale != playback.scale;
                show(&self.shared, &mut state, cover);
            }
        }
        Ok(())
    }

    fn advance(&mut self, state: &mut PlayerState) -> Result<Next> {
        let mut wait = LONG_PAUSE;
        let picture_end = self.show_due_frames(state, &mut wait)?;
        if let Some(feed) = &self.feed {
            let resizing = feed.scale() != state.playback.scale;
            state.needs_frame = resizing || !feed.is_primed();
            if resizing {
                wait = wait.min(RESIZE_DELAY.saturating_sub(self.scale.1.elapsed()));
            }
        }

        let sound = self.sound.as_ref().map(Sound::progress);
        let sound_error = match &sound {
            Some(Progress::Failed(error)) if self.is_music() => return Err(error.clone()),
            Some(Progress::Failed(error)) => Some(error.clone()),
            Some(Progress::Playing | Progress::Over) => None,
            Some(Progress::Opening) | None => state.status.sound_error.clone(),
        };
        state.status.sound_error = sound_error;

        let primed = self.feed.as_ref().is_none_or(|feed| feed.is_primed());
        let running = primed && !state.playback.paused && sound != Some(Progress::Opening);
        if running != state.clock.is_running() {
            state.clock.run(running);
            self.shared.changed.notify_all();
            return Ok(Next::Wait(Duration::ZERO));
        }
        if !state.playback.paused || state.needs_frame {
            self.last_active = Instant::now();
        }
        if !running {
            let left = LONG_PAUSE.checked_sub(self.last_active.elapsed());
            return Ok(left.map_or(Next::Leave, |left| Next::Wait(wait.min(left))));
        }

        let end = if self.is_music() {
            self.tick(&mut wait);
            let now = state.clock.now();
            let may_end = sound.is_some() || state.duration().is_none_or(|end| now >= end);
            may_end.then_some(now)
        } else {
            picture_end
        };
        match end {
            Some(end) if sound != Some(Progress::Playing) => Ok(self.finish_loop(state, end)),
            _ => Ok(Next::Wait(wait)),
        }
    }

    /// Shows the frames whose time has come, and shortens `wait` to the next one. Returns the
    /// position of the end once that is reached.
    fn show_due_frames(
        &mut self,
        state: &mut PlayerState,
        wait: &mut Duration,
    ) -> Result<Option<Duration>> {
        let Some(feed) = &mut self.feed else { return Ok(None) };
        let mut first = !feed.is_primed();
        while let Some(cue) = feed.next()? {
            let (Cue::Frame(at, _) | Cue::End(at)) = cue;
            let now = state.clock.now();
            let running = state.clock.is_running();
            let due = running && at <= now;
            match cue {
                Cue::Frame(_, frame) if first || due => {
                    if let Some(lag) = now.checked_sub(at).filter(|lag| !first && *lag > MAX_LAG) {
                        let rate = state.streams.map_or(0.0, |streams| streams.frame_rate);
                        state.status.frames_dropped += (lag.as_secs_f64() * rate) as u64;
                        state.clock.set(at);
                    }
                    state.status.frames_dropped += u64::from(!first && state.frame.is_some());
                    show(&self.shared, state, frame);
                    first = false;
                }
                cue => {
                    let ends = matches!(cue, Cue::End(_));
                    if running && !due {
                        *wait = (*wait).min(at - now);
                    }
                    feed.put_back(cue);
                    return Ok((ends && due).then_some(at));
                }
            }
        }
        Ok(None)
    }

    /// Posts an event at intervals, because music has no frames that would make the caller move its
    /// progress bar.
    fn tick(&mut self, wait: &mut Duration) {
        if self.last_tick.elapsed() >= TICK {
            self.last_tick = Instant::now();
            self.shared.post_event();
        }
        *wait = (*wait).min(TICK.saturating_sub(self.last_tick.elapsed()));
    }

    fn finish_loop(&mut self, state: &mut PlayerState, end: Duration) -> Next {
        if let Some(info) = state.status.info.as_mut().filter(|info| info.kind == Kind::Animation) {
            info.duration = Some(end);
        }
        // Muted music of unknown length has no end at which to loop.
        let timeless = self.is_music() && self.sound.is_none() && state.duration().is_none();
        if !state.playback.looping || end.is_zero() || timeless {
            state.clock.stop_at(state.duration().unwrap_or(end));
            state.status.state = State::Ended;
            self.shared.post_event();
            return Next::Leave;
        }
        match self.feed.as_mut().filter(|feed| feed.repeats()) {
            Some(feed) => {
                feed.pass_end();
                state.clock.set(state.clock.now().saturating_sub(end).min(MAX_LAG / 2));
            }
            None => {
                state.clock.stop_at(Duration::ZERO);
                state.generation += 1;
            }
        }
        Next::Wait(Duration::ZERO)
    }
}

fn show(shared: &SharedPlayer, state: &mut PlayerState, frame: Decoded) {
    state.frame = Some(frame.picture);
    state.status.info.get_or_insert(frame.info);
    if state.status.state == State::Starting {
        state.status.state = State::Ready;
    }
    shared.post_event();
}
