//! Keeping screen readers up to date with a window, at a pace that they can follow.

use std::time::{Duration, Instant};

use rushlight_backends::{Request, SurfaceId};

use super::services::Services;
use crate::ui::{Redraw, Window};

const INTERVAL: Duration = Duration::from_millis(30);

#[derive(Default)]
pub(super) struct Narration {
    is_stale: bool,
    rests_until: Option<Instant>,
    /// The first line of the last screen that the console's readers got.
    seen: u64,
}

impl Narration {
    pub(super) fn deadline(&self) -> Option<Instant> {
        self.rests_until.filter(|_| self.is_stale)
    }

    /// To be called before the window is drawn. It does nothing while there is no reader.
    pub(super) fn follow(
        &mut self,
        id: SurfaceId,
        window: &Window,
        services: &mut Services,
        now: Instant,
    ) {
        let on_console = services.platform.has_reader();
        if !on_console && !services.readers.is_serving() {
            *self = Self::default();
            return;
        }
        self.is_stale |= window.redraw() != Redraw::No || self.rests_until.is_none();
        if !self.is_stale || self.rests_until > Some(now) {
            return;
        }
        let is_first = self.rests_until.replace(now + INTERVAL).is_none();
        self.is_stale = false;
        if services.readers.is_serving() {
            services.readers.publish(id, Some(window.outline()));
        }
        if on_console {
            for screen in window.reader_screens(if is_first { u64::MAX } else { self.seen }) {
                self.seen = screen.top;
                services.platform.request(id, Request::ReaderScreen(screen));
            }
        }
    }
}
