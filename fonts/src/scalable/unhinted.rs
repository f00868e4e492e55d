//! Unhinted glyphs by fontdue, which flattens the whole font when it loads.

use skrifa::font::Blob;
use skrifa::font::glyph::outline::ControlBoundsSink;
use skrifa::raw::TableProvider;
use skrifa::raw::tables::cmap::CmapSubtable;
use skrifa::{DrawMemory, Font, GlyphId, ScalerFont};

use super::outline::MAX_REACH_EMS;
use crate::image::Image;
use crate::metrics::CellBox;

/// A font with more glyphs, or more codes in its character maps, is left to skrifa.
const MAX_EAGER_GLYPHS: u32 = 8192;
const MAX_EAGER_CODES: u64 = 1 << 20;
/// Curves flattened for this size serve all smaller ones.
const MIN_FLATTENED_EM: f32 = 40.0;

pub struct Unhinted {
    font: Font,
    file: Blob,
    index: u32,
    /// The em size last loaded for, and the result.
    loaded: Option<(f32, Option<fontdue::Font>)>,
}

impl Unhinted {
    pub fn new(font: Font, file: Blob, index: u32) -> Self {
        Self { font, file, index, loaded: None }
    }

    /// Rasterizes one glyph. Returns `None` if it needs fitting to the cell, or if fontdue cannot
    /// take the font.
    pub fn draw(&mut self, glyph: GlyphId, cell_box: &CellBox) -> Option<Image> {
        let font = self.load(cell_box.em.max(MIN_FLATTENED_EM))?;
        let glyph =
            u16::try_from(glyph.to_u32()).ok().filter(|&glyph| glyph < font.glyph_count())?;
        let size = font.metrics_indexed(glyph, cell_box.em);
        let top = i64::from(cell_box.cell.baseline) - i64::from(size.ymin) - size.height as i64;
        let rows = 0..=i64::from(cell_box.cell.height) - size.height as i64;
        let fits = rows.contains(&top)
            && (1..=(cell_box.width() + cell_box.cell.width) as usize).contains(&size.width);
        if !fits {
            return None;
        }
        let (_, coverage) = font.rasterize_indexed(glyph, cell_box.em);
        Some(Image::mask(size.width, size.height, coverage).at(size.xmin, top as i32))
    }

    fn load(&mut self, scale: f32) -> Option<&fontdue::Font> {
        self.loaded.take_if(|(loaded, _)| *loaded != scale);
        let settings = fontdue::FontSettings {
            collection_index: self.index,
            scale,
            load_substitutions: false,
        };
        let load = || {
            if !is_within_limits(&self.font) {
                return None;
            }
            fontdue::Font::from_bytes(&self.file[..], settings).ok()
        };
        self.loaded.get_or_insert_with(|| (scale, load())).1.as_ref()
    }
}

/// Whether the font is small and sound enough for fontdue, which puts no limit on its own work. One
/// wrong byte in a character map can cost it a minute.
fn is_within_limits(font: &Font) -> bool {
    let scaler = ScalerFont::unhinted(font.clone(), None);
    let reach = MAX_REACH_EMS * f32::from(font.units_per_em());
    let is_sound = |glyph: u32| {
        let mut bounds = ControlBoundsSink::new();
        scaler
            .outline(glyph.into())
            .is_some_and(|outline| outline.draw(DrawMemory::Scratch, &mut bounds).is_ok())
            && bounds
                .bounding_box()
                .is_none_or(|ink| (ink.x_max - ink.x_min).max(ink.y_max - ink.y_min) <= reach)
    };
    font.num_glyphs() <= MAX_EAGER_GLYPHS
        && mapped_codes(font).is_some_and(|codes| codes <= MAX_EAGER_CODES)
        && (0..font.num_glyphs()).all(is_sound)
}

/// Counts the codes in the font's character maps. Returns `None` if one is broken or of an unusual
/// format.
fn mapped_codes(font: &Font) -> Option<u64> {
    let cmap = font.tables().cmap().ok()?;
    let span = |first: u32, last: u32| u64::from(last.saturating_sub(first)) + 1;
    let counts = cmap.encoding_records().iter().map(|record| {
        match record.subtable(cmap.offset_data()).ok()? {
            CmapSubtable::Format0(_) | CmapSubtable::Format14(_) => Some(256),
            CmapSubtable::Format6(map) => Some(map.entry_count().into()),
            CmapSubtable::Format4(map) => {
                let ranges = map.start_code().iter().zip(map.end_code());
                Some(ranges.map(|(first, last)| span(first.get().into(), last.get().into())).sum())
            }
            CmapSubtable::Format12(map) => Some(
                map.groups()
                    .iter()
                    .map(|group| span(group.start_char_code(), group.end_char_code()))
                    .sum::<u64>(),
            ),
            _ => None,
        }
    });
    counts.into_iter().try_fold(0, |total: u64, count| total.checked_add(count?))
}

#[cfg(test)]
mod tests {
    use skrifa::{FontRef, Tag};

    use super::*;
    use crate::{CellMetrics, FaceStyle, scalable::ScalableFace};

    fn draws(file: Vec<u8>) -> bool {
        let cell =
            CellMetrics::from(ScalableFace::built_in(FaceStyle::default()).unwrap().metrics(16.0));
        let file = Blob::from(file);
        let font = Font::new(file.clone(), 0).unwrap();
        let glyph = font.charmap().map_unicode('a').unwrap();
        Unhinted::new(font, file, 0)
            .draw(glyph, &CellBox { cell, cells: 1, line_height: cell.height, em: 16.0 })
            .is_some()
    }

    /// With no character mapped, and every glyph empty.
    fn blank_font(glyphs: u16) -> Font {
        let words =
            |words: &[u16]| words.iter().flat_map(|it| it.to_be_bytes()).collect::<Vec<_>>();
        let dejavu = FontRef::new(dejavu::sans_mono::regular()).unwrap();
        let own = |tag| dejavu.table_data(Tag::new(tag)).unwrap().as_bytes().to_vec();
        let mut maxp = own(b"maxp");
        maxp[4..6].copy_from_slice(&glyphs.to_be_bytes());
        let loca = vec![0; 4 * (usize::from(glyphs) + 1)];
        let tables = [
            (b"cmap", words(&[0, 0])),
            (b"glyf", vec![0; 4]),
            (b"head", own(b"head")),
            (b"hhea", own(b"hhea")),
            (b"hmtx", own(b"hmtx")),
            (b"loca", loca),
            (b"maxp", maxp),
        ];
        let mut file = words(&[1, 0, tables.len() as u16, 0, 0, 0]);
        let mut offset = 12 + 16 * tables.len() as u32;
        for (tag, table) in &tables {
            file.extend(
                [**tag, [0; 4], offset.to_be_bytes(), (table.len() as u32).to_be_bytes()].concat(),
            );
            offset += table.len() as u32;
        }
        file.extend(tables.into_iter().flat_map(|(_, table)| table));
        Font::new(Blob::from(file), 0).unwrap()
    }

    #[test]
    fn a_font_of_more_than_8192_glyphs_is_left_to_skrifa() {
        assert_eq!([8192, 8193].map(|glyphs| is_within_limits(&blank_font(glyphs))), [true, false]);
    }

    #[test]
    fn a_sound_font_is_loaded_and_one_with_an_endless_character_map_is_not() {
        let sound = dejavu::sans_mono::regular();
        assert!(draws(sound.to_vec()));

        let font = FontRef::new(sound).unwrap();
        let table = font
            .table_directory()
            .table_records()
            .iter()
            .find(|table| table.tag() == Tag::new(b"cmap"));
        let cmap = font.cmap().unwrap();
        let (record, groups) = (cmap.encoding_records().iter())
            .find_map(|record| match record.subtable(cmap.offset_data()) {
                Ok(CmapSubtable::Format12(map)) => Some((record, map.num_groups())),
                _ => None,
            })
            .unwrap();
        let end_of_last_group =
            table.unwrap().offset() + record.subtable_offset().to_u32() + 16 + 12 * groups - 8;
        let mut endless = sound.to_vec();
        endless[end_of_last_group as usize] = 0xFF;
        assert!(!draws(endless));
    }
}
