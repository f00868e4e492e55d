//! Moving the cursor, and the margins that confine it.

use serde::{Deserialize, Serialize};

use super::{Area, Cursor, Screen};
use crate::charset::Charsets;
use crate::parser::Params;
use crate::tabs::TabStops;
use crate::{Modes, Style};

/// What DECSC keeps.
// Checkpoints hold this type as it is.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct SavedCursor {
    pub(super) cursor: Cursor,
    style: Style,
    underline_color: u32,
    charsets: Charsets,
    origin_mode: bool,
}

impl Screen {
    /// The area that positions count from.
    #[inline]
    pub(super) fn addressable(&self) -> Area {
        if self.modes.contains(Modes::ORIGIN) { self.margins.clone() } else { self.whole_screen() }
    }

    /// The cursor's row and column within [`addressable`](Self::addressable), from 0.
    pub(crate) fn address(&self) -> (usize, usize) {
        let Area { rows, columns } = self.addressable();
        (
            self.cursor.row.saturating_sub(rows.start),
            self.cursor.column.saturating_sub(columns.start),
        )
    }

    #[inline]
    pub(crate) fn go_to(&mut self, row: usize, column: usize) {
        let Area { rows, columns } = self.addressable();
        let row = (rows.start + row).min(rows.end - 1);
        let end = columns.end.min(self.buffer.grid[row].visible_columns());
        self.cursor =
            Cursor { row, column: (columns.start + column).min(end - 1), pending_wrap: false };
    }

    #[inline]
    pub(super) fn set_column(&mut self, column: usize) {
        self.cursor.column = column;
        self.cursor.pending_wrap = false;
    }

    /// The first column that the cursor can reach: a margin only stops it from the inside.
    #[inline]
    fn left_limit(&self) -> usize {
        let left = self.margins.columns.start;
        if self.cursor.column >= left { left } else { 0 }
    }

    /// The column after the last that the cursor can reach.
    #[inline]
    pub(super) fn right_limit(&self) -> usize {
        let visible = self.buffer.grid[self.cursor.row].visible_columns();
        let right = self.margins.columns.end;
        if self.cursor.column < right { right.min(visible) } else { visible }
    }

    pub(crate) fn move_up(&mut self, count: usize) {
        let top = self.margins.rows.start;
        let limit = if self.cursor.row >= top { top } else { 0 };
        self.cursor.row = self.cursor.row.saturating_sub(count).max(limit);
        self.cursor.pending_wrap = false;
    }

    #[inline]
    pub(crate) fn move_down(&mut self, count: usize) {
        let bottom = self.margins.rows.end;
        let limit = if self.cursor.row < bottom { bottom } else { self.size.rows };
        self.cursor.row = (self.cursor.row + count).min(limit - 1);
        self.cursor.pending_wrap = false;
    }

    /// Goes to a picture's next row, and returns false if there is no room for that.
    pub(crate) fn descend(&mut self, scroll: bool) -> bool {
        if scroll && self.cursor.row + 1 == self.margins.rows.end {
            self.index();
            return self.cursor_within_margins();
        }
        let has_room = self.cursor.row + 1 < self.size.rows;
        self.cursor.row += usize::from(has_room);
        has_room
    }

    /// Moves the cursor right as printing that many cells would, but not to the next row.
    pub(crate) fn pass_over(&mut self, columns: u32) {
        let end = self.right_limit();
        self.advance_to(self.cursor.column + columns as usize, end);
    }

    pub(crate) fn move_right(&mut self, count: usize) {
        self.set_column((self.cursor.column + count).min(self.right_limit() - 1));
    }

    pub(crate) fn move_left(&mut self, mut count: usize) {
        let left = self.left_limit();
        let reverses = self.modes.intersects(Modes::REVERSE_WRAP | Modes::REVERSE_WRAP_ANYWHERE);
        if !reverses || !self.modes.contains(Modes::AUTOWRAP) {
            return self.set_column(self.cursor.column.saturating_sub(count).max(left));
        }
        count -= usize::from(self.cursor.pending_wrap);
        if !self.modes.contains(Modes::REVERSE_WRAP_ANYWHERE) {
            return self.move_back_in_line(count);
        }
        let Some(beyond) = count.checked_sub(self.cursor.column - left + 1) else {
            return self.set_column(self.cursor.column - count);
        };
        // Reverse wrap: up a row at each left edge, and from the top margin round to the bottom.
        let right = self.margins.columns.end;
        let inside = self.margins.rows.contains(&self.cursor.row);
        let rows = if inside { self.margins.rows.clone() } else { 0..self.size.rows };
        let up = (1 + beyond / (right - left)) % rows.len();
        self.cursor.row =
            rows.start + (self.cursor.row - rows.start + rows.len() - up) % rows.len();
        self.set_column(right - 1 - beyond % (right - left));
    }

    /// Goes up only into rows that have wrapped, as xterm does since patch 383.
    fn move_back_in_line(&mut self, mut count: usize) {
        let left = self.left_limit();
        while count > self.cursor.column - left
            && self.cursor.row > 0
            && self.cursor.row != self.margins.rows.start
            && self.buffer.grid[self.cursor.row - 1].is_wrapped()
        {
            count -= self.cursor.column - left + 1;
            self.cursor.row -= 1;
            self.cursor.column = self.margins.columns.end - 1;
        }
        self.set_column(self.cursor.column.saturating_sub(count).max(left));
    }

    #[inline]
    pub(crate) fn carriage_return(&mut self) {
        let origin = self.modes.contains(Modes::ORIGIN);
        self.set_column(if origin { self.margins.columns.start } else { self.left_limit() });
    }

    /// Leaves a pending wrap pending, as xterm does.
    pub(crate) fn tab(&mut self, count: usize) {
        if self.cursor.pending_wrap && self.modes.contains(Modes::TAB_WRAPS) {
            self.wrap();
        }
        if !self.cursor.pending_wrap {
            self.set_column(self.tabs.after(self.cursor.column, count, self.right_limit() - 1));
        }
    }

    /// HT, which the row remembers so that a copy has it.
    pub(crate) fn print_tab(&mut self) {
        let from = self.cursor;
        self.tab(1);
        if !from.pending_wrap {
            let cells = from.column..self.cursor.column.max(from.column);
            self.cursor_row().mark_tab(cells);
        }
    }

    pub(crate) fn back_tab(&mut self, count: usize) {
        let first = self.addressable().columns.start;
        self.set_column(self.tabs.before(self.cursor.column, count, first));
    }

    pub(crate) fn set_tab_stop(&mut self, on: bool) {
        self.tabs.set(self.cursor.column, on);
    }

    pub(crate) fn clear_tab_stops(&mut self) {
        self.tabs.clear();
    }

    pub(crate) fn reset_tab_stops(&mut self) {
        self.tabs = TabStops::new(self.size.columns);
    }

    /// It must lie on the screen.
    pub(crate) fn put_cursor(&mut self, cursor: Cursor) {
        self.cursor = cursor;
    }

    pub(crate) fn has_saved_cursor(&self) -> bool {
        self.buffer.saved_cursor.is_some()
    }

    pub(crate) fn save_cursor(&mut self) {
        self.buffer.saved_cursor = Some(SavedCursor {
            cursor: self.cursor,
            style: self.pen.style,
            underline_color: self.pen.extra.packed_underline_color(),
            charsets: self.charsets,
            origin_mode: self.modes.contains(Modes::ORIGIN),
        });
    }

    pub(crate) fn restore_cursor(&mut self) {
        let saved = self.buffer.saved_cursor.unwrap_or_default();
        self.cursor = saved.cursor;
        self.pen.style = saved.style;
        self.pen.extra.set_packed_underline_color(saved.underline_color);
        self.charsets = saved.charsets;
        self.modes.set(Modes::ORIGIN, saved.origin_mode);
    }

    /// Like any change of them, this moves the cursor home.
    pub(crate) fn reset_margins(&mut self) {
        self.margins = self.whole_screen();
        self.go_to(0, 0);
    }

    /// DECSTBM.
    pub(crate) fn set_row_margins(&mut self, params: &Params) {
        if let Some(rows) = margin_range(params, self.size.rows) {
            self.margins.rows = rows;
            self.go_to(0, 0);
        }
    }

    /// DECSLRM.
    pub(crate) fn set_column_margins(&mut self, params: &Params) {
        if let Some(columns) = margin_range(params, self.size.columns) {
            self.margins.columns = columns;
            self.go_to(0, 0);
        }
    }
}

fn margin_range(params: &Params, size: usize) -> Option<std::ops::Range<usize>> {
    Some(params.or(0, 1) - 1..params.or(1, size).min(size)).filter(|range| range.len() >= 2)
}
