//! The colours of one terminal: the user's, and what the program has changed.

use rushlight_base::Rgb;

use super::{Attributes, Color, Colors, Style, Underline};
use crate::checkpoint::{Restored, ensure, saved};

const INDEXED: usize = 256;
/// xterm's colours for bold, underlined, blinking, inverse and italic text.
const SPECIAL: usize = 5;

/// A changeable colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot(usize);

impl Slot {
    const FOREGROUND: Self = Self(INDEXED + SPECIAL);
    const BACKGROUND: Self = Self(Self::FOREGROUND.0 + 1);
    const CURSOR: Self = Self(Self::FOREGROUND.0 + 2);
    const SELECTION: Self = Self(Self::FOREGROUND.0 + 3);
    const COUNT: usize = Self::SELECTION.0 + 1;

    /// As OSC 4 counts, with the special colours after the indexed ones.
    pub(super) fn indexed(index: usize) -> Option<Self> {
        (index < INDEXED + SPECIAL).then_some(Self(index))
    }

    /// As OSC 5 counts.
    pub(super) fn special(index: usize) -> Option<Self> {
        Self::indexed(INDEXED.saturating_add(index))
    }

    /// By the number of the OSC that sets it.
    pub(super) fn dynamic(command: usize) -> Option<Self> {
        match command {
            10 => Some(Self::FOREGROUND),
            11 => Some(Self::BACKGROUND),
            12 => Some(Self::CURSOR),
            17 => Some(Self::SELECTION),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Palette {
    defaults: [Rgb; Slot::COUNT],
    changed: [Option<Rgb>; Slot::COUNT],
    special_enabled: [bool; SPECIAL],
}

impl Palette {
    pub(super) fn new(colors: &Colors) -> Self {
        let defaults = std::array::from_fn(|index| match Slot(index) {
            Slot(0..16) => colors.ansi[index],
            Slot(16..232) => {
                let level = |step: usize| [0, 95, 135, 175, 215, 255][(index - 16) / step % 6];
                Rgb::new(level(36), level(6), level(1))
            }
            Slot(232..INDEXED) => {
                let grey = 8 + 10 * (index - 232) as u8;
                Rgb::new(grey, grey, grey)
            }
            Slot::BACKGROUND => colors.background,
            Slot::CURSOR => colors.cursor,
            Slot::SELECTION => colors.selection,
            _ => colors.foreground,
        });
        Self { defaults, changed: [None; Slot::COUNT], special_enabled: [false; SPECIAL] }
    }

    /// Keeps what the program has changed.
    pub(super) fn set_defaults(&mut self, colors: &Colors) {
        self.defaults = Self::new(colors).defaults;
    }

    #[inline]
    pub(super) fn get(&self, slot: Slot) -> Rgb {
        self.changed[slot.0].unwrap_or(self.defaults[slot.0])
    }

    /// `None` brings the user's colour back.
    pub(super) fn set(&mut self, slot: Slot, color: Option<Rgb>) {
        self.changed[slot.0] = color;
    }

    pub(super) fn enable_special(&mut self, index: usize, on: bool) {
        if let Some(enabled) = self.special_enabled.get_mut(index) {
            *enabled = on;
        }
    }

    pub(super) fn reset_indexed(&mut self) {
        self.changed[..INDEXED].fill(None);
    }

    pub(super) fn reset_special(&mut self) {
        self.changed[INDEXED..INDEXED + SPECIAL].fill(None);
    }

    pub(super) fn reset(&mut self) {
        self.changed.fill(None);
        self.special_enabled.fill(false);
    }

    #[inline]
    pub fn indexed(&self, index: u8) -> Rgb {
        self.get(Slot(index.into()))
    }

    /// `None` for the default, which depends on what is being coloured.
    #[inline]
    pub fn resolve(&self, color: Color) -> Option<Rgb> {
        match color {
            Color::Default => None,
            Color::Ansi(index) | Color::Indexed(index) => Some(self.indexed(index)),
            Color::Rgb(rgb) => Some(rgb),
        }
    }

    /// Whether no program has changed the text's colour, the background or one of the first 16.
    pub fn is_the_users(&self) -> bool {
        let defaults = &self.changed[Slot::FOREGROUND.0..=Slot::BACKGROUND.0];
        self.changed[..16].iter().chain(defaults).all(Option::is_none)
    }

    pub fn foreground(&self) -> Rgb {
        self.get(Slot::FOREGROUND)
    }

    pub fn background(&self) -> Rgb {
        self.get(Slot::BACKGROUND)
    }

    pub fn cursor(&self) -> Rgb {
        self.get(Slot::CURSOR)
    }

    pub fn selection(&self) -> Rgb {
        self.get(Slot::SELECTION)
    }

    /// The colour that an attribute of `style` gives to text of the default colour (OSC 5 and 6).
    pub fn special(&self, style: Style) -> Option<Rgb> {
        let present = [
            style.has(Attributes::BOLD),
            style.underline() != Underline::None,
            style.has(Attributes::BLINK),
            style.has(Attributes::INVERSE),
            style.has(Attributes::ITALIC),
        ];
        let index = (0..SPECIAL).find(|&index| self.special_enabled[index] && present[index])?;
        Some(self.get(Slot(INDEXED + index)))
    }

    pub(super) fn save(&self) -> saved::Palette {
        let slots = self.changed.iter().enumerate();
        let changed = slots.filter_map(|(slot, color)| Some((slot, color.as_ref()?.to_hex())));
        saved::Palette { changed: changed.collect(), special_enabled: self.special_enabled }
    }

    pub(super) fn restore(saved: saved::Palette, colors: &Colors) -> Restored<Self> {
        let mut palette = Self { special_enabled: saved.special_enabled, ..Self::new(colors) };
        for (slot, color) in saved.changed {
            ensure(slot < Slot::COUNT)?;
            palette.set(Slot(slot), Some(Rgb::from_hex(color)));
        }
        Ok(palette)
    }
}
