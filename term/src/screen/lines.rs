//! Rows by their lines, whether they are on the screen or in history.

use super::{Cursor, Screen};
use crate::{Position, RowFlags};

/// The start of a wrapped line is sought no further back than this many rows.
const MAX_WRAPPED_ROWS: u64 = 256;

impl Screen {
    /// The place in the text at which the next character goes.
    pub(crate) fn position(&self) -> Position {
        let column = self.cursor.column + usize::from(self.cursor.pending_wrap);
        Position::new(self.history.end() + self.cursor.row as u64, column)
    }

    /// A line that does not exist has none.
    pub(crate) fn flags(&self, line: u64) -> RowFlags {
        match line.checked_sub(self.history.end()) {
            Some(row) if row < self.size.rows as u64 => self.buffer.grid[row as usize].flags,
            None if line >= self.history.first() => self.history.flags(line),
            _ => RowFlags::empty(),
        }
    }

    pub(crate) fn add_flags(&mut self, line: u64, flags: RowFlags) {
        match line.checked_sub(self.history.end()) {
            Some(row) if row < self.size.rows as u64 => {
                self.buffer.grid[row as usize].flags |= flags
            }
            None if line >= self.history.first() => self.history.add_marks(line, flags),
            _ => {}
        }
    }

    /// The first of the rows that wrap into `line`.
    pub(crate) fn line_start(&self, line: u64) -> u64 {
        let above = (line.saturating_sub(MAX_WRAPPED_ROWS)..line).rev();
        line - above.take_while(|&line| self.flags(line).contains(RowFlags::WRAPPED)).count() as u64
    }

    /// How many lines of text end from the row at `from` up to, but not in, the row at `to`.
    pub(crate) fn lines_between(&self, from: u64, to: u64) -> usize {
        (from..to).filter(|&line| !self.flags(line).contains(RowFlags::WRAPPED)).count()
    }

    /// The first row after `count` lines of text that start at `from`.
    pub(crate) fn line_after(&self, from: u64, count: usize) -> u64 {
        let ends = (from..).filter(|&line| !self.flags(line).contains(RowFlags::WRAPPED));
        ends.take(count).last().map_or(from, |end| end + 1)
    }

    /// Puts the cursor there, and scrolls if that is below the screen.
    pub(crate) fn reach_line(&mut self, line: u64, column: usize) {
        let row = line.saturating_sub(self.history.end()) as usize;
        let last = self.size.rows - 1;
        if row > last {
            self.scroll_up(row - last);
        }
        let row = row.min(last);
        let column = column.min(self.buffer.grid[row].visible_columns() - 1);
        self.cursor = Cursor { row, column, pending_wrap: false };
    }
}
