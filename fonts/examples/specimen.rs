//! Draws standard input as a PNG on standard output, to judge glyphs by eye.
//!
//! `specimen FONT PIXELS [unhinted] [bold] [italic] [ligatures] [lines] < text > sheet.png`

use std::error::Error;

use rushlight_fonts::{FaceStyle, FontOptions, Fonts, Glyph, GlyphPixels, Line};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

const LINES: [Line; 7] =
    [Line::Single, Line::Double, Line::Curly, Line::Dotted, Line::Dashed, Line::Strike, Line::Over];

/// White on black RGB, with a margin of one cell for overhangs.
struct Sheet {
    width: usize,
    pixels: Vec<[u8; 3]>,
}

impl Sheet {
    fn paint(&mut self, glyph: &Glyph, left: usize, top: usize) {
        for (y, x) in
            (0..glyph.height as usize).flat_map(|y| (0..glyph.width as usize).map(move |x| (y, x)))
        {
            let index = y * glyph.stride as usize + x;
            let [alpha, color @ ..] = match &glyph.pixels {
                GlyphPixels::Mask(mask) => [mask[index]; 4],
                GlyphPixels::Stripes(colors) | GlyphPixels::Color(colors) => {
                    colors[index].to_be_bytes()
                }
            };
            let at = (top + glyph.top as usize + y) * self.width
                + (left + x).saturating_add_signed(glyph.left as isize);
            for (under, over) in self.pixels[at].iter_mut().zip(color) {
                *under = over + (u16::from(*under) * u16::from(255 - alpha) / 255) as u8;
            }
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [family, pixels, flags @ ..] = &arguments[..] else {
        return Err("give a font and a size in pixels".into());
    };
    let flag = |name: &str| flags.iter().any(|flag| flag == name);
    let options = FontOptions {
        family: family.clone(),
        pixels: pixels.parse()?,
        hinting: !flag("unhinted"),
        ..FontOptions::default()
    };
    let style = FaceStyle { bold: flag("bold"), italic: flag("italic") };
    let mut fonts = Fonts::new(&options).map_err(|error| error.to_string())?;
    fonts.notice().inspect(|notice| eprintln!("{notice}"));

    let text = std::io::read_to_string(std::io::stdin())?;
    let (cell_width, cell_height) =
        (fonts.metrics().width as usize, fonts.metrics().height as usize);
    let columns = text
        .lines()
        .map(|line| line.graphemes(true).map(|cluster| cluster.width().max(1)).sum())
        .max();
    let (width, height) =
        ((columns.unwrap_or(0) + 2) * cell_width, text.lines().count() * cell_height);
    let mut sheet = Sheet { width, pixels: vec![[0; 3]; width * height] };
    for (row, line) in text.lines().enumerate() {
        let (mut ligatures, mut start, mut column) = (Vec::new(), 0, 1);
        if flag("ligatures") {
            fonts.ligatures(line, style, &mut ligatures);
        }
        while let Some(cluster) = line[start..].graphemes(true).next() {
            let piece = ligatures
                .iter()
                .find(|range| range.start == start)
                .map_or(cluster, |range| &line[range.clone()]);
            let cells = piece.width().max(1);
            sheet.paint(
                fonts.cluster(piece, style, cells as u8),
                column * cell_width,
                row * cell_height,
            );
            for column in (column..column + cells).filter(|_| flag("lines")) {
                sheet.paint(
                    fonts.line(LINES[row % LINES.len()]),
                    column * cell_width,
                    row * cell_height,
                );
            }
            (start, column) = (start + piece.len(), column + cells);
        }
    }
    let mut encoder = png::Encoder::new(std::io::stdout(), width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    Ok(encoder.write_header()?.write_image_data(sheet.pixels.as_flattened())?)
}
