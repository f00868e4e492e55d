//! Outlines to coverage, by exact area. tiny-skia's 16 samples a pixel make the stems of small text uneven.

use ab_glyph_rasterizer::{Rasterizer, point};
use tiny_skia::{Path, PathSegment, Point};

use crate::image::Image;

/// How far, in pixels, the lines that replace a curve may stray from it.
const TOLERANCE: f32 = 0.02;
const MAX_LINES_PER_CURVE: f32 = 64.0;

pub fn fill(path: &Path) -> Option<Image> {
    // The rasterizer does not clip, so the ink gets a margin.
    let area = path.compute_tight_bounds()?.outset(0.5, 0.5)?.round_out()?;
    let width = area.width() as usize;
    let height = area.height() as usize;
    let mut rasterizer = Rasterizer::new(width, height);
    let inside = |at: Point| point(at.x - area.x() as f32, at.y - area.y() as f32);
    let mut curve = |controls: &[Point]| {
        let bend = |three: &[Point]| (three[0] - three[1]).distance(three[1] - three[2]);
        let bend = controls.windows(3).map(bend).sum::<f32>();
        let lines = (bend / (2.0 * TOLERANCE)).sqrt().ceil().clamp(1.0, MAX_LINES_PER_CURVE);
        let mut from = controls[0];
        for line in 1..lines as u32 {
            let to = along(controls, line as f32 / lines);
            rasterizer.draw_line(inside(from), inside(to));
            from = to;
        }
        let end = controls[controls.len() - 1];
        rasterizer.draw_line(inside(from), inside(end));
        end
    };
    let mut start = Point::zero();
    let mut pen = Point::zero();
    for segment in path.segments() {
        pen = match segment {
            PathSegment::MoveTo(to) => {
                start = to;
                to
            }
            PathSegment::LineTo(to) => curve(&[pen, to]),
            PathSegment::QuadTo(by, to) => curve(&[pen, by, to]),
            PathSegment::CubicTo(by, and, to) => curve(&[pen, by, and, to]),
            PathSegment::Close => curve(&[pen, start]),
        };
    }
    let mut data = vec![0; width * height];
    rasterizer.for_each_pixel(|index, coverage| data[index] = (coverage * 255.0 + 0.5) as u8);
    Some(Image::mask(width, height, data).at(area.x(), area.y()))
}

/// The point at `t` of a Bézier curve with up to four control points.
fn along(controls: &[Point], t: f32) -> Point {
    let mut points = [Point::zero(); 4];
    points[..controls.len()].copy_from_slice(controls);
    for count in (1..controls.len()).rev() {
        for index in 0..count {
            let from = points[index];
            let to = points[index + 1];
            points[index] =
                Point::from_xy(from.x + (to.x - from.x) * t, from.y + (to.y - from.y) * t);
        }
    }
    points[0]
}
