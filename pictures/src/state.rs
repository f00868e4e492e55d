//! What is asked of the store, and what it answers.

use std::rc::Rc;

use rushlight_media::{Picture, Scale, Size};
use rushlight_term::{Material, Region};

use super::entry::{Entry, OVER_BUDGET};

/// How a picture is to be shown. A file has one size at a time: the first that is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wanted {
    pub scale: Scale,
    /// A part that lies within the picture. Only for [`Material::Pixels`].
    pub crop: Option<Region>,
    /// Without it an animation, video or music stands still.
    pub play: Option<Play>,
}

impl Wanted {
    pub const fn new(scale: Scale, play: Option<Play>) -> Self {
        Self { scale, crop: None, play }
    }
}

/// How playing starts. An animation always loops.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Play {
    pub looping: bool,
    pub muted: bool,
}

#[derive(Clone, Debug)]
pub enum PictureState {
    Loading,
    /// The part `crop` of the picture, or all of it, is to be drawn at `size`. It has another size
    /// of its own where it is enlarged, or until a better copy is ready.
    Picture {
        picture: Rc<Picture>,
        crop: Option<Region>,
        size: Size,
    },
    Failed(String),
    /// It waits for [`Store::fetch`](super::Store::fetch).
    Url(String),
}

pub(super) fn area(size: Size) -> usize {
    (size.width as usize).saturating_mul(size.height as usize)
}

pub(super) fn with_frame(scale: Scale, frame: Size) -> Scale {
    match scale {
        Scale::Original | Scale::Shrink(_) => Scale::Shrink(frame),
        Scale::Stretch(_) => Scale::Stretch(frame),
        Scale::Fit(_) => Scale::Fit(frame),
        Scale::Fill(_) => Scale::Fill(frame),
    }
}

fn drawn_size(scale: Scale, natural: Size) -> Size {
    match scale {
        Scale::Stretch(frame) | Scale::Fill(frame) => frame,
        _ => scale.apply(natural),
    }
}

/// When a large picture is drawn very small, nearly every sample misses the processor's caches. A
/// screenful of such pictures takes about 90 ms, so they wait for their smaller copies.
fn is_slow_to_sample(part: Size, drawn: Size) -> bool {
    area(part) > 1 << 22 && area(part) / 64 > area(drawn)
}

pub(super) fn of(entry: &Entry, wanted: Wanted) -> PictureState {
    match (&entry.material, entry) {
        (Material::Missing(reason), _) | (_, Entry { failure: Some(reason), .. }) => {
            PictureState::Failed(reason.clone())
        }
        (_, Entry { crowded_out: true, .. }) => PictureState::Failed(OVER_BUDGET.into()),
        (Material::Pixels(whole), _) => {
            let part = wanted.crop.map_or(whole.size, |crop| crop.size);
            let size = drawn_size(wanted.scale, part);
            let mut copies = entry.reductions.iter();
            match copies.find(|copy| (copy.crop, copy.picture.size) == (wanted.crop, size)) {
                Some(copy) => {
                    PictureState::Picture { picture: Rc::clone(&copy.picture), crop: None, size }
                }
                None if is_slow_to_sample(part, size) && !entry.lacks_room => PictureState::Loading,
                None => {
                    PictureState::Picture { picture: Rc::clone(whole), crop: wanted.crop, size }
                }
            }
        }
        (Material::Url(url), Entry { request: None, .. }) => PictureState::Url(url.clone()),
        (_, Entry { picture: Some((picture, _)), info, .. }) => {
            let natural = info.map(|info| info.size).filter(|&size| area(size) > 0);
            let size = drawn_size(wanted.scale, natural.unwrap_or(picture.size));
            PictureState::Picture { picture: Rc::clone(picture), crop: None, size }
        }
        _ => PictureState::Loading,
    }
}
