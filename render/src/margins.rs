//! Carrying the backgrounds of a pane's outermost cells on to its edges.

use rushlight_base::Rect;
use rushlight_term::{Row, Terminal};

use super::resolve::Resolver;

/// The parts of `area` around `grid` that get a colour.
pub(super) fn colored_margins(
    terminal: &Terminal,
    resolver: &mut Resolver<'_>,
    area: Rect,
    grid: Rect,
) -> Vec<(Rect, u32)> {
    let mut parts: Vec<(Rect, u32)> = Vec::new();
    if !area.contains(grid) {
        return parts;
    }
    let size = terminal.size();
    let (cell_width, cell_height) =
        (grid.width / size.columns as u32, grid.height / size.rows as u32);
    let mut scratch = Row::default();
    let mut sides = [Vec::new(), Vec::new()];
    for (index, line) in terminal.view().enumerate() {
        let row = terminal.row(line, &mut scratch);
        let ends = [row.styles()[0], row.styles()[row.visible_columns() - 1]];
        for (side, style) in sides.iter_mut().zip(ends) {
            side.push(resolver.own_background(style));
        }
        let above = (index == 0).then_some(area.y..grid.y);
        let below = (index + 1 == size.rows).then_some(grid.bottom()..area.bottom());
        for band in above.into_iter().chain(below) {
            let colors: Vec<_> =
                row.styles().iter().map(|&style| resolver.own_background(style)).collect();
            for (run, color) in runs(&colors) {
                let left = if run.start == 0 { area.x } else { grid.x + run.start * cell_width };
                let is_last = run.end as usize == size.columns;
                let right = if is_last { area.right() } else { grid.x + run.end * cell_width };
                parts.push((Rect::new(left, band.start, right - left, band.len() as u32), color));
            }
        }
    }
    for (colors, band) in sides.iter().zip([area.x..grid.x, grid.right()..area.right()]) {
        for (run, color) in runs(colors) {
            let (y, height) = (grid.y + run.start * cell_height, run.len() as u32 * cell_height);
            parts.push((Rect::new(band.start, y, band.len() as u32, height), color));
        }
    }
    parts.retain(|(rect, _)| !rect.is_empty());
    parts
}

/// Each stretch of one colour.
fn runs(colors: &[Option<u32>]) -> impl Iterator<Item = (std::ops::Range<u32>, u32)> {
    let mut end = 0;
    colors.chunk_by(|a, b| a == b).filter_map(move |run| {
        let start = end;
        end += run.len() as u32;
        Some((start..end, run[0]?))
    })
}
