//! The older part of a long history, while it waits to be wrapped to a new width.

use std::collections::VecDeque;

use super::History;
use super::reflow::rewrap_into;

/// A history with more than twice these rows keeps its older ones waiting.
pub(super) const RECENT_ROWS: u64 = 8192;

/// It comes straight before the first line of the history that holds it.
#[derive(Clone, Debug, Default)]
pub(super) struct Backlog {
    /// The oldest rows, which have the new width already.
    done: History,
    columns: usize,
    /// The rest from the oldest on, each part with the width that it still has. Every part is
    /// whole lines.
    waiting: VecDeque<(History, usize)>,
}

impl Backlog {
    /// Adds rows that are newer than all that it has.
    pub(super) fn push(&mut self, rows: History, columns: usize) {
        self.waiting.push_back((rows, columns));
    }

    /// Starts over, for another width.
    pub(super) fn set_columns(&mut self, columns: usize) {
        let done = std::mem::take(&mut self.done);
        if done.end() > done.first() {
            self.waiting.push_front((done, self.columns));
        }
        self.columns = columns;
    }

    /// More than the rows that it can come to, since each row takes at least one cell.
    pub(super) fn most_rows(&self) -> u64 {
        let cells =
            |(part, columns): &(History, usize)| (part.end() - part.first()) * *columns as u64;
        self.waiting.iter().map(cells).sum()
    }

    pub(super) fn bytes(&self) -> usize {
        self.done.bytes() + self.waiting.iter().map(|(part, _)| part.bytes()).sum::<usize>()
    }

    /// Wraps about this many rows. After the last, it returns them all.
    pub(super) fn advance(&mut self, rows: u64) -> Option<History> {
        if let Some((part, columns)) = self.waiting.front_mut() {
            let until = part.first().saturating_add(rows);
            let done = std::mem::take(&mut self.done);
            self.done = rewrap_into(done, self.columns, part, *columns, until, &mut []);
            self.waiting.pop_front_if(|(part, _)| part.first() == part.end());
        }
        self.waiting.is_empty().then(|| std::mem::take(&mut self.done))
    }
}
