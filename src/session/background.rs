//! What lies behind a pane's text, where that is not simply what the settings say.

use rushlight_base::tr;
use rushlight_config::BackgroundSettings;
use rushlight_media::Scale;
use rushlight_pictures::{PictureState, Store, Wanted};

use super::named::{Location, Named};
use crate::term::Translucency;

pub const OPAQUE: u8 = 100;

/// For `tyalpha on` when no opacity has been set, as in Terminology.
const USUAL_OPACITY: u8 = 50;

/// A window has one, and so has each pane. A pane's comes first until the settings change.
#[derive(Default)]
pub struct Background {
    pictures: Option<Wallpapers>,
    opacity: Option<u8>,
    /// The last opacity that was not full, which `tyalpha on` goes back to.
    translucent: Option<u8>,
}

#[derive(Clone, Default)]
pub struct Wallpapers {
    /// `None` asks for a plain background, even if the window has a picture.
    pub named: Option<Named>,
    /// Stands in while the picture loads, so that a slide show does not flicker, and comes back
    /// if it cannot be loaded.
    pub outgoing: Option<Named>,
}

impl Background {
    pub fn pictures(&self) -> Option<&Wallpapers> {
        self.pictures.as_ref()
    }

    pub fn named(&self) -> Option<&Named> {
        self.pictures.as_ref()?.named.as_ref()
    }

    pub fn set_pictures(&mut self, pictures: Option<Wallpapers>) {
        self.pictures = pictures;
    }

    pub fn replace_picture(&mut self, named: Option<Named>) {
        let old = self.pictures.take().unwrap_or_default();
        let outgoing = if named.is_some() { old.outgoing.or(old.named) } else { None };
        self.pictures = Some(Wallpapers { named, outgoing });
    }

    pub fn opacity(&self) -> Option<u8> {
        self.opacity
    }

    pub fn set_opacity(&mut self, opacity: Option<u8>) {
        self.opacity = opacity;
        if opacity.is_some_and(|percent| percent < OPAQUE) {
            self.translucent = opacity;
        }
    }

    /// What the user has just changed takes the place of what output has set.
    pub fn follow_settings(&mut self, old: &BackgroundSettings, new: &BackgroundSettings) {
        if old.opacity != new.opacity {
            self.opacity = None;
            self.translucent = None;
        }
        if !have_same_pictures(old, new) {
            self.pictures = None;
        }
    }

    /// The opacity that `tyalpha` asks for, if the settings have the `saved` one.
    pub fn opacity_for(&self, value: Translucency, saved: u8) -> u8 {
        match value {
            Translucency::Off => OPAQUE,
            Translucency::On => {
                self.translucent.unwrap_or(if saved < OPAQUE { saved } else { USUAL_OPACITY })
            }
            Translucency::Opacity(percent) => percent,
        }
    }

    /// Drops the old picture once the new one has loaded. Returns a picture that cannot be shown, with a
    /// message for the user.
    pub fn review(&mut self, store: &Store) -> Option<(Location, String)> {
        let pictures = self.pictures.as_mut()?;
        let named = pictures.named.as_ref()?;
        match store.peek(named.picture(), Wanted::new(Scale::Original, None)) {
            PictureState::Picture { .. } => pictures.outgoing = None,
            PictureState::Failed(reason) => {
                let (name, location) = (named.title(), named.location().clone());
                let message = tr!("Cannot show {name} as the background: {reason}", reason, name);
                let before = pictures.outgoing.take();
                self.pictures = before.map(|it| Wallpapers { named: Some(it), outgoing: None });
                return Some((location, message));
            }
            PictureState::Loading | PictureState::Url(_) => {}
        }
        None
    }
}

/// Whether both choose the same pictures, in the same order and at the same pace.
pub fn have_same_pictures(a: &BackgroundSettings, b: &BackgroundSettings) -> bool {
    a.picture == b.picture
        && a.slides == b.slides
        && a.path == b.path
        && a.interval == b.interval
        && a.shuffle == b.shuffle
}
