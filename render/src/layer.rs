//! The interface's drawing: shapes laid over the panes.

use std::rc::Rc;

use rushlight_base::{Rect, Rgb};
use rushlight_fonts::{FaceStyle, Fonts};
use tiny_skia::{FillRule, LineCap, LineJoin, Path, PathBuilder, Pixmap, Stroke, Transform};

use super::painter::Painter;
use super::pixels::{self, Ink};
use super::text::shown_clusters;
use super::{Image, Plate, Sprite};

/// Shapes that are drawn together, clipped to `bounds`. A layer is drawn again only when it
/// differs from the last frame's or something under it changed.
#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    pub bounds: Rect,
    pub shapes: Vec<Shape>,
    pub annotations: Vec<Annotation>,
}

/// Places count from the surface's corner, not the layer's.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Fill {
        rect: Rect,
        radius: u32,
        paint: Paint,
    },
    /// A line along the inside of the rectangle's edge.
    Outline {
        rect: Rect,
        radius: u32,
        width: u32,
        paint: Paint,
    },
    Polyline {
        points: Vec<(f32, f32)>,
        width: f32,
        paint: Paint,
    },
    /// One line in the terminal's font, from the top-left corner of its first cell. `over` is the
    /// colour behind it, which decides its weight.
    Text {
        x: u32,
        y: u32,
        text: String,
        color: Rgb,
        over: Rgb,
        bold: bool,
    },
    Image {
        x: u32,
        y: u32,
        image: Rc<Image>,
    },
    Picture(Sprite),
    Plate(Plate),
}

/// What a part of a layer is, for screen readers. It is not drawn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Annotation {
    pub area: Rect,
    pub kind: AnnotationKind,
    /// Without one, the text that is drawn in the area names it.
    pub name: Option<String>,
    /// It is the chosen one among its kind.
    pub is_current: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AnnotationKind {
    /// Something that has come up by itself, and is to be read out.
    Notice,
    Tab,
    Item {
        is_enabled: bool,
    },
    Switch {
        is_on: bool,
    },
    Button,
    /// The caret counts bytes.
    Field {
        text: String,
        caret: usize,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Paint {
    pub color: Rgb,
    pub alpha: u8,
}

impl From<Rgb> for Paint {
    fn from(color: Rgb) -> Self {
        Self { color, alpha: u8::MAX }
    }
}

impl Paint {
    fn premultiplied(self) -> u32 {
        pixels::mix(pixels::opaque(self.color), 0, self.alpha.into())
    }
}

impl Layer {
    pub const fn new(bounds: Rect) -> Self {
        Self { bounds, shapes: Vec::new(), annotations: Vec::new() }
    }

    pub fn annotate(
        &mut self,
        area: Rect,
        kind: AnnotationKind,
        is_current: bool,
    ) -> &mut Annotation {
        self.annotations.push_mut(Annotation { area, kind, name: None, is_current })
    }

    pub fn fill(&mut self, rect: Rect, radius: u32, paint: impl Into<Paint>) {
        self.shapes.push(Shape::Fill { rect, radius, paint: paint.into() });
    }

    pub fn outline(&mut self, rect: Rect, radius: u32, width: u32, paint: impl Into<Paint>) {
        self.shapes.push(Shape::Outline { rect, radius, width, paint: paint.into() });
    }

    pub(super) fn draw(&self, painter: &mut Painter<'_>, fonts: &mut Fonts) {
        let painter = &mut painter.clipped(self.bounds);
        for shape in &self.shapes {
            match *shape {
                Shape::Fill { rect, radius, paint } => draw_box(painter, rect, radius, None, paint),
                Shape::Outline { rect, radius, width, paint } => {
                    draw_box(painter, rect, radius, Some(width), paint);
                }
                Shape::Polyline { ref points, width, paint } => {
                    draw_polyline(painter, points, width, paint);
                }
                Shape::Text { mut x, y, ref text, color, over, bold } => {
                    let ink = Ink::new(color.to_hex(), over.to_hex());
                    let style = FaceStyle { bold, italic: false };
                    let cell_width = fonts.metrics().width;
                    for (cluster, cells) in shown_clusters(text) {
                        let mut characters = cluster.chars();
                        let glyph = match (characters.next(), characters.next()) {
                            (Some(only), None) => fonts.glyph(only, style, cells as u8),
                            _ => fonts.cluster(&cluster, style, cells as u8),
                        };
                        painter.glyph(x, y, glyph, ink);
                        x += cells as u32 * cell_width;
                    }
                }
                Shape::Picture(ref sprite) => sprite.draw(painter),
                Shape::Plate(ref plate) => plate.draw(painter),
                Shape::Image { x, y, ref image } => {
                    painter.image(Rect { x, y, ..image.size.bounds() }, &image.pixels);
                }
            }
        }
    }
}

/// Only the corners need a rasterizer, so a panel costs little more than a plain fill.
fn draw_box(painter: &mut Painter<'_>, rect: Rect, radius: u32, line: Option<u32>, paint: Paint) {
    let half = rect.width.min(rect.height) / 2;
    let radius = radius.min(half);
    let line = line.map(|width| width.min(half));
    let corner = radius.max(line.unwrap_or(0));
    let across = rect.width - 2 * corner;
    let down = rect.height - 2 * corner;
    let edge = line.unwrap_or(corner);
    let color = paint.premultiplied();
    painter.tint(Rect::new(rect.x + corner, rect.y, across, edge), color);
    painter.tint(Rect::new(rect.x + corner, rect.bottom() - edge, across, edge), color);
    if line.is_some() {
        painter.tint(Rect::new(rect.x, rect.y + corner, edge, down), color);
        painter.tint(Rect::new(rect.right() - edge, rect.y + corner, edge, down), color);
    } else {
        painter.tint(Rect::new(rect.x, rect.y + corner, rect.width, down), color);
    }

    let Some(mut quarter) = Pixmap::new(corner, corner) else { return };
    let mut path = PathBuilder::new();
    let centre = corner as f32;
    path.push_circle(centre, centre, if radius > 0 { centre } else { 2.0 * centre });
    if let Some(width) = line.filter(|&width| width < corner) {
        path.push_circle(centre, centre, centre - width as f32);
    }
    let Some(path) = path.finish() else { return };
    let ink = tiny_skia::Paint::default();
    quarter.fill_path(&path, &ink, FillRule::EvenOdd, Transform::identity(), None);
    let last = corner as usize - 1;
    for (left, right) in [(rect.x, false), (rect.right() - corner, true)] {
        for (top, bottom) in [(rect.y, false), (rect.bottom() - corner, true)] {
            painter.map(Rect::new(left, top, corner, corner), |x, y, under| {
                let x = if right { last - x } else { x };
                let y = if bottom { last - y } else { y };
                cover(color, &quarter, x, y, under)
            });
        }
    }
}

fn draw_polyline(painter: &mut Painter<'_>, points: &[(f32, f32)], width: f32, paint: Paint) {
    let stroke =
        Stroke { width, line_cap: LineCap::Round, line_join: LineJoin::Round, ..Stroke::default() };
    let Some(shape) = polyline_path(points).and_then(|path| path.stroke(&stroke, 1.0)) else {
        return;
    };
    let Some(bounds) = shape.bounds().round_out() else { return };
    let [left, top] = [bounds.x(), bounds.y()].map(|edge| edge.max(0) as u32);
    let rect = Rect::new(left, top, bounds.width(), bounds.height());
    let Some(mut coverage) = Pixmap::new(rect.width, rect.height) else { return };
    let to_corner = Transform::from_translate(-(rect.x as f32), -(rect.y as f32));
    coverage.fill_path(&shape, &tiny_skia::Paint::default(), FillRule::Winding, to_corner, None);
    let color = paint.premultiplied();
    painter.map(rect, |x, y, under| cover(color, &coverage, x, y, under));
}

fn polyline_path(points: &[(f32, f32)]) -> Option<Path> {
    let (&(x, y), rest) = points.split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(x, y);
    rest.iter().for_each(|&(x, y)| path.line_to(x, y));
    path.finish()
}

/// Lays `color` over `under` as far as `coverage` has alpha at that place.
fn cover(color: u32, coverage: &Pixmap, x: usize, y: usize, under: u32) -> u32 {
    let alpha = coverage.pixel(x as u32, y as u32).map_or(0, |pixel| pixel.alpha());
    pixels::over(pixels::mix(color, 0, alpha.into()), under)
}
