//! The parts of `[skin]`, and the icons of buttons.

use rushlight_backends::{Rect, Size};
use rushlight_config::look::{Part, PartState};
use rushlight_media::Scale;
use rushlight_pictures::{PictureState, Wanted};

use crate::render::{Plate, Shape, Sprite};
use crate::ui::frame::Frame;
use crate::ui::view::View;

/// `None` if the part has no skin.
pub fn plate(
    view: &View,
    part: Part,
    state: PartState,
    rect: Rect,
    frame: &mut Frame,
) -> Option<Shape> {
    let skin = view.skin(part, state)?;
    let wanted = Wanted::new(Scale::Original, None);
    let picture =
        match view.skins().part(&skin.picture).map(|id| frame.picture(view.store(), id, wanted)) {
            Some(PictureState::Picture { picture, .. }) => Some(picture),
            _ => None,
        };
    let widths = skin.bevel.map_or([0; 4], |bevel| bevel.widths);
    Some(Shape::Plate(Plate {
        rect,
        color: skin.color,
        picture,
        geometry: skin.geometry,
        border: skin.border.map(u32::from),
        scale: view.theme().scale,
        tone: skin.tone,
        bevel: widths.map(|width| view.theme().px(width.into())),
        sunken: skin.bevel.is_some_and(|bevel| bevel.sunken),
    }))
}

/// As large as fits, in the middle of `rect`.
pub fn icon(view: &View, name: &str, rect: Rect, frame: &mut Frame) -> Option<Shape> {
    let wanted = Wanted::new(Scale::Fit(Size::new(rect.width.max(1), rect.height.max(1))), None);
    let state = frame.picture(view.store(), view.skins().icon(name)?, wanted);
    let PictureState::Picture { picture, size: Size { width, height }, .. } = state else {
        return None;
    };
    let x = rect.x + rect.width.saturating_sub(width) / 2;
    let target = Rect::new(x, rect.y + rect.height.saturating_sub(height) / 2, width, height);
    let crop = picture.size.bounds();
    Some(Shape::Picture(Sprite { picture, crop, target }))
}
