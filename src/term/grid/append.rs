//! Adding text after the last used cell of a row, where nothing can be in the way.

use super::content::Content;
use super::row::Row;
use crate::term::Style;

/// How much ASCII is written in one step.
pub(in crate::term) const BLOCK: usize = 16;

/// A window of `BLOCK` into either has as many leading ones as it starts before the middle.
static BYTE_MASKS: [u8; 2 * BLOCK] = masks(u8::MAX, 0);
static STYLE_MASKS: [u64; 2 * BLOCK] = masks(u64::MAX, 0);

const fn masks<T: Copy>(ones: T, zeros: T) -> [T; 2 * BLOCK] {
    let (mut masks, mut index) = ([zeros; 2 * BLOCK], 0);
    while index < BLOCK {
        masks[index] = ones;
        index += 1;
    }
    masks
}

/// Writes cells of one style, without the checks that overwriting needs.
pub(in crate::term) struct Appender<'a> {
    row: &'a mut Row,
    style: Style,
    start: usize,
    column: usize,
    end: usize,
}

impl Row {
    /// For the cells from `column` to `end`, if the row is empty from there on.
    #[inline(always)]
    pub(in crate::term) fn appender(
        &mut self,
        column: usize,
        end: usize,
        style: Style,
    ) -> Option<Appender<'_>> {
        let is_free = column >= self.used && self.extras.is_empty();
        is_free.then_some(Appender { row: self, style, start: column, column, end })
    }
}

impl Appender<'_> {
    #[inline(always)]
    pub(in crate::term) fn has_room(&self, cells: usize) -> bool {
        self.column + cells <= self.end
    }

    /// Takes the first `count` of `block`, and needs room for all of it. The rest is written as
    /// the empty cells that are there already, which spares a branch on every word's length.
    #[inline(always)]
    pub(in crate::term) fn ascii(&mut self, block: &[u8; BLOCK], count: usize) {
        let first = BLOCK - count.min(BLOCK);
        let masks = &BYTE_MASKS[first..][..BLOCK];
        let kept: [u8; BLOCK] = std::array::from_fn(|index| block[index] & masks[index]);
        self.row.text[self.column..][..BLOCK]
            .copy_from_slice(&kept.map(|byte| Content(byte.into())));
        if self.style != Style::PLAIN {
            let masks = &STYLE_MASKS[first..][..BLOCK];
            let styles: [Style; BLOCK] =
                std::array::from_fn(|index| Style(self.style.0 & masks[index]));
            self.row.styles[self.column..][..BLOCK].copy_from_slice(&styles);
        }
        self.column += count;
    }

    /// Needs room for two cells.
    #[inline(always)]
    pub(in crate::term) fn character(&mut self, character: char, wide: bool) {
        let after = if wide { Content::TAIL } else { Content::EMPTY };
        self.row.text[self.column..][..2].copy_from_slice(&[Content::new(character, wide), after]);
        if self.style != Style::PLAIN {
            let after = if wide { self.style } else { Style::PLAIN };
            self.row.styles[self.column..][..2].copy_from_slice(&[self.style, after]);
        }
        self.row.non_ascii |= !character.is_ascii();
        self.column += 1 + usize::from(wide);
    }

    /// Returns the column after the text.
    #[inline(always)]
    pub(in crate::term) fn finish(self) -> usize {
        if self.column > self.start {
            self.row.used = self.column;
            self.row.styled |= self.style != Style::PLAIN;
        }
        self.column
    }
}
