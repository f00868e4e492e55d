//! TIFFs whose bytes hold their bits lowest first, as faxes do. The image crate ignores that tag.

use std::borrow::Cow;
use std::io::Cursor;

use tiff::decoder::Decoder;
use tiff::tags::Tag;

const LOWEST_BIT_FIRST: u16 = 2;

/// The file, with the data of its first picture in the usual order of bits.
pub fn highest_bit_first(file: &[u8]) -> Cow<'_, [u8]> {
    reversed(file).map_or(Cow::Borrowed(file), Cow::Owned)
}

fn reversed(file: &[u8]) -> Option<Vec<u8>> {
    let mut decoder = Decoder::new(Cursor::new(file)).ok()?;
    if decoder.get_tag_unsigned::<u16>(Tag::FillOrder).ok()? != LOWEST_BIT_FIRST {
        return None;
    }
    let mut numbers = |of_strips, of_tiles| {
        decoder.get_tag_u32_vec(of_strips).or_else(|_| decoder.get_tag_u32_vec(of_tiles)).ok()
    };
    let offsets = numbers(Tag::StripOffsets, Tag::TileOffsets)?;
    let lengths = numbers(Tag::StripByteCounts, Tag::TileByteCounts)?;
    let mut copy = file.to_vec();
    for (offset, length) in offsets.into_iter().zip(lengths) {
        for at in (offset as usize..file.len()).take(length as usize) {
            copy[at] = file[at].reverse_bits();
        }
    }
    Some(copy)
}
