//! What a terminal knows of pictures: their ids, and which cells they cover.

mod base64;
mod composition;
mod id;
mod material;
mod placeholders;
mod relative;
mod sixel;
mod table;

use std::ffi::OsString;

use rushlight_base::Size;
use serde::{Deserialize, Serialize};

pub(super) use self::base64::Base64;
pub use self::composition::{Canvas, Composition};
pub use self::id::{PictureId, WeakPictureId};
pub use self::material::Material;
pub use self::placeholders::PLACEHOLDER;
pub(super) use self::sixel::{MAX_SIXEL_SIDE, SIXEL_COLORS, Sixel, SixelDecoder};
pub use self::table::MAX_PLACEMENT_BYTES;
pub(super) use self::table::{Anchor, MAX_ANCHOR_DEPTH, Name, Placements};
use super::{Row, Slice, Terminal};

/// The most columns or rows that one placement covers.
pub const MAX_PLACEMENT_CELLS: u32 = 1024;

/// One showing of a picture, over a block of cells.
#[derive(Clone, Debug)]
pub struct Placement {
    pub picture: PictureId,
    pub columns: u32,
    pub rows: u32,
    /// The size of a cell when it was placed. The picture grows and shrinks with the cells.
    pub cell: (u32, u32),
    pub layout: Layout,
    /// Below 0 it lies under the text.
    pub z: i32,
    /// The path or URL that a click leads to, as the stream gave it.
    pub link: Option<OsString>,
}

// Checkpoints hold this type as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Layout {
    Stretch,
    /// Centred, and made smaller if it does not fit.
    Center,
    /// Centred, and as large as fits.
    Fit,
    /// Covering the block, with the overhang cut off.
    Fill,
    /// The part `crop` of the picture, or all of it, stretched over `target` within the block. The
    /// part of a file may reach outside its picture.
    Exact {
        crop: Option<Region>,
        target: Region,
    },
}

/// A rectangle of pixels.
// Checkpoints hold this type as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Region {
    pub x: u32,
    pub y: u32,
    pub size: Size,
}

impl Region {
    pub const fn at_corner(size: Size) -> Self {
        Self { x: 0, y: 0, size }
    }

    /// The part of it that lies within a picture of this size, and at least one pixel.
    pub fn within(self, picture: Size) -> Self {
        let x = self.x.min(picture.width - 1);
        let y = self.y.min(picture.height - 1);
        let width = self.size.width;
        let height = self.size.height;
        Self { x, y, size: Size::new(width.min(picture.width - x), height.min(picture.height - y)) }
    }

    pub const fn centered(size: Size, frame: Size) -> Self {
        let x = frame.width.saturating_sub(size.width) / 2;
        Self { x, y: frame.height.saturating_sub(size.height) / 2, size }
    }
}

/// The answer to [`Event::Decode`](super::Event::Decode).
pub type Arrival = Result<DecodedPicture, DecodeFailure>;

/// All that a terminal needs to know of a picture that its caller has decoded and keeps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodedPicture {
    pub id: PictureId,
    /// In pixels.
    pub size: Size,
    /// Whether it hides everything beneath it.
    pub opaque: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeFailure {
    /// For the user's eyes only: the stream is never told.
    pub reason: String,
}

impl Terminal {
    /// Whether any row can have a picture.
    pub fn has_pictures(&self) -> bool {
        !self.graphics().placements().is_empty()
    }

    /// The pictures on a row of this terminal, from the lowest up, cut to its width.
    pub fn pictures_on(&self, row: &Row) -> Vec<(Slice, &Placement)> {
        let placements = self.graphics().placements();
        let mut slices = row.slices().to_vec();
        placeholders::find(row, placements, &mut slices);
        slices.sort_by_key(|slice| placements.stacking(slice.key));
        let shown = slices.into_iter().filter_map(|slice| slice.within(0..row.columns()));
        shown.filter_map(|slice| Some((slice, placements.get(slice.key)?))).collect()
    }

    /// For each row in view, its pictures from the lowest up.
    pub fn pictures_in_view(&self) -> Vec<Vec<(Slice, &Placement)>> {
        let mut scratch = Row::default();
        let mut rows: Vec<_> =
            self.view().map(|line| self.pictures_on(self.row(line, &mut scratch))).collect();
        if self.graphics().placements().anchored().next().is_some() {
            relative::add_to_view(self, &mut rows);
        }
        rows
    }

    /// Whether [`animate`](Self::animate) may have anything to do.
    pub fn has_animations(&self) -> bool {
        self.graphics().has_animations()
    }

    /// Every picture that this terminal refers to, shown or not, each once.
    pub fn pictures(&self) -> Vec<PictureId> {
        let mut pictures: Vec<_> = self.graphics().pictures().cloned().collect();
        pictures.sort_unstable();
        pictures.dedup();
        pictures
    }
}
