//! Tab stops.

use crate::Dimensions;
use crate::checkpoint::{Restored, ensure, saved};

const SPACING: usize = 8;

#[derive(Debug, Default)]
pub(super) struct TabStops(Vec<bool>);

impl TabStops {
    pub(super) fn new(columns: usize) -> Self {
        let mut stops = Self::default();
        stops.grow(columns);
        stops
    }

    /// New columns get the default stops. Those past a narrowed screen are remembered.
    pub(super) fn grow(&mut self, columns: usize) {
        self.0.extend((self.0.len()..columns).map(|column| column % SPACING == 0));
    }

    pub(super) fn set(&mut self, column: usize, stop: bool) {
        self.0[column] = stop;
    }

    pub(super) fn clear(&mut self) {
        self.0.fill(false);
    }

    /// The `count`th stop after `column`, at most `last`.
    pub(super) fn after(&self, column: usize, count: usize, last: usize) -> usize {
        (column + 1..last).filter(|&stop| self.0[stop]).nth(count - 1).unwrap_or(last)
    }

    /// The `count`th stop before `column`, at least `first`.
    pub(super) fn before(&self, column: usize, count: usize, first: usize) -> usize {
        (first..column).rev().filter(|&stop| self.0[stop]).nth(count - 1).unwrap_or(first)
    }

    pub(super) fn save(&self) -> saved::TabStops {
        let columns = self.0.len();
        saved::TabStops { columns, stops: (0..columns).filter(|&column| self.0[column]).collect() }
    }

    /// For a screen of `columns`.
    pub(super) fn restore(saved: saved::TabStops, columns: usize) -> Restored<Self> {
        ensure((columns..=Dimensions::MAX_CELLS).contains(&saved.columns))?;
        let mut stops = Self(vec![false; saved.columns]);
        for column in saved.stops {
            ensure(column < saved.columns)?;
            stops.set(column, true);
        }
        Ok(stops)
    }
}
