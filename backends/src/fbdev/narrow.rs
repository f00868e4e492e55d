//! Framebuffers with several pixels in each byte.

use super::sys::{self, FixedInfo, VariableInfo};
use crate::Rect;

#[derive(Clone, Copy)]
pub(super) struct Narrow {
    /// 1, 2 or 4.
    bits: u32,
    /// The highest value is black.
    is_inverted: bool,
    /// The leftmost pixel of a byte is in its highest bits.
    starts_high: bool,
}

impl Narrow {
    /// Returns `None` for a framebuffer with at least a byte for each pixel.
    pub(super) fn of(fixed: &FixedInfo, variable: &VariableInfo) -> Option<Self> {
        let bits = variable.bits_per_pixel;
        let is_reversed = variable.nonstandard & sys::NONSTANDARD_REVERSED_PIXELS != 0;
        matches!(bits, 1 | 2 | 4).then_some(Self {
            bits,
            is_inverted: fixed.visual == sys::VISUAL_BLACK_IS_ONE,
            // The kernel's own drawing follows the processor's byte order.
            starts_high: cfg!(target_endian = "big") != is_reversed,
        })
    }

    pub(super) fn bits(self) -> u32 {
        self.bits
    }

    /// Packs `area` of a picture with a byte of brightness for each pixel. Whole bytes are
    /// written, so that the display's memory is never read.
    pub(super) fn pack(self, greys: (&[u8], usize), area: Rect, target: (&mut [u8], usize)) {
        let (greys, width) = greys;
        let (bytes, stride) = target;
        let per_byte = 8 / self.bits as usize;
        let first = area.x as usize / per_byte;
        let end = (area.right() as usize).next_multiple_of(per_byte).min(width);
        for y in area.y as usize..area.bottom() as usize {
            let groups = greys[y * width..][first * per_byte..end].chunks(per_byte);
            for (byte, group) in bytes[y * stride + first..].iter_mut().zip(groups) {
                *byte = self.byte(group);
            }
        }
    }

    fn byte(self, greys: &[u8]) -> u8 {
        let mut byte = 0;
        for (place, &grey) in (0..).zip(greys) {
            let level = if self.is_inverted { !grey } else { grey } >> (8 - self.bits);
            let shift = place * self.bits;
            byte |= level << if self.starts_high { 8 - self.bits - shift } else { shift };
        }
        byte
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PLAIN: Narrow = Narrow { bits: 1, is_inverted: false, starts_high: false };

    #[test]
    fn each_depth_and_order_gives_its_byte() {
        assert_eq!(PLAIN.byte(&[255, 255, 0, 0, 0, 0, 0, 0]), 0b11);
        assert_eq!(Narrow { starts_high: true, ..PLAIN }.byte(&[255, 255, 0]), 0b1100_0000);
        assert_eq!(Narrow { bits: 2, ..PLAIN }.byte(&[0, 85, 170, 255]), 0b1110_0100);
        assert_eq!(Narrow { bits: 4, is_inverted: true, ..PLAIN }.byte(&[0, 0xcc]), 0x3f);
    }

    #[test]
    fn only_the_bytes_that_hold_the_area_are_written() {
        let mut bytes = [7; 8];
        PLAIN.pack((&[255; 40], 20), Rect::new(9, 1, 8, 1), (&mut bytes, 4));
        assert_eq!(bytes, [7, 7, 7, 7, 7, 0xff, 0x0f, 7]);
    }
}
