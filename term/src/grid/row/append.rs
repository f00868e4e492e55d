//! Adding text to a row where no wide character, link or picture can be in the way.

use std::array::from_fn;

use super::Row;
use crate::utf8::take_standalone;
use crate::{Content, Style};

/// How much ASCII is written in one step.
pub(crate) const BLOCK: usize = 16;

/// A window of `BLOCK` into either has as many leading ones as it starts before the middle.
static TEXT_MASKS: [u32; 2 * BLOCK] = masks(u32::MAX, 0);
static STYLE_MASKS: [u64; 2 * BLOCK] = masks(u64::MAX, 0);

const fn masks<T: Copy>(ones: T, zeros: T) -> [T; 2 * BLOCK] {
    let (mut masks, mut index) = ([zeros; 2 * BLOCK], 0);
    while index < BLOCK {
        masks[index] = ones;
        index += 1;
    }
    masks
}

/// Writes cells of one style, without the checks that the general case needs.
pub(crate) struct Appender<'a> {
    row: &'a mut Row,
    style: Style,
    start: usize,
    column: usize,
    end: usize,
}

impl Row {
    /// For the cells from `column` to `end`.
    #[inline(always)]
    pub(crate) fn appender(
        &mut self,
        column: usize,
        end: usize,
        style: Style,
    ) -> Option<Appender<'_>> {
        let is_free = (column >= self.used || !self.non_ascii) && self.extras.is_empty();
        is_free.then_some(Appender { row: self, style, start: column, column, end })
    }
}

impl Appender<'_> {
    #[inline(always)]
    pub(crate) fn has_room(&self, cells: usize) -> bool {
        self.column + cells <= self.end
    }

    #[inline(always)]
    pub(crate) fn overwrites(&self) -> bool {
        self.column < self.row.used
    }

    /// Takes the first `count` of `block`, and needs room for all of it. The other cells are
    /// written as they were, which spares a branch on every word's length.
    #[inline(always)]
    pub(crate) fn ascii(&mut self, block: &[u8; BLOCK], count: usize) {
        let first = BLOCK - count.min(BLOCK);
        let overwrites = self.overwrites();
        let text = &mut self.row.text[self.column..][..BLOCK];
        let masks = &TEXT_MASKS[first..][..BLOCK];
        let mut new: [Content; BLOCK] =
            from_fn(|at| Content::from_bits(u32::from(block[at]) & masks[at]));
        if overwrites {
            new = from_fn(|at| Content::from_bits(new[at].bits() | text[at].bits() & !masks[at]));
        }
        text.copy_from_slice(&new);
        if self.style != Style::PLAIN || (overwrites && self.row.styled) {
            let styles = &mut self.row.styles[self.column..][..BLOCK];
            let masks = &STYLE_MASKS[first..][..BLOCK];
            let mut new: [Style; BLOCK] =
                from_fn(|at| Style::from_bits(self.style.bits() & masks[at]));
            if overwrites {
                new =
                    from_fn(|at| Style::from_bits(new[at].bits() | styles[at].bits() & !masks[at]));
            }
            styles.copy_from_slice(&new);
        }
        self.column += count;
    }

    #[inline(always)]
    pub(crate) fn letter(&mut self, byte: u8) {
        self.row.text[self.column] = Content::from_bits(byte.into());
        self.row.styles[self.column] = self.style;
        self.column += 1;
    }

    /// Writes the standalone characters that `bytes` starts with, while there is room, and returns
    /// their length. It must not [overwrite](Self::overwrites).
    #[inline(always)]
    pub(crate) fn characters(&mut self, bytes: &[u8]) -> usize {
        let text = &mut self.row.text[..self.end];
        let mut column = self.column;
        let taken = take_standalone(bytes, |content| {
            let Some(cells) = text.get_mut(column..column + 2) else { return false };
            cells.copy_from_slice(&[content, content.follower()]);
            column += 1 + usize::from(content.is_wide());
            true
        });
        if column > self.column {
            self.row.non_ascii = true;
            if self.style != Style::PLAIN {
                self.row.styles[self.column..column].fill(self.style);
            }
        }
        self.column = column;
        taken
    }

    /// Returns the column after the text.
    #[inline(always)]
    pub(crate) fn finish(self) -> usize {
        if self.column > self.start {
            self.row.used = self.row.used.max(self.column);
            self.row.styled |= self.style != Style::PLAIN;
        }
        self.column
    }
}
