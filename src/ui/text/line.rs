//! A line of text as it was printed, across the rows that it wrapped over.

use std::ops::Range;

use crate::term::{Position, Row, RowFlags, Selection, Terminal};

/// The rows, at most `reach` either side of `line`, that make up its line.
pub fn wrapped_rows(terminal: &Terminal, line: u64, reach: u64) -> Range<u64> {
    let wraps = |line: &u64| terminal.row_flags(*line).contains(RowFlags::WRAPPED);
    let before = (line.saturating_sub(reach)..line).rev().take_while(wraps).count() as u64;
    let after = (line..line.saturating_add(reach)).take_while(wraps).count() as u64;
    line - before..line + after + 1
}

/// Text together with the cell of each of its characters.
pub struct TextLine {
    text: String,
    /// The first byte of each cell that has any, in order, and then the end of the text.
    cells: Vec<(usize, Position)>,
}

impl TextLine {
    /// Words and links longer than this many rows either side of the pointer are cut.
    const REACH: u64 = 64;

    pub fn around(terminal: &Terminal, line: u64) -> Self {
        Self::of_rows(terminal, wrapped_rows(terminal, line, Self::REACH))
    }

    pub fn of_rows(terminal: &Terminal, rows: Range<u64>) -> Self {
        let mut text = String::new();
        let mut cells = Vec::new();
        let mut scratch = Row::default();
        let mut end = Position::new(rows.start, 0);
        for line in rows {
            let row = terminal.row(line, &mut scratch);
            for column in (0..row.line_end()).filter(|&column| !row.contents()[column].is_tail()) {
                cells.push((text.len(), Position::new(line, column)));
                row.push_text(column, &mut text);
            }
            end = Position::new(line, row.line_end());
        }
        cells.push((text.len(), end));
        Self { text, cells }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The first byte of the cell at `position`, or `None` past the end of the text.
    pub fn offset_of(&self, position: Position) -> Option<usize> {
        let after = self.cells.partition_point(|&(_, cell)| cell <= position);
        Some(self.cells[after.checked_sub(1)?].0).filter(|&offset| offset < self.text.len())
    }

    /// The cells that hold any of `bytes`.
    pub fn selection(&self, bytes: Range<usize>) -> Selection {
        let first = self.cells.partition_point(|&(offset, _)| offset <= bytes.start) - 1;
        let after = self.cells.partition_point(|&(offset, _)| offset < bytes.end);
        Selection {
            start: self.cells[first].1,
            end: self.cells[after.min(self.cells.len() - 1)].1,
            block: false,
        }
    }
}
