//! The parameters of a control sequence.

use serde::{Deserialize, Serialize};

use super::scan::number;

/// The same as vte's, so that both ways of parsing accept the same sequences.
pub(super) const MAX_PARAMS: usize = 32;

#[derive(Clone, Debug, Default)]
pub(crate) struct Params {
    values: [u16; MAX_PARAMS],
    len: usize,
    /// Bit `n` is set if value `n` had digits.
    given: u32,
    /// Bit `n` is set if a colon came before value `n`.
    after_colon: u32,
}

impl Params {
    /// Parses what follows `ESC [` if it is a whole sequence of only a marker, numbers and a final
    /// byte, and returns its length too. Anything else is left to vte.
    #[inline]
    pub(super) fn read_plain(&mut self, bytes: &[u8]) -> Option<(Command, usize)> {
        let marker = Some(*bytes.first()?).filter(|byte| matches!(byte, b'<'..=b'?')).unwrap_or(0);
        let mut at = usize::from(marker != 0);
        let mut given = 0;
        let mut after_colon = 0;
        for index in 0..MAX_PARAMS {
            let (value, digits, byte) = number(&bytes[at..])?;
            self.values[index] = value;
            given |= u32::from(digits > 0) << index;
            at += digits + 1;
            match byte {
                b';' => {}
                b':' => after_colon |= 2 << index,
                0x40..0x7f => {
                    self.len = index + 1;
                    self.given = given;
                    self.after_colon = after_colon;
                    return Some((Command { marker, intermediate: 0, last: byte }, at));
                }
                _ => return None,
            }
        }
        None
    }

    /// Takes what vte has parsed. `given` has a bit for each value that had digits.
    pub(super) fn copy_from(&mut self, params: &vte::Params, given: u32) {
        self.given = given;
        self.len = 0;
        self.after_colon = 0;
        for (place, &value) in params.iter().flat_map(|group| group.iter().enumerate()) {
            self.values[self.len] = value;
            self.after_colon |= u32::from(place > 0) << self.len;
            self.len += 1;
        }
    }

    /// At least one; an omitted value is 0.
    #[inline(always)]
    pub(crate) fn values(&self) -> &[u16] {
        &self.values[..self.len]
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> u16 {
        self.values().get(index).copied().unwrap_or(0)
    }

    /// `default` stands in for an omitted value or 0.
    #[inline(always)]
    pub(crate) fn or(&self, index: usize, default: usize) -> usize {
        match self.get(index) {
            0 => default,
            value => usize::from(value),
        }
    }

    /// For the few sequences where 0 and omitted differ.
    pub(crate) fn explicit(&self, index: usize) -> Option<u16> {
        (self.given >> index & 1 != 0).then(|| self.get(index))
    }

    #[inline(always)]
    pub(crate) fn has_subparameters(&self) -> bool {
        self.after_colon != 0
    }

    /// How many subparameters follow value `index`.
    #[inline(always)]
    pub(crate) fn subparameters(&self, index: usize) -> usize {
        (self.after_colon >> index >> 1).trailing_ones() as usize
    }
}

/// A control sequence or the head of a DCS, apart from its parameters. Absent bytes are 0.
// Checkpoints hold this type as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Command {
    /// One of `<=>?`.
    pub(crate) marker: u8,
    pub(crate) intermediate: u8,
    pub(crate) last: u8,
}
