//! The pictures of `[skin]` and of buttons.

use std::collections::BTreeMap;

use rushlight_backends::Rect;
use rushlight_config::Rgb;
use rushlight_config::look::{Part, PartState, Skin};
use rushlight_media::{Scale, Size};

use super::Workspace;
use super::pictures::Named;
use crate::media::{PictureState, Want};
use crate::render::{Plate, Shape, Sprite};

/// By their names in the settings. The store holds a file at one size, so icons are kept apart.
#[derive(Default)]
pub(super) struct SkinPictures {
    parts: BTreeMap<String, Named>,
    icons: BTreeMap<String, Named>,
}

impl Workspace {
    /// Keeps the pictures that are loaded already, unless the search path has changed.
    pub(super) fn follow_skin_settings(&mut self, path_changed: bool) {
        let mut old = std::mem::take(&mut self.skin_pictures);
        let found = |old: &mut BTreeMap<String, Named>, names: Vec<&str>| {
            let names = names.into_iter().filter(|name| !name.is_empty());
            let named = |name: &str| {
                let kept = old.get(name).filter(|_| !path_changed).cloned();
                (name.to_owned(), kept.unwrap_or_else(|| self.picture_named(name)))
            };
            names.map(named).collect()
        };
        let icons = self.settings.menus.values().flatten().map(|entry| entry.icon.as_str());
        self.skin_pictures = SkinPictures {
            parts: found(&mut old.parts, self.settings.skins.pictures().collect()),
            icons: found(&mut old.icons, icons.collect()),
        };
    }

    /// Lets go of those that cannot be shown, and says why.
    pub(super) fn review_skins(&mut self) {
        let mut faults = Vec::new();
        let SkinPictures { parts, icons } = &mut self.skin_pictures;
        for pictures in [parts, icons] {
            pictures.retain(|_, named| {
                let sight = self.store.peek(&named.original, Want::new(Scale::Original, None));
                let PictureState::Failed(reason) = sight else { return true };
                faults.push(format!("Cannot show {}: {reason}", named.title()));
                false
            });
        }
        faults.into_iter().for_each(|fault| self.warn(fault));
    }

    pub(super) fn skin(&self, part: Part, state: PartState) -> Option<&Skin> {
        let state = if state == PartState::Normal && !self.has_focus {
            PartState::Unfocused
        } else {
            state
        };
        self.settings.skins.nearest(part, state)
    }

    /// The colour of a label on the part.
    pub(super) fn skin_text(&self, part: Part, state: PartState) -> Option<Rgb> {
        self.skin(part, state)?
            .text
            .or_else(|| self.settings.skins.get(part, PartState::Normal)?.text)
    }

    /// `None` if the part has no skin.
    pub(super) fn plate(&self, part: Part, state: PartState, rect: Rect) -> Option<Shape> {
        let skin = self.skin(part, state)?;
        let named = self.skin_pictures.parts.get(&skin.picture);
        let sight =
            named.map(|named| self.store.look(&named.original, Want::new(Scale::Original, None)));
        let widths = skin.bevel.map_or([0; 4], |bevel| bevel.widths);
        Some(Shape::Plate(Plate {
            rect,
            color: skin.color,
            picture: if let Some(PictureState::Picture { picture, .. }) = sight {
                Some(picture)
            } else {
                None
            },
            geometry: skin.geometry,
            border: skin.border.map(u32::from),
            scale: self.theme.scale,
            tone: skin.tone,
            bevel: widths.map(|width| self.theme.px(width.into())),
            sunken: skin.bevel.is_some_and(|bevel| bevel.sunken),
        }))
    }

    /// As large as fits, in the middle of `rect`.
    pub(super) fn icon(&self, name: &str, rect: Rect) -> Option<Shape> {
        let want = Want::new(Scale::Fit(Size::new(rect.width.max(1), rect.height.max(1))), None);
        let sight = self.store.look(&self.skin_pictures.icons.get(name)?.original, want);
        let PictureState::Picture { picture, size: Size { width, height }, .. } = sight else {
            return None;
        };
        let x = rect.x + rect.width.saturating_sub(width) / 2;
        let target = Rect::new(x, rect.y + rect.height.saturating_sub(height) / 2, width, height);
        let crop = Rect::new(0, 0, picture.size.width, picture.size.height);
        Some(Shape::Picture(Sprite { picture, crop, target }))
    }
}
