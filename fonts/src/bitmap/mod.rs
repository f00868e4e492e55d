//! Fonts of one-bit pictures at one size, enlarged by whole numbers.

mod bdf;
mod pcf;
mod psf;
mod strike;

use std::io::Read;

use flate2::read::MultiGzDecoder;
use foldhash::HashMap;

use crate::FaceStyle;
use crate::face::Request;
use crate::image::Image;
use crate::metrics::FaceMetrics;
use crate::unicode::{is_invisible, is_mark};
pub use strike::from_strike;

/// A file that is larger than this once unpacked, or whose pictures are, is refused.
const MAX_BITMAP_FONT_BYTES: usize = 32 << 20;
/// A font with a longer side, offset or advance is refused.
const MAX_BITMAP_SIDE: i32 = 256;
/// A font with more glyphs is refused.
const MAX_BITMAP_GLYPHS: usize = 1 << 17;

/// A glyph with a side, an offset or an advance of more than this many lines is not drawn: zoom
/// would make its image vast.
const MAX_LINES: i32 = 4;

/// Parses a bitmap font, which may be gzipped. Returns `None` if the file is in none of the bitmap
/// formats.
pub fn parse(file: &[u8]) -> Option<Result<BitmapFace, String>> {
    if !file.starts_with(&[0x1F, 0x8B]) {
        return parse_unpacked(file);
    }
    let mut unpacked = Vec::new();
    let mut decoder = MultiGzDecoder::new(file).take(MAX_BITMAP_FONT_BYTES as u64 + 1);
    if let Err(error) = decoder.read_to_end(&mut unpacked) {
        return Some(Err(format!("its gzip data is damaged: {error}")));
    }
    parse_unpacked(&unpacked)
        .or_else(|| Some(Err("it is gzipped, but not a PSF, PCF or BDF font".into())))
}

fn parse_unpacked(file: &[u8]) -> Option<Result<BitmapFace, String>> {
    let parse = match file {
        [0x36, 0x04, ..] | [0x72, 0xB5, 0x4A, 0x86, ..] => psf::parse,
        [1, b'f', b'c', b'p', ..] => pcf::parse,
        _ if bdf::is_bdf(file) => bdf::parse,
        _ => return None,
    };
    Some(if file.len() > MAX_BITMAP_FONT_BYTES {
        Err(too_large())
    } else {
        parse(file).and_then(BitmapFace::checked)
    })
}

fn too_large() -> String {
    format!("it is larger than {} MiB", MAX_BITMAP_FONT_BYTES >> 20)
}

/// The size and place of one picture, in pixels.
#[derive(Clone, Copy, Default)]
struct Shape {
    width: i32,
    height: i32,
    left: i32,
    /// From the baseline up to the top edge.
    ascent: i32,
    advance: i32,
}

impl Shape {
    fn checked(self) -> Result<Self, String> {
        let Self { width, height, left, ascent, advance } = self;
        if width < 0 || height < 0 || !self.is_within(MAX_BITMAP_SIDE) {
            return Err(format!(
                "a glyph of {width}x{height} pixels at {left},{ascent} with advance {advance} is outside the limit of {MAX_BITMAP_SIDE}"
            ));
        }
        Ok(self)
    }

    fn is_within(self, limit: i32) -> bool {
        let lengths = [self.width, self.height, self.left, self.ascent, self.advance];
        lengths.iter().all(|length| (-limit..=limit).contains(length))
    }

    fn row_bytes(self) -> usize {
        (self.width as usize).div_ceil(8)
    }
}

#[derive(Default)]
pub struct BitmapFace {
    ascent: i32,
    descent: i32,
    style: FaceStyle,
    /// Each glyph's shape, and where its rows start in `bits`.
    glyphs: Vec<(Shape, u32)>,
    characters: HashMap<char, u32>,
    /// Rows of whole bytes, with the leftmost pixel in the highest bit.
    bits: Vec<u8>,
}

impl BitmapFace {
    /// Adds the next glyph. `byte` gives its bytes by row and column, or `None` past the end of the file.
    fn push(
        &mut self,
        shape: Shape,
        byte: impl Fn(usize, usize) -> Option<u8>,
    ) -> Result<u32, String> {
        let index = self.glyphs.len();
        if index == MAX_BITMAP_GLYPHS {
            return Err(format!("it has more than {MAX_BITMAP_GLYPHS} glyphs"));
        }
        if self.bits.len() > MAX_BITMAP_FONT_BYTES {
            return Err(too_large());
        }
        self.glyphs.push((shape.checked()?, self.bits.len() as u32));
        for row in 0..shape.height as usize {
            for column in 0..shape.row_bytes() {
                self.bits.push(
                    byte(row, column).ok_or_else(|| format!("it is cut short in glyph {index}"))?,
                );
            }
        }
        Ok(index as u32)
    }

    /// Maps a character to a glyph, unless it has one already.
    fn map(&mut self, code: u32, glyph: u32) {
        if (glyph as usize) < self.glyphs.len()
            && let Some(ch) = char::from_u32(code)
        {
            self.characters.entry(ch).or_insert(glyph);
        }
    }

    fn checked(self) -> Result<Self, String> {
        let sides = 0..=MAX_BITMAP_SIDE;
        if self.characters.is_empty() {
            Err("it has no glyph for any Unicode character".into())
        } else if !sides.contains(&self.ascent)
            || !sides.contains(&self.descent)
            || self.height() == 0
        {
            Err(format!(
                "its ascent of {} and descent of {} make no line",
                self.ascent, self.descent
            ))
        } else {
            Ok(self)
        }
    }

    fn height(&self) -> i32 {
        self.ascent + self.descent
    }

    fn glyph(&self, ch: char) -> Option<(Shape, &[u8])> {
        let (shape, start) = self.glyphs[*self.characters.get(&ch)? as usize];
        Some((shape, &self.bits[start as usize..]))
    }

    pub fn style(&self) -> FaceStyle {
        self.style
    }

    pub fn covers(&self, ch: char) -> bool {
        self.characters.contains_key(&ch)
    }

    pub fn advance(&self, ch: char) -> Option<f32> {
        Some(self.glyph(ch)?.0.advance as f32)
    }

    pub fn metrics(&self, pixels: f32) -> FaceMetrics {
        let zoom = (pixels / self.height() as f32).round().max(1.0);
        let widest =
            || self.glyphs.iter().map(|(shape, _)| shape.advance).max().unwrap_or(1) as f32;
        FaceMetrics {
            advance: self.advance('M').unwrap_or_else(widest) * zoom,
            ascent: self.ascent as f32 * zoom,
            descent: self.descent as f32 * zoom,
            line_gap: 0.0,
            underline: Some(-zoom),
            strike: None,
            thickness: zoom * (self.height() / 14).max(1) as f32,
        }
    }

    pub fn draw(&self, request: &Request, synthetic: FaceStyle) -> Image {
        let cell_box = &request.cell_box;
        let zoom = (cell_box.line_height as i32 / self.height()).max(1);
        let mut image = Image::default();
        let mut pen = 0;
        let mut last_advance = 0;
        for ch in request.text.chars().filter(|&ch| !is_invisible(ch)) {
            let fits = |shape: Shape| shape.is_within(MAX_LINES * self.height());
            let Some((shape, bits)) = self.glyph(ch).filter(|glyph| fits(glyph.0)) else {
                continue;
            };
            // A mark either hangs back over the last glyph by itself, or is drawn as if in its cell.
            let origin = if is_mark(ch) && (shape.advance > 0 || shape.left >= 0) {
                pen - last_advance
            } else {
                pen
            };
            image = image.overlaid(enlarged(shape, bits, zoom, synthetic.italic).moved(origin, 0));
            if !is_mark(ch) {
                last_advance = shape.advance * zoom;
                pen += last_advance;
            }
        }
        let span = if pen > 0 {
            pen
        } else if image.bounds().0.start < 0 {
            -(cell_box.width() as i32)
        } else {
            cell_box.width() as i32
        };
        let image = if synthetic.bold { image.thickened(zoom as f32) } else { image };
        image.moved((cell_box.width() as i32 - span) / 2, cell_box.cell.baseline as i32)
    }
}

/// One glyph, placed relative to its origin on the baseline.
fn enlarged(shape: Shape, bits: &[u8], zoom: i32, italic: bool) -> Image {
    // Italics step right once in four rows.
    let lean = |row: i32| if italic { (shape.ascent - row - 1).div_euclid(4) - 1 } else { 0 };
    let least = lean((shape.height - 1).max(0));
    let width = (shape.width + lean(0) - least) * zoom;
    let height = shape.height * zoom;
    let inked = |x: i32, y: i32| {
        (0..shape.width).contains(&x)
            && bits[y as usize * shape.row_bytes() + x as usize / 8] << (x % 8) & 0x80 != 0
    };
    let mut data = Vec::with_capacity((width * height) as usize);
    for y in (0..height).map(|y| y / zoom) {
        let columns = (0..width).map(|x| x / zoom + least - lean(y));
        data.extend(columns.map(|x| if inked(x, y) { 255 } else { 0 }));
    }
    Image::mask(width as usize, height as usize, data)
        .at((shape.left + least) * zoom, -shape.ascent * zoom)
}

/// The X properties that PCF and BDF share.
#[derive(Default)]
struct Properties(HashMap<String, String>);

impl Properties {
    const WANTED: [&str; 6] = [
        "WEIGHT_NAME",
        "SLANT",
        "CHARSET_REGISTRY",
        "CHARSET_ENCODING",
        "FONT_ASCENT",
        "FONT_DESCENT",
    ];

    fn set(&mut self, name: &str, value: &str) {
        if Self::WANTED.contains(&name) {
            self.0.insert(name.into(), value.trim().trim_matches('"').to_ascii_lowercase());
        }
    }

    fn get(&self, name: &str) -> &str {
        self.0.get(name).map_or("", String::as_str)
    }

    fn style(&self) -> FaceStyle {
        FaceStyle {
            bold: self.get("WEIGHT_NAME").contains("bold"),
            italic: matches!(self.get("SLANT"), "i" | "o"),
        }
    }

    /// The code below which the font's character set agrees with Unicode. The rest of a legacy set
    /// is left to the fallbacks.
    fn unicode_codes(&self) -> u32 {
        match (self.get("CHARSET_REGISTRY"), self.get("CHARSET_ENCODING")) {
            ("" | "iso10646" | "unicode", _) => u32::MAX,
            ("iso8859", "1") => 0x100,
            _ => 0x7F,
        }
    }
}
