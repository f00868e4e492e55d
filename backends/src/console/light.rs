//! When the screen is lit, and how brightly.

use std::cell::OnceCell;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use super::backlight::Backlight;
use super::clock::{Clock, seconds_since_midnight};
use super::screen::Presenter;
use crate::{LightRequest, Options};

const DAY_SECONDS: u32 = 86_400;
/// The schedule is looked at this often at least, since no event tells of summer time.
const LONGEST_ALARM: u32 = 900;
/// How long input lights a screen that the schedule has turned off.
const NIGHT_VISIT: Duration = Duration::from_secs(60);
/// Of one press of a brightness key, in percent.
const STEP: u8 = 10;

pub(super) struct Light {
    blank_after: Option<Duration>,
    last_activity: Instant,
    /// Seconds since midnight, each with the percentage from then on, in their order.
    schedule: Vec<(u32, u8)>,
    /// What the schedule says now, and what it said when it was last followed.
    scheduled: Option<u8>,
    followed: Option<u8>,
    clock: Clock,
    /// It is looked for at the first change of brightness.
    backlight: OnceCell<Option<Backlight>>,
    percent: u8,
}

impl Light {
    pub(super) fn new(options: &Options) -> nix::Result<Self> {
        let mut light = Self {
            blank_after: options.blank_after,
            last_activity: Instant::now(),
            schedule: options.schedule.clone(),
            scheduled: None,
            followed: None,
            clock: Clock::new()?,
            backlight: OnceCell::new(),
            percent: 100,
        };
        light.schedule.sort();
        light.read_schedule();
        Ok(light)
    }

    pub(super) fn note_activity(&mut self, now: Instant) {
        self.last_activity = now;
    }

    pub(super) fn deadline(&self, screen: &Presenter) -> Option<Instant> {
        if self.scheduled != self.followed && screen.is_ours() {
            return Some(Instant::now());
        }
        let at_night = (self.followed == Some(0)).then_some(NIGHT_VISIT);
        let delay = self.blank_after.into_iter().chain(at_night).min();
        self.last_activity.checked_add(delay.filter(|_| screen.is_lit())?)
    }

    /// The percentage by which the pixels must be darkened, where there is no backlight to set.
    pub(super) fn dimming(&self) -> u8 {
        if matches!(self.backlight.get(), Some(None)) { 100 - self.percent } else { 0 }
    }

    /// Returns how long the machine has slept, if it has.
    pub(super) fn dispatch(&mut self, screen: &mut Presenter, now: Instant) -> Option<Duration> {
        let mut slept = None;
        if self.clock.has_rung() {
            self.read_schedule();
            slept = self.clock.take_sleep();
        }
        if slept.is_some() {
            // The monitors may be others now, and a framebuffer may have lost its picture.
            screen.look_again();
            self.request(LightRequest::Wake, screen);
        }
        if self.scheduled != self.followed && screen.is_ours() {
            self.followed = self.scheduled;
            if let Some(percent @ 1..) = self.scheduled {
                self.request(LightRequest::Set(percent), screen);
                self.request(LightRequest::Wake, screen);
            } else {
                screen.darken();
            }
        }
        if self.deadline(screen).is_some_and(|time| time <= now) {
            screen.darken();
        }
        slept
    }

    fn read_schedule(&mut self) {
        let found = entry_at(&self.schedule, seconds_since_midnight());
        self.scheduled = found.map(|(percent, _)| percent);
        let seconds = found.map(|(_, lasts)| lasts.min(LONGEST_ALARM));
        self.clock.set_alarm(seconds.map(|seconds| Duration::from_secs(seconds.into())));
    }

    pub(super) fn request(&mut self, request: LightRequest, screen: &mut Presenter) {
        match request {
            _ if !screen.is_ours() => {}
            LightRequest::Blank => screen.darken(),
            LightRequest::Wake => {
                self.last_activity = Instant::now();
                if screen.is_dark() {
                    screen.reveal();
                }
            }
            LightRequest::Set(percent) => self.set(percent),
            LightRequest::Step { up } => {
                let backlight = self.backlight.get_or_init(Backlight::find).as_ref();
                let now = backlight.and_then(Backlight::percent).unwrap_or(self.percent);
                let step = backlight.map_or(0, Backlight::least_step).max(STEP);
                let next = if up { now + step } else { now.saturating_sub(step) };
                // Pixels that are darker than this cannot be read.
                self.set(if backlight.is_some() { next } else { next.max(STEP) });
            }
        }
    }

    fn set(&mut self, percent: u8) {
        self.percent = percent.clamp(1, 100);
        if let Some(backlight) = self.backlight.get_or_init(Backlight::find) {
            backlight.set(self.percent);
        }
    }
}

impl AsFd for Light {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.clock.as_fd()
    }
}

/// The percentage at a time of day, and the seconds until the next entry.
fn entry_at(schedule: &[(u32, u8)], time: u32) -> Option<(u8, u32)> {
    let next = schedule.partition_point(|&(start, _)| start <= time);
    let (_, percent) = schedule[..next].last().or(schedule.last())?;
    let end = schedule.get(next).map_or(schedule[0].0 + DAY_SECONDS, |&(start, _)| start);
    Some((*percent, end.saturating_sub(time).max(1)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_entry_of_the_day_holds_until_the_first_of_the_next() {
        let schedule = [(1000, 100), (80_000, 0)];
        assert_eq!(
            [999, 1000, 86_000].map(|time| entry_at(&schedule, time)),
            [Some((0, 1)), Some((100, 79_000)), Some((0, 1400))]
        );
    }

    #[test]
    fn an_empty_schedule_says_nothing() {
        assert_eq!(entry_at(&[], 0), None);
    }
}
