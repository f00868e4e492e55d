//! Reading text back out of the cells, and the selection.

use super::{Position, Row, Selection, Terminal};

/// The part of the selection that output could overwrite.
pub(super) struct SelectedOnScreen {
    /// How many of the selection's lines lay above the screen.
    skipped_lines: u64,
    text: String,
}

impl Terminal {
    /// One line for each row of the screen, without trailing blanks.
    pub fn screen_text(&self) -> String {
        let mut text = String::new();
        for row in self.emulator.screen.grid.iter() {
            (0..row.text_end()).for_each(|column| row.push_text(column, &mut text));
            text.truncate(text.trim_end_matches(' ').len());
            text.push('\n');
        }
        text
    }

    /// Wrapped lines come out whole, and trailing blanks are left out.
    pub fn text(&self, range: Selection) -> String {
        self.text_with(range, false)
    }

    /// With `trailing_spaces`, those that a program printed at the end of a line stay.
    pub fn text_with(&self, range: Selection, trailing_spaces: bool) -> String {
        let (mut text, mut scratch) = (String::new(), Row::default());
        let lines = self.lines();
        for line in
            range.start.line.max(lines.start)..lines.end.min(range.end.line.saturating_add(1))
        {
            let row = self.row(line, &mut scratch);
            let columns = range.columns(line, row);
            let line_goes_on = row.is_wrapped() && !range.block;
            let reaches_end = columns.end >= row.line_end();
            (columns.start..columns.end.min(row.line_end()))
                .for_each(|at| row.push_text(at, &mut text));
            if !line_goes_on && !trailing_spaces && (reaches_end || range.block) {
                text.truncate(text.trim_end_matches(' ').len());
            }
            if !line_goes_on && line < range.end.line {
                text.push('\n');
            }
        }
        text
    }

    /// Appends a row's text up to its [line's end](Row::line_end), as UTF-8. History is not
    /// unpacked for this, so it costs little more than a copy.
    pub fn push_row_text(&self, line: u64, out: &mut Vec<u8>) {
        match line.checked_sub(self.screen_top()) {
            _ if !self.lines().contains(&line) => {}
            None => self.emulator.history.push_text(line, self.size().columns, out),
            Some(row) => {
                let (row, mut text) = (&self.emulator.screen.grid[row as usize], String::new());
                (0..row.line_end()).for_each(|column| row.push_text(column, &mut text));
                out.extend_from_slice(text.as_bytes());
            }
        }
    }

    /// It follows its text through scrolling and reflow, and ends when that text is overwritten.
    pub fn selection(&self) -> Option<Selection> {
        self.emulator.selection
    }

    pub fn select(&mut self, selection: Option<Selection>) {
        self.emulator.selection = selection;
    }

    fn selected_text_after(&self, skipped_lines: u64) -> Option<String> {
        let mut part = self.selection()?;
        if skipped_lines > 0 {
            let column = if part.block { part.start.column } else { 0 };
            part.start = Position::new(part.start.line + skipped_lines, column);
        }
        Some(self.text(part))
    }

    /// Comparing text around each read keeps all checks for the selection out of the write paths.
    pub(super) fn selected_on_screen(&self) -> Option<SelectedOnScreen> {
        let selection = self.selection().filter(|range| range.end.line >= self.screen_top())?;
        let skipped_lines = self.screen_top().saturating_sub(selection.start.line);
        Some(SelectedOnScreen { skipped_lines, text: self.selected_text_after(skipped_lines)? })
    }

    pub(super) fn drop_selection_if_overwritten(&mut self, before: &SelectedOnScreen) {
        if self.selected_text_after(before.skipped_lines).as_ref() != Some(&before.text) {
            self.select(None);
        }
    }
}
