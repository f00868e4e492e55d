//! The 94-character sets of DEC terminals, and which of them is in use.

use serde::{Deserialize, Serialize};

use crate::checkpoint::{RestoreError, Restored, ensure, saved};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Charset {
    #[default]
    Ascii,
    LineDrawing,
    /// The upper half of ISO 8859-1.
    Latin1,
    /// The same but for five characters.
    DecSupplemental,
    /// Replacements for `#@[\]^_`{|}~`, in that order.
    National(&'static str),
}

const REPLACEABLE: &str = "#@[\\]^_`{|}~";
const LINE_DRAWING: &str = " ◆▒␉␌␍␊°±␤␋┘┐┌└┼⎺⎻─⎼⎽├┤┴┬│≤≥π≠£·";

impl Charset {
    /// From the last one or two bytes of a designation. Apart from the British, national sets
    /// need `national_sets`, so that stray bytes do not garble the text.
    pub(super) fn from_designation(prefix: u8, last: u8, national_sets: bool) -> Option<Self> {
        let national = |replacements| national_sets.then_some(Self::National(replacements));
        match (prefix, last) {
            (0, b'B' | b'1') => Some(Self::Ascii),
            (0, b'0' | b'2') => Some(Self::LineDrawing),
            (0, b'<') | (b'%', b'5') => Some(Self::DecSupplemental),
            (0, b'A') => Some(Self::National("£@[\\]^_`{|}~")),
            (0, b'4') => national("£¾ĳ½|^_`¨ƒ¼´"),
            (0, b'C' | b'5') => national("#@ÄÖÅÜ_éäöåü"),
            (0, b'R' | b'f') => national("£à°ç§^_`éùè¨"),
            (0, b'Q' | b'9') => national("#àâçêî_ôéùèû"),
            (0, b'K') => national("#§ÄÖÜ^_`äöüß"),
            (0, b'Y') => national("£§°çé^_ùàòèì"),
            (0, b'E' | b'6' | b'`') => national("#ÄÆØÅÜ_äæøåü"),
            (b'%', b'6') => national("#@ÃÇÕ^_`ãçõ~"),
            (0, b'Z') => national("£§¡Ñ¿^_`°ñç~"),
            (0, b'H' | b'7') => national("#ÉÄÖÅÜ_éäöåü"),
            (0, b'=') => national("ùàéçêîèôäöüû"),
            _ => None,
        }
    }

    fn translate(self, byte: u8) -> char {
        let replaced = match (self, byte) {
            (Self::Ascii, _) | (_, b' ') => None,
            (Self::LineDrawing, _) => {
                byte.checked_sub(b'_').and_then(|index| LINE_DRAWING.chars().nth(index.into()))
            }
            (Self::DecSupplemental, b'(') => Some('¤'),
            (Self::DecSupplemental, b'W') => Some('Œ'),
            (Self::DecSupplemental, b']') => Some('Ÿ'),
            (Self::DecSupplemental, b'w') => Some('œ'),
            (Self::DecSupplemental, b'}') => Some('ÿ'),
            (Self::Latin1 | Self::DecSupplemental, _) => Some(char::from(byte | 0x80)),
            (Self::National(replacements), _) => {
                REPLACEABLE.find(char::from(byte)).and_then(|index| replacements.chars().nth(index))
            }
        };
        replaced.unwrap_or(char::from(byte))
    }

    /// What [`from_designation`](Self::from_designation) takes to give this set. Latin-1 has none.
    fn designation(self) -> Option<(u8, u8)> {
        let mut all =
            [0, b'%'].into_iter().flat_map(|prefix| (b'0'..=b'~').map(move |last| (prefix, last)));
        all.find(|&(prefix, last)| Self::from_designation(prefix, last, true) == Some(self))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "saved::Charsets", try_from = "saved::Charsets")]
pub(super) struct Charsets {
    slots: [Charset; 4],
    active: usize,
    single_shift: Option<usize>,
    translates: bool,
}

impl Charsets {
    pub(super) fn designate(&mut self, slot: usize, charset: Charset) {
        self.slots[slot] = charset;
        self.update();
    }

    pub(super) fn shift(&mut self, slot: usize) {
        self.active = slot;
        self.update();
    }

    pub(super) fn shift_once(&mut self, slot: usize) {
        self.single_shift = Some(slot);
        self.update();
    }

    #[inline]
    pub(super) fn end_single_shift(&mut self) {
        if self.single_shift.take().is_some() {
            self.update();
        }
    }

    fn update(&mut self) {
        self.translates = self.single_shift.is_some() || self.slots[self.active] != Charset::Ascii;
    }

    /// False when printable ASCII stands for itself.
    #[inline]
    pub(super) fn translates(&self) -> bool {
        self.translates
    }

    pub(super) fn translate(&mut self, byte: u8) -> char {
        let slot = self.single_shift.take().unwrap_or(self.active);
        self.update();
        self.slots[slot].translate(byte)
    }
}

impl From<Charsets> for saved::Charsets {
    fn from(Charsets { slots, active, single_shift, .. }: Charsets) -> Self {
        Self { slots: slots.map(Charset::designation), active, single_shift }
    }
}

impl TryFrom<saved::Charsets> for Charsets {
    type Error = RestoreError;

    fn try_from(saved: saved::Charsets) -> Restored<Self> {
        let saved::Charsets { slots, active, single_shift } = saved;
        ensure(active.max(single_shift.unwrap_or(0)) < slots.len())?;
        let mut charsets = Self { active, single_shift, ..Self::default() };
        for (slot, designation) in slots.into_iter().enumerate() {
            let charset = match designation {
                Some((prefix, last)) => Charset::from_designation(prefix, last, true),
                None => Some(Charset::Latin1),
            };
            charsets.designate(slot, charset.ok_or(RestoreError::Damaged)?);
        }
        Ok(charsets)
    }
}
