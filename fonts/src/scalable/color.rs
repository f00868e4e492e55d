//! Colour glyphs, scaled to their cells and centred.

use std::io::Cursor;

use skrifa::font::glyph::bitmap::Pixels;
use skrifa::{Font, GlyphId};

use super::colr;
use super::shape::Run;
use crate::image::Image;
use crate::metrics::CellBox;

/// A larger picture in a font is not decoded, and its character falls back.
const MAX_PICTURE_SIDE: u32 = 1024;
/// A colour glyph that reaches further than this many ems is broken, and its character falls back.
const MAX_REACH_EMS: f32 = 4.0;
/// A sequence that the font cannot join shows this many of its parts.
const MAX_PARTS: usize = 4;

/// Draws the colour glyphs of a run. Returns `None` if it has none.
pub fn draw(font: &Font, run: &Run, cell_box: &CellBox) -> Option<Image> {
    let units_per_em = f32::from(font.units_per_em());
    let width = cell_box.width() as f32;
    let height = cell_box.cell.height as f32;
    let parts = &run.glyphs[..run.glyphs.len().min(MAX_PARTS)];
    let advance = run.glyphs.get(MAX_PARTS).map_or(run.advance, |next| next.x);
    let em = cell_box.em.min(width * units_per_em / advance.max(1.0));
    let reach = MAX_REACH_EMS * em;
    let images = parts.iter().filter_map(|placed| {
        let image = colr::paint(font, placed.glyph, em, reach)
            .or_else(|| picture(font, placed.glyph, em, reach))?;
        let pixels = |units: f32| (units * em / units_per_em).clamp(-reach, reach).round() as i32;
        Some(image.moved(pixels(placed.x), -pixels(placed.y)))
    });
    Some(images.reduce(Image::overlaid)?.centred_in(width, height))
}

/// A CBDT or sbix glyph, placed relative to its origin.
fn picture(font: &Font, glyph: GlyphId, em: f32, reach: f32) -> Option<Image> {
    let bitmap = font.bitmap_strikes().select_bitmap(glyph, Some(em))?;
    let image = match bitmap.pixels() {
        Pixels::Png(data) => decode_png(data)?,
        Pixels::Bgra(pixels) => {
            let data = pixels
                .rows()
                .flat_map(|row| row.as_chunks().0)
                .flat_map(|&[b, g, r, a]| [r, g, b, a]);
            Image::rgba(pixels.width() as usize, pixels.height() as usize, data.collect())
        }
        Pixels::Mask(_) => return None,
    };
    let scale = em / f32::from(bitmap.ppem());
    image.at(bitmap.inner_x_bearing(), -bitmap.inner_y_bearing()).scaled(scale, reach)
}

fn decode_png(data: &[u8]) -> Option<Image> {
    let mut decoder = png::Decoder::new(Cursor::new(data));
    decoder.set_transformations(png::Transformations::ALPHA | png::Transformations::STRIP_16);
    let mut reader = decoder.read_info().ok()?;
    if reader.info().width.max(reader.info().height) > MAX_PICTURE_SIDE {
        return None;
    }
    let mut pixels = vec![0; reader.output_buffer_size()?];
    let frame = reader.next_frame(&mut pixels).ok()?;
    pixels.truncate(frame.buffer_size());
    match frame.color_type {
        png::ColorType::Rgba => {}
        png::ColorType::GrayscaleAlpha => {
            let widen = |&[gray, alpha]: &[u8; 2]| [gray, gray, gray, alpha];
            pixels = pixels.as_chunks().0.iter().flat_map(widen).collect();
        }
        _ => return None,
    }
    for [color @ .., alpha] in pixels.as_chunks_mut::<4>().0 {
        *color = color.map(|value| ((u16::from(value) * u16::from(*alpha) + 127) / 255) as u8);
    }
    Some(Image::rgba(frame.width as usize, frame.height as usize, pixels))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_picture_may_have_1024_pixels_a_side() {
        let decodes = |(width, height): (u32, u32)| {
            let mut file = Vec::new();
            let mut writer = png::Encoder::new(&mut file, width, height).write_header().unwrap();
            writer.write_image_data(&vec![0; (width * height) as usize]).unwrap();
            drop(writer);
            decode_png(&file).is_some()
        };
        assert_eq!([(1024, 1024), (1025, 1), (1, 1025)].map(decodes), [true, false, false]);
    }
}
