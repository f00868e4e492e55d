//! What a pane's tab says of it: what runs there, and what has come while it was out of sight.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use crate::term::{Modes, Terminal};

/// How long a program may take to draw its screen again after we have resized it.
const REDRAW_TIME: Duration = Duration::from_secs(1);
/// How long after output the caption is looked up, so that the job that it tells of has started.
const CAPTION_DELAY: Duration = Duration::from_millis(200);

/// What came while a pane was out of sight.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Missed {
    pub output: bool,
    pub bell: bool,
}

/// Stands in for a title.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Caption {
    /// `None` at a shell's prompt.
    pub job: Option<String>,
    pub directory: Option<PathBuf>,
}

/// Enough of a screen to tell whether it has changed.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Digest {
    text: u64,
    edited_from: Option<u64>,
}

impl Digest {
    fn of(terminal: &Terminal) -> Self {
        let mut hasher = DefaultHasher::new();
        (terminal.screen_top(), terminal.screen_text()).hash(&mut hasher);
        Self { text: hasher.finish(), edited_from: terminal.edited_from() }
    }
}

#[derive(Default)]
pub struct Activity {
    missed: Missed,
    /// The screen as it last was, while it is out of sight.
    last: Option<Digest>,
    /// Until then, output is likely the answer to a resize.
    redraws_until: Option<Instant>,
    /// Counts the pieces of output, so that a picture of the pane can tell that it is stale.
    feeds: u64,
    caption: Caption,
    caption_due: Option<Instant>,
}

impl Activity {
    pub fn missed(&self) -> Missed {
        self.missed
    }

    pub fn feeds(&self) -> u64 {
        self.feeds
    }

    pub fn caption(&self) -> &Caption {
        &self.caption
    }

    /// Returns whether that is a change.
    pub fn set_caption(&mut self, caption: Caption) -> bool {
        self.caption_due = None;
        let is_new = caption != self.caption;
        self.caption = caption;
        is_new
    }

    pub fn caption_due(&self) -> Option<Instant> {
        self.caption_due
    }

    pub fn outdate_caption(&mut self, now: Instant) {
        self.caption_due.get_or_insert(now + CAPTION_DELAY);
    }

    /// To be called once the pane has its place, and its terminal the size for that.
    pub fn placed(&mut self, is_shown: bool, was_resized: bool, terminal: &Terminal, now: Instant) {
        if was_resized {
            self.redraws_until = Some(now + REDRAW_TIME);
        }
        if is_shown {
            self.missed = Missed::default();
            self.last = None;
        } else if was_resized || self.last.is_none() {
            self.last = Some(Digest::of(terminal));
        }
    }

    /// Returns whether this output is the first that the user has missed.
    pub fn fed(&mut self, terminal: &Terminal, now: Instant) -> bool {
        self.feeds += 1;
        let Some(last) = self.last.as_mut().filter(|_| !self.missed.output) else { return false };
        let new = Digest::of(terminal);
        let old = std::mem::replace(last, new);
        let may_be_redraw = self.redraws_until.is_some_and(|until| now < until);
        self.missed.output = if may_be_redraw && terminal.modes().contains(Modes::ALTERNATE_SCREEN)
        {
            false
        } else if may_be_redraw && old.edited_from.is_some() {
            new.edited_from != old.edited_from
        } else {
            new.text != old.text
        };
        self.missed.output
    }

    /// Returns whether it is the first.
    pub fn miss_bell(&mut self) -> bool {
        !std::mem::replace(&mut self.missed.bell, true)
    }
}
