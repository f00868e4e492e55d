//! Finding rows that have only moved since the last frame.
//!
//! Comparing frames, rather than recording scrolls as they happen, costs nothing per byte of
//! output and also catches history being viewed and programs that scroll by repainting.

use std::ops::Range;

/// Rows `to..` of the new frame are best made from rows `from` of the old.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Scroll {
    pub(super) from: Range<usize>,
    pub(super) to: usize,
}

/// Looks among digests of the rows. A false match costs time, never a wrong picture.
pub(super) fn find_scroll(old: &[u64], new: &[u64]) -> Option<Scroll> {
    let rows = new.len();
    let changed = || (0..rows).filter(|&row| old[row] != new[row]);
    let mut votes = vec![0_usize; 2 * rows];
    for row in changed() {
        for source in (0..rows).filter(|&source| old[source] == new[row]) {
            votes[rows + source - row] += 1;
        }
    }
    let best = (0..2 * rows).max_by_key(|&index| votes[index])?;
    let source = |row: usize| (row + best).checked_sub(rows);
    let mut moved =
        changed().filter(|&row| source(row).and_then(|at| old.get(at)) == Some(&new[row]));
    let first = moved.next()?;
    let last = moved.next_back()?;
    // Moving a row costs about half of painting one.
    (2 * votes[best] > last - first)
        .then_some(Scroll { from: source(first)?..source(last)? + 1, to: first })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_moves_in_both_directions_and_within_a_region() {
        let old = [1, 2, 3, 4, 5, 6];
        assert_eq!(find_scroll(&old, &[3, 4, 5, 6, 7, 8]), Some(Scroll { from: 2..6, to: 0 }));
        assert_eq!(find_scroll(&old, &[1, 9, 2, 3, 4, 6]), Some(Scroll { from: 1..4, to: 2 }));
    }

    #[test]
    fn an_edit_or_a_new_page_is_no_scroll() {
        let old = [1, 2, 3, 4, 5, 6];
        assert_eq!(find_scroll(&old, &old), None);
        assert_eq!(find_scroll(&old, &[1, 2, 9, 4, 5, 6]), None);
        assert_eq!(find_scroll(&old, &[7, 8, 9, 10, 11, 12]), None);
    }
}
