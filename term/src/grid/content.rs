//! What a cell holds, packed into one word.

use std::ops::Range;

use crate::Style;

/// The longest cluster, in bytes of UTF-8. The longest emoji takes 35.
pub const MAX_CLUSTER_BYTES: usize = 64;

const _: () = assert!(size_of::<Content>() + size_of::<Style>() == 12, "a cell is 12 bytes");
const _: () = assert!(Content::new('漢', true).follower().is_tail());

/// A character, or the place of a cluster in its row's text, in the low 21 bits; above them a
/// cluster's length in 7 bits, and flags. ASCII is therefore its own encoding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Content(u32);

impl Content {
    /// Never written, or erased.
    pub const EMPTY: Self = Self(0);
    /// The right half of a wide character.
    pub(crate) const TAIL: Self = Self(1 << 29);
    /// The gap left at the end of a row by a wide character that had to wrap.
    pub(crate) const GAP: Self = Self(1 << 30);

    /// The values that start the cells which a tab has passed over. They are 16 more than the count
    /// of those cells, and each further cell counts down to 1. To all but copying, these are empty.
    pub(super) const TABS: Range<u32> = 0x11..0x20;
    const WIDE: u32 = 1 << 28;
    const VALUE_BITS: u32 = 21;
    const VALUE: u32 = (1 << Self::VALUE_BITS) - 1;
    const LENGTH: u32 = 0x7f << Self::VALUE_BITS;

    pub(crate) const fn new(character: char, wide: bool) -> Self {
        Self(character as u32 | if wide { Self::WIDE } else { 0 })
    }

    #[inline(always)]
    pub(crate) const fn bits(self) -> u32 {
        self.0
    }

    #[inline(always)]
    pub(crate) const fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    /// What the next cell holds after this is written at the end of a row's text.
    pub(super) const fn follower(self) -> Self {
        Self((self.0 & Self::WIDE) << 1)
    }

    pub(super) const fn cluster(bytes: Range<usize>, wide: bool) -> Self {
        let length = (bytes.end - bytes.start) as u32;
        Self(bytes.start as u32 | length << Self::VALUE_BITS | if wide { Self::WIDE } else { 0 })
    }

    /// The cells of a tab of this width.
    pub(super) fn tab(width: usize) -> impl Iterator<Item = Self> {
        let width = width as u32;
        [0x10 + width].into_iter().chain((1..width).rev()).map(Self)
    }

    pub const fn is_wide(self) -> bool {
        self.0 & Self::WIDE != 0
    }

    pub const fn is_tail(self) -> bool {
        self.0 == Self::TAIL.0
    }

    pub const fn is_cluster(self) -> bool {
        self.0 & Self::LENGTH != 0
    }

    /// Whether this is a character or a cluster, a space included.
    pub const fn has_text(self) -> bool {
        self.0 & (Self::VALUE | Self::LENGTH) >= Self::TABS.end
    }

    /// The character of a cell that holds exactly one.
    pub fn character(self) -> Option<char> {
        if self.is_cluster() || !self.has_text() { None } else { char::from_u32(self.value()) }
    }

    pub(super) const fn value(self) -> u32 {
        self.0 & Self::VALUE
    }

    pub(super) const fn cluster_bytes(self) -> Range<usize> {
        let start = self.value() as usize;
        start..start + ((self.0 & Self::LENGTH) >> Self::VALUE_BITS) as usize
    }
}
