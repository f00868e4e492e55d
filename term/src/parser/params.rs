//! The parameters of a control sequence.

use serde::{Deserialize, Serialize};

/// The same as vte's, so that both ways of parsing accept the same sequences.
pub const MAX_PARAMS: usize = 32;

#[derive(Clone, Debug, Default)]
pub(crate) struct Params {
    pub(super) values: [u16; MAX_PARAMS],
    pub(super) len: usize,
    /// Bit `n` is set if value `n` had digits.
    pub(super) given: u32,
    /// Bit `n` is set if a colon came before value `n`.
    pub(super) after_colon: u32,
}

impl Params {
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
