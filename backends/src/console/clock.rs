//! The time of day, and word of the machine having slept.

use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

use nix::libc;
use nix::sys::time::TimeSpec;
use nix::sys::timerfd::{ClockId, Expiration, TimerFd, TimerFlags, TimerSetTimeFlags};
use nix::time;

/// Two clocks that are read one after the other differ by less than this.
const SHORTEST_SLEEP: Duration = Duration::from_millis(500);
/// A timer must be running for the kernel to cancel it.
const FAR_OFF: Duration = Duration::from_secs(365 * 86_400);

/// Its descriptor is readable when the alarm is due, the clock is set, or the machine resumes.
pub(super) struct Clock {
    alarm: TimerFd,
    slept: Duration,
}

impl Clock {
    pub(super) fn new() -> nix::Result<Self> {
        let flags = TimerFlags::TFD_NONBLOCK | TimerFlags::TFD_CLOEXEC;
        let alarm = TimerFd::new(ClockId::CLOCK_REALTIME, flags)?;
        let clock = Self { alarm, slept: time_asleep() };
        clock.set_alarm(None);
        Ok(clock)
    }

    pub(super) fn set_alarm(&self, delay: Option<Duration>) {
        let due = read(time::ClockId::CLOCK_REALTIME) + delay.unwrap_or(FAR_OFF);
        let flags =
            TimerSetTimeFlags::TFD_TIMER_ABSTIME | TimerSetTimeFlags::TFD_TIMER_CANCEL_ON_SET;
        // It fails only to say that the clock was set meanwhile, and is running even then.
        let _ = self.alarm.set(Expiration::OneShot(TimeSpec::from_duration(due)), flags);
    }

    /// After this the alarm must be set again.
    pub(super) fn has_rung(&self) -> bool {
        self.alarm.wait().is_ok()
    }

    /// How long the machine has slept since the last call.
    pub(super) fn take_sleep(&mut self) -> Option<Duration> {
        let before = std::mem::replace(&mut self.slept, time_asleep());
        self.slept.checked_sub(before).filter(|&slept| slept >= SHORTEST_SLEEP)
    }
}

impl AsFd for Clock {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.alarm.as_fd()
    }
}

fn read(clock: time::ClockId) -> Duration {
    clock.now().map(Duration::from).unwrap_or_default()
}

/// Of these two clocks, only the first runs during a suspend.
fn time_asleep() -> Duration {
    read(time::ClockId::CLOCK_BOOTTIME).saturating_sub(read(time::ClockId::CLOCK_MONOTONIC))
}

/// In local time.
pub(super) fn seconds_since_midnight() -> u32 {
    let now = read(time::ClockId::CLOCK_REALTIME).as_secs() as _;
    // SAFETY: zeros are valid for a `tm`, and localtime_r writes only to the one that it is given.
    let local = unsafe {
        let mut local: libc::tm = std::mem::zeroed();
        libc::localtime_r(&now, &mut local);
        local
    };
    (local.tm_hour * 3600 + local.tm_min * 60 + local.tm_sec) as u32
}
