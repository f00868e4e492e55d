//! The lines of history and screen as one sequence, and the part of it that is shown.

use std::ops::Range;

use super::{Row, RowFlags, Terminal};

impl Terminal {
    /// The line of the screen's top row.
    pub fn screen_top(&self) -> u64 {
        self.emulator.screen.history.end()
    }

    /// History and then the screen. The alternate screen has no history.
    pub fn lines(&self) -> Range<u64> {
        let history = &self.emulator.screen.history;
        let first = if self.emulator.screen.on_alternate_screen() {
            history.end()
        } else {
            history.first()
        };
        first..history.end() + self.size().rows as u64
    }

    /// The row at `line`, unpacked into `scratch` if it is in history. A line that does not
    /// exist is blank.
    pub fn row<'a>(&'a self, line: u64, scratch: &'a mut Row) -> &'a Row {
        let exists = self.lines().contains(&line);
        if let Some(row) = line.checked_sub(self.screen_top()).filter(|_| exists) {
            return &self.emulator.screen.buffer.grid[row as usize];
        }
        scratch.set_columns(self.size().columns);
        if exists {
            self.emulator.screen.history.read(line, scratch);
        } else {
            scratch.clear(super::Style::PLAIN);
        }
        scratch
    }

    /// Much cheaper than unpacking the row.
    pub fn row_flags(&self, line: u64) -> RowFlags {
        if self.lines().contains(&line) {
            self.emulator.screen.flags(line)
        } else {
            RowFlags::empty()
        }
    }

    /// The lines that are shown. While they are in history, output does not move them.
    pub fn view(&self) -> Range<u64> {
        let top = self.emulator.screen.view_top.unwrap_or(u64::MAX);
        let top = top.clamp(self.lines().start, self.screen_top());
        top..top + self.size().rows as u64
    }

    /// Shows `line` at the top, as nearly as the lines allow.
    pub fn scroll_to(&mut self, line: u64) {
        let top = line.max(self.lines().start);
        self.emulator.screen.view_top = (top < self.screen_top()).then_some(top);
    }

    /// Negative is back into history.
    pub fn scroll_by(&mut self, lines: i64) {
        self.scroll_to(self.view().start.saturating_add_signed(lines));
    }

    pub fn scroll_to_bottom(&mut self) {
        self.emulator.screen.view_top = None;
    }
}
