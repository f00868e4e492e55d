//! Moving text within the margins, and into history.

use std::collections::HashSet;
use std::ops::Range;

use super::{Area, Screen};
use crate::grid::{ErasedBy, Slice};
use crate::{Modes, Row, RowFlags};

impl Screen {
    #[inline]
    pub(crate) fn line_feed(&mut self) {
        self.index();
        if self.modes.contains(Modes::NEWLINE) {
            self.carriage_return();
        }
    }

    #[inline]
    pub(crate) fn index(&mut self) {
        self.cursor.pending_wrap = false;
        if self.cursor.row + 1 != self.margins.rows.end {
            self.move_down(1);
        } else if self.margins.columns.contains(&self.cursor.column) {
            self.scroll_up_one();
        }
    }

    pub(crate) fn reverse_index(&mut self) {
        self.cursor.pending_wrap = false;
        if self.cursor.row != self.margins.rows.start {
            self.move_up(1);
        } else if self.margins.columns.contains(&self.cursor.column) {
            self.scroll_down(1);
        }
    }

    /// A flood scrolls one row at a time, so that count has its own copy of the code.
    #[inline(never)]
    fn scroll_up_one(&mut self) {
        self.scroll_up(1);
    }

    #[inline(always)]
    pub(crate) fn scroll_up(&mut self, count: usize) {
        let keep = self.margins.rows.start == 0 && !self.on_alternate_screen();
        if self.margins.rows.len() == self.size.rows && !self.has_side_margins() {
            return self.shift_up(0..self.size.rows, count, keep);
        }
        self.scroll_region_up(count, keep);
    }

    #[inline(never)]
    fn scroll_region_up(&mut self, count: usize, keep: bool) {
        let lifted = self.lift_placements_across_margins();
        self.shift_up(self.margins.rows.clone(), count, keep);
        self.put_back(lifted);
    }

    /// Moves the text of a screen that is about to be cleared into history.
    pub(crate) fn keep_in_history(&mut self) {
        if self.on_alternate_screen() || self.modes.contains(Modes::ISO_PROTECTION) {
            return;
        }
        let Some(last) = self.buffer.grid.iter().rposition(Row::is_written) else { return };
        let whole = self.whole_screen();
        let margins = std::mem::replace(&mut self.margins, whole);
        self.scroll_up(last + 1);
        self.margins = margins;
        self.offer_pause();
    }

    /// Between side margins each scroll copies cells and keeps none, so all the room for a picture
    /// is made at once. Returns how many of its `rows` have then left at the top.
    pub(crate) fn scroll_ahead_between_margins(&mut self, rows: u16) -> u16 {
        let lacking = (self.cursor.row + usize::from(rows)).saturating_sub(self.margins.rows.end);
        if lacking == 0 || !self.has_side_margins() || !self.cursor_within_margins() {
            return 0;
        }
        self.scroll_up(lacking);
        let risen = lacking.min(self.cursor.row - self.margins.rows.start);
        self.cursor.row -= risen;
        self.cursor.pending_wrap = false;
        (lacking - risen) as u16
    }

    pub(crate) fn scroll_down(&mut self, count: usize) {
        let lifted = self.lift_placements_across_margins();
        self.shift_down(self.margins.rows.clone(), count);
        self.put_back(lifted);
    }

    pub(crate) fn insert_lines(&mut self, count: usize) {
        if self.cursor_within_margins() {
            let lifted = self.lift_placements(|_| true);
            self.shift_down(self.cursor.row..self.margins.rows.end, count);
            self.put_back(lifted);
            self.carriage_return();
        }
    }

    pub(crate) fn delete_lines(&mut self, count: usize) {
        if self.cursor_within_margins() {
            self.end_line_above(self.margins.rows.end);
            let lifted = self.lift_placements(|_| true);
            self.shift_up(self.cursor.row..self.margins.rows.end, count, false);
            self.put_back(lifted);
            self.carriage_return();
        }
    }

    /// kitty's placements scroll only if they lie wholly within the margins.
    fn lift_placements_across_margins(&mut self) -> Vec<(usize, Slice)> {
        let Area { rows, columns } = self.margins.clone();
        let grid = &self.buffer.grid;
        let neighbours = [rows.start.checked_sub(1), Some(rows.end).filter(|&it| it < grid.len())];
        let outside = neighbours.into_iter().flatten().flat_map(|row| grid[row].slices());
        let crossing: HashSet<u32> = outside.map(|slice| slice.key).collect();
        if crossing.is_empty() && !self.has_side_margins() {
            return Vec::new();
        }
        let has_side_margins = self.has_side_margins();
        self.lift_placements(|slice| {
            let sticks_out = has_side_margins && slice.within(columns.clone()) != Some(*slice);
            sticks_out || crossing.contains(&slice.key)
        })
    }

    /// Takes kitty's placements that are to stay in place off the rows that are about to move.
    fn lift_placements(&mut self, stays: impl Fn(&Slice) -> bool) -> Vec<(usize, Slice)> {
        let mut lifted = Vec::new();
        for row in self.margins.rows.clone() {
            self.buffer.grid[row].retain_slices(|slice| {
                let is_lifted = slice.erased_by == ErasedBy::Nothing && stays(slice);
                if is_lifted {
                    lifted.push((row, *slice));
                }
                !is_lifted
            });
        }
        lifted
    }

    fn put_back(&mut self, lifted: Vec<(usize, Slice)>) {
        if !lifted.is_empty() {
            self.offer_pause();
        }
        for (row, slice) in lifted {
            self.buffer.grid[row].add_slice(slice);
        }
    }

    #[inline]
    pub(super) fn has_side_margins(&self) -> bool {
        self.margins.columns.len() < self.size.columns
    }

    pub(super) fn cursor_within_margins(&self) -> bool {
        self.margins.rows.contains(&self.cursor.row)
            && self.margins.columns.contains(&self.cursor.column)
    }

    /// With `keep`, whole rows that leave go to history.
    #[inline(always)]
    fn shift_up(&mut self, rows: Range<usize>, count: usize, keep: bool) {
        let count = count.min(rows.len());
        let blank = self.blank();
        if self.has_side_margins() {
            return self.shift_between_margins(rows, count);
        }
        if !keep {
            self.end_line_above(rows.start);
        }
        if count > 1 {
            self.offer_pause_for(blank);
        }
        if self.selection.is_some() {
            let renumbered = if keep { count as i64 } else { 0 };
            self.move_selection(&rows, renumbered - count as i64, renumbered);
        }
        for _ in 0..count {
            let row = self.buffer.grid.rotate_up(rows.clone());
            if keep {
                self.history.push(row);
            }
            row.clear(blank);
        }
    }

    fn shift_down(&mut self, rows: Range<usize>, count: usize) {
        let count = count.min(rows.len());
        let blank = self.blank();
        if self.has_side_margins() {
            return self.shift_between_margins(rows.rev(), count);
        }
        self.move_selection(&rows, count as i64, 0);
        self.buffer.grid.scroll_down(rows.clone(), count, blank);
        self.end_line_above(rows.start);
        self.end_line_above(rows.end);
        if count > 1 {
            self.offer_pause_for(blank);
        }
    }

    /// Other text has come to `row`, and a resize or a copy must not join it to the row above.
    #[inline]
    pub(crate) fn end_line_above(&mut self, row: usize) {
        match row.checked_sub(1) {
            Some(above) => self.buffer.grid[above].set_flags(RowFlags::WRAPPED, false),
            None if self.on_alternate_screen() => {}
            None => self.history.end_line(),
        }
    }

    /// Each of `rows` takes its cells from the one `count` later in that order.
    #[cold]
    fn shift_between_margins(&mut self, rows: impl Iterator<Item = usize> + Clone, count: usize) {
        let columns = self.margins.columns.clone();
        let blank = self.blank();
        self.offer_pause();
        let mut sources = rows.clone().skip(count);
        for row in rows {
            match sources.next().and_then(|source| self.buffer.grid.pair(row, source)) {
                Some([target, source]) => target.copy_from(columns.start, source, columns.clone()),
                None => {
                    self.buffer.grid[row].cut_slices(columns.clone(), |_| true);
                    self.buffer.grid[row].erase(columns.clone(), blank);
                }
            }
        }
    }

    /// Keeps the selection on its text: lines within `rows` and below them change their numbers.
    #[cold]
    fn move_selection(&mut self, rows: &Range<usize>, within: i64, below: i64) {
        let Some(selection) = &mut self.selection else { return };
        let top = self.history.end();
        for point in [&mut selection.start, &mut selection.end] {
            if point.line >= top + rows.start as u64 {
                let change = if point.line < top + rows.end as u64 { within } else { below };
                point.line = point.line.saturating_add_signed(change);
            }
        }
    }

    /// Moves the text from `column` to the right margin to the right, in every row of the margins.
    pub(crate) fn insert_columns(&mut self, column: usize, count: usize) {
        let cells = column..self.margins.columns.end;
        let blank = self.blank();
        self.edit_rows_within_margins(|row| row.insert(cells.clone(), count, blank));
    }

    pub(crate) fn delete_columns(&mut self, column: usize, count: usize) {
        let cells = column..self.margins.columns.end;
        let blank = self.blank();
        self.edit_rows_within_margins(|row| row.delete(cells.clone(), count, blank));
    }

    /// As in xterm, only while the cursor is within them.
    fn edit_rows_within_margins(&mut self, edit: impl Fn(&mut Row)) {
        if self.cursor_within_margins() {
            self.offer_pause();
            self.margins.rows.clone().for_each(|row| edit(&mut self.buffer.grid[row]));
        }
    }

    /// DECBI.
    pub(crate) fn back_index(&mut self) {
        if self.cursor.column == self.margins.columns.start {
            self.insert_columns(self.margins.columns.start, 1);
        } else {
            self.set_column(self.cursor.column.saturating_sub(1));
        }
    }

    /// DECFI.
    pub(crate) fn forward_index(&mut self) {
        if self.cursor.column + 1 == self.margins.columns.end {
            self.delete_columns(self.margins.columns.start, 1);
        } else {
            self.move_right(1);
        }
    }
}
