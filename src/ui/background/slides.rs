//! Which of the configured pictures is the background now.

use std::time::{Duration, Instant};

use rushlight_config::look::PictureGeometry;
use rushlight_config::{BackgroundSettings, expand_home, find_file};

use crate::ui::Workspace;
use crate::ui::pictures::Named;

#[derive(Default)]
pub(in crate::ui) struct Slides {
    current: Option<usize>,
    pub(in crate::ui) next_at: Option<Instant>,
}

impl Slides {
    /// The picture's name, and its geometry if it has one.
    pub(super) fn picture<'a>(
        &self,
        settings: &'a BackgroundSettings,
    ) -> (&'a str, Option<PictureGeometry>) {
        let slide = self.current.and_then(|index| settings.slides.get(index));
        let (name, own) = PictureGeometry::split_name(slide.unwrap_or(&settings.picture));
        (name, own.or(settings.geometry))
    }
}

impl Workspace {
    /// A relative name is sought along `background.path`, and otherwise counts from our directory.
    pub(in crate::ui) fn picture_named(&self, name: &str) -> Named {
        let path = expand_home(name);
        let found = path.is_relative().then(|| find_file(name, &self.settings.background.path));
        Named::new(found.flatten().unwrap_or(path).as_os_str(), None).chosen()
    }

    pub(super) fn start_slides(&mut self) {
        self.slides.current = None;
        self.next_slide();
    }

    pub(in crate::ui) fn next_slide(&mut self) {
        let BackgroundSettings { slides, shuffle, interval, .. } = &self.settings.background;
        let count = slides.len();
        let current = self.slides.current;
        // A shuffle never picks the one that is showing.
        let others = count.saturating_sub(current.is_some().into()).max(1);
        let skipped = if *shuffle { fastrand::usize(..others) } else { 0 };
        self.slides.current = (current.map_or(0, |it| it + 1) + skipped).checked_rem(count);
        let cycles = count > 1 && *interval > 0 && self.capabilities.live;
        self.slides.next_at = cycles.then(|| self.now + Duration::from_secs((*interval).into()));

        let (name, _) = self.slides.picture(&self.settings.background);
        let named = (!name.is_empty()).then(|| self.picture_named(name));
        let shown = self.background.picture.as_ref().and_then(|wall| wall.named.as_ref());
        if shown.map(|it| &it.target) != named.as_ref().map(|it| &it.target) {
            named.iter().for_each(|named| self.store.fetch(&named.original));
            self.background.replace_picture(named);
        }
    }
}
