//! The blinking of the cursor and of text, which stops when nothing happens.

use std::time::{Duration, Instant};

use crate::term::Modes;
use crate::ui::view::View;

/// How long each half of a blink lasts.
const BLINK: Duration = Duration::from_millis(500);

pub struct Blink {
    started: Instant,
    /// The last key or output. The cursor starts over from it.
    last_activity: Instant,
    shows_blinking_text: bool,
}

fn blinks_since(epoch: Instant, view: &View) -> u32 {
    (view.now().duration_since(epoch).as_millis() / BLINK.as_millis()) as u32
}

impl Blink {
    pub fn new(now: Instant) -> Self {
        Self { started: now, last_activity: now, shows_blinking_text: false }
    }

    pub fn restart(&mut self, now: Instant) {
        self.last_activity = now;
    }

    pub fn set_shows_blinking_text(&mut self, shows: bool) {
        self.shows_blinking_text = shows;
    }

    fn is_running(&self, view: &View) -> bool {
        let timeout = Duration::from_secs(view.settings().cursor.blink_timeout.into());
        let has_timed_out = !timeout.is_zero() && view.now() >= self.last_activity + timeout;
        view.capabilities().live && view.allows_motion() && view.has_focus() && !has_timed_out
    }

    fn cursor_blinks(&self, view: &View) -> bool {
        let blinking = Modes::CURSOR_BLINK | Modes::CURSOR_VISIBLE;
        self.is_running(view)
            && view.settings().cursor.visible
            && view.session().focused_terminal().is_some_and(|it| it.modes().contains(blinking))
    }

    pub fn cursor_is_lit(&self, view: &View) -> bool {
        !self.cursor_blinks(view) || blinks_since(self.last_activity, view).is_multiple_of(2)
    }

    pub fn text_is_lit(&self, view: &View) -> bool {
        !self.is_running(view) || blinks_since(self.started, view).is_multiple_of(2)
    }

    pub fn deadline(&self, view: &View) -> Option<Instant> {
        let next = |epoch: Instant| epoch + BLINK * (blinks_since(epoch, view) + 1);
        let cursor = self.cursor_blinks(view).then(|| next(self.last_activity));
        let text = (self.shows_blinking_text && self.is_running(view)).then(|| next(self.started));
        cursor.into_iter().chain(text).min()
    }
}
