//! Erasing, inserting and deleting, and the size of a line.

use std::ops::Range;

use super::Screen;
use crate::style::Pen;
use crate::{Attributes, Modes, Row, RowFlags};

/// Which erase function is at work. That decides whether protected cells are spared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Erase {
    /// ED, EL and ECH, which honour only ISO's protection.
    Ordinary,
    /// DECSED and DECSEL, which in xterm honour both kinds.
    Selective,
    /// DECSERA, which honours only DEC's.
    SelectiveRectangle,
    Everything,
}

impl Screen {
    fn spares_protected(&self, erase: Erase) -> bool {
        match erase {
            Erase::Ordinary => self.modes.contains(Modes::ISO_PROTECTION),
            Erase::Selective => true,
            Erase::SelectiveRectangle => !self.modes.contains(Modes::ISO_PROTECTION),
            Erase::Everything => false,
        }
    }

    pub(super) fn erase_cells(&mut self, row: usize, cells: Range<usize>, erase: Erase) {
        self.erase_blocks(row, cells.clone());
        let spare = self.spares_protected(erase);
        let blank = self.blank();
        let row = &mut self.buffer.grid[row];
        if !spare {
            return row.erase(cells, blank);
        }
        for column in cells {
            if !row.styles()[column].has(Attributes::PROTECTED) {
                row.erase(column..column + 1, blank);
            }
        }
    }

    pub(super) fn erase_rows(&mut self, rows: Range<usize>, erase: Erase) {
        // kitty's pictures go only with the whole screen.
        let clear = if rows.len() == self.size.rows { Row::clear } else { Row::clear_text };
        let spare = self.spares_protected(erase);
        let blank = self.blank();
        if spare {
            self.offer_pause();
        }
        self.offer_pause_for(blank);
        // Lower down, a line editor may erase the rest of its line only to write it again.
        if rows.contains(&0) {
            self.end_line_above(0);
        }
        for row in rows {
            if spare {
                self.erase_cells(row, 0..self.size.columns, erase);
            } else {
                self.erase_blocks(row, 0..self.size.columns);
                clear(&mut self.buffer.grid[row], blank);
            }
        }
    }

    pub(crate) fn erase_in_line(&mut self, part: u16, erase: Erase) {
        let cells = match part {
            0 => self.cursor.column..self.size.columns,
            1 => 0..self.cursor.column + 1,
            2 => 0..self.size.columns,
            _ => return,
        };
        self.erase_cells(self.cursor.row, cells, erase);
        self.cursor.pending_wrap = false;
    }

    pub(crate) fn erase_in_display(&mut self, part: u16, erase: Erase) {
        let row = self.cursor.row;
        let rows = self.size.rows;
        let whole_rows = match part {
            0 if self.cursor.column == 0 => row..rows,
            0 => row + 1..rows,
            1 => 0..row,
            2 => 0..rows,
            3 => return self.history.clear(),
            _ => return,
        };
        // zsh clears what lies below between marking its prompt and printing it.
        let kept = if part == 0 { RowFlags::PROMPT } else { RowFlags::empty() };
        let mark = self.cursor_row().flags & kept;
        self.erase_in_line(part, erase);
        self.erase_rows(whole_rows, erase);
        self.cursor_row().flags |= mark;
    }

    pub(crate) fn erase_characters(&mut self, count: usize) {
        let column = self.cursor.column;
        let cells = column..(column + count).min(self.size.columns);
        self.erase_cells(self.cursor.row, cells, Erase::Ordinary);
        self.cursor.pending_wrap = false;
    }

    pub(crate) fn insert_characters(&mut self, count: usize) {
        if let Some(cells) = self.cells_to_right_margin() {
            let blank = self.blank();
            self.cursor_row().insert(cells, count, blank);
        }
    }

    pub(crate) fn delete_characters(&mut self, count: usize) {
        if let Some(cells) = self.cells_to_right_margin() {
            let blank = self.blank();
            self.cursor_row().delete(cells, count, blank);
        }
    }

    fn cells_to_right_margin(&mut self) -> Option<Range<usize>> {
        self.cursor.pending_wrap = false;
        let inside = self.margins.columns.contains(&self.cursor.column);
        let cells = inside.then_some(self.cursor.column..self.margins.columns.end)?;
        self.erase_blocks(self.cursor.row, cells.clone());
        Some(cells)
    }

    /// DECSWL, DECDWL and DECDHL.
    pub(crate) fn set_line_size(&mut self, size: RowFlags) {
        if self.modes.contains(Modes::SIDE_MARGINS) {
            return;
        }
        let row = self.cursor_row();
        if row.flags & RowFlags::SIZE != size {
            row.cut_slices(0..row.columns(), |erased_by| {
                erased_by == crate::grid::ErasedBy::AnyChange
            });
        }
        row.flags = (row.flags - RowFlags::SIZE) | size;
        let last = row.visible_columns() - 1;
        self.set_column(self.cursor.column.min(last));
    }

    /// DECALN.
    pub(crate) fn fill_with_alignment_pattern(&mut self) {
        self.modes.remove(Modes::ORIGIN | Modes::PARAGRAPH);
        self.margins = self.whole_screen();
        self.pen = Pen::default();
        self.erase_rows(0..self.size.rows, Erase::Everything);
        self.fill(self.whole_screen(), 'E');
        self.offer_pause();
        self.go_to(0, 0);
    }

    pub(crate) fn clear_screen(&mut self) {
        self.erase_rows(0..self.size.rows, Erase::Everything);
    }
}
