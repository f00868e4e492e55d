//! The quick recognizers: runs of ASCII, single UTF-8 characters, and numbers.

#[inline]
pub(crate) const fn is_printable(byte: u8) -> bool {
    matches!(byte, 0x20..0x7f)
}

/// The length of the run of printable ASCII that `bytes` starts with.
#[inline]
pub(super) fn ascii_run(bytes: &[u8]) -> usize {
    let (blocks, rest) = bytes.as_chunks();
    for (index, block) in blocks.iter().enumerate() {
        let printable = printable_prefix(block);
        if printable < block.len() {
            return index * block.len() + printable;
        }
    }
    bytes.len() - rest.len() + rest.iter().take_while(|&&byte| is_printable(byte)).count()
}

#[cfg(target_arch = "x86_64")]
#[inline]
pub(crate) fn printable_prefix(block: &[u8; 16]) -> usize {
    use std::arch::x86_64::*;
    // SAFETY: every x86-64 processor has SSE2, and the unaligned load reads exactly `block`.
    let printable = unsafe {
        // Adding 1 makes DEL and all high bytes negative or zero, so one comparison does.
        let shifted = _mm_add_epi8(_mm_loadu_si128(block.as_ptr().cast()), _mm_set1_epi8(1));
        _mm_movemask_epi8(_mm_cmpgt_epi8(shifted, _mm_set1_epi8(0x20)))
    };
    printable.trailing_ones() as usize
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
#[inline]
pub(crate) fn printable_prefix(block: &[u8; 16]) -> usize {
    neon_prefix(block, b' ', b'~')
}

/// How many bytes from `first` to `last` the block starts with.
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
#[inline]
fn neon_prefix(block: &[u8; 16], first: u8, last: u8) -> usize {
    use std::arch::aarch64::*;
    // SAFETY: every AArch64 processor has NEON, and the load reads exactly `block`.
    let nibbles = unsafe {
        let distances = vsubq_u8(vld1q_u8(block.as_ptr()), vdupq_n_u8(first));
        let within = vcleq_u8(distances, vdupq_n_u8(last - first));
        // NEON cannot gather a bit from each byte, but a narrowing shift keeps four.
        vget_lane_u64(vreinterpret_u64_u8(vshrn_n_u16(vreinterpretq_u16_u8(within), 4)), 0)
    };
    nibbles.trailing_ones() as usize / 4
}

#[cfg(not(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", target_feature = "neon")
)))]
pub(crate) use portable_printable_prefix as printable_prefix;

/// Tests all the bytes at once in ordinary registers.
#[cfg(any(
    test,
    not(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))
))]
#[inline]
pub(crate) fn portable_printable_prefix(block: &[u8; 16]) -> usize {
    const ONES: u128 = u128::MAX / 0xff;
    let bytes = u128::from_le_bytes(*block);
    let low = bytes & (ONES * 0x7f);
    let at_least_space = low + ONES * 0x60;
    let delete = low + ONES;
    let unprintable = (bytes | !at_least_space | delete) & (ONES * 0x80);
    unprintable.trailing_zeros() as usize / 8
}

/// How many digits, colons and semicolons `block` starts with.
#[cfg(target_arch = "x86_64")]
#[inline]
pub(super) fn parameter_prefix(block: &[u8; 16]) -> usize {
    use std::arch::x86_64::*;
    // SAFETY: as in `printable_prefix`.
    let parameters = unsafe {
        // This makes `;` the greatest signed byte.
        let shift = _mm_set1_epi8(i8::MAX - b';' as i8);
        let shifted = _mm_add_epi8(_mm_loadu_si128(block.as_ptr().cast()), shift);
        _mm_movemask_epi8(_mm_cmpgt_epi8(shifted, _mm_add_epi8(_mm_set1_epi8(b'/' as i8), shift)))
    };
    parameters.trailing_ones() as usize
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
#[inline]
pub(super) fn parameter_prefix(block: &[u8; 16]) -> usize {
    neon_prefix(block, b'0', b';')
}

#[cfg(not(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon"))))]
pub(super) fn parameter_prefix(block: &[u8; 16]) -> usize {
    block.iter().take_while(|byte| matches!(byte, b'0'..=b';')).count()
}

pub(crate) enum Utf8 {
    /// A character, or U+FFFD for bytes that cannot become one, and its length.
    Complete(char, usize),
    /// The bytes end inside a character.
    Partial,
}

/// Decodes the character that `bytes` starts with, whose first byte is not ASCII.
#[inline(always)]
pub(crate) fn decode_utf8(bytes: &[u8]) -> Utf8 {
    let bits = |byte: u8, shift: u32| u32::from(byte & 0x3f) << shift;
    let (value, least, length) = match *bytes {
        [a @ 0xc2..0xe0, b @ 0x80..0xc0, ..] => (bits(a, 6) | bits(b, 0), 0x80, 2),
        [a @ 0xe0..0xf0, b @ 0x80..0xc0, c @ 0x80..0xc0, ..] => {
            (bits(a & 0xf, 12) | bits(b, 6) | bits(c, 0), 0x800, 3)
        }
        [a @ 0xf0..0xf5, b @ 0x80..0xc0, c @ 0x80..0xc0, d @ 0x80..0xc0, ..] => {
            (bits(a & 7, 18) | bits(b, 12) | bits(c, 6) | bits(d, 0), 0x1_0000, 4)
        }
        _ => return classify_fault(bytes),
    };
    match char::from_u32(value) {
        Some(character) if value >= least => Utf8::Complete(character, length),
        _ => classify_fault(bytes),
    }
}

#[cold]
fn classify_fault(bytes: &[u8]) -> Utf8 {
    let error = str::from_utf8(&bytes[..bytes.len().min(4)]).err();
    match error.and_then(|error| error.error_len()) {
        Some(length) => Utf8::Complete(char::REPLACEMENT_CHARACTER, length),
        None => Utf8::Partial,
    }
}

/// The number that `bytes` starts with, its count of digits, and the byte after them. Longer
/// numbers may not fit, and are left to vte, which saturates them.
#[inline(always)]
pub(super) fn number(bytes: &[u8]) -> Option<(u16, usize, u8)> {
    const ONES: u32 = u32::MAX / 0xff;
    // All at once, as the lengths of the numbers in colours cannot be predicted.
    let word = match bytes.first_chunk() {
        Some(&four) => u32::from_le_bytes(four),
        None => bytes.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte)),
    };
    let values = word ^ (ONES * 0x30);
    let others = (values | values.wrapping_add(ONES * 0x76)) & (ONES * 0x80);
    let digits = others.trailing_zeros() as usize / 8;
    let aligned = (u64::from(values) << (32 - 8 * digits)) as u32;
    let pairs = (aligned.wrapping_mul(10) + (aligned >> 8)) & 0x00ff_00ff;
    Some(((pairs.wrapping_mul(100 << 16 | 1) >> 16) as u16, digits, *bytes.get(digits)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_at_every_place_ends_a_run_exactly_when_unprintable() {
        for byte in 0..=u8::MAX {
            for place in 0..40 {
                let mut bytes = [b'~'; 40];
                bytes[place] = byte;
                let expected = if is_printable(byte) { bytes.len() } else { place };
                assert_eq!(ascii_run(&bytes), expected);
                let block = bytes.first_chunk().unwrap();
                assert_eq!(portable_printable_prefix(block), expected.min(16));
            }
        }
    }

    #[test]
    fn every_byte_at_every_place_ends_the_parameters_exactly_when_it_is_none() {
        for (byte, place) in (0..=u8::MAX).flat_map(|byte| (0..16).map(move |at| (byte, at))) {
            let mut block = [b'7'; 16];
            block[place] = byte;
            let expected = if b"0123456789:;".contains(&byte) { 16 } else { place };
            assert_eq!(parameter_prefix(&block), expected);
        }
    }

    #[test]
    fn every_short_number_is_read_whatever_follows_it() {
        for text in
            (0..10_000).flat_map(|it| [format!("{it}"), format!("{it:04}")]).chain([String::new()])
        {
            for after in [&b"m"[..], b";12", b":9999", b"/0", b"\xff\xff1"] {
                let expected = (text.parse().unwrap_or(0), text.len(), after[0]);
                assert_eq!(number(&[text.as_bytes(), after].concat()), Some(expected));
            }
            assert_eq!(number(text.as_bytes()), None);
        }
    }

    #[test]
    fn every_character_decodes_and_every_prefix_is_partial() {
        for character in '\u{80}'..=char::MAX {
            let mut buffer = [0; 4];
            let bytes = character.encode_utf8(&mut buffer).as_bytes();
            let Utf8::Complete(decoded, length) = decode_utf8(bytes) else { panic!("partial") };
            assert_eq!((decoded, length), (character, bytes.len()));
            assert!(matches!(decode_utf8(&bytes[..length - 1]), Utf8::Partial));
        }
    }
}
