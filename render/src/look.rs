//! Exactly what a cell shows. Cells with equal looks have equal pixels.

use std::collections::HashMap;
use std::rc::Rc;

use rushlight_config::CursorShape;
use rushlight_fonts::{FaceStyle, Fonts, Glyph, Line};

use super::CursorLook;
use super::TextOptions;
use super::sized::block_glyph;
use rushlight_term::{Attributes, Color, PLACEHOLDER, SizedCell, Style, Underline};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Look {
    pub(super) glyph: GlyphKey,
    pub(super) foreground: u32,
    pub(super) background: u32,
    pub(super) marks: Marks,
}

impl Look {
    pub(super) const fn blank(background: u32) -> Self {
        Self { glyph: GlyphKey::NONE, foreground: 0, background, marks: Marks::NONE }
    }

    pub(super) fn digest(self) -> u64 {
        let pair = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
        pair(self.foreground, self.glyph.0) ^ pair(self.marks.0, self.background).rotate_left(17)
    }
}

/// A character or the number of a cluster in 21 bits, then flags, and from bit 25 the cells
/// that it spans beyond its first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct GlyphKey(u32);

impl GlyphKey {
    pub(super) const NONE: Self = Self(0);
    /// A cell that the glyph to its left extends over.
    pub(super) const COVERED: Self = Self(1 << 24);
    pub(super) const MAX_CELLS: usize = 64;

    const VALUE: u32 = (1 << 21) - 1;
    const CLUSTER: u32 = 1 << 21;
    const BOLD: u32 = 1 << 22;
    const ITALIC: u32 = 1 << 23;
    const MORE_CELLS: u32 = 25;

    /// Not yet a glyph: just the face, for [`with_character`](Self::with_character) and its twin.
    pub(super) fn of_face(style: Style, options: TextOptions) -> Self {
        let is_spared = options.without_bold_on_colors && style.foreground() != Color::Default;
        let bold = style.has(Attributes::BOLD) && !options.without_bold && !is_spared;
        let italic = style.has(Attributes::ITALIC) && !options.without_italic;
        Self((u32::from(bold) * Self::BOLD) | (u32::from(italic) * Self::ITALIC))
    }

    const fn with(self, value: u32, cells: usize) -> Self {
        Self(self.0 & (Self::BOLD | Self::ITALIC) | value | (cells as u32 - 1) << Self::MORE_CELLS)
    }

    pub(super) const fn with_character(self, character: char, cells: usize) -> Self {
        if character == ' ' { Self::NONE } else { self.with(character as u32, cells) }
    }

    pub(super) fn with_cluster(self, text: &str, cells: usize, table: &mut ClusterTable) -> Self {
        self.with(table.number(text) | Self::CLUSTER, cells)
    }

    pub(super) const fn face(self) -> FaceStyle {
        FaceStyle { bold: self.0 & Self::BOLD != 0, italic: self.0 & Self::ITALIC != 0 }
    }

    pub(super) fn ascii(self) -> Option<u8> {
        let value = self.0 & !(Self::BOLD | Self::ITALIC);
        (1..0x80).contains(&value).then_some(value as u8)
    }

    pub(super) const fn cells(self) -> usize {
        1 + (self.0 >> Self::MORE_CELLS) as usize
    }

    #[inline]
    pub(super) fn image<'a>(self, fonts: &'a mut Fonts, table: &ClusterTable) -> Option<&'a Glyph> {
        let (value, cells) = (self.0 & Self::VALUE, self.cells() as u8);
        if self.0 & Self::CLUSTER != 0 {
            let text =
                table.texts.get(value as usize).filter(|text| !text.starts_with(PLACEHOLDER))?;
            Some(match SizedCell::decode(text) {
                Some(cell) => block_glyph(text, cell, self.face(), fonts),
                None => fonts.cluster(text, self.face(), cells),
            })
        } else if value != 0 && value != PLACEHOLDER as u32 {
            Some(fonts.glyph(char::from_u32(value)?, self.face(), cells))
        } else {
            None
        }
    }
}

/// The underline's colour in 24 bits, its kind in 3, strike, overline, the cursor in 2, and its side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Marks(u32);

impl Marks {
    pub(super) const NONE: Self = Self(0);

    const UNDERLINE: u32 = 24;
    const STRIKE: u32 = 1 << 27;
    const OVERLINE: u32 = 1 << 28;
    const CURSOR: u32 = 29;
    const AT_RIGHT: u32 = 1 << 31;

    pub(super) fn of_style(style: Style, underline_color: u32) -> Self {
        let flag = |attribute, flag| if style.has(attribute) { flag } else { 0 };
        let lines =
            flag(Attributes::STRIKE, Self::STRIKE) | flag(Attributes::OVERLINE, Self::OVERLINE);
        Self(lines).underlined(style.underline(), underline_color)
    }

    pub(super) fn underlined(self, underline: Underline, color: u32) -> Self {
        if underline == Underline::None {
            return self;
        }
        Self(
            self.0 & !(Self::STRIKE - 1)
                | (underline as u32) << Self::UNDERLINE
                | color & 0xff_ffff,
        )
    }

    /// A solid block is not a mark: it changes the cell's colours.
    pub(super) fn with_cursor(self, cursor: CursorLook) -> Self {
        let code = match cursor {
            CursorLook::Solid(CursorShape::Block) => 0,
            CursorLook::Solid(CursorShape::Underline) => 1,
            CursorLook::Solid(CursorShape::Bar) => 2,
            CursorLook::Hollow => 3,
        };
        Self(self.0 | code << Self::CURSOR)
    }

    pub(super) fn cursor(self) -> Option<CursorLook> {
        match self.0 >> Self::CURSOR & 3 {
            0 => None,
            1 => Some(CursorLook::Solid(CursorShape::Underline)),
            2 => Some(CursorLook::Solid(CursorShape::Bar)),
            _ => Some(CursorLook::Hollow),
        }
    }

    /// For a cell of right-to-left text, where a bar cursor stands at the right.
    pub(super) fn facing_left(self) -> Self {
        if self.cursor().is_some() { Self(self.0 | Self::AT_RIGHT) } else { self }
    }

    pub(super) fn has_cursor_at_right(self) -> bool {
        self.0 & Self::AT_RIGHT != 0
    }

    /// Each line to draw, with its colour.
    pub(super) fn lines(self, foreground: u32) -> impl Iterator<Item = (Line, u32)> {
        let kinds = [Line::Single, Line::Double, Line::Curly, Line::Dotted, Line::Dashed];
        let underline =
            (self.0 >> Self::UNDERLINE & 7).checked_sub(1).and_then(|n| kinds.get(n as usize));
        [
            underline.map(|&line| (line, self.0 & 0xff_ffff)),
            (self.0 & Self::STRIKE != 0).then_some((Line::Strike, foreground)),
            (self.0 & Self::OVERLINE != 0).then_some((Line::Over, foreground)),
        ]
        .into_iter()
        .flatten()
    }
}

/// Gives each distinct cluster a number, so that a look is small and still exact.
#[derive(Default)]
pub(super) struct ClusterTable {
    texts: Vec<Rc<str>>,
    numbers: HashMap<Rc<str>, u32>,
}

impl ClusterTable {
    /// Past this the table is emptied before the next frame, which is then painted whole.
    const SOFT_LIMIT: usize = 16_384;

    pub(super) fn is_overfull(&self) -> bool {
        self.texts.len() > Self::SOFT_LIMIT
    }

    fn number(&mut self, text: &str) -> u32 {
        if let Some(&number) = self.numbers.get(text) {
            return number;
        }
        let number = self.texts.len() as u32;
        if number < GlyphKey::VALUE {
            let text = Rc::from(text);
            self.numbers.insert(Rc::clone(&text), number);
            self.texts.push(text);
        }
        number
    }
}
