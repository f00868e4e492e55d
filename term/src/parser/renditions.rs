//! What recent SGR sequences did. Programs use few, and over and over.

use super::params::Params;
use super::scan;
use crate::style::{Pen, Style};

/// Room for the 256 colours, in front and behind, with few collisions.
const SLOT_BITS: u32 = 10;

/// Any SGR clears some bits of a style and sets others.
#[derive(Clone, Copy, Default)]
struct Rendition {
    /// The bytes after `ESC [`, up to the `m`.
    key: u128,
    kept: u64,
    set: u64,
}

/// Empty until the first is learnt.
#[derive(Default)]
pub(super) struct Renditions(Vec<Rendition>);

impl Renditions {
    /// If what follows `ESC [` is a short SGR, applies it and returns its length.
    #[inline(always)]
    pub(super) fn apply(&mut self, bytes: &[u8], pen: &mut Pen) -> Option<usize> {
        let block = bytes.first_chunk()?;
        let last = scan::parameter_prefix(block);
        if block.get(last) != Some(&b'm') || pen.extra.packed_underline_color() != 0 {
            return None;
        }
        let key = u128::from_le_bytes(*block) & u128::MAX >> (8 * (block.len() - 1 - last));
        let Rendition { kept, set, .. } = match self.0.get(slot(key)) {
            Some(&known) if known.key == key => known,
            _ => self.learn(key, *pen)?,
        };
        pen.style = Style::from_bits(pen.style.bits() & kept | set);
        Some(last + 1)
    }

    /// Finds what an SGR does by applying it to a style of all zeros and to one of all ones.
    #[cold]
    fn learn(&mut self, key: u128, pen: Pen) -> Option<Rendition> {
        let mut params = Params::default();
        params.read_plain(&key.to_le_bytes())?;
        let [zeros, ones] = [0, u64::MAX].map(|bits| {
            let mut pen = Pen { style: Style::from_bits(bits), ..pen };
            pen.select_rendition(&params);
            pen
        });
        // The colour of an underline is no part of a style.
        (zeros.extra == pen.extra).then_some(())?;
        self.0.resize(1 << SLOT_BITS, Rendition::default());
        self.0[slot(key)] = Rendition { key, kept: ones.style.bits(), set: zeros.style.bits() };
        Some(self.0[slot(key)])
    }
}

#[inline]
fn slot(key: u128) -> usize {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let folded = key as u64 ^ ((key >> 64) as u64).wrapping_mul(GOLDEN_RATIO);
    (folded.wrapping_mul(GOLDEN_RATIO) >> (u64::BITS - SLOT_BITS)) as usize
}
