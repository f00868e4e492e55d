//! The parts of pictures that lie on a row.
//!
//! A row with slices always has extras too, so writing text comes here by the cold path that
//! extras already take.

use std::ops::Range;

use super::Row;
use crate::style::Extra;

/// Past either of these a row gives up its oldest slices.
pub const MAX_ROW_SLICES: usize = 512;
/// How many times over the pictures of a row may cover it.
pub const MAX_ROW_DEPTH: usize = 16;

/// What takes a cell away from a picture, besides clearing its whole row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ErasedBy {
    AnyChange,
    Nothing,
}

/// Cells of one row of a placement. It may reach past the end of the row, and that part shows
/// once the window is wide enough.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slice {
    pub(crate) key: u32,
    pub(crate) column: u16,
    pub(crate) width: u16,
    /// The column and row, within the placement, of the first cell.
    pub(crate) offset: (u16, u16),
    pub(crate) erased_by: ErasedBy,
}

impl Slice {
    pub(super) const PACKED_BYTES: usize = 13;

    pub fn columns(self) -> Range<usize> {
        self.column.into()..usize::from(self.column) + usize::from(self.width)
    }

    /// The column and row, within the placement, of the first cell.
    pub fn offset(self) -> (u32, u32) {
        (self.offset.0.into(), self.offset.1.into())
    }

    pub(crate) fn within(self, cells: Range<usize>) -> Option<Self> {
        let (start, end) = (cells.start.max(self.column.into()), cells.end.min(self.columns().end));
        (start < end).then(|| Self {
            column: start as u16,
            width: (end - start) as u16,
            offset: (self.offset.0 + (start as u16 - self.column), self.offset.1),
            ..self
        })
    }

    /// For when the cell at `from` has gone to `to`.
    pub(crate) fn moved(self, from: usize, to: usize) -> Self {
        const FARTHEST: usize = 1 << 15;
        Self { column: (usize::from(self.column) + to - from).min(FARTHEST) as u16, ..self }
    }

    /// Takes in `next` if that carries straight on.
    pub(crate) fn join(&mut self, next: Self) -> bool {
        let offset = (self.offset.0 + self.width, self.offset.1);
        let joins =
            (next.key, next.column, next.offset) == (self.key, self.column + self.width, offset);
        self.width += if joins { next.width } else { 0 };
        joins
    }

    pub(super) fn pack(self, out: &mut Vec<u8>) {
        out.extend(self.key.to_le_bytes());
        let numbers = [self.column, self.width, self.offset.0, self.offset.1];
        out.extend(numbers.into_iter().flat_map(u16::to_le_bytes));
        out.push(self.erased_by as u8);
    }

    pub(super) fn unpack(bytes: &[u8; Self::PACKED_BYTES]) -> Self {
        let number = |at: usize| u16::from_le_bytes([bytes[at], bytes[at + 1]]);
        Self {
            key: u32::from(number(0)) | u32::from(number(2)) << 16,
            column: number(4),
            width: number(6),
            offset: (number(8), number(10)),
            erased_by: [ErasedBy::AnyChange, ErasedBy::Nothing][usize::from(bytes[12])],
        }
    }

    /// Whether [`pack`](Self::pack) could have written these bytes.
    pub(super) fn is_well_packed(bytes: &[u8; Self::PACKED_BYTES]) -> bool {
        if bytes[12] > ErasedBy::Nothing as u8 {
            return false;
        }
        let Self { column, width, offset, .. } = Self::unpack(bytes);
        width > 0 && column.max(offset.0).checked_add(width).is_some()
    }
}

impl Row {
    /// From the oldest.
    pub(crate) fn slices(&self) -> &[Slice] {
        &self.slices
    }

    pub(crate) fn add_slice(&mut self, slice: Slice) {
        self.add_slices([slice]);
    }

    pub(super) fn add_slices(&mut self, slices: impl IntoIterator<Item = Slice>) {
        for slice in slices {
            if !self.slices.last_mut().is_some_and(|last| last.join(slice)) {
                self.slices.push(slice);
            }
        }
        let mut room = MAX_ROW_DEPTH * self.columns();
        let fitting = self.slices.iter().rev().take(MAX_ROW_SLICES).map_while(|slice| {
            room = room.checked_sub(self.columns().min(slice.width.into()))?;
            Some(())
        });
        let excess = self.slices.len() - fitting.count();
        self.slices.drain(..excess);
        self.extras.resize(self.columns(), Extra::NONE);
    }

    pub(crate) fn restore_slices(&mut self, slices: impl Iterator<Item = Slice>) {
        self.slices.extend(slices);
        if !self.slices.is_empty() {
            self.extras.resize(self.columns(), Extra::NONE);
        }
    }

    pub(crate) fn take_slices(&mut self) -> Vec<Slice> {
        std::mem::take(&mut self.slices)
    }

    pub(crate) fn retain_slices(&mut self, keep: impl FnMut(&Slice) -> bool) {
        self.slices.retain(keep);
    }

    /// Takes `cells` from the slices that `gives_way` picks. Cells up to the end of the row
    /// include what lies beyond it.
    #[cold]
    pub(crate) fn cut_slices(&mut self, cells: Range<usize>, gives_way: impl Fn(ErasedBy) -> bool) {
        let end = if cells.end == self.columns() { usize::MAX } else { cells.end };
        let is_cut =
            |slice: &Slice| gives_way(slice.erased_by) && slice.within(cells.start..end).is_some();
        if cells.is_empty() || !self.slices.iter().any(is_cut) {
            return;
        }
        for slice in self.take_slices() {
            let rest = if is_cut(&slice) {
                [slice.within(0..cells.start), slice.within(end..usize::MAX)]
            } else {
                [Some(slice), None]
            };
            self.slices.extend(rest.into_iter().flatten());
        }
        self.slices.drain(..self.slices.len().saturating_sub(MAX_ROW_SLICES));
    }

    /// Takes `cells` from the pictures that any change erases.
    pub(super) fn yield_slices(&mut self, cells: Range<usize>) {
        self.cut_slices(cells, |erased_by| erased_by == ErasedBy::AnyChange);
    }

    /// Clears the row but for the pictures that only their own protocol removes.
    pub(crate) fn clear_text(&mut self, blank: crate::Style) {
        let mut kept = self.take_slices();
        kept.retain(|slice| slice.erased_by == ErasedBy::Nothing);
        self.clear(blank);
        self.restore_slices(kept.into_iter());
    }

    /// The parts of slices in `cells`, as they would lie if those cells were at `column`.
    pub(super) fn slices_moved(&self, cells: Range<usize>, column: usize) -> Vec<Slice> {
        let parts = self.slices.iter().filter_map(|slice| slice.within(cells.clone()));
        parts.map(|part| part.moved(cells.start, column)).collect()
    }

    #[cold]
    pub(super) fn replace_slices(&mut self, cells: Range<usize>, slices: Vec<Slice>) {
        self.cut_slices(cells, |_| true);
        self.add_slices(slices);
    }
}
