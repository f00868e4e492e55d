//! One font file, of either outlines or bitmaps.

use std::path::Path;
use std::sync::Arc;

use harfrust::Feature;

use crate::bitmap::{self, BitmapFace};
use crate::image::Image;
use crate::mapping::Mapping;
use crate::metrics::{CellBox, CellMetrics};
use crate::scalable::ScalableFace;
use crate::unicode::is_icon;
use crate::{FaceStyle, FontError, Subpixels};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Source {
    BuiltIn(FaceStyle),
    /// As in fontconfig, `index` is the font in a collection plus, from bit 16, its named instance.
    File {
        path: Arc<Path>,
        index: u32,
    },
}

/// How a face is to draw a text.
pub struct Request<'a> {
    pub text: &'a str,
    pub style: FaceStyle,
    pub cell_box: CellBox,
    pub hinting: bool,
    pub subpixels: Subpixels,
    pub features: &'a [Feature],
    /// The face belongs to the family that gave the cell its size.
    pub main: bool,
}

pub enum Face {
    Scalable(Box<ScalableFace>),
    Bitmap(BitmapFace),
}

impl Face {
    /// Opens a face. `pixels` chooses among the sizes in a file of bitmaps.
    pub fn open(source: &Source, pixels: f32) -> Result<Self, FontError> {
        match source {
            Source::BuiltIn(style) => match ScalableFace::built_in(*style) {
                Ok(face) => Ok(Self::Scalable(face.into())),
                Err(cause) => {
                    Err(FontError::Broken { path: "built into the program".into(), cause })
                }
            },
            Source::File { path, index } => {
                let file = Mapping::open(path)
                    .map_err(|cause| FontError::Unreadable { path: path.to_path_buf(), cause })?;
                Self::parse(file, *index, pixels)
                    .map_err(|cause| FontError::Broken { path: path.to_path_buf(), cause })
            }
        }
    }

    fn parse(file: Mapping, index: u32, pixels: f32) -> Result<Self, String> {
        if let Some(face) = bitmap::parse(file.as_ref()) {
            return face.map(Self::Bitmap);
        }
        let face = ScalableFace::mapped(file, index)?;
        if face.is_scalable() {
            return Ok(Self::Scalable(face.into()));
        }
        bitmap::from_strike(face.font(), face.style(), pixels).map(Self::Bitmap)
    }

    /// Whether the file has been written to since it was opened. Bitmap fonts are read whole, so
    /// this matters only for outlines.
    pub fn has_changed(&self) -> bool {
        matches!(self, Self::Scalable(face) if face.has_changed())
    }

    pub fn covers(&self, ch: char) -> bool {
        match self {
            Self::Scalable(face) => face.covers(ch),
            Self::Bitmap(face) => face.covers(ch),
        }
    }

    pub fn is_color(&self) -> bool {
        matches!(self, Self::Scalable(face) if face.is_color())
    }

    pub fn is_monospace(&self) -> bool {
        let advance = |ch| match self {
            Self::Scalable(face) => face.advance(ch),
            Self::Bitmap(face) => face.advance(ch),
        };
        advance('M').is_some() && advance('M') == advance('i')
    }

    /// The cell of this face at an em size of `pixels`, and the em size of outlines that suit it.
    pub fn measure(&self, pixels: f32) -> (CellMetrics, f32) {
        match self {
            Self::Scalable(face) => (face.metrics(pixels).into(), pixels),
            Self::Bitmap(face) => {
                let cell = CellMetrics::from(face.metrics(pixels));
                // Monospace outlines are about 0.6 em wide.
                (cell, (cell.width as f32 / 0.6).min(cell.height as f32 * 0.9).round())
            }
        }
    }

    /// Draws the request's text. Returns `None` if the font's data for it is broken.
    pub fn draw(&mut self, request: &Request) -> Option<Image> {
        let own = match self {
            Self::Scalable(face) => face.style(),
            Self::Bitmap(face) => face.style(),
        };
        let wanted = if request.text.starts_with(is_icon) { own } else { request.style };
        let synthetic =
            FaceStyle { bold: wanted.bold && !own.bold, italic: wanted.italic && !own.italic };
        match self {
            Self::Scalable(face) => face.draw(request, synthetic),
            Self::Bitmap(face) => Some(face.draw(request, synthetic)),
        }
    }
}
