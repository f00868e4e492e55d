//! Turning runs of UTF-8 into cells, without a branch on each character's length.
//!
//! The ends of the characters in a block are found as bits first. The bytes of each are then looked
//! up in a table of recent characters, which stands for checking them, decoding them and finding
//! their width. So mixed scripts cost no mispredicted branches.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::grid::Content;
use crate::parser::scan::printable_prefix;
use crate::unicode::Class;

/// The bytes that are looked at together.
const SPAN: usize = 64;
/// A character is read as four bytes, so a block has that many to spare.
type Block = [u8; SPAN + 4];

/// The bytes of a word that a character covers, by its length less one. None is longer than four.
const COVERED: [u32; SPAN] = {
    let mut masks = [0; SPAN];
    masks[0] = 0xff;
    masks[1] = 0xffff;
    masks[2] = 0xff_ffff;
    masks[3] = u32::MAX;
    masks
};

const SLOT_BITS: u32 = 13;
/// Standalone characters by a hash of their UTF-8: the cell above, and those bytes inverted below,
/// so that an empty slot matches nothing. Pages that are never touched cost no memory.
static RECENT: [AtomicU64; 1 << SLOT_BITS] = [const { AtomicU64::new(0) }; 1 << SLOT_BITS];

/// Offers `take` a cell for each standalone character that `bytes` starts with, and returns the
/// length of those that it took. It also stops before a stretch of ASCII, which is better taken in
/// blocks.
#[inline(always)]
pub(crate) fn take_standalone(bytes: &[u8], mut take: impl FnMut(Content) -> bool) -> usize {
    let mut taken = 0;
    loop {
        let rest = &bytes[taken..];
        let mut padded: Block;
        let block = match rest.first_chunk() {
            Some(block) => block,
            None => {
                padded = [0; _];
                padded[..rest.len()].copy_from_slice(rest);
                &padded
            }
        };
        let continued = continued_bytes(block);
        let [first, ..] = block.as_chunks().0 else { return taken };
        if continued == 0 || continued == u64::MAX || printable_prefix(first) == first.len() {
            return taken;
        }
        let mut ends = !continued & u64::MAX >> continued.leading_zeros().saturating_sub(1);
        let mut start = 0;
        while ends != 0 {
            let last = ends.trailing_zeros() as usize;
            let Some(&word) = block[start % SPAN..].first_chunk() else { break };
            let utf8 = u32::from_le_bytes(word) & COVERED[(last - start) % SPAN];
            if !cell_of(utf8).is_some_and(&mut take) {
                return taken + start;
            }
            start = last + 1;
            ends &= ends - 1;
        }
        taken += start;
    }
}

#[inline(always)]
fn cell_of(utf8: u32) -> Option<Content> {
    let slot = &RECENT[(utf8.wrapping_mul(0x9e37_79b1) >> (u32::BITS - SLOT_BITS)) as usize];
    let known = slot.load(Relaxed);
    if known as u32 == !utf8 {
        return Some(Content::from_bits((known >> 32) as u32));
    }
    // Most runs end at a control.
    if utf8 < 0x20 { None } else { learn(utf8, slot) }
}

#[cold]
#[inline(never)]
fn learn(utf8: u32, slot: &AtomicU64) -> Option<Content> {
    let bytes = utf8.to_le_bytes();
    let character = str::from_utf8(&bytes).ok()?.chars().next()?;
    let class = Class::of(character);
    if !class.is_standalone() {
        return None;
    }
    let content = Content::new(character, class.width() == 2);
    slot.store(u64::from(content.bits()) << 32 | u64::from(!utf8), Relaxed);
    Some(content)
}

/// A bit for each byte that a continuation byte follows.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn continued_bytes(block: &Block) -> u64 {
    use std::arch::x86_64::*;
    block[1..].as_chunks::<16>().0.iter().rev().fold(0, |bits, part| {
        // SAFETY: every x86-64 processor has SSE2, and the unaligned load reads exactly `part`.
        let continuations = unsafe {
            let bytes = _mm_loadu_si128(part.as_ptr().cast());
            _mm_movemask_epi8(_mm_cmplt_epi8(bytes, _mm_set1_epi8(0xc0_u8 as i8)))
        };
        bits << 16 | continuations as u64
    })
}

#[cfg(not(target_arch = "x86_64"))]
use portable_continued_bytes as continued_bytes;

#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn portable_continued_bytes(block: &Block) -> u64 {
    block[1..].as_chunks::<8>().0.iter().rev().fold(0, |bits, &part| {
        let bytes = u64::from_le_bytes(part);
        let continuations = (bytes & !(bytes << 1) & 0x8080_8080_8080_8080) >> 7;
        // The product gathers the lowest bit of each byte in its top byte.
        bits << 8 | continuations.wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn taken_from(bytes: &[u8]) -> (String, usize) {
        let mut text = String::new();
        let length = take_standalone(bytes, |content| {
            text.extend(content.character());
            true
        });
        (text, length)
    }

    #[test]
    fn every_standalone_character_is_decoded_when_new_and_when_recent() {
        let standalone = ('\u{80}'..'\u{20000}').filter(|&it| Class::of(it).is_standalone());
        let all: String = standalone.flat_map(|it| [it, it]).collect();
        let (text, length) = taken_from(all.as_bytes());
        assert!(text == all && length == all.len());
    }

    #[test]
    fn ascii_between_other_characters_is_taken_with_them() {
        let mixed = "é a 終 bc 🙂".repeat(20);
        assert_eq!(taken_from(mixed.as_bytes()), (mixed.clone(), mixed.len()));
    }

    #[test]
    fn only_well_formed_bytes_are_taken() {
        for pair in 0..=u16::MAX {
            for tail in [&b""[..], b"\x80", b"\xbf\xbf", b"\x80\x80\x80"] {
                let bytes = [&pair.to_be_bytes(), tail].concat();
                let (text, length) = taken_from(&bytes);
                assert_eq!(text.as_bytes(), &bytes[..length]);
            }
        }
    }

    #[test]
    fn the_portable_path_finds_the_same_continuations() {
        for byte in 0..=u8::MAX {
            for place in 0..SPAN {
                let mut block = [b'a'; _];
                block[place + 1] = byte;
                let expected = u64::from(matches!(byte, 0x80..0xc0)) << place;
                assert_eq!(
                    [continued_bytes(&block), portable_continued_bytes(&block)],
                    [expected; 2]
                );
            }
        }
    }
}
