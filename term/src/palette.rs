//! The colours of one terminal: the user's, and what the program has changed.

use rushlight_base::Rgb;

use super::{Attributes, Color, Colors, Style, Underline};
use crate::checkpoint::{Restored, ensure, saved};
use crate::outbox::Outbox;
use crate::parser::Terminator;

const INDEXED: usize = 256;
/// xterm's colours for bold, underlined, blinking, inverse and italic text.
const SPECIAL: usize = 5;

/// A changeable colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Slot(usize);

impl Slot {
    const FOREGROUND: Self = Self(INDEXED + SPECIAL);
    const BACKGROUND: Self = Self(Self::FOREGROUND.0 + 1);
    const CURSOR: Self = Self(Self::FOREGROUND.0 + 2);
    const SELECTION: Self = Self(Self::FOREGROUND.0 + 3);
    const COUNT: usize = Self::SELECTION.0 + 1;

    /// As OSC 4 counts, with the special colours after the indexed ones.
    fn indexed(index: usize) -> Option<Self> {
        (index < INDEXED + SPECIAL).then_some(Self(index))
    }

    /// As OSC 5 counts.
    fn special(index: usize) -> Option<Self> {
        Self::indexed(INDEXED.saturating_add(index))
    }

    /// By the number of the OSC that sets it.
    fn dynamic(command: u16) -> Option<Self> {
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
    fn get(&self, slot: Slot) -> Rgb {
        self.changed[slot.0].unwrap_or(self.defaults[slot.0])
    }

    /// The OSCs that set, query and reset colours.
    pub(super) fn command(
        &mut self,
        command: u16,
        text: &str,
        end: Terminator,
        outbox: &mut Outbox,
    ) {
        let mut fields = text.split(';');
        let slot_of = if matches!(command, 4 | 104) { Slot::indexed } else { Slot::special };
        match command {
            4..=6 | 106 => {
                while let (Some(Ok(index)), Some(value)) =
                    (fields.next().map(str::parse::<usize>), fields.next())
                {
                    if matches!(command, 6 | 106) {
                        if let Some(enabled) = self.special_enabled.get_mut(index) {
                            *enabled = value != "0";
                        }
                    } else if let Some(color) = self.set_or_query(slot_of(index), value) {
                        outbox.reply(format_args!("\x1b]{command};{index};{color}{end}"));
                    }
                }
            }
            10..=19 => {
                for (command, value) in (command..=19).zip(fields) {
                    if let Some(color) = self.set_or_query(Slot::dynamic(command), value) {
                        outbox.reply(format_args!("\x1b]{command};{color}{end}"));
                    }
                }
            }
            104 if text.is_empty() => self.changed[..INDEXED].fill(None),
            105 if text.is_empty() => self.changed[INDEXED..INDEXED + SPECIAL].fill(None),
            104 | 105 => {
                for slot in fields.filter_map(|index| slot_of(index.parse().ok()?)) {
                    self.changed[slot.0] = None;
                }
            }
            _ => {
                if let Some(slot) = command.checked_sub(100).and_then(Slot::dynamic) {
                    self.changed[slot.0] = None;
                }
            }
        }
    }

    /// Sets the colour that the OSC with this number does, and answers no query.
    pub(super) fn set_dynamic(&mut self, command: u16, value: &str) {
        self.set_or_query(Slot::dynamic(command), value);
    }

    /// Returns the colour in X's notation if `value` asks for it.
    fn set_or_query(&mut self, slot: Option<Slot>, value: &str) -> Option<String> {
        let slot = slot?;
        if value != "?" {
            self.changed[slot.0] = Some(Rgb::parse_x11(value)?);
            return None;
        }
        let Rgb { r, g, b } = self.get(slot);
        let [r, g, b] = [r, g, b].map(|level| u16::from(level) * 0x101);
        Some(format!("rgb:{r:04x}/{g:04x}/{b:04x}"))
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
            palette.changed[slot] = Some(Rgb::from_hex(color));
        }
        Ok(palette)
    }
}
