//! Outlines to coverage: hinting, synthetic styles, and fitting to the cell.

use skrifa::{
    DrawMemory, Font, GlyphId, HintOptions, OutlineSource, PathSink, RasterTarget, ScalerFont,
};
use tiny_skia::{Path, PathBuilder, PathSegment, Point, Rect, Transform};

use super::shape::Run;
use super::unhinted::Unhinted;
use super::{raster, subpixel};
use crate::face::Request;
use crate::image::Image;
use crate::metrics::CellBox;
use crate::unicode::{JOINER, is_icon, joined_sides, meets_neighbours};
use crate::{FaceStyle, Subpixels};

/// An outline that reaches further than this many ems, plus one for each byte of its text, is broken and falls back.
pub const MAX_REACH_EMS: f32 = 16.0;
/// The slant of synthetic italics: about 12 degrees.
const SLANT: f32 = 0.21;
/// How far a letter is flattened to make room for its accents before only the accents give way.
const MIN_SQUASH: f32 = 0.8;

pub struct Outliner {
    font: Font,
    /// The scaler that was last used, with the em size and hinting that it was made for.
    scaler: Option<(f32, bool, ScalerFont)>,
    /// The rasterizer for unhinted glyphs. It is `None` for fonts that fontdue cannot read.
    unhinted: Option<Unhinted>,
}

impl Outliner {
    pub fn new(font: Font, unhinted: Option<Unhinted>) -> Self {
        Self { font, scaler: None, unhinted }
    }

    pub fn draw(&mut self, run: &Run, request: &Request, synthetic: FaceStyle) -> Option<Image> {
        let cell_box = &request.cell_box;
        let scale = cell_box.em / f32::from(self.font.units_per_em());
        let mut path = PathBuilder::new();
        let scaler = self.scaler(cell_box.em, request.hinting);
        for placed in &run.glyphs {
            // The vertical offset is rounded to whole rows, or a hinted mark would blur.
            let rise = (placed.y * scale).round();
            let place = Transform::from_scale(1.0, -1.0).post_translate(placed.x * scale, -rise);
            if let Some(outline) = trace(scaler, placed.glyph, place)? {
                path.push_path(&outline);
            }
        }
        let Some(mut path) = path.finish() else { return Some(Image::default()) };
        let reach = path.bounds();
        let limit = (MAX_REACH_EMS + request.text.len() as f32) * cell_box.em;
        if [reach.left(), reach.top(), reach.right(), reach.bottom()]
            .iter()
            .any(|edge| edge.abs() > limit)
        {
            return None;
        }
        if synthetic.italic {
            // Leaning about the middle of a small letter keeps it in the middle of its cell.
            let lean = Transform::from_skew(-SLANT, 0.0);
            path = path.transform(lean.post_translate(-SLANT * 0.3 * cell_box.em, 0.0))?;
        }
        let ink = path.compute_tight_bounds()?;
        let place = placement(ink, run.advance * scale, request);
        let spread = (cell_box.em / 18.0).max(0.7);
        let thickening = synthetic.bold.then_some(spread);
        let shift = if synthetic.bold { -(spread / 2.0) as i32 } else { 0 };
        let fitted = || {
            let path = path.clone().transform(place)?;
            if is_letter(request) { squashed(path, cell_box) } else { Some(path) }
        };
        let baseline = cell_box.cell.baseline as i32;
        if request.subpixels != Subpixels::None {
            return Some(
                subpixel::fill(fitted()?, request.subpixels, thickening)?.moved(shift, baseline),
            );
        }
        let as_designed =
            request.main && !place.has_scale() && place.ty == 0.0 && !synthetic.italic;
        let eager = match (&run.glyphs[..], &mut self.unhinted) {
            ([only], Some(unhinted)) if as_designed && !request.hinting => {
                unhinted.draw(only.glyph, cell_box)
            }
            _ => None,
        };
        let image = match eager {
            Some(image) => image.moved(place.tx.round() as i32, 0),
            None => raster::fill(&fitted()?)?.moved(0, baseline),
        };
        Some(if synthetic.bold { image.thickened(spread).moved(shift, 0) } else { image })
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
}

/// Returns a glyph's outline. The result is `None` if the glyph is broken, and `Some(None)` if it
/// is blank.
pub fn trace(scaler: &ScalerFont, glyph: GlyphId, transform: Transform) -> Option<Option<Path>> {
    let mut pen = Pen(PathBuilder::new());
    scaler.outline(glyph)?.draw(DrawMemory::Scratch, &mut pen).ok()?;
    Some(pen.0.finish().and_then(|outline| outline.transform(transform)))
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

/// Whether the text is a letter or digit. Those must stay on the baseline, while anything else may
/// be moved to fit.
fn is_letter(request: &Request) -> bool {
    request.text.trim_start_matches(JOINER).starts_with(char::is_alphanumeric)
}

/// Centres the ink's advance on its cells, and shrinks what is too large for them.
fn placement(ink: Rect, advance: f32, request: &Request) -> Transform {
    let width = request.cell_box.width() as f32;
    let cell_width = request.cell_box.cell.width as f32;
    let ligature = request.text.len() > 1 && request.text.is_ascii();
    if request.text.starts_with(is_icon) {
        return icon_placement(ink, advance, request);
    }
    if let sides @ ((true, _) | (_, true)) = joined_sides(request.text)
        && advance > 0.0
    {
        return joined_placement(sides, advance, width);
    }
    // What was designed for the cell may lean out of it. A letter or a cluster must not reach its neighbours.
    let overhang = if request.main && advance <= 1.25 * width {
        2.0
    } else if is_letter(request) || request.text.chars().nth(1).is_some() {
        0.0
    } else {
        0.2
    };
    let widest = width + cell_width * overhang;
    let mut scale = (widest / ink.width()).min(1.0);
    // Less than a pixel too tall is squeezed afterwards, which keeps the width.
    let height = request.cell_box.cell.height as f32;
    if !is_letter(request) && ink.height() > height + 1.0 {
        scale = scale.min(height / ink.height());
    }
    if ligature && (0.8..1.25).contains(&(width / advance)) {
        // Cells are a whole number of pixels wide, and the strokes of a ligature must meet theirs.
        return Transform::from_scale(width / advance, scale);
    }
    let left = if scale < 1.0 || advance <= 0.0 || advance > width + 1.0 {
        (width - (ink.left() + ink.right()) * scale) / 2.0
    } else {
        ((width - advance) / 2.0).round()
    };
    // A wide letter is mostly narrowed, so that it stays near the height of its neighbours.
    let (height_scale, pivot) = if is_letter(request) {
        (scale.sqrt(), 0.0)
    } else {
        (scale, (ink.top() + ink.bottom()) / 2.0)
    };
    Transform::from_row(scale, 0.0, 0.0, height_scale, left, pivot * (1.0 - height_scale))
}

/// A letter reaches the edges at which it is joined. Half a pixel more leaves no seam there.
fn joined_placement((left, right): (bool, bool), advance: f32, width: f32) -> Transform {
    let stretch =
        if left && right || advance > 0.8 * width { (width + 0.5) / advance } else { 1.0 };
    let start = if left { -0.25 } else { width + 0.25 - advance * stretch };
    Transform::from_row(stretch, 0.0, 0.0, 1.0, start, 0.0)
}

/// An icon fits the cells that it is given, which are two if a blank follows it.
fn icon_placement(ink: Rect, advance: f32, request: &Request) -> Transform {
    let cell = request.cell_box.cell;
    let width = request.cell_box.width() as f32;
    let height = cell.height as f32;
    let top = -(cell.baseline as f32);
    if request.text.starts_with(meets_neighbours) {
        let across = width / ink.width();
        let down = height / ink.height();
        let stretch = Transform::from_scale(across, down);
        return stretch.post_translate(-ink.left() * across, top - ink.top() * down);
    }
    // The font's own icons for a single cell are already where its designer wants them.
    let cell_width = cell.width as f32;
    if request.main && ink.width() <= cell_width + 1.0 && ink.height() <= height + 1.0 {
        return Transform::from_translate(((cell_width - advance) / 2.0).round(), 0.0);
    }
    let scale = (width / ink.width()).min(height / ink.height()).min(1.0);
    let left = ((cell_width - ink.width() * scale) / 2.0).max(0.0) - ink.left() * scale;
    let middle = top + height / 2.0 - (ink.top() + ink.bottom()) / 2.0 * scale;
    Transform::from_row(scale, 0.0, 0.0, scale, left, middle)
}

/// Flattens what is too tall towards the baseline, the parts above and below it separately.
fn squashed(path: Path, cell_box: &CellBox) -> Option<Path> {
    let ink = path.compute_tight_bounds()?;
    let above = cell_box.cell.baseline as f32;
    let below = (cell_box.cell.height - cell_box.cell.baseline) as f32;
    if -ink.top() <= above && ink.bottom() <= below {
        return Some(path);
    }
    let flatten = |height: f32, tallest: f32, limit: f32| {
        if tallest <= limit {
            return height;
        }
        let slope = (limit / tallest).max(MIN_SQUASH);
        let knee = 0.75 * limit;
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
