//! The thread of a running player: it starts and stops the decoders, and hands over frames on time.

use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::feed::{Feed, Input};
use super::sound::{Progress, Sound};
use super::stage::{PlayerState, Scene};
use crate::child::{self, Patience};
use crate::decode::Content;
use crate::decode::sniff::Format;
use crate::error::Result;
use crate::wire::Cue;
use crate::{Decoded, Error, ErrorKind, Kind, Playback, Scale, State};

/// A picture that falls further behind than this holds back the clock, and with it the sound.
const GREATEST_LAG: Duration = Duration::from_millis(500);
/// A new size has to last this long, as it takes a new decoder.
const RESIZE_DELAY: Duration = Duration::from_millis(120);
/// After a pause this long, the decoder is let go.
const LONG_PAUSE: Duration = Duration::from_secs(10);
const TICK: Duration = Duration::from_millis(250);

/// Tells the scheduler of a change, and starts one if there is work and none is there.
pub fn wake(stage: &Arc<PlayerState>) {
    let mut scene = stage.lock();
    stage.changed.notify_all();
    let Playback { paused, suspended, .. } = scene.playback;
    if suspended || scene.is_over() || (paused && !scene.owes_frame) {
        return;
    }
    if let Err(error) = seat(stage, &mut scene) {
        scene.status.state = State::Failed(error);
        scene.seat = None;
        stage.announce();
    }
}

fn seat(stage: &Arc<PlayerState>, scene: &mut Scene) -> Result<()> {
    if cfg!(not(feature = "full")) {
        return Err(Error::new(ErrorKind::Refused, "This build plays nothing"));
    }
    stage.options.check_refusal()?;
    let full = || Error::new(ErrorKind::Busy, "Too much is playing at once");
    scene.seat = None;
    scene.seat = Some(stage.seats.for_player(scene.playback.scale).ok_or_else(full)?);
    if !scene.has_conductor {
        let (stage, seat) = (stage.clone(), stage.seats.for_conductor().ok_or_else(full)?);
        child::thread("media-play", move || {
            Scheduler::new(stage).run();
            drop(seat);
        })?;
        scene.has_conductor = true;
    }
    Ok(())
}

struct Scheduler {
    stage: Arc<PlayerState>,
    opened: bool,
    /// For video and music.
    tape: Option<Input>,
    feed: Option<Feed>,
    sound: Option<Sound>,
    /// The take that the feed and the sound belong to.
    take: u64,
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
    fn new(stage: Arc<PlayerState>) -> Self {
        let now = Instant::now();
        let scale = stage.lock().playback.scale;
        Self {
            stage,
            opened: false,
            tape: None,
            feed: None,
            sound: None,
            take: 0,
            scale: (scale, now),
            last_active: now,
            last_tick: now,
        }
    }

    fn run(mut self) {
        let stage = self.stage.clone();
        loop {
            let called_off = Cell::new(false);
            let wanted = || {
                called_off.set(called_off.get() || stage.lock().playback.suspended);
                !called_off.get()
            };
            let (playback, take) = {
                let scene = stage.lock();
                (scene.playback, scene.take)
            };
            let patience = Patience { time: stage.options.decode_time, wanted: &wanted };
            let arranged =
                if playback.suspended { Ok(()) } else { self.arrange(playback, take, patience) };

            let mut scene = stage.lock();
            let next = if scene.playback.suspended || scene.is_over() {
                Ok(Next::Leave)
            } else if called_off.get() || (scene.playback, scene.take) != (playback, take) {
                continue;
            } else {
                arranged.and_then(|()| self.advance(&mut scene))
            };
            match next {
                Ok(Next::Wait(time)) => {
                    drop(stage.wait(scene, time));
                    continue;
                }
                Ok(Next::Leave) => {}
                Err(error) => {
                    scene.status.state = State::Failed(error);
                    stage.announce();
                }
            }
            scene.clock.run(false);
            scene.take += 1;
            scene.has_conductor = false;
            scene.seat = None;
            return;
        }
    }

    fn is_music(&self) -> bool {
        self.tape.as_ref().is_some_and(|(_, streams)| streams.info.kind == Kind::Music)
    }

    fn open(&mut self, patience: Patience<'_>) -> Result<()> {
        if let Some(content) = Content::of(&self.stage.source)?
            && let Format::Clip(demuxer) = content.format()?
        {
            let clip = content.into_clip(demuxer, &self.stage.options.environment)?;
            let known = self.stage.lock().streams;
            let streams = known.map_or_else(|| clip.probe(patience), Ok)?;
            let mut scene = self.stage.lock();
            scene.streams = Some(streams);
            scene.status.info = Some(streams.info);
            scene.status.has_sound = streams.sound.is_some();
            self.tape = Some((Arc::new(clip), streams));
        }
        self.opened = true;
        Ok(())
    }

    /// Brings the decoders in line with what is asked for. This may block, so it runs unlocked.
    fn arrange(&mut self, playback: Playback, take: u64, patience: Patience<'_>) -> Result<()> {
        if !self.opened {
            self.open(patience)?;
        }
        if self.scale.0 != playback.scale {
            self.scale = (playback.scale, Instant::now());
        }
        let settled = self.scale.1.elapsed() >= RESIZE_DELAY;
        let track =
            self.tape.as_ref().and_then(|(clip, streams)| Some((clip.clone(), streams.sound?)));
        let track = track.filter(|_| !playback.muted);
        let jumped = std::mem::replace(&mut self.take, take) != take;
        if jumped || playback.paused || track.is_none() {
            self.sound = None;
        }
        self.feed.take_if(|feed| {
            let may_drift = feed.repeats && track.is_some();
            jumped || may_drift || (feed.scale != playback.scale && settled)
        });

        let needs_feed = self.feed.is_none() && !self.is_music();
        let seamless = playback.looping && track.is_none();
        let track = track.filter(|_| self.sound.is_none() && !playback.paused);
        let (start, owes_frame) = {
            let mut scene = self.stage.lock();
            if needs_feed || track.is_some() {
                scene.clock.run(false);
            }
            (scene.clock.now(), scene.owes_frame)
        };
        if let Some((clip, track)) = track {
            self.sound = Some(Sound::start(&self.stage, clip, track, start, take)?);
        }
        if needs_feed {
            let tape = self.tape.clone();
            self.feed = Some(Feed::start(&self.stage, tape, playback.scale, start, seamless)?);
        } else if let Some((clip, streams)) =
            self.tape.as_ref().filter(|_| self.is_music() && owes_frame)
        {
            let cover = clip.poster(streams, playback.scale, patience)?;
            let mut scene = self.stage.lock();
            if !scene.playback.suspended {
                scene.owes_frame = scene.playback.scale != playback.scale;
                show(&self.stage, &mut scene, cover);
            }
        }
        Ok(())
    }

    fn advance(&mut self, scene: &mut Scene) -> Result<Next> {
        let mut wait = LONG_PAUSE;
        let picture_end = self.show_due_frames(scene, &mut wait)?;
        if let Some(feed) = &self.feed {
            let resizing = feed.scale != scene.playback.scale;
            scene.owes_frame = resizing || !feed.primed;
            if resizing {
                wait = wait.min(RESIZE_DELAY.saturating_sub(self.scale.1.elapsed()));
            }
        }

        let sound = self.sound.as_ref().map(Sound::progress);
        let sound_error = match &sound {
            Some(Progress::Failed(error)) if self.is_music() => return Err(error.clone()),
            Some(Progress::Failed(error)) => Some(error.clone()),
            Some(Progress::Playing | Progress::Over) => None,
            Some(Progress::Opening) | None => scene.status.sound_error.clone(),
        };
        scene.status.sound_error = sound_error;

        let primed = self.feed.as_ref().is_none_or(|feed| feed.primed);
        let running = primed && !scene.playback.paused && sound != Some(Progress::Opening);
        if running != scene.clock.is_running() {
            scene.clock.run(running);
            self.stage.changed.notify_all();
            return Ok(Next::Wait(Duration::ZERO));
        }
        if !scene.playback.paused || scene.owes_frame {
            self.last_active = Instant::now();
        }
        if !running {
            let left = LONG_PAUSE.checked_sub(self.last_active.elapsed());
            return Ok(left.map_or(Next::Leave, |left| Next::Wait(wait.min(left))));
        }

        let end = if self.is_music() {
            self.tick(&mut wait);
            let now = scene.clock.now();
            (sound.is_some() || scene.duration().is_none_or(|end| now >= end)).then_some(now)
        } else {
            picture_end
        };
        match end.filter(|_| sound != Some(Progress::Playing)) {
            Some(end) => Ok(self.finish_round(scene, end)),
            None => Ok(Next::Wait(wait)),
        }
    }

    /// Gives the end of the round, once that has come.
    fn show_due_frames(
        &mut self,
        scene: &mut Scene,
        wait: &mut Duration,
    ) -> Result<Option<Duration>> {
        let Some(feed) = &mut self.feed else { return Ok(None) };
        while let Some(cue) = feed.next()? {
            let first = !std::mem::replace(&mut feed.primed, true);
            let (Cue::Frame(at, _) | Cue::End(at)) = cue;
            let now = scene.clock.now();
            let running = scene.clock.is_running();
            let due = running && at <= now;
            match cue {
                Cue::Frame(_, frame) if first || due => {
                    if let Some(lag) =
                        now.checked_sub(at).filter(|lag| !first && *lag > GREATEST_LAG)
                    {
                        let rate = scene.streams.map_or(0.0, |streams| streams.frame_rate);
                        scene.status.frames_dropped += (lag.as_secs_f64() * rate) as u64;
                        scene.clock.set(at);
                    }
                    scene.status.frames_dropped += u64::from(!first && scene.frame.is_some());
                    show(&self.stage, scene, frame);
                }
                cue => {
                    let ends = matches!(cue, Cue::End(_));
                    if running && !due {
                        *wait = (*wait).min(at - now);
                    }
                    feed.held = Some(cue);
                    return Ok((ends && due).then_some(at));
                }
            }
        }
        Ok(None)
    }

    /// Music has no frames that would tell the caller to move its progress bar.
    fn tick(&mut self, wait: &mut Duration) {
        if self.last_tick.elapsed() >= TICK {
            self.last_tick = Instant::now();
            self.stage.announce();
        }
        *wait = (*wait).min(TICK.saturating_sub(self.last_tick.elapsed()));
    }

    fn finish_round(&mut self, scene: &mut Scene, end: Duration) -> Next {
        if let Some(info) = scene.status.info.as_mut().filter(|info| info.kind == Kind::Animation) {
            info.duration = Some(end);
        }
        // Muted music of unknown length has nothing to go round.
        let timeless = self.is_music() && self.sound.is_none() && scene.duration().is_none();
        if !scene.playback.looping || end.is_zero() || timeless {
            scene.clock.run(false);
            scene.clock.set(scene.duration().unwrap_or(end));
            scene.status.state = State::Ended;
            self.stage.announce();
            return Next::Leave;
        }
        match self.feed.as_mut().filter(|feed| feed.repeats) {
            Some(feed) => {
                feed.held = None;
                scene.clock.set(scene.clock.now().saturating_sub(end).min(GREATEST_LAG / 2));
            }
            None => {
                scene.clock.run(false);
                scene.clock.set(Duration::ZERO);
                scene.take += 1;
            }
        }
        Next::Wait(Duration::ZERO)
    }
}

fn show(stage: &PlayerState, scene: &mut Scene, frame: Decoded) {
    scene.frame = Some(frame.picture);
    scene.status.info.get_or_insert(frame.info);
    if scene.status.state == State::Starting {
        scene.status.state = State::Ready;
    }
    stage.announce();
}
