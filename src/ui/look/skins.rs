//! The pictures of `[skin]` and of buttons.

use std::collections::BTreeMap;

use rushlight_base::tr;
use rushlight_media::Scale;
use rushlight_pictures::{PictureState, Store, Wanted};

use crate::session::{Location, Named, Session};
use crate::term::PictureId;

/// By their names in the settings. The store holds a file at one size, so icons are kept apart.
#[derive(Default)]
pub struct SkinPictures {
    parts: BTreeMap<String, Named>,
    icons: BTreeMap<String, Named>,
}

impl SkinPictures {
    pub fn part(&self, name: &str) -> Option<&PictureId> {
        Some(self.parts.get(name)?.picture())
    }

    pub fn icon(&self, name: &str) -> Option<&PictureId> {
        Some(self.icons.get(name)?.picture())
    }

    /// Follows the settings, and keeps the pictures that are loaded already.
    pub fn update(&mut self, session: &mut Session) {
        let settings = session.settings();
        let parts: Vec<String> = settings.skins.pictures().map(Into::into).collect();
        let icons: Vec<String> =
            settings.menus.values().flatten().map(|it| it.icon.clone()).collect();
        for (pictures, names) in [(&mut self.parts, parts), (&mut self.icons, icons)] {
            pictures.retain(|name, _| names.contains(name));
            for name in names.into_iter().filter(|name| !name.is_empty()) {
                pictures.entry(name).or_insert_with_key(|name| {
                    let location = Location::of_setting(name, session.settings());
                    Named::chosen(location, session.store_mut())
                });
            }
        }
    }

    /// Lets go of those that cannot be shown, and returns a message for each.
    pub fn review(&mut self, store: &Store) -> Vec<String> {
        let mut faults = Vec::new();
        for pictures in [&mut self.parts, &mut self.icons] {
            pictures.retain(|_, named| {
                let state = store.peek(named.picture(), Wanted::new(Scale::Original, None));
                let PictureState::Failed(reason) = state else { return true };
                faults.push(tr!("Cannot show {name}: {reason}", reason, name = named.title()));
                false
            });
        }
        faults
    }
}
