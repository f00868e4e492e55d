//! PC Screen Fonts, versions 1 and 2: the Linux console's format.

use super::{BitmapFace, Shape};

const CUT_SHORT: &str = "it is cut short in its PSF header";

pub fn parse(file: &[u8]) -> Result<BitmapFace, String> {
    let version_1 = file.starts_with(&[0x36]);
    let [start, has_table, count, glyph_bytes, height, width] = if version_1 {
        let &[_, _, mode, height] = file.first_chunk().ok_or(CUT_SHORT)?;
        [4, u32::from(mode & 6), 256 << (mode & 1), height.into(), height.into(), 8]
    } else {
        let &[_, _, start, flags, count, bytes, height, width] =
            file.as_chunks().0.first_chunk().ok_or(CUT_SHORT)?;
        let [start, flags, count, bytes, height, width] =
            [start, flags, count, bytes, height, width].map(u32::from_le_bytes);
        [start, flags & 1, count, bytes, height, width]
    };
    let width = width as i32;
    let height = height as i32;
    let shape = Shape { width, height, left: 0, ascent: height, advance: width }.checked()?;
    if width == 0 || height == 0 || (glyph_bytes as usize) < shape.row_bytes() * height as usize {
        return Err(format!(
            "its PSF header gives {glyph_bytes} bytes to a glyph of {width}x{height} pixels"
        ));
    }
    let mut face = BitmapFace::default();
    let mut rest = file.get(start as usize..).ok_or(CUT_SHORT)?;
    for _ in 0..count {
        face.push(shape, |row, column| rest.get(row * shape.row_bytes() + column).copied())?;
        rest = rest.get(glyph_bytes as usize..).unwrap_or_default();
    }
    // Each glyph's entry lists its characters, then sequences of them, which we compose ourselves.
    if has_table == 0 {
        for code in 0x20..0x7F {
            face.map(code, code);
        }
    } else if version_1 {
        let units: Vec<u16> = rest.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect();
        for (glyph, entry) in (0..count).zip(units.split(|&unit| unit == 0xFFFF)) {
            for &unit in entry.iter().take_while(|&&unit| unit != 0xFFFE) {
                face.map(unit.into(), glyph);
            }
        }
    } else {
        for (glyph, entry) in (0..count).zip(rest.split(|&byte| byte == 0xFF)) {
            let singles = entry.utf8_chunks().next().map_or("", |chunk| chunk.valid());
            for ch in singles.chars() {
                face.map(ch.into(), glyph);
            }
        }
    }
    // The format has no baseline, so take the foot of a capital.
    let foot = face.glyph('H').and_then(|(_, bits)| {
        bits.chunks(shape.row_bytes())
            .take(height as usize)
            .rposition(|row| row.iter().any(|&byte| byte != 0))
    });
    let ascent = foot.map_or(height - height / 4, |row| row as i32 + 1);
    for (shape, _) in &mut face.glyphs {
        shape.ascent = ascent;
    }
    Ok(BitmapFace { ascent, descent: height - ascent, ..face })
}
