//! A description of one frame. The renderer works out what differs from the last.

use std::ops::Range;

use rushlight_base::{Rect, Size};
use rushlight_config::{CursorShape, Rgb};

use super::{Backdrop, Layer, Shape, Tile};
use rushlight_term::{Selection, Terminal};

pub struct Scene<'a> {
    pub size: Size,
    /// Shows wherever no pane is.
    pub background: Rgb,
    pub text: TextOptions,
    /// They do not overlap.
    pub panes: Vec<PaneScene<'a>>,
    /// Above the panes, from the lowest up.
    pub layers: Vec<Layer>,
}

impl Scene<'_> {
    /// Where there may be pictures, as against text and flat colours.
    pub fn picture_areas(&self) -> Vec<Rect> {
        let shapes = self.layers.iter().flat_map(|layer| &layer.shapes);
        let in_layers = shapes.filter_map(|shape| match shape {
            Shape::Picture(sprite) => Some(sprite.target),
            Shape::Plate(plate) => plate.picture.as_ref().map(|_| plate.rect),
            _ => None,
        });
        self.panes.iter().flat_map(PaneScene::picture_areas).chain(in_layers).collect()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TextOptions {
    /// The least contrast of any text with its background. Up to 1 it asks for nothing.
    pub minimum_contrast: f32,
    /// The same for text whose colour and background are both the scheme's.
    pub scheme_contrast: f32,
    /// The backgrounds of the outermost cells of the alternate screen go on into the margins.
    pub extend_background: bool,
    pub bold_is_bright: bool,
    /// Blinking text gets a bright background, and does not blink.
    pub blink_is_bright: bool,
    /// For such text in the default colour.
    pub bold_color: Option<Rgb>,
    pub underline_color: Option<Rgb>,
    pub cursor_text: Option<Rgb>,
    pub ligatures: bool,
    /// Bold and italic text is drawn in the regular face.
    pub without_bold: bool,
    pub without_italic: bool,
    pub without_bold_on_colors: bool,
    /// 1, 2 or 4 if the panel has only so many bits of grey, and otherwise 0.
    pub grey_bits: u8,
}

pub struct PaneScene<'a> {
    pub terminal: &'a Terminal,
    /// The grid with its margins.
    pub area: Rect,
    /// The grid's top-left corner.
    pub origin: (u32, u32),
    pub backdrop: Backdrop,
    /// The program is in the middle of an update, so the last frame stays if there is one.
    pub frozen: bool,
    pub cursor: Option<CursorLook>,
    /// The least thickness of a bar or an underline, in pixels.
    pub cursor_width: u32,
    /// False during the dark half of a blink.
    pub blinking_text_shown: bool,
    /// Later ones cover earlier ones.
    pub highlights: Vec<Highlight>,
    /// Text that an input method is composing, and its cursor in bytes.
    pub preedit: Option<(&'a str, Option<Range<usize>>)>,
    /// For each row of the view, from the lowest up. Empty if there are no pictures.
    pub tiles: Vec<Vec<Tile>>,
}

impl<'a> PaneScene<'a> {
    /// The text alone.
    pub fn plain(terminal: &'a Terminal, area: Rect, origin: (u32, u32)) -> Self {
        Self {
            terminal,
            area,
            origin,
            backdrop: Backdrop::default(),
            frozen: false,
            cursor: None,
            cursor_width: 0,
            blinking_text_shown: true,
            highlights: Vec::new(),
            preedit: None,
            tiles: Vec::new(),
        }
    }

    fn picture_areas(&self) -> Vec<Rect> {
        if self.backdrop.wallpaper.is_some() {
            return vec![self.area];
        }
        let (x, y) = self.origin;
        let (width, height) = self.terminal.size().cell;
        let tiles = (0..)
            .zip(&self.tiles)
            .flat_map(|(row, tiles)| tiles.iter().map(move |tile| (row, tile)));
        let area = |(row, tile): (u32, &Tile)| {
            let start = tile.columns.start as u32;
            let count = tile.columns.len() as u32;
            Rect::new(x + start * width, y + row * height, count * width, height)
        };
        tiles.map(area).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CursorLook {
    Solid(CursorShape),
    /// Without the focus.
    Hollow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Highlight {
    pub range: Selection,
    pub kind: HighlightKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HighlightKind {
    /// The text keeps its colour where that stays legible.
    Background(Rgb),
    /// The background, and the colour of the text.
    Colors(Rgb, Rgb),
    Underline,
}
