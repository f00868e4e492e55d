//! Tab stops.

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
}
