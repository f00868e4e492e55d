//! Changing the size of the screens.

use super::{Cursor, Emulator};
use crate::grid::{Grid, reflow};
use crate::{Dimensions, Modes, Position, Selection};

/// A cursor as a place in the text. A wrap that is pending at the end of a row is the place after it.
#[derive(Clone, Copy)]
struct TextPosition {
    position: Position,
    /// A wrap is pending within the row, as after a sixel or at a right margin.
    wraps_early: bool,
}

impl TextPosition {
    /// `top` is the line of the grid's first row.
    fn of(cursor: Cursor, grid: &Grid, top: u64) -> Self {
        let at_end = cursor.column + 1 >= grid[cursor.row].visible_columns();
        let column = cursor.column + usize::from(cursor.pending_wrap && at_end);
        let position = Position::new(top + cursor.row as u64, column);
        Self { position, wraps_early: cursor.pending_wrap && !at_end }
    }

    fn cursor(self, grid: &Grid, top: u64) -> Cursor {
        let Position { line, column } = self.position;
        let row = line.saturating_sub(top).min(grid.len() as u64 - 1) as usize;
        let end = grid[row].visible_columns();
        Cursor { row, column: column.min(end - 1), pending_wrap: self.wraps_early || column >= end }
    }
}

impl Emulator {
    pub(crate) fn resize(&mut self, size: Dimensions) {
        let old = std::mem::replace(&mut self.size, size.clamped());
        let Dimensions { columns, rows, cell, .. } = self.size;
        if (columns, rows) != (old.columns, old.rows) {
            self.reflow_primary();
            self.crop_alternate();
            self.margins = self.whole_screen();
            self.tabs.grow(columns);
        }
        let changed = (columns, rows, cell) != (old.columns, old.rows, old.cell);
        if changed && self.modes.contains(Modes::SIZE_REPORTS) {
            self.report_size_in_band();
        }
    }

    fn reflow_primary(&mut self) {
        let hidden = self.on_alternate_screen();
        let Dimensions { columns, rows, .. } = self.size;
        let screen = if hidden { &mut self.other_screen } else { &mut self.screen };
        let old_top = self.history.end();
        let saved =
            screen.saved_cursor.map(|saved| TextPosition::of(saved.cursor, &screen.grid, old_top));
        // Behind the alternate screen, a saved cursor is the one that will come back.
        let current = saved.filter(|_| hidden).unwrap_or(TextPosition::of(
            self.cursor,
            &screen.grid,
            old_top,
        ));
        let saved = saved.unwrap_or(current);
        let mut cursor = current.position;
        let first = Position::new(self.history.first(), 0);
        let selection =
            self.selection.take().filter(|kept| !hidden && !kept.block && kept.end > first);
        let mut marks = [
            saved.position,
            Position::new(self.view_top.unwrap_or(old_top), 0).max(first),
            selection.map_or(cursor, |selection| selection.start.max(first)),
            selection.map_or(cursor, |selection| selection.end),
        ];

        reflow(&mut screen.grid, &mut self.history, (columns, rows), &mut cursor, &mut marks);

        self.placements.forget_lines();
        let top = self.history.end();
        let [position, view, start, end] = marks;
        if let Some(saved_cursor) = &mut screen.saved_cursor {
            saved_cursor.cursor = TextPosition { position, ..saved }.cursor(&screen.grid, top);
        }
        if !hidden {
            self.cursor = TextPosition { position: cursor, ..current }.cursor(&screen.grid, top);
        }
        self.view_top = self.view_top.and(Some(view.line)).filter(|&line| line < top);
        self.selection = selection.map(|selection| Selection { start, end, ..selection });
    }

    /// Programs repaint the alternate screen themselves, so it is only cut or padded.
    fn crop_alternate(&mut self) {
        let shown = self.on_alternate_screen();
        let Dimensions { columns, rows, .. } = self.size;
        let screen = if shown { &mut self.screen } else { &mut self.other_screen };
        let first = if shown { (self.cursor.row + 1).saturating_sub(rows) } else { 0 };
        if screen.grid.len() > 0 {
            screen.grid.crop(first, columns, rows);
        }
        let saved = screen.saved_cursor.as_mut().map(|saved| &mut saved.cursor);
        for cursor in saved.into_iter().chain(shown.then_some(&mut self.cursor)) {
            *cursor = Cursor {
                row: cursor.row.saturating_sub(first).min(rows - 1),
                column: cursor.column.min(columns - 1),
                pending_wrap: false,
            };
        }
    }
}
