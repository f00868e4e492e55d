//! A pane's text as a screen reader gets it.

use std::ops::Range;

use crate::term::{Attributes, Position, Row, Terminal};

/// Rows in their logical order, each ended by a line feed. Concealed text is blank.
pub struct Reading {
    text: String,
    /// The cell of each character.
    cells: Vec<Position>,
}

impl Reading {
    /// The cursor's row reaches at least to the cursor. Empty rows below it are left out.
    pub fn of(terminal: &Terminal, lines: Range<u64>) -> Self {
        let cursor = terminal.cursor();
        let mut reading = Self { text: String::new(), cells: Vec::new() };
        let mut kept = (0, 0);
        let mut scratch = Row::default();
        for line in lines {
            let row = terminal.row(line, &mut scratch);
            let is_legible = |&column: &usize| {
                let content = row.contents()[column];
                content.has_text()
                    && content.character() != Some(' ')
                    && !row.styles()[column].has(Attributes::HIDDEN)
            };
            let written = (0..row.used()).rfind(is_legible).map_or(0, |last| last + 1);
            let end = if line == cursor.line { written.max(cursor.column) } else { written };
            for column in (0..end).filter(|&column| !row.contents()[column].is_tail()) {
                let start = reading.text.len();
                if is_legible(&column) {
                    row.push_text(column, &mut reading.text)
                } else {
                    reading.text.push(' ')
                }
                reading
                    .cells
                    .extend(reading.text[start..].chars().map(|_| Position::new(line, column)));
            }
            reading.text.push('\n');
            reading.cells.push(Position::new(line, end));
            if written > 0 || line <= cursor.line {
                kept = (reading.text.len(), reading.cells.len());
            }
        }
        reading.text.truncate(kept.0);
        reading.cells.truncate(kept.1);
        reading
    }

    pub fn into_text(self) -> String {
        self.text
    }

    /// How many characters come before a cell.
    pub fn offset_of(&self, cell: Position) -> usize {
        self.cells.partition_point(|&it| it < cell).min(self.cells.len().saturating_sub(1))
    }

    pub fn cell_at(&self, offset: usize) -> Option<Position> {
        self.cells.get(offset).or(self.cells.last()).copied()
    }
}
