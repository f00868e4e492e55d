//! A selected stretch of text.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Position, Row};

// Checkpoints hold this type as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Selection {
    pub start: Position,
    /// Its column is the first that is not selected.
    pub end: Position,
    /// The rectangle between the two corners, not the text from one to the other.
    pub block: bool,
}

impl Selection {
    /// The selected columns of `row`, which is at `line`. Wide characters are taken whole.
    pub fn columns(&self, line: u64, row: &Row) -> Range<usize> {
        if !(self.start.line..=self.end.line).contains(&line) {
            return 0..0;
        }
        let is_tail = |column: usize| row.contents().get(column).is_some_and(|cell| cell.is_tail());
        let start = if self.block || line == self.start.line { self.start.column } else { 0 };
        let end = if self.block || line == self.end.line { self.end.column } else { usize::MAX };
        let end = end.min(row.columns());
        if start >= end {
            return 0..0;
        }
        start - usize::from(is_tail(start))..end + usize::from(is_tail(end))
    }
}
