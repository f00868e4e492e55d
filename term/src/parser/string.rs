//! Control strings, gathered within a bound.

use serde::{Deserialize, Serialize};
use serde_bytes::Bytes;

use super::params::Command;
use super::scan::ascii_run;
use crate::checkpoint::{Restored, saved};
use crate::pictures::{Sixel, SixelDecoder};

/// Room for OSC 52 to carry 12 MiB of text. It holds for an APC too.
pub const MAX_OSC_BYTES: usize = 16 << 20;
/// For an OSC that holds one of iTerm2's files.
pub const MAX_PICTURE_STRING_BYTES: usize = 64 << 20;
pub const MAX_DCS_BYTES: usize = 4096;
/// A full block from `tysend` takes 73 KiB.
pub const MAX_TERMINOLOGY_BYTES: usize = 256 << 10;
/// A buffer that grew past this is given back after use.
const KEPT_CAPACITY: usize = 8192;
const ITERM_FILE: &[u8] = b"1337;File=";

// Checkpoints hold this type as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum StringKind {
    Osc,
    Dcs(Command),
    Apc,
    /// Terminology's `ESC }`, which ends with NUL.
    Terminology,
    /// PM, SOS, a DCS with a malformed head, and sixel, which is decoded instead of gathered.
    #[default]
    Ignored,
}

#[derive(Default)]
pub(super) struct ControlString {
    kind: StringKind,
    payload: Vec<u8>,
    overflowed: bool,
    sixel: Option<Box<SixelDecoder>>,
}

impl ControlString {
    pub(super) fn start(&mut self, kind: StringKind) {
        self.kind = kind;
        self.overflowed = false;
        self.release();
    }

    pub(super) fn start_sixel(&mut self, decoder: SixelDecoder) {
        self.start(StringKind::Ignored);
        self.sixel = Some(Box::new(decoder));
    }

    pub(super) fn finish_sixel(&mut self) -> Option<Sixel> {
        Some(self.sixel.take()?.finish())
    }

    /// Takes bytes up to the first that ends or cancels the string, and returns their count.
    pub(super) fn gather(&mut self, bytes: &[u8]) -> usize {
        if let Some(decoder) = &mut self.sixel {
            return decoder.feed(bytes);
        }
        let (limit, terminator) = match self.kind {
            StringKind::Osc
                if self.payload.iter().chain(bytes).take(ITERM_FILE.len()).eq(ITERM_FILE) =>
            {
                (MAX_PICTURE_STRING_BYTES, super::BEL)
            }
            StringKind::Apc => (MAX_OSC_BYTES, super::ESC),
            StringKind::Osc => (MAX_OSC_BYTES, super::BEL),
            StringKind::Dcs(_) => (MAX_DCS_BYTES, super::ESC),
            StringKind::Terminology => (MAX_TERMINOLOGY_BYTES, 0),
            StringKind::Ignored => (0, super::ESC),
        };
        let ends = |&byte: &u8| byte == terminator || super::interrupts(byte);
        let mut count = ascii_run(bytes);
        while bytes.get(count).is_some_and(|byte| !ends(byte)) {
            count += 1 + ascii_run(&bytes[count + 1..]);
        }
        if self.overflowed || self.payload.len() + count > limit {
            self.overflowed = true;
            self.release();
        } else {
            self.payload.extend_from_slice(&bytes[..count]);
        }
        count
    }

    /// A string that passed its limit is dropped whole, since part of one means something else.
    pub(super) fn whole(&self) -> Option<(StringKind, &[u8])> {
        (!self.overflowed).then_some((self.kind, &self.payload))
    }

    pub(super) fn release(&mut self) {
        self.sixel = None;
        self.payload.clear();
        self.payload.shrink_to(KEPT_CAPACITY);
    }

    pub(super) fn save(&self) -> saved::ControlString<'_> {
        let sixel = Box::new(self.sixel.as_ref().map_or(saved::SixelState::None, |it| it.save()));
        let payload = self.whole().map(|(_, payload)| Bytes::new(payload));
        saved::ControlString { kind: self.kind, payload, sixel }
    }

    pub(super) fn restore(saved: saved::ControlString<'_>) -> Restored<Self> {
        let sixel = SixelDecoder::restore(*saved.sixel)?;
        Ok(Self {
            kind: saved.kind,
            payload: saved.payload.map_or_else(Vec::new, |bytes| bytes.to_vec()),
            overflowed: saved.payload.is_none(),
            sixel: sixel.map(Box::new),
        })
    }
}
