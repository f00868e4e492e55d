//! How a cell looks, packed into one word.

mod sgr;

use rushlight_base::Rgb;
use serde::{Deserialize, Serialize};

use crate::Modes;

/// A colour as the program named it; the palette resolves it at drawing time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Color {
    #[default]
    Default,
    /// From SGR 30–37, 90–97 and their background twins, which bold may brighten.
    Ansi(u8),
    Indexed(u8),
    Rgb(Rgb),
}

impl Color {
    const BITS: u32 = 26;
    const MASK: u64 = (1 << Self::BITS) - 1;

    /// The tag is lowest so that common colours are small numbers, which history stores short.
    const fn pack(self) -> u32 {
        match self {
            Self::Default => 0,
            Self::Ansi(index) => (index as u32) << 2 | 1,
            Self::Indexed(index) => (index as u32) << 2 | 2,
            Self::Rgb(rgb) => rgb.to_hex() << 2 | 3,
        }
    }

    const fn unpack(bits: u32) -> Self {
        match bits & 3 {
            0 => Self::Default,
            1 => Self::Ansi((bits >> 2) as u8),
            2 => Self::Indexed((bits >> 2) as u8),
            _ => Self::Rgb(Rgb::from_hex(bits >> 2)),
        }
    }
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Attributes: u16 {
        const BOLD = 1;
        const DIM = 1 << 1;
        const ITALIC = 1 << 2;
        const BLINK = 1 << 3;
        const INVERSE = 1 << 4;
        const HIDDEN = 1 << 5;
        const STRIKE = 1 << 6;
        const OVERLINE = 1 << 7;
        /// Spared by selective erase.
        const PROTECTED = 1 << 8;
    }
}

/// Numbered as in `SGR 4:n`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Underline {
    #[default]
    None,
    Single,
    Double,
    Curly,
    Dotted,
    Dashed,
}

impl Underline {
    const fn from_number(number: u16) -> Self {
        match number {
            0 => Self::None,
            2 => Self::Double,
            3 => Self::Curly,
            4 => Self::Dotted,
            5 => Self::Dashed,
            _ => Self::Single,
        }
    }
}

/// From the lowest bit: 9 of attributes, 3 of underline, 26 of foreground, 26 of background.
/// Checkpoints hold these bits as they are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Style(u64);

impl Style {
    pub const PLAIN: Self = Self(0);

    const UNDERLINE: u32 = 9;
    const FOREGROUND: u32 = 12;
    const BACKGROUND: u32 = Self::FOREGROUND + Color::BITS;

    #[inline(always)]
    pub(super) const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub(super) const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    pub const fn attributes(self) -> Attributes {
        Attributes::from_bits_truncate(self.0 as u16)
    }

    pub const fn has(self, attributes: Attributes) -> bool {
        self.0 & attributes.bits() as u64 != 0
    }

    pub const fn underline(self) -> Underline {
        Underline::from_number((self.0 >> Self::UNDERLINE) as u16 & 7)
    }

    pub const fn foreground(self) -> Color {
        Color::unpack((self.0 >> Self::FOREGROUND & Color::MASK) as u32)
    }

    pub const fn background(self) -> Color {
        Color::unpack((self.0 >> Self::BACKGROUND) as u32)
    }

    pub(super) fn set(&mut self, attributes: Attributes, on: bool) {
        let bits = u64::from(attributes.bits());
        self.0 = if on { self.0 | bits } else { self.0 & !bits };
    }

    pub(super) fn set_underline(&mut self, underline: Underline) {
        self.0 = self.0 & !(7 << Self::UNDERLINE) | (underline as u64) << Self::UNDERLINE;
    }

    fn set_foreground(&mut self, color: Color) {
        self.set_color(Self::FOREGROUND, color);
    }

    fn set_background(&mut self, color: Color) {
        self.set_color(Self::BACKGROUND, color);
    }

    fn set_color(&mut self, shift: u32, color: Color) {
        self.0 = self.0 & !(Color::MASK << shift) | u64::from(color.pack()) << shift;
    }

    /// What erasing in this style leaves: its background and nothing else.
    pub(super) const fn blank(self) -> Self {
        Self(self.0 & Color::MASK << Self::BACKGROUND)
    }

    /// After `SGR 0`, which leaves protection alone.
    const fn reset(self) -> Self {
        Self(self.0 & Attributes::PROTECTED.bits() as u64)
    }
}

/// What few cells have. A row stores these only once one of its cells needs it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extra {
    /// A key into the link table; 0 is no link.
    link: u32,
    underline_color: u32,
    /// The bits of [`Modes::PARAGRAPH`], shifted down.
    paragraph: u8,
}

impl Extra {
    pub(super) const NONE: Self = Self { link: 0, underline_color: 0, paragraph: 0 };
    const PARAGRAPH_SHIFT: u32 = Modes::PARAGRAPH.bits().trailing_zeros();

    pub(super) fn link(self) -> u32 {
        self.link
    }

    pub(super) fn set_link(&mut self, key: u32) {
        self.link = key;
    }

    /// 0 is the default colour.
    #[inline(always)]
    pub(super) fn packed_underline_color(self) -> u32 {
        self.underline_color
    }

    pub(super) fn set_packed_underline_color(&mut self, bits: u32) {
        self.underline_color = bits;
    }

    pub(super) fn set_paragraph_modes(&mut self, modes: Modes) {
        self.paragraph = ((modes & Modes::PARAGRAPH).bits() >> Self::PARAGRAPH_SHIFT) as u8;
    }

    pub(super) fn paragraph_modes(self) -> Modes {
        Modes::from_bits_truncate(u64::from(self.paragraph) << Self::PARAGRAPH_SHIFT)
            & Modes::PARAGRAPH
    }

    /// History and checkpoints hold this form.
    pub(super) fn pack(self) -> u64 {
        u64::from(self.paragraph) << (32 + Color::BITS)
            | u64::from(self.underline_color) << 32
            | u64::from(self.link)
    }

    pub(super) fn unpack(bits: u64) -> Self {
        Self {
            link: bits as u32,
            underline_color: (bits >> 32 & Color::MASK) as u32,
            paragraph: (bits >> (32 + Color::BITS)) as u8,
        }
    }

    pub const fn underline_color(self) -> Color {
        Color::unpack(self.underline_color)
    }
}

/// Everything that printed text takes on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Pen {
    pub(super) style: Style,
    pub(super) extra: Extra,
}
