//! OpenType faces: outlines and colour glyphs, read from the file as they are needed.

mod color;
mod colr;
mod outline;
mod raster;
mod shape;
mod subpixel;
mod unhinted;

use std::ops::Range;
use std::sync::Arc;

use harfrust::Feature;
use skrifa::font::attribute::{Attributes, Style};
use skrifa::font::glyph::bitmap::BitmapSource;
use skrifa::font::{Blob, Kind};
use skrifa::{Font, FontRef, ScalerFont};
use tiny_skia::Transform;

use crate::FaceStyle;
use crate::face::Request;
use crate::image::Image;
use crate::mapping::Mapping;
use crate::metrics::FaceMetrics;
use outline::Outliner;
use shape::Shaper;
use unhinted::Unhinted;

pub struct ScalableFace {
    font: Font,
    style: FaceStyle,
    shaper: Shaper,
    outliner: Outliner,
    file: Option<Arc<Mapping>>,
}

impl ScalableFace {
    pub fn built_in(style: FaceStyle) -> Result<Self, String> {
        use dejavu::sans_mono::{bold, bold_oblique, oblique, regular};
        let file = if cfg!(feature = "built-in-styles") {
            [regular, bold, oblique, bold_oblique][style.index()]()
        } else {
            regular()
        };
        Self::new(file.into(), 0)
    }

    pub fn mapped(file: Mapping, index: u32) -> Result<Self, String> {
        let file = Arc::new(file);
        let face = Self::new(Blob::Shared(file.clone()), index)?;
        Ok(Self { file: Some(file), ..face })
    }

    fn new(data: Blob, index: u32) -> Result<Self, String> {
        let instance = (index >> 16).checked_sub(1);
        let index = index & 0xFFFF;
        if data.starts_with(b"wOF") {
            return Err("it is a web font (WOFF); convert it to TrueType or OpenType".into());
        }
        if let Ok(font) = FontRef::from_index(&data, index) {
            let tables = font.table_directory().table_records();
            let end = tables
                .iter()
                .map(|table| u64::from(table.offset()) + u64::from(table.length()))
                .max();
            if let Some(end) = end.filter(|&end| end > data.len() as u64) {
                return Err(format!(
                    "it is cut short: its tables need {end} bytes and it has {}",
                    data.len()
                ));
            }
        }
        let mut font = Font::new(data.clone(), index)
            .ok_or("it is not a TrueType, OpenType, PSF, PCF or BDF font")?;
        if !font.charmap().has_unicode() {
            return Err("it has no Unicode character map".into());
        }
        if font.units_per_em() == 0 {
            return Err("its em size is missing or 0".into());
        }
        let mut attributes = font.default_attributes();
        if let Some(instance) = instance {
            attributes = Attributes::from_named_instance(&font, instance);
            font = font.instance_builder().named_instance(instance).build();
        }
        let style = FaceStyle {
            bold: attributes.weight.value() >= 600.0,
            italic: attributes.style != Style::Normal,
        };
        let plain = matches!(font.kind(), Kind::Sfnt(..)) && instance.is_none();
        let outliner =
            Outliner::new(font.clone(), plain.then(|| Unhinted::new(font.clone(), data, index)));
        Ok(Self { font, style, shaper: Shaper::default(), outliner, file: None })
    }

    pub fn has_changed(&self) -> bool {
        self.file.as_deref().is_some_and(Mapping::has_changed)
    }

    pub fn font(&self) -> &Font {
        &self.font
    }

    pub fn style(&self) -> FaceStyle {
        self.style
    }

    /// Whether the face has outlines or colour glyphs. A file that holds only one-bit strikes has
    /// neither.
    pub fn is_scalable(&self) -> bool {
        let scaler = ScalerFont::unhinted(self.font.clone(), None);
        let inked = |ch| {
            let glyph = self.font.charmap().map_unicode(ch);
            glyph.and_then(|glyph| outline::trace(&scaler, glyph, Transform::identity())?).is_some()
        };
        let has_strikes = !self.font.bitmap_strikes().is_empty();
        self.is_color()
            || if has_strikes {
                inked('M') || inked('一')
            } else {
                scaler.outline_source().is_some()
            }
    }

    pub fn is_color(&self) -> bool {
        !self.font.color_glyphs().is_empty()
            || matches!(
                self.font.bitmap_strikes().source(),
                Some(BitmapSource::Cbdt | BitmapSource::Sbix)
            )
    }

    pub fn covers(&self, ch: char) -> bool {
        self.advance(ch).is_some()
    }

    /// The character's advance in font units, or `None` if the face lacks it.
    pub fn advance(&self, ch: char) -> Option<f32> {
        let glyph = self.font.charmap().map_unicode(ch).filter(|glyph| glyph.to_u32() != 0)?;
        Some(self.font.glyph_metrics().h_advance(glyph))
    }

    pub fn metrics(&self, em: f32) -> FaceMetrics {
        let style = self.font.style_metrics().scaled_f32(em);
        // Broken and symbol fonts give sizes that no terminal could use.
        let plausible = |length: &f32| (0.2 * em..=3.0 * em).contains(length);
        let line =
            self.font.metrics().scaled_f32(em).h_line().filter(|line| plausible(&line.ascender));
        let advance =
            self.advance('M').map(|units| units * em / f32::from(self.font.units_per_em()));
        FaceMetrics {
            advance: advance.filter(plausible).unwrap_or(0.6 * em),
            ascent: line.map_or(0.9 * em, |line| line.ascender),
            descent: line.map_or(0.25 * em, |line| line.descender.abs().min(em)),
            line_gap: line.map_or(0.0, |line| line.line_gap.clamp(0.0, em)),
            underline: style.underline().map(|line| line.position),
            strike: style.strike_through().map(|line| line.position),
            thickness: style.underline().map_or(0.0, |line| line.thickness).max(em / 18.0),
        }
    }

    pub fn ligatures(
        &mut self,
        ascii_run: &str,
        features: &[Feature],
        out: &mut Vec<Range<usize>>,
    ) {
        self.shaper.ligatures(&self.font, ascii_run, features, out);
    }

    pub fn draw(&mut self, request: &Request, synthetic: FaceStyle) -> Option<Image> {
        let run = self.shaper.shape(&self.font, request.text, request.features)?;
        if self.is_color()
            && let Some(image) = color::draw(&self.font, &run, &request.cell_box)
        {
            return Some(image);
        }
        self.outliner.draw(&run, request, synthetic)
    }
}
