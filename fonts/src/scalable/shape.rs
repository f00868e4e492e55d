//! Text to placed glyphs, by HarfRust.

use std::ops::Range;

use harfrust::{Buffer, BufferFlags, Feature, Script, ShapeOptions, ShapePlan, ShaperFont};
use skrifa::{Font, GlyphId, Tag};

use crate::unicode::is_mark;

/// A face forgets its plans, one for each script, when it has more than this.
const MAX_PLANS: usize = 16;
/// A ligature of a broken font can become any number of glyphs; the rest are not drawn.
const MAX_RUN_GLYPHS: usize = 128;

/// A shaped glyph and its position, in font units with y up.
pub struct Placed {
    pub glyph: GlyphId,
    pub x: f32,
    pub y: f32,
}

pub struct Run {
    pub glyphs: Vec<Placed>,
    pub advance: f32,
}

#[derive(Default)]
pub struct Shaper {
    buffer: Buffer,
    plans: Vec<ShapePlan>,
    planned_features: Vec<Feature>,
}

impl Shaper {
    pub fn shape(&mut self, font: &Font, text: &str, features: &[Feature]) -> Option<Run> {
        let mut chars = text.chars();
        // A lone character needs none of the layout tables, which are slow to load in large fonts.
        if let (Some(only), None) = (chars.next(), chars.next())
            && features.is_empty()
        {
            let glyph = font.charmap().map_unicode(only)?;
            let advance = font.glyph_metrics().h_advance(glyph);
            return Some(Run { glyphs: vec![Placed { glyph, x: 0.0, y: 0.0 }], advance });
        }
        self.fill_buffer(font, text, features)?;
        let marks: Vec<_> = text
            .chars()
            .filter(|&ch| is_mark(ch))
            .filter_map(|ch| font.charmap().map_unicode(ch))
            .collect();
        let mut run = Run { glyphs: Vec::new(), advance: 0.0 };
        for (info, place) in
            self.buffer.glyph_infos().iter().zip(self.buffer.glyph_positions()).take(MAX_RUN_GLYPHS)
        {
            let glyph = info.glyph_id.into();
            let mut x = run.advance + place.x_offset as f32;
            // Monospace fonts give a mark a cell of its own, and some neither anchor it nor call it a mark.
            let own_advance = font.glyph_metrics().h_advance(glyph);
            let stray = own_advance == run.advance && marks.contains(&glyph);
            let advance = if stray { 0.0 } else { place.x_advance as f32 };
            if advance == 0.0 && run.advance > 0.0 && x + own_advance / 2.0 > run.advance {
                x -= own_advance;
            }
            run.glyphs.push(Placed { glyph, x, y: place.y_offset as f32 });
            run.advance += advance;
        }
        Some(run)
    }

    /// Cuts the run wherever its pieces shape the same alone, and keeps the pieces that shaping changed.
    pub fn ligatures(
        &mut self,
        font: &Font,
        ascii_run: &str,
        features: &[Feature],
        out: &mut Vec<Range<usize>>,
    ) {
        if self.fill_buffer(font, ascii_run, features).is_none() {
            return;
        }
        let infos = self.buffer.glyph_infos();
        let places = self.buffer.glyph_positions();
        let charmap = font.charmap();
        let widths = font.glyph_metrics();
        let mut first = 0;
        for piece in
            infos.chunk_by(|before, next| next.cluster == before.cluster || next.unsafe_to_break())
        {
            let glyphs = first..first + piece.len();
            first = glyphs.end;
            let range = piece[0].cluster as usize
                ..infos.get(first).map_or(ascii_run.len(), |next| next.cluster as usize);
            let Some(text) = ascii_run.get(range.clone()).filter(|text| text.len() > 1) else {
                continue;
            };
            let lone = text.chars().map(|ch| charmap.map_unicode(ch).unwrap_or_default());
            if lone.clone().eq(piece.iter().map(|info| GlyphId::from(info.glyph_id))) {
                continue;
            }
            // A typographic `fi` one cell wide would leave a hole.
            let advance: f32 = places[glyphs].iter().map(|place| place.x_advance as f32).sum();
            if (advance / lone.map(|glyph| widths.h_advance(glyph)).sum::<f32>() - 1.0).abs() < 0.02
            {
                out.push(range);
            }
        }
    }

    fn fill_buffer(&mut self, font: &Font, text: &str, wanted: &[Feature]) -> Option<()> {
        let buffer = &mut self.buffer;
        buffer.reset();
        buffer.push_str(text);
        buffer.set_flags(
            BufferFlags::REMOVE_DEFAULT_IGNORABLES | BufferFlags::DO_NOT_INSERT_DOTTED_CIRCLE,
        );
        if text.is_ascii() {
            // A range of punctuation must shape as it did among the letters of its run.
            buffer.set_script(Some(Script::LATIN));
        }
        buffer.guess_segment_properties();
        let script = buffer.script();
        let direction = buffer.direction();
        let suits = |plan: &ShapePlan| plan.script() == script && plan.direction() == direction;
        let features = [&[Feature::new(Tag::new(b"kern"), 0, ..)], wanted].concat();
        if self.planned_features != wanted {
            self.plans.clear();
            self.planned_features = wanted.to_vec();
        }
        if !self.plans.iter().any(suits) {
            if self.plans.len() == MAX_PLANS {
                self.plans.clear();
            }
            self.plans.push(ShapePlan::new(font, direction, script, None, &features));
        }
        let options = ShapeOptions::new()
            .features(&features)
            .plan(self.plans.iter().find(|plan| suits(plan)));
        harfrust::shape(&ShaperFont::new(font), buffer, options).ok()
    }
}
