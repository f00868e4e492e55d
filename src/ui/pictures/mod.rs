//! The workspace's side of the picture store.

mod draw;
mod inline;
mod named;

use std::os::fd::BorrowedFd;
use std::rc::Rc;
use std::time::Duration;

use rushlight_config::Settings;
use rushlight_media::{Media, Medium, Scale, Source, Transfer};

pub(super) use self::named::Named;
use super::{PaneId, Workspace};
use crate::media::Store;
use crate::term::{Arrival, DecodeFailure, Material, Original, Terminal};

/// How long a pane's output waits for a picture in it to be decoded.
const DECODE_TIMEOUT: Duration = Duration::from_secs(5);
const NO_FILES: &str = "Files cannot be shown here";
const SWEEP_INTERVAL: Duration = Duration::from_secs(1);

pub(super) fn budget(settings: &Settings) -> usize {
    settings.pictures.memory.saturating_mul(1 << 20)
}

impl Workspace {
    /// For a program that is not its own media worker. Call it before any output.
    /// The background is loaded only now, so that a window can be confined first.
    pub fn use_media(&mut self, media: Media) {
        self.store = Store::new(media, budget(&self.settings));
        self.load_background();
        #[cfg(feature = "media")]
        self.follow_edje_setting();
    }

    /// Readable when it is time to call [`serve_media`](Self::serve_media).
    pub fn media_fd(&self) -> Option<BorrowedFd<'_>> {
        self.store.wake_fd()
    }

    pub fn serve_media(&mut self) {
        let news = self.store.serve(self.now);
        if news.changed {
            self.review_backgrounds();
            self.review_skins();
            self.review_popups();
            self.redraw_soon();
        }
        #[cfg(feature = "media")]
        news.replies.iter().for_each(|(object, replies)| self.pass_on_replies(object, replies));
        for (ticket, arrival) in news.decoded {
            let awaits = |awaited: Option<(_, _)>| awaited.is_some_and(|(it, _)| it == ticket);
            if let Some((&id, _)) = self.panes.iter().find(|(_, pane)| awaits(pane.awaited)) {
                self.picture_arrived(id, arrival);
            }
        }
    }

    /// While this holds the pane must be fed no more: where its cursor goes, and what it is
    /// answered, depend on a picture that is being decoded.
    pub fn awaits_picture(&self, id: PaneId) -> bool {
        self.panes.get(&id).is_some_and(|pane| pane.awaited.is_some())
    }

    /// For where no frames are drawn: loads and plays what a frame would show. Returns whether a
    /// later frame would show more.
    pub fn watch_pictures(&mut self) -> bool {
        drop(self.scene());
        self.update_pictures() || self.store.is_loading()
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    /// After each scene. Returns whether that is already out of date.
    pub(super) fn update_pictures(&mut self) -> bool {
        if self.now >= self.last_sweep + SWEEP_INTERVAL {
            self.last_sweep = self.now;
            self.emulate_all(Terminal::sweep_pictures);
        }
        let changed = self.store.update();
        self.pass_on_popup_volume();
        changed
    }

    pub(super) fn decode_for(&mut self, id: PaneId, source: Source, scale: Scale) {
        let is_in_band = matches!(
            source,
            Source::Bytes(_) | Source::Transfer(Transfer { medium: Medium::Direct(_), .. })
        );
        if self.confinement.is_on() && !is_in_band {
            self.picture_arrived(id, Err(DecodeFailure { reason: NO_FILES.into() }));
        } else if let Some(pane) = self.panes.get_mut(&id) {
            pane.awaited = Some((self.store.decode(source, scale), self.now + DECODE_TIMEOUT));
        }
    }

    pub(super) fn load_file(&mut self, source: Source, original: &Rc<Original>) {
        if self.confinement.is_on() {
            original.replace(Material::Missing(NO_FILES.into()));
        } else {
            self.store.load(source, original);
        }
    }

    /// Whether video and music that output puts among or behind the text start without sound.
    pub(super) fn mutes_output(&self) -> bool {
        self.settings.pictures.mute || !self.settings.pictures.inline_sound
    }

    pub(super) fn give_up_late_pictures(&mut self) {
        let awaited = self.panes.iter().filter_map(|(&id, pane)| Some((id, pane.awaited?)));
        let late: Vec<_> = awaited.filter(|&(_, (_, deadline))| deadline <= self.now).collect();
        for (id, (ticket, _)) in late {
            self.store.cancel(ticket);
            self.picture_arrived(
                id,
                Err(DecodeFailure { reason: "Took too long to decode".into() }),
            );
        }
    }

    fn picture_arrived(&mut self, id: PaneId, arrival: Arrival) {
        let Some(pane) = self.panes.get_mut(&id) else { return };
        pane.awaited = None;
        self.emulate(id, |terminal| terminal.picture_decoded(arrival));
        // This passes on the reply and asks for a frame, as any output does.
        _ = self.feed(id, &[]);
    }
}
