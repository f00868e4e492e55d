//! The window's background: the configured picture, or the current one of a slide show.

use std::time::{Duration, Instant};

use rushlight_config::look::PictureGeometry;
use rushlight_config::{BackgroundSettings, Settings};
use rushlight_pictures::Store;

use crate::session::{Background, Location, Named, Session};

#[derive(Default)]
pub struct Slides {
    background: Background,
    current: Option<usize>,
    next_at: Option<Instant>,
}

impl Slides {
    pub fn background(&self) -> &Background {
        &self.background
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.next_at
    }

    /// The picture's name, and its geometry if it has one.
    pub fn picture<'a>(
        &self,
        settings: &'a BackgroundSettings,
    ) -> (&'a str, Option<PictureGeometry>) {
        let slide = self.current.and_then(|index| settings.slides.get(index));
        let (name, own) = PictureGeometry::split_name(slide.unwrap_or(&settings.picture));
        (name, own.or(settings.geometry))
    }

    pub fn restart(&mut self, session: &mut Session) {
        self.current = None;
        self.advance(session);
    }

    pub fn advance(&mut self, session: &mut Session) {
        let settings = &session.settings().background;
        let count = settings.slides.len();
        // A shuffle never picks the one that is showing.
        let others = count.saturating_sub(self.current.is_some().into()).max(1);
        let skipped = if settings.shuffle { fastrand::usize(..others) } else { 0 };
        self.current = (self.current.map_or(0, |it| it + 1) + skipped).checked_rem(count);
        let cycles = count > 1 && settings.interval > 0 && session.capabilities().live;
        self.next_at =
            cycles.then(|| session.now() + Duration::from_secs(settings.interval.into()));

        let (name, _) = self.picture(settings);
        let location = (!name.is_empty()).then(|| Location::of_setting(name, session.settings()));
        if self.background.named().map(Named::location) == location.as_ref() {
            return;
        }
        let named = location.map(|location| Named::chosen(location, session.store_mut()));
        if let Some(named) = &named {
            session.store_mut().fetch(named.picture());
        }
        self.background.replace_picture(named);
    }

    /// Follows what has loaded. Returns a message about a picture that cannot be shown.
    pub fn review(&mut self, store: &Store, settings: &Settings) -> Option<String> {
        let (_, message) = self.background.review(store)?;
        // A theme serves for its colours alone, if it has no background or may not run.
        let is_theme = self.picture(&settings.background).0 == settings.colors.scheme;
        (!is_theme).then_some(message)
    }
}
