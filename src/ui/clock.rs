//! Everything that changes with time alone. At rest there is no deadline.

use std::time::{Duration, Instant};

use super::Workspace;
use super::kiosk::Kiosk;
use super::marking::Marking;
use crate::term::Modes;

/// How long each half of a blink lasts.
const BLINK: Duration = Duration::from_millis(500);

impl Workspace {
    /// When [`advance`](Self::advance) next has something to do.
    pub fn deadline(&self) -> Option<Instant> {
        let next_blink = |epoch: Instant| epoch + BLINK * (self.blinks_since(epoch) + 1);
        let of_panes = self.panes.values().flat_map(|pane| {
            [pane.flash_until, pane.update_deadline, pane.awaited.map(|(_, until)| until)]
        });
        let others = [
            self.cursor_blinks().then(|| next_blink(self.last_activity)),
            (self.shows_blinking_text && self.may_blink()).then(|| next_blink(self.started)),
            self.notice.as_ref().map(|notice| notice.until),
            self.slides.next_at,
            self.panes
                .values()
                .any(|pane| pane.marking.as_ref().is_some_and(Marking::is_busy))
                .then_some(self.now),
            self.is_extracting().then_some(self.now),
            self.pointer.autoscroll_at,
            self.pointer.hide_at,
            self.playback.controls_shown_until,
            self.link_pointer.deadline(),
            self.clipboard.deadline(),
            self.touch.deadline(),
            self.idle_deadline(),
            self.screen_keyboard.deadline(),
            self.kiosk.as_ref().and_then(Kiosk::deadline),
            self.overlays.last().and_then(|overlay| overlay.deadline(self)),
        ];
        of_panes.chain(others).flatten().min()
    }

    /// Sets the time for events that have been waiting, and leaves what is due to
    /// [`advance`](Self::advance). After a stall they may cancel it: a lifted finger is no long press.
    pub fn set_time(&mut self, now: Instant) {
        if self.deadline().is_some_and(|deadline| deadline <= now) {
            self.redraw_soon();
        }
        self.now = now;
        // Keys that have waited for a paste must still go before these.
        self.effects.extend(self.clipboard.take_overdue_input(now));
    }

    /// Sets the time, and does what is due. Call it before each batch of output.
    pub fn advance(&mut self, now: Instant) {
        let due = self.deadline().is_some_and(|deadline| deadline <= now);
        self.now = now;
        if !due {
            return;
        }
        for pane in self.panes.values_mut() {
            pane.flash_until.take_if(|until| *until <= now);
            if pane.update_deadline.take_if(|deadline| *deadline <= now).is_some() {
                pane.terminal.end_synchronized_update();
            }
        }
        self.notice.take_if(|notice| notice.until <= now);
        self.give_up_late_pictures();
        self.continue_markings();
        self.continue_extractions();
        if self.slides.next_at.is_some_and(|at| at <= now) {
            self.next_slide();
        }
        self.playback.controls_shown_until.take_if(|until| *until <= now);
        self.open_clicked_link();
        self.effects.extend(self.clipboard.take_overdue_input(now));
        self.notice_long_press();
        self.repeat_screen_key();
        self.take_idle_steps();
        if self.kiosk.as_ref().and_then(Kiosk::deadline).is_some_and(|at| at <= now) {
            self.restart_kiosk();
        }
        if self.pointer.hide_at.take_if(|at| *at <= now).is_some() {
            self.pointer.hidden = true;
        }
        if self.pointer.autoscroll_at.take_if(|at| *at <= now).is_some() {
            self.autoscroll();
        }
        if self
            .overlays
            .last()
            .and_then(|overlay| overlay.deadline(self))
            .is_some_and(|at| at <= now)
        {
            self.with_top_overlay(|overlay, workspace| overlay.wake(workspace));
        }
        self.redraw_soon();
    }

    fn may_blink(&self) -> bool {
        let timeout = Duration::from_secs(self.settings.cursor.blink_timeout.into());
        let timed_out = !timeout.is_zero() && self.now >= self.last_activity + timeout;
        self.capabilities.live && self.has_focus && !timed_out && !self.is_locked()
    }

    fn cursor_blinks(&self) -> bool {
        let blinking = Modes::CURSOR_BLINK | Modes::CURSOR_VISIBLE;
        self.may_blink()
            && self.settings.cursor.visible
            && self.focused_terminal().is_some_and(|terminal| terminal.modes().contains(blinking))
    }

    fn blinks_since(&self, epoch: Instant) -> u32 {
        (self.now.duration_since(epoch).as_millis() / BLINK.as_millis()) as u32
    }

    pub(super) fn cursor_is_lit(&self) -> bool {
        !self.cursor_blinks() || self.blinks_since(self.last_activity).is_multiple_of(2)
    }

    pub(super) fn blinking_text_is_lit(&self) -> bool {
        !self.may_blink() || self.blinks_since(self.started).is_multiple_of(2)
    }
}
