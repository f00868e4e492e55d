//! What is asked of the store, and what it answers.

use std::rc::Rc;

use rushlight_media::{Picture, Scale, Size};
use rushlight_term::Region;

/// How a picture is to be shown. A file has one size at a time: the first that is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wanted {
    pub scale: Scale,
    /// A part that lies within the picture. Only for a picture that is made from pixels.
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
