//! kitty's relative placements, which lie on no row and follow another placement.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Placement, Placements};
use crate::grid::ErasedBy;
use crate::{Row, Slice, Terminal};

/// The line and the column of a placement's first cell.
type Corner = (i64, i64);

/// Adds them to `rows`, which hold the other pictures of each row in view.
pub(super) fn add_to_view<'a>(terminal: &'a Terminal, rows: &mut [Vec<(Slice, &'a Placement)>]) {
    let placements = terminal.graphics().placements();
    let view = terminal.view();
    // A parent may be out of view while its child is not.
    let reach = view.end - view.start;
    let corners = corners(terminal, view.start.saturating_sub(reach)..view.end + reach);
    for (key, placement) in placements.anchored() {
        let Some((top, left)) = corner_of(key, placements, &corners) else { continue };
        let columns = left.max(0)..(left + i64::from(placement.columns));
        let columns = columns.start..columns.end.min(terminal.size().columns as i64);
        for (line, row) in (view.start as i64..).zip(&mut *rows) {
            if !columns.is_empty() && (0..placement.rows.into()).contains(&(line - top)) {
                let slice = Slice {
                    key,
                    column: columns.start as u16,
                    width: (columns.end - columns.start) as u16,
                    offset: ((columns.start - left) as u16, (line - top) as u16),
                    erased_by: ErasedBy::Nothing,
                };
                row.push((slice, placement));
            }
        }
    }
    for row in rows {
        row.sort_by_key(|(slice, _)| placements.stacking(slice.key));
    }
}

/// Of the placements that show on these lines. For placeholders it is that of all their cells.
fn corners(terminal: &Terminal, lines: Range<u64>) -> BTreeMap<u32, Corner> {
    let placements = terminal.graphics().placements();
    let mut corners = BTreeMap::new();
    let mut scratch = Row::default();
    for line in lines.filter(|line| terminal.lines().contains(line)) {
        for (slice, _) in terminal.pictures_on(terminal.row(line, &mut scratch)) {
            let is_virtual = placements.name(slice.key).is_some_and(|name| name.is_virtual);
            let (x, y) = if is_virtual { (0, 0) } else { slice.offset };
            let corner = (line as i64 - i64::from(y), i64::from(slice.column) - i64::from(x));
            let (top, left) = corners.entry(slice.key).or_insert(corner);
            *top = corner.0.min(*top);
            *left = corner.1.min(*left);
        }
    }
    corners
}

fn corner_of(key: u32, placements: &Placements, corners: &BTreeMap<u32, Corner>) -> Option<Corner> {
    let (mut root, mut down, mut right) = (key, 0, 0);
    for (parent, offset) in placements.ancestors(key) {
        root = parent;
        right += i64::from(offset.0);
        down += i64::from(offset.1);
    }
    corners.get(&root).map(|(top, left)| (top + down, left + right))
}
