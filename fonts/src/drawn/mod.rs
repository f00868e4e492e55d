//! Glyphs that must meet their neighbours exactly, so they are drawn for the cell and not taken from a font.

mod blocks;
mod boxes;
mod lines;
mod powerline;

use std::ops::Range;

use tiny_skia::{FillRule, Mask, Path, PathBuilder, Stroke, Transform};

use crate::image::Image;
use crate::metrics::{CellBox, CellMetrics};
pub use lines::{Line, line};

/// Draws `ch` if it is one of our own shapes. Returns `None` if it is left to the fonts.
pub fn character(ch: char, cell_box: &CellBox) -> Option<Image> {
    let draw = match ch {
        '\u{2500}'..='\u{257F}' => boxes::draw,
        '\u{23BA}'..='\u{23BD}' => boxes::scan_line,
        '\u{2580}'..='\u{259F}' => blocks::block,
        '\u{2800}'..='\u{28FF}' => blocks::braille,
        '\u{1FB00}'..='\u{1FB3B}' => blocks::sextant,
        _ if blocks::octant_tiles(ch).is_some() => blocks::octant,
        '\u{E0B0}'..='\u{E0BF}' => powerline::draw,
        _ => return None,
    };
    let mut canvas = Canvas::new(cell_box);
    draw(&mut canvas, ch);
    Some(canvas.image)
}

/// The box that stands for a character that no font has.
pub fn missing(cell_box: &CellBox) -> Image {
    let mut canvas = Canvas::new(cell_box);
    let margin = cell_box.cell.width as i32 / 6;
    let edge = canvas.thickness;
    let right = canvas.width - margin;
    let top = canvas.height / 6;
    let bottom = canvas.height - canvas.height / 6;
    canvas.rect(margin..right, top..bottom, SOLID);
    canvas.rect(margin + edge..right - edge, top + edge..bottom - edge, 0);
    canvas.image
}

const SOLID: u8 = 255;

/// Coverage for whole cells. Whatever falls outside them is clipped.
struct Canvas {
    width: i32,
    height: i32,
    /// The thickness of a light line, in pixels.
    thickness: i32,
    image: Image,
}

impl Canvas {
    fn new(cell_box: &CellBox) -> Self {
        let width = cell_box.width();
        let CellMetrics { height, thickness, .. } = cell_box.cell;
        let image =
            Image::mask(width as usize, height as usize, vec![0; (width * height) as usize]);
        Self { width: width as i32, height: height as i32, thickness: thickness as i32, image }
    }

    fn rect(&mut self, columns: Range<i32>, rows: Range<i32>, coverage: u8) {
        self.image.fill(columns, rows, coverage);
    }

    fn fill(&mut self, path: Option<Path>) {
        // tiny-skia takes only 16 samples a pixel, so small shapes are drawn larger and reduced.
        let zoom = if self.height <= 64 { 4 } else { 1 };
        let width = self.width as usize;
        let height = self.height as usize;
        let Some(path) = path else { return };
        let Some(mut shape) = Mask::new((width * zoom) as u32, (height * zoom) as u32) else {
            return;
        };
        let enlarged = Transform::from_scale(zoom as f32, zoom as f32);
        shape.fill_path(&path, FillRule::Winding, true, enlarged);
        let shape = Image::mask(width * zoom, height * zoom, shape.take()).resized(width, height);
        self.image = std::mem::take(&mut self.image).overlaid(shape);
    }

    fn stroke(&mut self, path: PathBuilder) {
        let stroke = Stroke { width: self.thickness as f32, ..Stroke::default() };
        self.fill(path.finish().and_then(|path| path.stroke(&stroke, 4.0)));
    }

    /// A line between two corners, given as fractions of the canvas, that runs on into the next cells.
    fn diagonal(&mut self, from: (f32, f32), to: (f32, f32)) {
        let width = self.width as f32;
        let height = self.height as f32;
        let mut path = PathBuilder::new();
        path.move_to((2.0 * from.0 - to.0) * width, (2.0 * from.1 - to.1) * height);
        path.line_to((2.0 * to.0 - from.0) * width, (2.0 * to.1 - from.1) * height);
        self.stroke(path);
    }
}

/// The fraction `parts / whole` of `length`, rounded to the nearest pixel.
fn share(length: i32, parts: i32, whole: i32) -> i32 {
    (2 * length * parts + whole) / (2 * whole)
}
