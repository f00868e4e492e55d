//! The pictures among a pane's cells.

use std::ops::{Range, RangeBounds};
use std::rc::Rc;

use rushlight_base::Rect;
use rushlight_fonts::Fonts;

use super::Layer;
use super::painter::Painter;

/// Below this a tile lies under the cells that have a background of their own.
pub(super) const UNDER_BACKGROUNDS: i32 = i32::MIN / 2;

/// Cells of one row that show part of a drawing.
#[derive(Clone, Debug, PartialEq)]
pub struct Tile {
    pub columns: Range<usize>,
    /// Its places count from its own corner.
    pub drawing: Rc<Layer>,
    /// The column and row of the drawing that the first cell shows.
    pub offset: (u32, u32),
    /// Below 0 it lies under the text.
    pub z: i32,
}

impl Tile {
    pub(super) fn digest(&self) -> u64 {
        u64::from(self.offset.1) << 32 | (self.columns.start << 16 | self.columns.end) as u64
    }
}

/// Paints those within `depths`, in a row whose top-left corner is at `x`, `y`.
pub(super) fn paint_tiles(
    painter: &mut Painter<'_>,
    fonts: &mut Fonts,
    (x, y): (u32, u32),
    tiles: &[Tile],
    depths: impl RangeBounds<i32>,
) {
    for tile in tiles.iter().filter(|tile| depths.contains(&tile.z)) {
        let (width, height) = (fonts.metrics().width, fonts.metrics().height);
        let Range { start, end } = tile.columns;
        let cells = Rect::new(x + start as u32 * width, y, (end - start) as u32 * width, height);
        let corner = (tile.offset.0 * width, tile.offset.1 * height);
        tile.drawing.draw(&mut painter.window(cells, corner), fonts);
    }
}

/// The columns that hold every tile that differs.
pub(super) fn changed_columns(old: &[Tile], new: &[Tile]) -> Option<Range<usize>> {
    let same = |&(old, new): &(&Tile, &Tile)| old == new;
    let head = old.iter().zip(new).take_while(same).count();
    let old = &old[head..];
    let new = &new[head..];
    let tail = old.iter().rev().zip(new.iter().rev()).take_while(same).count();
    let changed = old[..old.len() - tail].iter().chain(&new[..new.len() - tail]);
    changed.map(|tile| tile.columns.clone()).reduce(hull)
}

/// The least span that holds both. An empty `first` counts for nothing.
pub(super) fn hull(first: Range<usize>, second: Range<usize>) -> Range<usize> {
    if first.is_empty() { second } else { first.start.min(second.start)..first.end.max(second.end) }
}
