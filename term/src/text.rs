//! Reading the lines of history and screen as one sequence, their text, and the selection.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::grid::History;
use super::{Position, Row, RowFlags, Selection, Terminal};

/// The text of a selection, as its rows are added from the top.
struct SelectedText {
    range: Selection,
    trailing_spaces: bool,
    /// Whether the cells that a tab has passed over give that tab, and not spaces.
    has_tabs: bool,
    text: String,
}

impl SelectedText {
    fn new(range: Selection, trailing_spaces: bool) -> Self {
        Self { range, trailing_spaces, has_tabs: false, text: String::new() }
    }

    fn push_row(&mut self, line: u64, row: &Row) {
        let columns = self.range.columns(line, row);
        let (mut column, end) = (columns.start, columns.end.min(row.line_end()));
        while column < end {
            match row.tab_at(column).filter(|width| self.has_tabs && column + width <= end) {
                Some(width) => {
                    self.text.push('\t');
                    column += width;
                }
                None => {
                    row.push_text(column, &mut self.text);
                    column += 1;
                }
            }
        }
        if self.range.block || !row.is_wrapped() {
            self.end_line(line, self.range.block || columns.end >= row.line_end());
        }
    }

    fn end_line(&mut self, line: u64, reaches_end: bool) {
        if reaches_end && !self.trailing_spaces {
            self.text.truncate(self.text.trim_end_matches([' ', '\t']).len());
        }
        if line < self.range.end.line {
            self.text.push('\n');
        }
    }
}

/// A selection's rows as they were when it was taken. Nothing that happens to the terminal
/// afterwards changes it, so its text can be read in slices.
pub struct Excerpt {
    rows: History,
    unread: Range<u64>,
    text: SelectedText,
    row: Row,
    bytes: Vec<u8>,
}

impl Excerpt {
    /// Gives the tabs that were printed as tabs. A block keeps its spaces, and so its shape.
    #[must_use]
    pub fn with_tabs(mut self) -> Self {
        self.text.has_tabs = !self.text.range.block;
        self
    }

    /// Reads rows of about this many cells in all.
    pub fn read(&mut self, cells: usize) {
        /// A row costs about as much as this many cells, however narrow it is.
        const LEAST_CELLS: usize = 64;
        let columns = self.row.columns();
        let range = self.text.range;
        for line in self.unread.by_ref().take(cells.div_ceil(columns.max(LEAST_CELLS))) {
            let has_tab = self.text.has_tabs && self.rows.may_have_tab(line);
            if range.block || has_tab || line == range.start.line || line == range.end.line {
                self.rows.read(line, &mut self.row);
                self.text.push_row(line, &self.row);
                continue;
            }
            // A row that is selected whole need not be unpacked.
            self.bytes.clear();
            self.rows.push_text(line, columns, &mut self.bytes);
            self.text.text.push_str(&String::from_utf8_lossy(&self.bytes));
            if !self.rows.flags(line).contains(RowFlags::WRAPPED) {
                self.text.end_line(line, true);
            }
        }
    }

    pub fn is_read(&self) -> bool {
        self.unread.is_empty()
    }

    /// What has been read.
    pub fn into_text(self) -> String {
        self.text.text
    }
}

/// The part of the selection that output could overwrite.
// Checkpoints hold this type as it is.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct SelectedOnScreen {
    pub(super) selection: Selection,
    /// How many of the selection's lines lay above the screen.
    pub(super) skipped_lines: u64,
    pub(super) text: String,
}

impl Terminal {
    /// The line of the screen's top row.
    pub fn screen_top(&self) -> u64 {
        self.screen().history().end()
    }

    /// History and then the screen. The alternate screen has no history.
    pub fn lines(&self) -> Range<u64> {
        self.screen().lines()
    }

    /// The row at `line`, unpacked into `scratch` if it is in history. A line that does not
    /// exist is blank.
    pub fn row<'a>(&'a self, line: u64, scratch: &'a mut Row) -> &'a Row {
        let exists = self.lines().contains(&line);
        if let Some(row) = line.checked_sub(self.screen_top()).filter(|_| exists) {
            return &self.screen().grid()[row as usize];
        }
        scratch.set_columns(self.size().columns);
        if exists {
            self.screen().history().read(line, scratch);
        } else {
            scratch.clear(super::Style::PLAIN);
        }
        scratch
    }

    /// Much cheaper than unpacking the row.
    pub fn row_flags(&self, line: u64) -> RowFlags {
        if self.lines().contains(&line) { self.screen().flags(line) } else { RowFlags::empty() }
    }

    /// The lines that are shown. While they are in history, output does not move them.
    pub fn view(&self) -> Range<u64> {
        self.screen().view()
    }

    /// One line for each row of the screen, without trailing blanks.
    pub fn screen_text(&self) -> String {
        let mut text = String::new();
        for row in self.screen().grid().iter() {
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
        let mut text = SelectedText::new(range, trailing_spaces);
        let mut scratch = Row::default();
        for line in self.lines_of(range) {
            text.push_row(line, self.row(line, &mut scratch));
        }
        text.text
    }

    /// The same text, to be read a little at a time.
    pub fn excerpt(&self, range: Selection, trailing_spaces: bool) -> Excerpt {
        let mut rows = self.screen().history().clone();
        self.screen().grid().iter().for_each(|row| rows.append(row));
        Excerpt {
            rows,
            unread: self.lines_of(range),
            text: SelectedText::new(range, trailing_spaces),
            row: Row::new(self.size().columns),
            bytes: Vec::new(),
        }
    }

    /// The lines of `range` that the terminal still has.
    fn lines_of(&self, range: Selection) -> Range<u64> {
        let lines = self.lines();
        range.start.line.max(lines.start)..lines.end.min(range.end.line.saturating_add(1))
    }

    /// Appends a row's text up to its [line's end](Row::line_end), as UTF-8. History is not
    /// unpacked for this, so it costs little more than a copy.
    pub fn push_row_text(&self, line: u64, out: &mut Vec<u8>) {
        match line.checked_sub(self.screen_top()) {
            _ if !self.lines().contains(&line) => {}
            None => self.screen().history().push_text(line, self.size().columns, out),
            Some(row) => {
                let row = &self.screen().grid()[row as usize];
                let mut text = String::new();
                (0..row.line_end()).for_each(|column| row.push_text(column, &mut text));
                out.extend_from_slice(text.as_bytes());
            }
        }
    }

    /// It follows its text through scrolling and reflow, and ends when that text is overwritten.
    pub fn selection(&self) -> Option<Selection> {
        self.screen().selection()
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
        let text = self.selected_text_after(skipped_lines)?;
        Some(SelectedOnScreen { selection, skipped_lines, text })
    }

    pub(super) fn drop_selection_if_overwritten(&mut self, before: &SelectedOnScreen) {
        if self.selected_text_after(before.skipped_lines).as_ref() != Some(&before.text) {
            self.select(None);
        }
    }
}
