//! A description of one frame. The renderer works out what differs from the last.

use std::ops::Range;

use rushlight_backends::{Rect, Size};
use rushlight_config::{CursorShape, Rgb};

use super::{Backdrop, Layer, Tile};
use crate::term::{Selection, Terminal};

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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TextOptions {
    pub bold_is_bright: bool,
    pub ligatures: bool,
    /// Bold and italic text is drawn in the regular face.
    pub without_bold: bool,
    pub without_italic: bool,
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
            blinking_text_shown: true,
            highlights: Vec::new(),
            preedit: None,
            tiles: Vec::new(),
        }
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
    Underline,
}
