//! The rows that have scrolled off the screen.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use super::backlog::{Backlog, RECENT_ROWS};
use super::row::packed::{self, Packed, pack};
use super::{Row, RowFlags, Slice, split};
use crate::checkpoint::{RestoreError, Restored, ensure, saved};

const BLOCK_ROWS: usize = 256;
/// The memory allowed for each line of the limit. True colour in every cell of a 200-column
/// row takes about 2.5 KiB.
const BYTES_PER_LINE: usize = 4096;
const LEAST_BYTE_LIMIT: usize = 16 << 20;
/// The cells allowed in wrapped rows for each line of the limit, so that output that never ends a
/// line is forgotten too. A count of rows would hold less text in a narrow pane.
const WRAPPED_CELLS_PER_LINE: u64 = 512;

/// Rows are kept in the form that a checkpoint holds.
type Block = saved::Rows;

impl Block {
    fn span(&self, index: usize) -> Range<usize> {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        start as usize..self.ends[index] as usize
    }

    fn row(&self, index: usize) -> Packed<'_> {
        Packed::new(&self.bytes[self.span(index)])
    }
}

/// A clone shares the full blocks, and so costs little however long the history is.
#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    /// Each holds exactly `BLOCK_ROWS`, in an allocation of just its size.
    full: VecDeque<Arc<Block>>,
    open: Block,
    full_bytes: usize,
    /// The line of the first row that is stored, which may already be forgotten.
    stored_from: u64,
    first: u64,
    end: u64,
    /// How many of the kept rows go on in the next. Each of the others ends a line.
    wrapped: u64,
    /// In lines as they were printed, however many rows each takes.
    limit: usize,
    /// Rows that come before this line, once they have been wrapped. They are lost with that line.
    backlog: Option<Box<(Backlog, u64)>>,
}

impl History {
    pub(crate) fn new(limit: usize) -> Self {
        Self { limit, ..Self::default() }
    }

    /// The oldest line that is kept.
    pub(crate) fn first(&self) -> u64 {
        self.first
    }

    /// The line of the screen's top row.
    pub(crate) fn end(&self) -> u64 {
        self.end
    }

    /// Roughly the memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        let waiting = self.backlog.as_ref().map_or(0, |backlog| backlog.0.bytes());
        self.full_bytes + self.full.len() * BLOCK_ROWS * size_of::<u32>() + waiting
    }

    pub(crate) fn is_rewrapping(&self) -> bool {
        self.backlog.is_some()
    }

    pub(super) fn take_backlog(&mut self) -> Option<Backlog> {
        let (backlog, line) = *self.backlog.take()?;
        (line == self.first).then_some(backlog)
    }

    pub(super) fn set_backlog(&mut self, backlog: Option<Backlog>) {
        self.backlog = backlog.map(|backlog| Box::new((backlog, self.first)));
    }

    /// Does about a millisecond of what a resize has left. At the end the older lines come back, and
    /// no line that was kept changes its number.
    pub(crate) fn rewrap_more(&mut self) {
        let Some(mut backlog) = self.take_backlog() else { return };
        let Some(mut whole) = backlog.advance(RECENT_ROWS) else {
            return self.set_backlog(Some(backlog));
        };
        whole.stored_from = self.first - (whole.end - whole.stored_from);
        whole.first = self.first - (whole.end - whole.first);
        whole.end = self.first;
        (self.first..self.end).for_each(|line| whole.append_packed(self.packed(line)));
        whole.limit = self.limit;
        *self = whole;
        self.apply_limit();
    }

    pub(crate) fn finish_rewrap(&mut self) {
        while self.is_rewrapping() {
            self.rewrap_more();
        }
    }

    /// The first row of the line that has this row.
    pub(super) fn line_start(&self, mut line: u64) -> u64 {
        while line > self.first && self.is_wrapped(line - 1) {
            line -= 1;
        }
        line
    }

    /// Gives away the rows before `line`. Only those that stay are copied.
    pub(super) fn take_before(&mut self, line: u64) -> Self {
        let mut recent = self.successor(line);
        (line..self.end).for_each(|line| recent.append_packed(self.packed(line)));
        self.truncate(line);
        std::mem::replace(self, recent)
    }

    pub(crate) fn set_limit(&mut self, limit: usize) {
        if limit != self.limit {
            self.limit = limit;
            self.apply_limit();
        }
    }

    pub(crate) fn raise_limit(&mut self, limit: usize) {
        self.set_limit(limit.max(self.limit));
    }

    fn apply_limit(&mut self) {
        let is_unfinished = self.first < self.end && self.is_wrapped(self.end - 1);
        // Too many cells are noticed with the next row, which tells the width.
        self.forget_excess(0, is_unfinished);
        self.free_forgotten();
    }

    pub(crate) fn clear(&mut self) {
        *self = self.successor(self.end);
    }

    /// An empty history with the same limit whose first line will be `line`.
    pub(super) fn successor(&self, line: u64) -> Self {
        Self { stored_from: line, first: line, end: line, ..Self::new(self.limit) }
    }

    /// Adds a row and forgets the oldest.
    #[inline]
    pub(crate) fn push(&mut self, row: &Row) {
        self.append(row);
        self.forget_excess(row.columns(), row.is_wrapped());
        if self.open.ends.is_empty() {
            self.free_forgotten();
        }
    }

    /// With `is_unfinished`, the newest line goes on in the screen's first row.
    #[inline]
    fn forget_excess(&mut self, columns: usize, is_unfinished: bool) {
        let limit = self.limit as u64;
        while self.first < self.end {
            let lines = self.end - self.first - self.wrapped + u64::from(is_unfinished);
            if lines <= limit && self.wrapped * columns as u64 <= limit * WRAPPED_CELLS_PER_LINE {
                break;
            }
            self.forget_oldest_row();
        }
    }

    #[inline]
    fn forget_oldest_row(&mut self) {
        // While no row is wrapped, a flood need not read the old ones.
        if self.wrapped > 0 && self.is_wrapped(self.first) {
            self.wrapped -= 1;
        }
        self.first += 1;
    }

    fn forget_rows_before(&mut self, line: u64) {
        while self.first < line {
            self.forget_oldest_row();
        }
    }

    /// Adds a row whatever the limit.
    #[inline]
    pub(crate) fn append(&mut self, row: &Row) {
        pack(row, &mut self.open.bytes);
        self.end_row(row.flags());
    }

    pub(super) fn append_packed(&mut self, row: Packed<'_>) {
        self.open.bytes.extend_from_slice(row.bytes());
        self.end_row(row.flags());
    }

    pub(super) fn append_plain(&mut self, ascii: &[u8], flags: RowFlags) {
        self.open.bytes.push(flags.bits() as u8);
        self.open.bytes.extend_from_slice(ascii);
        self.end_row(flags);
    }

    /// The newest row no longer goes on in the screen's first.
    pub(crate) fn end_line(&mut self) {
        if self.first == self.end || !self.is_wrapped(self.end - 1) {
            return;
        }
        let block = match self.full.back_mut() {
            Some(block) if self.open.ends.is_empty() => Arc::make_mut(block),
            _ => &mut self.open,
        };
        let flags = block.span(block.ends.len() - 1).start;
        block.bytes[flags] &= !RowFlags::WRAPPED.bits() as u8;
        self.wrapped -= 1;
    }

    /// Adds rare flags to a kept line, if it has room for them.
    pub(crate) fn add_marks(&mut self, line: u64, flags: RowFlags) {
        let index = (line - self.stored_from) as usize;
        let block = self.full.get_mut(index / BLOCK_ROWS).map_or(&mut self.open, Arc::make_mut);
        let span = block.span(index % BLOCK_ROWS);
        packed::add_marks(&mut block.bytes[span], flags);
    }

    /// Frees the rows before `line` at once, so that a reflow never holds the history twice.
    pub(super) fn forget_before(&mut self, line: u64) {
        self.forget_rows_before(line);
        self.free_blocks(usize::MAX);
    }

    #[inline]
    fn end_row(&mut self, flags: RowFlags) {
        self.wrapped += u64::from(flags.contains(RowFlags::WRAPPED));
        self.open.ends.push(self.open.bytes.len() as u32);
        self.end += 1;
        if self.open.ends.len() == BLOCK_ROWS {
            self.close_block();
        }
    }

    #[cold]
    fn close_block(&mut self) {
        self.full_bytes += self.open.bytes.len();
        self.full.push_back(Arc::new(self.open.clone()));
        self.open.bytes.clear();
        self.open.ends.clear();
    }

    fn free_forgotten(&mut self) {
        self.free_blocks(self.limit.saturating_mul(BYTES_PER_LINE).max(LEAST_BYTE_LIMIT));
    }

    fn free_blocks(&mut self, byte_limit: usize) {
        while self.first - self.stored_from >= BLOCK_ROWS as u64 || self.full_bytes > byte_limit {
            let Some(oldest) = self.full.front() else { break };
            self.full_bytes -= oldest.bytes.len();
            self.forget_rows_before(self.stored_from + BLOCK_ROWS as u64);
            self.full.pop_front();
            self.stored_from += BLOCK_ROWS as u64;
        }
    }

    /// Forgets the rows from `line` on.
    pub(super) fn truncate(&mut self, line: u64) {
        self.wrapped -= (line..self.end).filter(|&line| self.is_wrapped(line)).count() as u64;
        let kept = (line - self.stored_from) as usize;
        while self.full.len() > kept / BLOCK_ROWS {
            self.open = Arc::unwrap_or_clone(self.full.pop_back().unwrap_or_default());
            self.full_bytes -= self.open.bytes.len();
        }
        self.open.ends.truncate(kept % BLOCK_ROWS);
        self.open.bytes.truncate(self.open.ends.last().map_or(0, |&end| end as usize));
        self.end = line;
        // Whoever keeps no history must not find some after a resize.
        if self.limit == 0 {
            self.clear();
        }
    }

    /// `line` must be kept.
    pub(super) fn packed(&self, line: u64) -> Packed<'_> {
        let index = (line - self.stored_from) as usize;
        let block = self.full.get(index / BLOCK_ROWS).map_or(&self.open, Arc::as_ref);
        block.row(index % BLOCK_ROWS)
    }

    /// Unpacks a kept line into a row as wide as the screen.
    pub(crate) fn read(&self, line: u64, row: &mut Row) {
        self.packed(line).unpack(row);
    }

    pub(crate) fn may_have_tab(&self, line: u64) -> bool {
        self.packed(line).may_have_tab()
    }

    /// Appends the text of a kept line, for a screen of `columns`.
    pub(crate) fn push_text(&self, line: u64, columns: usize, out: &mut Vec<u8>) {
        self.packed(line).push_text(columns, out);
    }

    pub(crate) fn slices(&self, line: u64) -> impl Iterator<Item = Slice> {
        self.packed(line).slices()
    }

    pub(crate) fn flags(&self, line: u64) -> RowFlags {
        self.packed(line).flags()
    }

    fn is_wrapped(&self, line: u64) -> bool {
        self.flags(line).contains(RowFlags::WRAPPED)
    }

    pub(crate) fn save(&self) -> saved::History {
        let mut whole = self.clone();
        whole.finish_rewrap();
        let Self { full, open, stored_from, first, limit, .. } = whole;
        saved::History { full, open, stored_from, first, limit }
    }

    /// Only the length and width of each row are checked. Reading every cell would take several
    /// times as long as the rest of a restore, and the checksum has found any damage to them.
    pub(crate) fn restore(saved: saved::History, columns: usize) -> Restored<Self> {
        let saved::History { full, open, stored_from, first, limit } = saved;
        ensure(full.iter().all(|block| block.ends.len() == BLOCK_ROWS))?;
        ensure(open.ends.len() < BLOCK_ROWS && stored_from <= first && first < u64::MAX / 4)?;
        let mut end = stored_from;
        let mut wrapped = 0;
        for block in full.iter().map(Arc::as_ref).chain([&open]) {
            ensure(block.bytes.len() == block.ends.last().map_or(0, |&end| end as usize))?;
            for row in split(block) {
                let row = row.ok_or(RestoreError::Damaged)?;
                if end >= first {
                    ensure(row.cells() <= columns)?;
                    wrapped += u64::from(row.flags().contains(RowFlags::WRAPPED));
                }
                end += 1;
            }
        }
        ensure(first <= end)?;
        let full_bytes = full.iter().map(|block| block.bytes.len()).sum();
        Ok(Self { full, open, full_bytes, stored_from, first, end, wrapped, limit, backlog: None })
    }
}
