//! The Glyph Bitmap Distribution Format: bitmap fonts as text.

use std::borrow::Cow;

use super::{BitmapFace, Properties, Shape};

/// How far into a file `STARTFONT` is looked for, past comments and blank lines.
const HEAD_BYTES: usize = 4096;

pub fn is_bdf(file: &[u8]) -> bool {
    let head = decode(&file[..file.len().min(HEAD_BYTES)]);
    Lines::new(&head).next().is_some_and(|(keyword, _)| keyword == "STARTFONT")
}

pub fn parse(file: &[u8]) -> Result<BitmapFace, String> {
    let text = decode(file);
    let mut lines = Lines::new(&text);
    read_font(&mut lines).map_err(|cause| format!("line {}: {cause}", lines.number))
}

fn read_font(lines: &mut Lines) -> Result<BitmapFace, String> {
    let mut face = BitmapFace::default();
    let mut properties = Properties::default();
    // The font's bounding box and advance, which stand in where a glyph gives none.
    let mut usual = Shape::default();
    loop {
        match lines.next().ok_or("the file ends before ENDFONT")? {
            ("FONTBOUNDINGBOX", values) => usual = bounding_box(values, numbers::<1>(values)?[0])?,
            ("DWIDTH", values) => [usual.advance] = numbers(values)?,
            ("SIZE", values) if numbers(values).is_ok_and(|[_, _, _, depth]| depth != 1) => {
                return Err("fonts with more than one bit a pixel are not supported".into());
            }
            ("STARTCHAR", _) => read_glyph(lines, &mut face, usual, properties.unicode_codes())?,
            ("ENDFONT", _) => break,
            (keyword @ ("ENCODING" | "BITMAP" | "ENDCHAR"), _) => {
                return Err(format!("{keyword} without STARTCHAR"));
            }
            (name @ ("FONT_ASCENT" | "FONT_DESCENT"), value) => {
                properties.set(name, &numbers::<1>(value.trim_matches('"'))?[0].to_string());
            }
            (name, value) => properties.set(name, value),
        }
    }
    face.ascent = properties.get("FONT_ASCENT").parse().unwrap_or(usual.ascent);
    face.descent = properties.get("FONT_DESCENT").parse().unwrap_or(usual.height - usual.ascent);
    face.style = properties.style();
    Ok(face)
}

fn read_glyph(
    lines: &mut Lines,
    face: &mut BitmapFace,
    mut shape: Shape,
    code_limit: u32,
) -> Result<(), String> {
    let mut next = || lines.next().ok_or("the file ends before ENDCHAR");
    let mut code = None;
    loop {
        match next()? {
            ("ENCODING", values) => code = Some(numbers::<1>(values)?[0]),
            ("DWIDTH", values) => [shape.advance] = numbers(values)?,
            ("BBX", values) => shape = bounding_box(values, shape.advance)?,
            ("BITMAP", _) => break,
            (keyword @ ("STARTCHAR" | "ENDCHAR" | "ENDFONT"), _) => {
                return Err(format!("{keyword} before BITMAP"));
            }
            _ => {}
        }
    }
    let code = code.ok_or("the glyph has no ENCODING")?;
    let mut bytes = Vec::new();
    for _ in 0..if shape.width == 0 { 0 } else { shape.height } {
        let (row, _) = next()?;
        if row.len() < 2 * shape.row_bytes() || !row.bytes().all(|digit| digit.is_ascii_hexdigit())
        {
            return Err(format!(
                "expected a row of {} hexadecimal digits, found \"{row:.40}\"",
                2 * shape.row_bytes()
            ));
        }
        bytes.extend(
            (0..shape.row_bytes())
                .filter_map(|byte| u8::from_str_radix(&row[2 * byte..][..2], 16).ok()),
        );
    }
    // Some editors write rows of zeros for a glyph that has no pixels.
    loop {
        match next()?.0 {
            "ENDCHAR" => break,
            row if row.bytes().all(|digit| digit == b'0') => {}
            found => {
                return Err(format!(
                    "expected ENDCHAR after {} rows, found \"{found:.40}\"",
                    shape.height
                ));
            }
        }
    }
    let glyph =
        face.push(shape, |row, column| bytes.get(row * shape.row_bytes() + column).copied())?;
    if let Some(code) = u32::try_from(code).ok().filter(|&code| code < code_limit) {
        face.map(code, glyph);
    }
    Ok(())
}

fn bounding_box(values: &str, advance: i32) -> Result<Shape, String> {
    let [width, height, left, bottom] = numbers(values)?;
    Shape { width, height, left, ascent: bottom.saturating_add(height), advance }.checked()
}

/// The first `N` words of `values`.
fn numbers<const N: usize>(values: &str) -> Result<[i32; N], String> {
    let mut words = values.split_whitespace();
    let mut numbers = [0; N];
    for number in &mut numbers {
        let parsed = words.next().and_then(|word| word.parse().ok());
        *number = parsed
            .ok_or_else(|| format!("expected {N} whole number(s), found \"{values:.40}\""))?;
    }
    Ok(numbers)
}

/// Decodes the file's text. Only ASCII matters, so any code page will do, but some editors save
/// UTF-16.
fn decode(file: &[u8]) -> Cow<'_, str> {
    let unit = match file {
        [0xFF, 0xFE, ..] | [b'S', 0, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] | [0, b'S', ..] => u16::from_be_bytes,
        _ => return String::from_utf8_lossy(file),
    };
    String::from_utf16_lossy(&file.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
        .into()
}

/// Each line's keyword and the rest of it, without comments and blank lines.
struct Lines<'a> {
    rest: &'a str,
    number: usize,
}

impl<'a> Lines<'a> {
    fn new(text: &'a str) -> Self {
        Self { rest: text.trim_start_matches('\u{FEFF}'), number: 0 }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = (&'a str, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let (line, rest) =
                self.rest.split_at(self.rest.find(['\r', '\n']).unwrap_or(self.rest.len()));
            self.rest = rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or_default();
            self.number += 1;
            let (keyword, values) =
                line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
            if !matches!(keyword, "" | "COMMENT") {
                return Some((keyword, values.trim_start()));
            }
        }
        None
    }
}
