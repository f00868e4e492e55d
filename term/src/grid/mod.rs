//! Where cells live: the rows of the screen, and packed history above them.

mod backlog;
mod content;
mod history;
mod reflow;
mod row;
mod sized;

use std::ops::{Index, IndexMut, Range};

use serde::{Deserialize, Serialize};

pub use content::{Content, MAX_CLUSTER_BYTES};
pub(super) use history::History;
pub(super) use reflow::reflow;
pub(super) use row::append::{Appender, BLOCK};
pub(super) use row::slices::ErasedBy;
pub use row::slices::{MAX_ROW_DEPTH, MAX_ROW_SLICES, Slice};
pub use row::{Row, RowFlags};
pub use sized::{MAX_SIZED_BYTES, SizedCell, Sizing};

use self::row::packed::{Packed, pack};
use crate::Style;
use crate::checkpoint::{RestoreError, Restored, saved};

/// A place in the text that stays true while the screen scrolls.
// Checkpoints hold this type as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Position {
    /// Counts every row that has entered history, and then the rows of the screen.
    pub line: u64,
    pub column: usize,
}

impl Position {
    pub const fn new(line: u64, column: usize) -> Self {
        Self { line, column }
    }
}

/// The rows of one screen. Scrolling reorders `slots` and moves no cell.
#[derive(Debug, Default)]
pub(super) struct Grid {
    rows: Vec<Row>,
    /// Twice as long as `rows`, so that a scroll of the whole screen only moves `top` along it.
    slots: Vec<u16>,
    top: usize,
}

impl Grid {
    pub(super) fn new(columns: usize, rows: usize) -> Self {
        Self::from_rows(vec![Row::new(columns); rows])
    }

    pub(super) fn from_rows(rows: Vec<Row>) -> Self {
        Self { slots: (0..2 * rows.len() as u16).collect(), top: 0, rows }
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    fn order(&mut self, rows: Range<usize>) -> &mut [u16] {
        &mut self.slots[self.top..][rows]
    }

    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = &Row> + ExactSizeIterator {
        self.slots[self.top..][..self.len()].iter().map(|&slot| &self.rows[usize::from(slot)])
    }

    /// Two different rows, the first to write and the second to read.
    pub(super) fn pair(&mut self, target: usize, source: usize) -> Option<[&mut Row; 2]> {
        let slots = [target, source].map(|row| usize::from(self.slots[self.top + row]));
        self.rows.get_disjoint_mut(slots).ok()
    }

    /// Moves `rows` up by one. The row that left at the top is now the last, still uncleared.
    #[inline(always)]
    pub(super) fn rotate_up(&mut self, rows: Range<usize>) -> &mut Row {
        let leaving = self.slots[self.top + rows.start];
        let count = self.len();
        if rows.len() < count {
            self.order(rows.clone()).copy_within(1.., 0);
        } else if self.top < count {
            self.top += 1;
        } else {
            self.slots.copy_within(count + 1.., 0);
            self.top = 0;
        }
        self.slots[self.top + rows.end - 1] = leaving;
        &mut self.rows[usize::from(leaving)]
    }

    /// Moves `rows` down by `count`, with blank rows coming in at the top.
    pub(super) fn scroll_down(&mut self, rows: Range<usize>, count: usize, blank: Style) {
        self.order(rows.clone()).rotate_right(count);
        for row in rows.start..rows.start + count {
            self[row].clear(blank);
        }
    }

    /// Keeps `rows` rows from `first` on, cut or padded to `columns`.
    pub(super) fn crop(&mut self, first: usize, columns: usize, rows: usize) {
        let mut kept: Vec<Row> = self.iter().skip(first).take(rows).cloned().collect();
        for row in kept.iter_mut().filter(|row| row.columns() != columns) {
            row.set_columns(columns);
            row.set_flags(RowFlags::WRAPPED, false);
        }
        kept.resize(rows, Row::new(columns));
        *self = Self::from_rows(kept);
    }

    pub(super) fn save(&self) -> saved::Rows {
        let mut saved = saved::Rows::default();
        for row in self.iter() {
            pack(row, &mut saved.bytes);
            saved.ends.push(saved.bytes.len() as u32);
        }
        saved
    }

    pub(super) fn restore(saved: &saved::Rows, columns: usize) -> Restored<Self> {
        let rows: Option<_> = split(saved).map(|row| row?.restore(columns)).collect();
        rows.map(Self::from_rows).ok_or(RestoreError::Damaged)
    }
}

/// Each row, or `None` for one that is cut short.
fn split(rows: &saved::Rows) -> impl Iterator<Item = Option<Packed<'_>>> {
    let mut start = 0;
    rows.ends.iter().map(move |&end| {
        let row = rows.bytes.get(start..end as usize);
        start = end as usize;
        Packed::with_head(row?)
    })
}

impl Index<usize> for Grid {
    type Output = Row;

    #[inline]
    fn index(&self, row: usize) -> &Row {
        &self.rows[usize::from(self.slots[self.top + row])]
    }
}

impl IndexMut<usize> for Grid {
    #[inline]
    fn index_mut(&mut self, row: usize) -> &mut Row {
        &mut self.rows[usize::from(self.slots[self.top + row])]
    }
}
