//! One-bit strikes in an OpenType file (`.otb`), the form in which distributions now ship bitmap fonts.

use skrifa::Font;
use skrifa::font::glyph::bitmap::Pixels;

use super::{BitmapFace, Shape};
use crate::FaceStyle;

/// Reads the strike that some whole number enlarges most nearly to `pixels`.
pub fn from_strike(font: &Font, style: FaceStyle, pixels: f32) -> Result<BitmapFace, String> {
    let strike =
        font.bitmap_strikes().iter().filter(|strike| strike.ppem() > 0).min_by_key(|strike| {
            let size = f32::from(strike.ppem());
            let zoom = (pixels / size).round().max(1.0);
            ((size * zoom - pixels).abs() as u32, zoom as u32)
        });
    let strike = strike.ok_or("it has neither outlines nor bitmaps")?;
    let mut face = BitmapFace { style, ..BitmapFace::default() };
    for (code, glyph) in font.charmap().unicodes().take(char::MAX as usize) {
        let Some(bitmap) = strike.get(glyph) else { continue };
        let Pixels::Mask(mask) = bitmap.pixels() else { continue };
        let width = mask.width() as i32;
        let height = mask.height() as i32;
        let ascent = bitmap.inner_y_bearing();
        let advance = bitmap.h_advance().map_or(width, |advance| advance as i32);
        let shape = Shape { width, height, left: bitmap.inner_x_bearing(), ascent, advance };
        let inked = |x: usize, y: usize| {
            mask.pixel(x as u32, y as u32).is_some_and(|coverage| coverage > 127)
        };
        let byte = |row, column| {
            (0..8).fold(0, |byte, bit| byte << 1 | u8::from(inked(column * 8 + bit, row)))
        };
        let index = face.push(shape, |row, column| Some(byte(row, column)))?;
        face.map(code, index);
        // The font's own line metrics are for one of its sizes only.
        if code < 0x100 || code == '│'.into() {
            face.ascent = face.ascent.max(ascent);
            face.descent = face.descent.max(height - ascent);
        }
    }
    face.ascent = face.ascent.max(i32::from(strike.ppem()) - face.descent);
    face.checked()
}
