//! Powerline separators, U+E0B0 to U+E0BF.

use tiny_skia::PathBuilder;

use super::{Canvas, SOLID};

/// Draws a separator with its flat side on the left, and mirrors it if need be. Each solid shape is
/// followed in Unicode by its thin outline.
pub fn draw(canvas: &mut Canvas, ch: char) {
    let index = ch as u32 - 0xE0B0;
    let thin = index & 1 == 1;
    let mirrored = index & 2 == 2;
    let shape = index / 4;
    let width = canvas.width as f32;
    let height = canvas.height as f32;
    let inset = if thin { canvas.thickness as f32 / 2.0 } else { 0.0 };
    let tip = width - inset;
    let middle = height / 2.0;
    let mut path = PathBuilder::new();
    match (shape, thin) {
        (0, _) => {
            path.move_to(0.0, 0.0);
            path.line_to(tip, middle);
            path.line_to(0.0, height);
        }
        (1, _) => {
            // How far along their tangents the control points of a quarter ellipse lie.
            let pull_x = 0.552 * tip;
            let pull_y = 0.552 * (middle - inset);
            path.move_to(0.0, inset);
            path.cubic_to(pull_x, inset, tip, middle - pull_y, tip, middle);
            path.cubic_to(tip, middle + pull_y, pull_x, height - inset, 0.0, height - inset);
        }
        (2, true) => canvas.diagonal((0.0, 0.0), (1.0, 1.0)),
        (_, true) => canvas.diagonal((0.0, 1.0), (1.0, 0.0)),
        _ => {
            path.move_to(0.0, 0.0);
            path.line_to(width, if shape == 2 { height } else { 0.0 });
            path.line_to(0.0, height);
        }
    }
    if thin {
        canvas.stroke(path);
    } else {
        canvas.fill(path.finish());
        // The flat side continues the neighbour's background, so no row of it may be faint.
        canvas.rect(0..1, 1..canvas.height - 1, SOLID);
    }
    if mirrored {
        canvas.image.mirror();
    }
}
