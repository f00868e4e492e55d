//! Outlines to coverage: hinting, synthetic styles, and fitting to the cell.

use skrifa::font::Blob;
use skrifa::{
    DrawMemory, Font, GlyphId, HintOptions, OutlineSource, PathSink, RasterTarget, ScalerFont,
};
use tiny_skia::{Path, PathBuilder, PathSegment, Point, Rect, Transform};

use super::shape::Run;
use crate::face::Request;
use crate::image::Image;
use crate::metrics::Room;
use crate::{FaceStyle, raster};

/// fontdue flattens every glyph when it loads, so skrifa draws fonts larger than this unhinted.
const MAX_EAGER_GLYPHS: u32 = 8192;
/// An outline that reaches further than this many ems is broken, and its character falls back.
const MAX_REACH_EMS: f32 = 128.0;
/// The slant of synthetic italics: about 12 degrees.
const SLANT: f32 = 0.21;
/// How far a letter is flattened to make room for its accents before only the accents give way.
const MIN_SQUASH: f32 = 0.8;

pub struct Outliner {
    font: Font,
    /// For one em size, with or without hinting.
    scaler: Option<(f32, bool, ScalerFont)>,
    /// The file and the font in it, until fontdue turns out not to read them.
    eager_source: Option<(Blob, u32)>,
    /// For one em size.
    eager: Option<(f32, fontdue::Font)>,
}

impl Outliner {
    pub fn new(font: Font, file: Option<(Blob, u32)>) -> Self {
        let eager_source = file.filter(|_| font.num_glyphs() <= MAX_EAGER_GLYPHS);
        Self { font, scaler: None, eager_source, eager: None }
    }

    pub fn draw(&mut self, run: &Run, request: &Request, synthetic: FaceStyle) -> Option<Image> {
        let room = &request.room;
        let scale = room.em / f32::from(self.font.units_per_em());
        let mut path = PathBuilder::new();
        let scaler = self.scaler(room.em, request.hinting);
        for placed in &run.glyphs {
            // Whole rows, or a hinted mark would blur.
            let place = Transform::from_row(
                1.0,
                0.0,
                0.0,
                -1.0,
                placed.x * scale,
                -(placed.y * scale).round(),
            );
            trace(scaler, placed.glyph, place, &mut path)?;
        }
        let Some(path) = path.finish() else { return Some(Image::default()) };
        let reach = path.bounds();
        if [reach.left(), reach.top(), reach.right(), reach.bottom()]
            .iter()
            .any(|edge| edge.abs() > MAX_REACH_EMS * room.em)
        {
            return None;
        }
        let path = styled(path, synthetic, room.em)?;
        let ink = path.compute_tight_bounds()?;
        let place = placement(ink, run.advance * scale, request);
        let as_designed = request.main && place.is_translate() && synthetic == FaceStyle::default();
        if let ([only], true, false) = (&run.glyphs[..], as_designed, request.hinting)
            && let Some(image) = self.draw_eagerly(only.glyph, room)
        {
            return Some(image.moved(place.tx as i32, 0));
        }
        let mut path = path.transform(place)?;
        if is_letter(request) {
            path = squashed(path, room)?;
        }
        let ink = path.compute_tight_bounds()?;
        // Rounding errors must not add a row of all but invisible ink.
        let (left, top) = ((ink.left() + 0.02).floor(), (ink.top() + 0.02).floor());
        let (width, height) =
            ((ink.right() - 0.02).ceil() - left, (ink.bottom() - 0.02).ceil() - top);
        let image = raster::fill(&path, left as i32, top as i32, width as usize, height as usize);
        Some(image.moved(0, room.cell.baseline as i32))
    }

    fn scaler(&mut self, em: f32, hinting: bool) -> &ScalerFont {
        self.scaler.take_if(|made| (made.0, made.1) != (em, hinting));
        let make = || {
            let unhinted = ScalerFont::unhinted(self.font.clone(), Some(em));
            // PostScript hints are vertical only. TrueType's also move stems sideways, so the autohinter stands in.
            let options = match unhinted.outline_source() {
                _ if !hinting => return unhinted,
                Some(OutlineSource::Glyf) => HintOptions::auto(),
                _ => HintOptions::interpreter(),
            };
            ScalerFont::hinted(self.font.clone(), em, options.with_target(RasterTarget::Light))
        };
        &self.scaler.get_or_insert_with(|| (em, hinting, make())).2
    }

    /// The glyph as fontdue draws it, if that needs no fitting.
    fn draw_eagerly(&mut self, glyph: GlyphId, room: &Room) -> Option<Image> {
        if self.eager.as_ref().is_none_or(|(em, _)| *em < room.em) {
            let (data, collection_index) = self.eager_source.take()?;
            let scale = room.em.max(40.0);
            let settings =
                fontdue::FontSettings { collection_index, scale, load_substitutions: false };
            self.eager = Some((scale, fontdue::Font::from_bytes(&data[..], settings).ok()?));
            self.eager_source = Some((data, collection_index));
        }
        let font = &self.eager.as_ref()?.1;
        let glyph =
            u16::try_from(glyph.to_u32()).ok().filter(|&glyph| glyph < font.glyph_count())?;
        let size = font.metrics_indexed(glyph, room.em);
        let top = i64::from(room.cell.baseline) - i64::from(size.ymin) - size.height as i64;
        let rows = 0..=i64::from(room.cell.height) - size.height as i64;
        let fits = rows.contains(&top)
            && (1..=(room.width() + room.cell.width) as usize).contains(&size.width);
        fits.then(|| {
            Image::mask(size.width, size.height, font.rasterize_indexed(glyph, room.em).1)
                .at(size.xmin, top as i32)
        })
    }
}

/// Adds the outline of `glyph` to `path`.
pub fn trace(
    scaler: &ScalerFont,
    glyph: GlyphId,
    transform: Transform,
    path: &mut PathBuilder,
) -> Option<()> {
    let mut pen = Pen(PathBuilder::new());
    scaler.outline(glyph)?.draw(DrawMemory::Scratch, &mut pen).ok()?;
    if let Some(outline) = pen.0.finish() {
        path.push_path(&outline.transform(transform)?);
    }
    Some(())
}

struct Pen(PathBuilder);

impl PathSink for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.0.quad_to(cx, cy, x, y);
    }

    fn curve_to(&mut self, cx0: f32, cy0: f32, cx1: f32, cy1: f32, x: f32, y: f32) {
        self.0.cubic_to(cx0, cy0, cx1, cy1, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}

// From here on, paths are in pixels, with y down from the baseline.

fn styled(mut path: Path, synthetic: FaceStyle, em: f32) -> Option<Path> {
    if synthetic.italic {
        // Leaning about the middle of a small letter keeps it in the middle of its cell.
        path =
            path.transform(Transform::from_row(1.0, 0.0, -SLANT, 1.0, -SLANT * 0.3 * em, 0.0))?;
    }
    if synthetic.bold {
        // Thickening only sideways keeps the hinted rows sharp.
        let spread = (em / 36.0).max(0.35);
        let mut copies = PathBuilder::new();
        for shift in [-spread, 0.0, spread] {
            copies.push_path(&path.clone().transform(Transform::from_translate(shift, 0.0))?);
        }
        path = copies.finish()?;
    }
    Some(path)
}

/// Letters must stay on the baseline; anything else may be moved to fit.
fn is_letter(request: &Request) -> bool {
    request.text.starts_with(char::is_alphanumeric)
}

/// Centres the ink's advance on its cells, and shrinks what is too large for them.
fn placement(ink: Rect, advance: f32, request: &Request) -> Transform {
    let (room, cell_width) = (request.room.width() as f32, request.room.cell.width as f32);
    let ligature = request.text.len() > 1 && request.text.is_ascii();
    let icon = request.text.starts_with(|ch| matches!(ch, '\u{E000}'..='\u{F8FF}' | '\u{F0000}'..));
    // Icons are followed by a blank for them to spread into. Proportional letters and symbols are not.
    let widest = room
        + cell_width
            * if icon {
                1.0
            } else if request.main {
                2.0
            } else {
                0.2
            };
    let mut scale = (widest / ink.width()).min(1.0);
    if !is_letter(request) {
        // Less than a pixel too tall is squeezed afterwards, which keeps the width.
        let fit = request.room.cell.height as f32 / ink.height();
        scale = if ink.height() > request.room.cell.height as f32 + 1.0 {
            scale.min(fit)
        } else {
            scale
        };
    }
    if ligature && (0.8..1.25).contains(&(room / advance)) {
        // Cells are a whole number of pixels wide, and the strokes of a ligature must meet theirs.
        return Transform::from_scale(room / advance, scale);
    }
    let left = if icon && ink.width() * scale > room {
        -ink.left() * scale
    } else if scale < 1.0 || advance <= 0.0 || advance > room + 1.0 {
        (room - (ink.left() + ink.right()) * scale) / 2.0
    } else {
        ((room - advance) / 2.0).round()
    };
    // A wide letter is mostly narrowed, so that it stays near the height of its neighbours.
    let (height_scale, pivot) = if is_letter(request) {
        (scale.sqrt(), 0.0)
    } else {
        (scale, (ink.top() + ink.bottom()) / 2.0)
    };
    Transform::from_row(scale, 0.0, 0.0, height_scale, left, pivot * (1.0 - height_scale))
}

/// Flattens what is too tall towards the baseline, the parts above and below it separately.
fn squashed(path: Path, room: &Room) -> Option<Path> {
    let ink = path.compute_tight_bounds()?;
    let (above, below) =
        (room.cell.baseline as f32, (room.cell.height - room.cell.baseline) as f32);
    if -ink.top() <= above && ink.bottom() <= below {
        return Some(path);
    }
    let flatten = |height: f32, tallest: f32, limit: f32| {
        if tallest <= limit {
            return height;
        }
        let (slope, knee) = ((limit / tallest).max(MIN_SQUASH), 0.75 * limit);
        let over_knee = (height - knee).max(0.0) / (tallest - knee);
        height.min(knee) * slope + over_knee * (limit - knee * slope)
    };
    let y = |point: Point| {
        if point.y < 0.0 {
            -flatten(-point.y, -ink.top(), above)
        } else {
            flatten(point.y, ink.bottom(), below)
        }
    };
    let mut out = PathBuilder::new();
    for segment in path.segments() {
        match segment {
            PathSegment::MoveTo(to) => out.move_to(to.x, y(to)),
            PathSegment::LineTo(to) => out.line_to(to.x, y(to)),
            PathSegment::QuadTo(by, to) => out.quad_to(by.x, y(by), to.x, y(to)),
            PathSegment::CubicTo(by, and, to) => {
                out.cubic_to(by.x, y(by), and.x, y(and), to.x, y(to))
            }
            PathSegment::Close => out.close(),
        }
    }
    out.finish()
}
