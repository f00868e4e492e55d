//! Printing text of another size, and what other printing and erasing do to it.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use super::Screen;
use crate::grid::{Content, MAX_CLUSTER_BYTES, SizedCell, Sizing};
use crate::style::Pen;
use crate::{Modes, RowFlags, cluster_width};

/// The protocol's limit for one escape.
const MAX_TEXT_BYTES: usize = 4096;

impl Screen {
    /// OSC 66.
    pub(crate) fn print_sized(&mut self, sizing: Sizing, text: &[u8]) {
        let mut text =
            String::from_utf8_lossy(&text[..text.len().min(MAX_TEXT_BYTES)]).into_owned();
        text.retain(|character| !character.is_control());
        self.offer_pause();
        if sizing.width > 0 {
            return self.print_block(sizing, &text);
        }
        for cluster in text.graphemes(true) {
            self.print_block(Sizing { width: cluster_width(cluster) as u8, ..sizing }, cluster);
        }
    }

    fn print_block(&mut self, sizing: Sizing, text: &str) {
        let columns = sizing.columns();
        let fits =
            columns <= self.margins.columns.len() && sizing.rows() <= self.margins.rows.len();
        if text.is_empty() || columns == 0 || !fits {
            return;
        }
        self.last_printed = None;
        if sizing.zoom() == 1.0 && columns <= 2 && sizing.rows() == 1 {
            return self.print_with_width(text, columns == 2);
        }
        let Some(end) = self.make_room_for_block(columns, sizing.rows()) else { return };
        let (top, left) = (self.cursor.row, self.cursor.column);
        for row in 0..sizing.rows() {
            self.erase_blocks(top + row, left..left + columns);
        }
        for row in 0..sizing.rows() {
            let target = &mut self.buffer.grid[top + row];
            for column in 0..columns {
                let text = if (column, row) == (0, 0) { text } else { "" };
                let cell = SizedCell { sizing, column, row, text };
                let content = target.store_cluster(&cell.encode(), false);
                target.put(left + column, content, &self.pen);
            }
            target.hold_blocks();
        }
        self.advance_to(left + columns, end);
    }

    /// An ordinary cell or two, whatever width Unicode gives the text.
    fn print_with_width(&mut self, text: &str, wide: bool) {
        let Some(end) = self.make_room(wide) else { return };
        let text = &text[..text.floor_char_boundary(MAX_CLUSTER_BYTES)];
        let content = match text.parse::<char>() {
            Ok(character) => Content::new(character, wide),
            Err(_) => self.cursor_row().store_cluster(text, wide),
        };
        self.place(content, end);
    }

    /// Moves the cursor to where a block fits, and returns the end of its line.
    fn make_room_for_block(&mut self, columns: usize, rows: usize) -> Option<usize> {
        let mut end = self.start_printing();
        if self.cursor.column + columns > end && self.modes.contains(Modes::AUTOWRAP) {
            self.cursor.pending_wrap = true;
            end = self.start_printing();
        }
        self.cursor.column = self.cursor.column.min(end.checked_sub(columns)?);
        let is_in_margins = self.margins.rows.contains(&self.cursor.row);
        let bottom = if is_in_margins { self.margins.rows.end } else { self.size.rows };
        let lacking = (self.cursor.row + rows).saturating_sub(bottom);
        if lacking > 0 && is_in_margins {
            self.scroll_up(lacking);
        }
        self.cursor.row = self.cursor.row.checked_sub(lacking)?;
        Some(end)
    }

    /// Text passes over the lower rows of a block, and takes the place of one whose top row it hits.
    #[cold]
    pub(super) fn step_around_blocks(&mut self) {
        while let Some(cell) = self.buffer.grid[self.cursor.row].sized(self.cursor.column) {
            let column = self.cursor.column;
            if cell.row == 0 {
                return self.erase_blocks(self.cursor.row, column..column + 1);
            }
            let after = column + cell.sizing.columns() - cell.column;
            self.advance_to(after, self.right_limit());
            if self.cursor.pending_wrap {
                let place = self.position().line;
                self.wrap();
                // The cursor cannot leave the row, so the block gives way.
                if self.position().line == place {
                    let column = self.cursor.column;
                    return self.erase_blocks(self.cursor.row, column..column + 1);
                }
            }
        }
    }

    /// Blanks the whole of each block that has a cell among `columns` of `row`.
    #[inline]
    pub(super) fn erase_blocks(&mut self, row: usize, columns: Range<usize>) {
        if self.buffer.grid[row].flags.contains(RowFlags::SIZED) {
            columns.for_each(|column| self.erase_block_at(row, column));
        }
    }

    #[cold]
    fn erase_block_at(&mut self, row: usize, column: usize) {
        let Some(hit) = self.buffer.grid[row].sized(column) else { return };
        let (sizing, hit_row, hit_column) = (hit.sizing, hit.row, hit.column);
        for y in 0..sizing.rows() {
            let Some(at) = (row + y).checked_sub(hit_row).filter(|&it| it < self.size.rows) else {
                continue;
            };
            let target = &mut self.buffer.grid[at];
            for x in 0..sizing.columns() {
                // A scroll or a reflow may have put something else there.
                if let Some(at) = (column + x).checked_sub(hit_column)
                    && target
                        .sized(at)
                        .is_some_and(|it| (it.sizing, it.column, it.row) == (sizing, x, y))
                {
                    let blank = Pen { style: target.styles()[at].blank(), ..Pen::default() };
                    target.put(at, Content::EMPTY, &blank);
                }
            }
        }
    }
}
