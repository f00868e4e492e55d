//! Paints COLR glyphs, versions 0 and 1, with tiny-skia.

use skrifa::font::glyph::color::{self, Brush, ColorStop, CompositeMode, Extend, PaintSink};
use skrifa::raw::types::{BoundingBox, Matrix};
use skrifa::{Font, GlyphId, ScalerFont};
use tiny_skia::{
    BlendMode, Color, FillRule, GradientStop, LinearGradient, Mask, Paint, Path, PathBuilder,
    Pixmap, PixmapPaint, Point, RadialGradient, Rect, Shader, SpreadMode, SweepGradient, Transform,
};

use super::outline::trace;
use crate::image::Image;

/// Glyphs are cached for all text colours, so paint "in the text's colour" is a grey that shows on any.
const TEXT_COLOR: [u8; 4] = [0x90, 0x90, 0x90, 0xFF];
/// A shape that reaches further than this many pixels is broken, and is left out.
const MAX_COORDINATE: f32 = 16384.0;

/// Paints a glyph, placed relative to its origin. Returns `None` if it has no colour or extends
/// beyond `reach` pixels.
pub fn paint(font: &Font, glyph: GlyphId, em: f32, reach: f32) -> Option<Image> {
    let glyph = font.color_glyphs().get(glyph)?;
    let extents = glyph.extents().ok()?;
    let scale = em / f32::from(font.units_per_em());
    let [left, top, width, height] =
        [extents.x_bearing, -extents.y_bearing, extents.width.abs(), extents.height.abs()]
            .map(|units| units * scale);
    if ![left, top, width, height].iter().all(|length| length.abs() <= reach) {
        return None;
    }
    // Shapes that abut show a seam unless they are drawn finer than the pixels.
    let zoom = if em <= 64.0 { 2 } else { 1 };
    let columns = width.ceil() as u32;
    let rows = height.ceil() as u32;
    let to_canvas = Transform::from_row(scale, 0.0, 0.0, -scale, -left, -top)
        .post_scale(zoom as f32, zoom as f32);
    let mut painter = Painter {
        outlines: ScalerFont::unhinted(font.clone(), None),
        palette: font.palettes().get(0).map_or(&[], |palette| palette.colors()),
        transform: to_canvas,
        saved_transforms: Vec::new(),
        clips: Vec::new(),
        canvas: Pixmap::new(columns * zoom, rows * zoom)?,
        layers_below: Vec::new(),
    };
    glyph.paint(&mut painter).ok()?;
    let image =
        Image::rgba((columns * zoom) as usize, (rows * zoom) as usize, painter.canvas.take());
    Some(image.resized(columns as usize, rows as usize).at(left.round() as i32, top.round() as i32))
}

struct Painter<'a> {
    outlines: ScalerFont,
    palette: &'a [color::Color],
    transform: Transform,
    saved_transforms: Vec<Transform>,
    clips: Vec<Mask>,
    canvas: Pixmap,
    layers_below: Vec<Pixmap>,
}

impl Painter<'_> {
    fn glyph_path(&self, glyph: GlyphId) -> Option<Path> {
        trace(&self.outlines, glyph, self.transform)?.filter(is_near)
    }

    /// Narrows the clip to `path`. With `None`, everything is clipped away.
    fn push_clip(&mut self, path: Option<Path>) {
        let Some(mut clip) = Mask::new(self.canvas.width(), self.canvas.height()) else { return };
        if let Some(path) = path {
            clip.fill_path(&path, FillRule::Winding, true, Transform::identity());
        }
        for (inner, &outer) in
            clip.data_mut().iter_mut().zip(self.clips.last().map_or(&[][..], Mask::data))
        {
            *inner = (u16::from(*inner) * u16::from(outer) / 255) as u8;
        }
        self.clips.push(clip);
    }

    fn fill_path(&mut self, path: Option<Path>, brush: Brush<'_>, brush_transform: Transform) {
        if let (Some(path), Some(shader)) = (path, self.shader(brush, brush_transform)) {
            let paint = Paint { shader, ..Paint::default() };
            self.canvas.fill_path(
                &path,
                &paint,
                FillRule::Winding,
                Transform::identity(),
                self.clips.last(),
            );
        }
    }

    fn color(&self, index: u16, alpha: f32) -> Color {
        let entry = self.palette.get(usize::from(index));
        let [r, g, b, a] =
            entry.map_or(TEXT_COLOR, |color| [color.red, color.green, color.blue, color.alpha]);
        let mut color = Color::from_rgba8(r, g, b, a);
        color.apply_opacity(alpha);
        color
    }

    fn shader(&self, brush: Brush<'_>, transform: Transform) -> Option<Shader<'static>> {
        let stop = |stop: &ColorStop| {
            GradientStop::new(stop.offset, self.color(stop.palette_index, stop.alpha))
        };
        let stops = |stops: &[ColorStop]| stops.iter().map(stop).collect();
        let point = |point: skrifa::raw::types::Point<f32>| Point::from_xy(point.x, point.y);
        match brush {
            Brush::Solid { palette_index, alpha } => {
                Some(Shader::SolidColor(self.color(palette_index, alpha)))
            }
            Brush::LinearGradient { p0, p1, color_stops, extend } => {
                let stops = stops(color_stops);
                LinearGradient::new(point(p0), point(p1), stops, spread(extend), transform)
            }
            Brush::RadialGradient { c0, r0, c1, r1, color_stops, extend } => {
                let stops = stops(color_stops);
                let [r0, r1] = [r0, r1].map(|radius| radius.max(0.0));
                RadialGradient::new(point(c0), r0, point(c1), r1, stops, spread(extend), transform)
            }
            Brush::SweepGradient { c0, start_angle, end_angle, color_stops, extend } => {
                // The angles run clockwise, which is tiny-skia's direction only where y is down.
                let centre = Point::from_xy(c0.x, -c0.y);
                let y_down = transform.pre_scale(1.0, -1.0);
                let stops = stops(color_stops);
                SweepGradient::new(centre, start_angle, end_angle, stops, spread(extend), y_down)
            }
        }
    }

    fn transformed(&self, by: Matrix<f32>) -> Transform {
        self.transform.pre_concat(Transform::from_row(by.xx, by.yx, by.xy, by.yy, by.dx, by.dy))
    }
}

impl PaintSink for Painter<'_> {
    fn push_transform(&mut self, transform: Matrix<f32>) {
        self.saved_transforms.push(self.transform);
        self.transform = self.transformed(transform);
    }

    fn pop_transform(&mut self) {
        self.transform = self.saved_transforms.pop().unwrap_or(self.transform);
    }

    fn push_clip_glyph(&mut self, glyph: GlyphId) {
        self.push_clip(self.glyph_path(glyph));
    }

    fn push_clip_box(&mut self, area: BoundingBox<f32>) {
        let area = Rect::from_ltrb(area.x_min, area.y_min, area.x_max, area.y_max);
        self.push_clip(
            area.and_then(|area| PathBuilder::from_rect(area).transform(self.transform))
                .filter(is_near),
        );
    }

    fn pop_clip(&mut self) {
        self.clips.pop();
    }

    fn fill(&mut self, brush: Brush<'_>) {
        let all =
            Rect::from_xywh(0.0, 0.0, self.canvas.width() as f32, self.canvas.height() as f32);
        self.fill_path(all.map(PathBuilder::from_rect), brush, self.transform);
    }

    fn fill_glyph(
        &mut self,
        glyph: GlyphId,
        brush_transform: Option<Matrix<f32>>,
        brush: Brush<'_>,
    ) {
        let brush_transform = brush_transform.map_or(self.transform, |by| self.transformed(by));
        self.fill_path(self.glyph_path(glyph), brush, brush_transform);
    }

    fn push_layer(&mut self, _: CompositeMode) {
        self.layers_below.push(self.canvas.clone());
        self.canvas.fill(Color::TRANSPARENT);
    }

    fn pop_layer_with_mode(&mut self, mode: CompositeMode) {
        let Some(below) = self.layers_below.pop() else { return };
        let layer = std::mem::replace(&mut self.canvas, below);
        let paint = PixmapPaint { blend_mode: blend(mode), ..PixmapPaint::default() };
        self.canvas.draw_pixmap(0, 0, layer.as_ref(), &paint, Transform::identity(), None);
    }
}

fn is_near(path: &Path) -> bool {
    path.points().iter().all(|point| point.x.abs().max(point.y.abs()) <= MAX_COORDINATE)
}

fn spread(extend: Extend) -> SpreadMode {
    match extend {
        Extend::Repeat => SpreadMode::Repeat,
        Extend::Reflect => SpreadMode::Reflect,
        _ => SpreadMode::Pad,
    }
}

fn blend(mode: CompositeMode) -> BlendMode {
    match mode {
        CompositeMode::Clear => BlendMode::Clear,
        CompositeMode::Src => BlendMode::Source,
        CompositeMode::Dest => BlendMode::Destination,
        CompositeMode::DestOver => BlendMode::DestinationOver,
        CompositeMode::SrcIn => BlendMode::SourceIn,
        CompositeMode::DestIn => BlendMode::DestinationIn,
        CompositeMode::SrcOut => BlendMode::SourceOut,
        CompositeMode::DestOut => BlendMode::DestinationOut,
        CompositeMode::SrcAtop => BlendMode::SourceAtop,
        CompositeMode::DestAtop => BlendMode::DestinationAtop,
        CompositeMode::Xor => BlendMode::Xor,
        CompositeMode::Plus => BlendMode::Plus,
        CompositeMode::Screen => BlendMode::Screen,
        CompositeMode::Overlay => BlendMode::Overlay,
        CompositeMode::Darken => BlendMode::Darken,
        CompositeMode::Lighten => BlendMode::Lighten,
        CompositeMode::ColorDodge => BlendMode::ColorDodge,
        CompositeMode::ColorBurn => BlendMode::ColorBurn,
        CompositeMode::HardLight => BlendMode::HardLight,
        CompositeMode::SoftLight => BlendMode::SoftLight,
        CompositeMode::Difference => BlendMode::Difference,
        CompositeMode::Exclusion => BlendMode::Exclusion,
        CompositeMode::Multiply => BlendMode::Multiply,
        CompositeMode::HslHue => BlendMode::Hue,
        CompositeMode::HslSaturation => BlendMode::Saturation,
        CompositeMode::HslColor => BlendMode::Color,
        CompositeMode::HslLuminosity => BlendMode::Luminosity,
        _ => BlendMode::SourceOver,
    }
}
