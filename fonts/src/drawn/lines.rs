//! Underlines, the strike-through and the overline.

use std::f32::consts::TAU;

use tiny_skia::PathBuilder;

use super::{Canvas, SOLID, share};
use crate::image::Image;
use crate::metrics::CellBox;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Line {
    Single,
    Double,
    Curly,
    Dotted,
    Dashed,
    Strike,
    Over,
}

impl Line {
    pub(crate) const COUNT: usize = Self::Over as usize + 1;
}

pub fn line(line: Line, cell_box: &CellBox) -> Image {
    let cell = cell_box.cell;
    let mut canvas = Canvas::new(cell_box);
    let Canvas { width, height, thickness, .. } = canvas;
    let rows = |top: i32| top..top + thickness;
    let under = cell.underline as i32;
    match line {
        Line::Single => canvas.rect(0..width, rows(under), SOLID),
        Line::Strike => canvas.rect(0..width, rows(cell.strike as i32), SOLID),
        Line::Over => canvas.rect(0..width, rows(0), SOLID),
        Line::Double => {
            let top = under.min(height - 3 * thickness);
            canvas.rect(0..width, rows(top), SOLID);
            canvas.rect(0..width, rows(top + 2 * thickness), SOLID);
        }
        Line::Dotted => {
            // A count that divides the cell evenly looks best, but a prime width has none.
            let most = (width / (2 * thickness)).max(1);
            let count = (most / 2 + 1..=most).rfind(|count| width % count == 0).unwrap_or(most);
            for start in (0..count).map(|dot| share(width, dot, count)) {
                canvas.rect(start..start + thickness, rows(under), SOLID);
            }
        }
        Line::Dashed => {
            let gap = (width / 3).max(1).min(width - 1);
            canvas.rect(gap / 2..width - (gap - gap / 2), rows(under), SOLID);
        }
        Line::Curly => curl(&mut canvas, cell.baseline as i32),
    }
    canvas.image
}

/// Draws one period of a wave. The path runs past both edges, so that its ends are cut square.
fn curl(canvas: &mut Canvas, baseline: i32) {
    const STEPS: i32 = 32;
    let depth = (canvas.width * 2 / 5).max(canvas.thickness + 2).min(canvas.height);
    let top = (baseline + 1).min(canvas.height - depth);
    let middle = top as f32 + depth as f32 / 2.0;
    let swing = (depth - canvas.thickness) as f32 / 2.0;
    let mut path = PathBuilder::new();
    for step in -STEPS / 2..=STEPS * 3 / 2 {
        let turn = step as f32 / STEPS as f32;
        let x = turn * canvas.width as f32;
        let y = middle + swing * (turn * TAU).cos();
        if path.is_empty() { path.move_to(x, y) } else { path.line_to(x, y) }
    }
    canvas.stroke(path);
}
