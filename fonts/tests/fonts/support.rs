use std::io::{Read, Write};
use std::path::Path;

use rushlight_fonts::{CellMetrics, FaceStyle, FontOptions, Fonts, Glyph, GlyphPixels};
use tempfile::NamedTempFile;

pub const REGULAR: FaceStyle = FaceStyle { bold: false, italic: false };
pub const BOLD: FaceStyle = FaceStyle { bold: true, italic: false };
pub const ITALIC: FaceStyle = FaceStyle { bold: false, italic: true };
pub const STYLES: [FaceStyle; 4] = [REGULAR, BOLD, ITALIC, FaceStyle { bold: true, italic: true }];

/// A file, and the Debian package that installs it.
pub struct Installed(&'static str, &'static str);

pub const DEJAVU: Installed =
    Installed("/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf", "fonts-dejavu-core");
pub const DEJAVU_BOLD: Installed =
    Installed("/usr/share/fonts/truetype/dejavu/DejaVuSansMono-Bold.ttf", "fonts-dejavu-core");
pub const DEJAVU_OBLIQUE: Installed =
    Installed("/usr/share/fonts/truetype/dejavu/DejaVuSansMono-Oblique.ttf", "fonts-dejavu-extra");
pub const CJK: Installed =
    Installed("/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc", "fonts-noto-cjk");
pub const EMOJI: Installed =
    Installed("/usr/share/fonts/truetype/noto/NotoColorEmoji.ttf", "fonts-noto-color-emoji");
pub const FIRA: Installed =
    Installed("/usr/share/fonts/truetype/firacode/FiraCode-Regular.ttf", "fonts-firacode");
pub const ICONS: Installed = Installed(
    "/usr/share/fonts/truetype/font-awesome/fontawesome-webfont.ttf",
    "fonts-font-awesome",
);
pub const PCF: Installed =
    Installed("/usr/share/fonts/X11/misc/ter-u16n_unicode.pcf.gz", "xfonts-terminus");
pub const PCF_KOI8: Installed =
    Installed("/usr/share/fonts/X11/misc/ter-u16n_koi8-r.pcf.gz", "xfonts-terminus");
pub const OTB: Installed =
    Installed("/usr/share/fonts/opentype/terminus/terminus-normal.otb", "fonts-terminus-otb");
pub const PSF_1: Installed =
    Installed("/usr/share/consolefonts/Uni2-Terminus16.psf.gz", "console-setup-linux");
pub const PSF_2: Installed =
    Installed("/usr/share/consolefonts/Uni2-Terminus24x12.psf.gz", "console-setup-linux");

impl Installed {
    pub fn path(&self) -> &'static str {
        assert!(
            Path::new(self.0).exists(),
            "{} is missing: install the package {}",
            self.0,
            self.1
        );
        self.0
    }

    pub fn unpacked(&self) -> Vec<u8> {
        let file = std::fs::read(self.path()).unwrap();
        let mut unpacked = Vec::new();
        if flate2::read::GzDecoder::new(&file[..]).read_to_end(&mut unpacked).is_ok() {
            unpacked
        } else {
            file
        }
    }
}

pub fn options(family: &str, pixels: f32) -> FontOptions {
    FontOptions { family: family.into(), pixels, ..FontOptions::default() }
}

pub fn open(family: &str, pixels: f32) -> Fonts {
    Fonts::new(&options(family, pixels)).unwrap()
}

/// DejaVu Sans Mono by name, with the system's fallbacks.
pub fn dejavu(pixels: f32) -> Fonts {
    for font in [DEJAVU, DEJAVU_OBLIQUE, CJK, EMOJI] {
        font.path();
    }
    open("DejaVu Sans Mono", pixels)
}

pub fn file(bytes: &[u8]) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    file
}

pub fn open_bytes(bytes: &[u8], pixels: f32) -> Result<Fonts, String> {
    Fonts::new(&options(file(bytes).path().to_str().unwrap(), pixels))
        .map_err(|error| error.to_string())
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Alpha, red, green and blue at a place in the cell. A mask is white.
pub fn pixel(glyph: &Glyph, x: i32, y: i32) -> [u8; 4] {
    let (x, y) = (x - glyph.left, y - glyph.top as i32);
    if !(0..glyph.width as i32).contains(&x) || !(0..glyph.height as i32).contains(&y) {
        return [0; 4];
    }
    let index = (y * glyph.stride as i32 + x) as usize;
    match &glyph.pixels {
        GlyphPixels::Mask(mask) => [mask[index]; 4],
        GlyphPixels::Stripes(colors) | GlyphPixels::Color(colors) => colors[index].to_be_bytes(),
    }
}

pub fn row(glyph: &Glyph, y: u32) -> Vec<u8> {
    (glyph.left..right(glyph)).map(|x| pixel(glyph, x, y as i32)[0]).collect()
}

pub fn column(glyph: &Glyph, x: i32) -> Vec<u8> {
    (glyph.top..bottom(glyph)).map(|y| pixel(glyph, x, y as i32)[0]).collect()
}

pub fn right(glyph: &Glyph) -> i32 {
    glyph.left + glyph.width as i32
}

pub fn bottom(glyph: &Glyph) -> u32 {
    glyph.top + glyph.height
}

/// In pixels.
pub fn ink(glyph: &Glyph) -> f32 {
    (glyph.top..bottom(glyph)).flat_map(|y| row(glyph, y)).map(f32::from).sum::<f32>() / 255.0
}

pub fn is_color(glyph: &Glyph) -> bool {
    matches!(glyph.pixels, GlyphPixels::Color(_))
}

/// The box of a character that no font has.
pub fn missing(fonts: &mut Fonts, cells: u8) -> Glyph {
    fonts.glyph('\u{10FFFF}', REGULAR, cells).clone()
}

/// The cell's rows, parted by `/`: `#` is full coverage, `.` none and `+` some.
pub fn art(fonts: &mut Fonts, text: &str, style: FaceStyle) -> String {
    let cell = fonts.metrics();
    let glyph = fonts.cluster(text, style, 1);
    let sign = |x, y| match pixel(glyph, x, y)[0] {
        0 => '.',
        255 => '#',
        _ => '+',
    };
    let rows =
        (0..cell.height as i32).map(|y| (0..cell.width as i32).map(|x| sign(x, y)).collect());
    rows.collect::<Vec<String>>().join("/")
}

/// Everything that the renderer relies on.
pub fn assert_well_formed(glyph: &Glyph, cell: CellMetrics, cells: u8, what: &str) {
    let overhang = cell.width as i32;
    assert!(bottom(glyph) <= cell.height, "{what:?} leaves its row");
    assert!(
        glyph.left >= -overhang && right(glyph) <= (i32::from(cells.max(1)) + 1) * overhang,
        "{what:?} is too wide"
    );
    match &glyph.pixels {
        GlyphPixels::Mask(mask) => {
            assert_eq!(
                (glyph.stride % 8, mask.len()),
                (0, (glyph.stride * glyph.height) as usize),
                "{what:?}"
            );
            let mut padding = mask
                .chunks(glyph.stride.max(1) as usize)
                .flat_map(|row| &row[glyph.width as usize..]);
            assert!(padding.all(|&byte| byte == 0), "{what:?} has ink in its padding");
        }
        GlyphPixels::Stripes(colors) | GlyphPixels::Color(colors) => {
            assert_eq!(colors.len(), (glyph.stride * glyph.height) as usize, "{what:?}");
            let premultiplied = |[a, r, g, b]: [u8; 4]| r.max(g).max(b) <= a;
            assert!(
                colors.iter().all(|color| premultiplied(color.to_be_bytes())),
                "{what:?} is not premultiplied"
            );
        }
    }
    if glyph.height > 0 {
        let edges = [
            row(glyph, glyph.top),
            row(glyph, bottom(glyph) - 1),
            column(glyph, glyph.left),
            column(glyph, right(glyph) - 1),
        ];
        assert!(
            edges.iter().all(|edge| edge.iter().any(|&alpha| alpha > 0)),
            "{what:?} is not cropped"
        );
    }
}
