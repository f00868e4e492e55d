//! The Portable Compiled Format of X11.

use std::ffi::CStr;

use super::{BitmapFace, Properties, Shape};

const PROPERTIES: u32 = 1;
const ACCELERATORS: u32 = 1 << 1;
const METRICS: u32 = 1 << 2;
const BITMAPS: u32 = 1 << 3;
const ENCODINGS: u32 = 1 << 5;
const BDF_ACCELERATORS: u32 = 1 << 8;

// The bits of a table's format.
const BIG_ENDIAN: u32 = 1 << 2;
const HIGH_BIT_FIRST: u32 = 1 << 3;
const COMPRESSED_METRICS: u32 = 1 << 8;

/// Properties past this many are not looked at.
const MAX_PROPERTIES: usize = 256;

pub fn parse(file: &[u8]) -> Result<BitmapFace, String> {
    let properties = properties(Table::find(file, PROPERTIES, "properties")?)?;
    let mut extents = Table::find(file, BDF_ACCELERATORS, "accelerators")
        .or_else(|_| Table::find(file, ACCELERATORS, "accelerators"))?;
    extents.take(8)?;
    let ascent = extents.number(4)? as i32;
    let descent = extents.number(4)? as i32;
    let mut face =
        BitmapFace { ascent, descent, style: properties.style(), ..BitmapFace::default() };
    glyphs(
        &mut face,
        Table::find(file, METRICS, "metrics")?,
        Table::find(file, BITMAPS, "bitmaps")?,
    )?;

    let mut codes = Table::find(file, ENCODINGS, "encodings")?;
    let lows = codes.number(2)?..=codes.number(2)?;
    let highs = codes.number(2)?..=codes.number(2)?;
    let _default_glyph = codes.number(2)?;
    let limit = properties.unicode_codes();
    for code in highs.flat_map(|high| lows.clone().map(move |low| high << 8 | low)) {
        let glyph = codes.number(2)?;
        if glyph != 0xFFFF && code < limit {
            face.map(code, glyph);
        }
    }
    Ok(face)
}

fn properties(mut table: Table) -> Result<Properties, String> {
    let count = table.number(4)? as usize;
    let mut entries = Table { rest: table.take(count.saturating_mul(9))?, ..table };
    table.take(count.next_multiple_of(4) - count + 4)?;
    let string = |offset: u32| {
        CStr::from_bytes_until_nul(table.rest.get(offset as usize..)?).ok()?.to_str().ok()
    };
    let mut properties = Properties::default();
    for _ in 0..count.min(MAX_PROPERTIES) {
        let name = entries.number(4)?;
        let is_string = entries.number(1)? != 0;
        let value = entries.number(4)?;
        if is_string && let (Some(name), Some(value)) = (string(name), string(value)) {
            properties.set(name, value);
        }
    }
    Ok(properties)
}

fn glyphs(face: &mut BitmapFace, mut metrics: Table, mut bitmaps: Table) -> Result<(), String> {
    let compressed = metrics.format & COMPRESSED_METRICS != 0;
    let count = metrics.number(if compressed { 2 } else { 4 })?;
    let pictures = bitmaps.number(4)? as usize;
    let mut offsets = Table { rest: bitmaps.take(pictures.saturating_mul(4))?, ..bitmaps };
    let _sizes = bitmaps.take(16)?;
    let row_unit = 1 << (bitmaps.format & 3);
    let word = 1 << (bitmaps.format >> 4 & 3);
    let high_bit_first = bitmaps.format & HIGH_BIT_FIRST != 0;
    // Where bits and bytes run opposite ways, the bytes of each word are in reverse.
    let swap = if (bitmaps.format & BIG_ENDIAN != 0) == high_bit_first { 0 } else { word - 1 };
    for _ in 0..count {
        let mut next = || {
            if compressed {
                metrics.number(1).map(|n| n as i32 - 0x80)
            } else {
                metrics.number(2).map(|n| (n as i16).into())
            }
        };
        let left = next()?;
        let right = next()?;
        let advance = next()?;
        let ascent = next()?;
        let descent = next()?;
        if !compressed {
            let _attributes = next()?;
        }
        let shape = Shape { width: right - left, height: ascent + descent, left, ascent, advance }
            .checked()?;
        let picture = bitmaps.rest.get(offsets.number(4)? as usize..).unwrap_or_default();
        let stride = shape.row_bytes().next_multiple_of(row_unit);
        face.push(shape, |row, column| {
            let byte = *picture.get((row * stride + column) ^ swap)?;
            Some(if high_bit_first { byte } else { byte.reverse_bits() })
        })?;
    }
    Ok(())
}

/// The unread part of one table.
struct Table<'a> {
    name: &'static str,
    format: u32,
    rest: &'a [u8],
}

impl<'a> Table<'a> {
    fn find(file: &'a [u8], kind: u32, name: &'static str) -> Result<Self, String> {
        let mut contents = Self { name: "contents", format: 0, rest: file };
        let _magic = contents.take(4)?;
        for _ in 0..contents.number(4)? {
            let found = contents.number(4)?;
            let _format_and_size = contents.take(8)?;
            let offset = contents.number(4)?;
            if found == kind {
                let mut table =
                    Self { name, format: 0, rest: file.get(offset as usize..).unwrap_or_default() };
                table.format = table.number(4)?;
                return Ok(table);
            }
        }
        Err(format!("it has no PCF table of {name}"))
    }

    fn take(&mut self, bytes: usize) -> Result<&'a [u8], String> {
        self.rest
            .split_off(..bytes)
            .ok_or_else(|| format!("it is cut short in its PCF table of {}", self.name))
    }

    fn number(&mut self, bytes: usize) -> Result<u32, String> {
        let bytes = self.take(bytes)?.iter();
        let append = |number: u32, &byte: &u8| number << 8 | u32::from(byte);
        Ok(if self.format & BIG_ENDIAN != 0 {
            bytes.fold(0, append)
        } else {
            bytes.rfold(0, append)
        })
    }
}
