//! Control strings, gathered within a bound.

use super::params::Command;

/// Room for OSC 52 to carry 12 MiB of text.
pub const MAX_OSC_BYTES: usize = 16 << 20;
pub const MAX_DCS_BYTES: usize = 4096;
/// A full block from `tysend` takes 73 KiB.
pub const MAX_TERMINOLOGY_BYTES: usize = 256 << 10;
/// A buffer that grew past this is given back after use.
const KEPT_CAPACITY: usize = 4096;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum StringKind {
    Osc,
    Dcs(Command),
    /// Terminology's `ESC }`, which ends with NUL.
    Terminology,
    /// APC, PM, SOS and a DCS with a malformed head.
    #[default]
    Ignored,
}

#[derive(Default)]
pub(super) struct ControlString {
    pub(super) kind: StringKind,
    payload: Vec<u8>,
    overflowed: bool,
}

impl ControlString {
    pub(super) fn start(&mut self, kind: StringKind) {
        self.kind = kind;
        self.overflowed = false;
        self.release();
    }

    /// Takes bytes up to the first that ends or cancels the string, and returns their count.
    pub(super) fn gather(&mut self, bytes: &[u8]) -> usize {
        let (limit, terminator) = match self.kind {
            StringKind::Osc => (MAX_OSC_BYTES, super::BEL),
            StringKind::Dcs(_) => (MAX_DCS_BYTES, super::ESC),
            StringKind::Terminology => (MAX_TERMINOLOGY_BYTES, 0),
            StringKind::Ignored => (0, super::ESC),
        };
        let ends = |&byte: &u8| byte == terminator || super::interrupts(byte);
        let count = bytes.iter().position(ends).unwrap_or(bytes.len());
        if self.overflowed || self.payload.len() + count > limit {
            self.overflowed = true;
            self.release();
        } else {
            self.payload.extend_from_slice(&bytes[..count]);
        }
        count
    }

    /// A string that passed its limit is dropped whole, since part of one means something else.
    pub(super) fn payload(&self) -> Option<&[u8]> {
        (!self.overflowed).then_some(&self.payload)
    }

    pub(super) fn release(&mut self) {
        self.payload.clear();
        self.payload.shrink_to(KEPT_CAPACITY);
    }
}
