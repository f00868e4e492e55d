//! Rendering SVG. A drawing may embed pictures, but may not refer to other files.

use std::sync::{Arc, LazyLock};

use flate2::read::GzDecoder;
use resvg::tiny_skia::{PixmapMut, Transform};
use resvg::usvg::{self, fontdb, roxmltree};

use super::sniff;
use crate::error::Result;
use crate::{Decoded, Error, ErrorKind, Info, Picture, PictureSize, Scale, Size, files, limits};

type Fonts = Arc<fontdb::Database>;

pub struct Drawing(usvg::Tree);

/// Returns the system's fonts if the drawing may have text, and otherwise none. They are opened
/// here because the sandbox can open no file.
pub fn fonts_for(bytes: &[u8]) -> Fonts {
    static FONTS: LazyLock<Fonts> = LazyLock::new(|| Arc::new(system_fonts()));
    let has = |word: &[u8]| bytes.windows(word.len()).any(|part| part == word);
    // Text cannot be seen from here in a packed file, in UTF-16, or in an embedded drawing.
    let may_have_text =
        bytes.starts_with(sniff::GZIP) || has(b"text") || has(b"\0") || has(b"data:");
    if may_have_text { FONTS.clone() } else { Fonts::default() }
}

impl Drawing {
    pub fn parse(bytes: &[u8], fonts: Fonts) -> Result<Self> {
        let text = if bytes.starts_with(sniff::GZIP) {
            to_text(&files::unpack(GzDecoder::new(bytes), limits::SVG_BYTES, "SVG")?)?
        } else if bytes.len() > limits::SVG_BYTES {
            return Err(limits::too_many_bytes(limits::SVG_BYTES));
        } else {
            to_text(bytes)?
        };
        let fonts = usvg::FontdbResolver::new(move || fonts.clone());
        let mut resolvers = usvg::Resolvers { font: &fonts, ..usvg::Resolvers::default() };
        resolvers.image_href.resolve_string = Box::new(|_, _, _| None);

        let markup = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let skipped_lines = text[..text.len() - markup.len()].matches('\n').count();
        let markup = markup.trim_end_matches(['\0', '\x1a']);
        let tree = usvg::Tree::from_str(markup, &usvg::Options::default(), &resolvers);
        tree.map(Self).map_err(|cause| match cause {
            usvg::Error::ElementsLimitReached => {
                Error::new(ErrorKind::TooLarge, "The SVG has too many elements")
            }
            usvg::Error::InvalidSize => Error::new(ErrorKind::Damaged, "The SVG has no size"),
            usvg::Error::ParsingFailed(cause) if cause.pos() != roxmltree::TextPos::new(1, 1) => {
                let line = cause.pos().row as usize + skipped_lines;
                Error::damaged(&format!("SVG, at line {line}"))
            }
            _ => Error::damaged("SVG"),
        })
    }

    pub fn size(&self) -> Size {
        let size = self.0.size().to_int_size();
        Size::new(size.width(), size.height())
    }

    pub fn render(&self, scale: Scale) -> Result<Decoded> {
        let size = scale.apply(self.size());
        let (across, down) = scale.visible_share(self.size());
        let width = size.width as f32;
        let height = size.height as f32;
        let whole_width = width / across as f32;
        let whole_height = height / down as f32;
        let natural = self.0.size();
        let transform =
            Transform::from_scale(whole_width / natural.width(), whole_height / natural.height())
                .post_translate((width - whole_width) / 2.0, (height - whole_height) / 2.0);

        let mut pixels = vec![0u32; size.pixel_count() as usize];
        let bytes = bytemuck::cast_slice_mut(&mut pixels);
        let mut canvas = PixmapMut::from_bytes(bytes, size.width, size.height)
            .ok_or_else(|| Error::new(ErrorKind::TooLarge, "Too large an SVG"))?;
        resvg::render(&self.0, transform, &mut canvas);
        for pixel in &mut pixels {
            let [red, green, blue, alpha] = pixel.to_ne_bytes();
            *pixel = u32::from_be_bytes([alpha, red, green, blue]);
        }
        Ok(Decoded { picture: Picture { size, pixels }, info: Info::still(self.size()) })
    }
}

/// Decodes the text by XML's rules: UTF-16 shows in the first bytes, and anything but UTF-8 has to
/// be declared.
fn to_text(bytes: &[u8]) -> Result<String> {
    let wide = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        Ok(String::from_utf16_lossy(&units))
    };
    match (bytes, std::str::from_utf8(bytes)) {
        ([0xff, 0xfe, ..] | [_, 0, ..], _) => wide(u16::from_le_bytes),
        ([0xfe, 0xff, ..] | [0, ..], _) => wide(u16::from_be_bytes),
        (_, Ok(text)) => Ok(text.to_owned()),
        _ if declares_western(bytes) => Ok(bytes.iter().map(|&byte| western(byte)).collect()),
        (_, Err(cause)) if cause.error_len().is_none() => Err(Error::damaged("SVG")),
        (_, Err(cause)) => {
            let line = bytes[..cause.valid_up_to()].split(|&byte| byte == b'\n').count();
            Err(Error::new(ErrorKind::Damaged, format!("Line {line} of the SVG is not UTF-8")))
        }
    }
}

fn declares_western(bytes: &[u8]) -> bool {
    let declaration = bytes.split(|&byte| byte == b'>').next().unwrap_or_default();
    let declaration = String::from_utf8_lossy(declaration).to_ascii_lowercase();
    let names = ["iso-8859-1", "latin1", "windows-1252", "cp1252"];
    declaration.split(['"', '\'']).any(|value| names.contains(&value))
}

/// Decodes a byte of Windows-1252, which is also what files that declare ISO 8859-1 mean.
fn western(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{fffd}‚ƒ„…†‡ˆ‰Š‹Œ\u{fffd}Ž\u{fffd}\u{fffd}‘’“”•–—˜™š›œ\u{fffd}žŸ";
    match byte {
        0x80..0xa0 => FROM_0X80.chars().nth(usize::from(byte - 0x80)).unwrap_or('\u{fffd}'),
        _ => char::from(byte),
    }
}

/// Loads the system's fonts and points each generic family at an installed one. The defaults may
/// name missing fonts, and text would then vanish.
fn system_fonts() -> fontdb::Database {
    let mut fonts = fontdb::Database::new();
    fonts.load_system_fonts();
    for face in fonts.faces().map(|face| face.id).collect::<Vec<_>>() {
        // SAFETY: only a sandboxed copy of this process reads the mapping. If the file changes
        // meanwhile, that costs one picture.
        unsafe { fonts.make_shared_face_data(face) };
    }
    let families: Vec<String> =
        fonts.faces().filter_map(|face| Some(face.families.first()?.0.clone())).collect();
    let pick = |generic: fontdb::Family<'_>, style: &str| {
        let common = ["DejaVu", "Liberation", "Noto"].map(|maker| format!("{maker} {style}"));
        let mut wanted =
            [fonts.family_name(&generic)].into_iter().chain(common.iter().map(|name| &**name));
        let installed = wanted.find_map(|name| families.iter().find(|family| *family == name));
        installed.or(families.first()).cloned().unwrap_or_default()
    };
    let serif = pick(fontdb::Family::Serif, "Serif");
    let sans = pick(fontdb::Family::SansSerif, "Sans");
    let mono = pick(fontdb::Family::Monospace, "Sans Mono");
    fonts.set_serif_family(serif);
    fonts.set_sans_serif_family(sans);
    fonts.set_monospace_family(mono);
    fonts
}
