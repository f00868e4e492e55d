//! Text in, cell-aligned glyph images out.

#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]
#![cfg_attr(not(test), deny(clippy::unreachable, clippy::print_stdout, clippy::print_stderr))]

mod bitmap;
mod cache;
mod drawn;
mod face;
mod fontconfig;
mod image;
mod library;
mod mapping;
mod metrics;
mod scalable;
mod typeset;
mod unicode;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;

use cache::Cache;
pub use drawn::Line;
pub use fontconfig::families;
pub use image::{Glyph, GlyphPixels};
use library::Library;
pub use metrics::CellMetrics;
pub use rushlight_base::{PanelLayout, Subpixels};
pub use unicode::{is_icon, meets_neighbours};

/// Which font to draw with, and how.
#[derive(Clone, Debug, PartialEq)]
pub struct FontOptions {
    /// A fontconfig name, or the path of a font file.
    pub family: String,
    /// The fontconfig name or file for bold text. If it is empty, the bold face of `family` is
    /// used.
    pub bold_family: String,
    /// The same for italic text.
    pub italic_family: String,
    /// OpenType features of these three, as HarfBuzz writes them: `ss01`, `cv05=2`, `-calt`.
    pub features: Vec<String>,
    /// Device pixels added to the height of a cell.
    pub line_spacing: i32,
    /// Device pixels added to its width.
    pub letter_spacing: i32,
    /// Device pixels by which the text is raised in it.
    pub baseline: i32,
    pub antialias: Antialias,
    /// The em size in device pixels.
    pub pixels: f32,
    /// Whether to fit outlines to pixel rows.
    pub hinting: bool,
    /// Families or files to try before fontconfig's own order.
    pub fallback: Vec<String>,
}

/// Whether the edges of letters are drawn with a pixel's red, green and blue apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Antialias {
    /// As fontconfig wants it, and in the order that suits this panel.
    Auto(PanelLayout),
    /// In the picture's own directions.
    Fixed(Subpixels),
}

/// Text of another size, in a block of cells.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    pub columns: u8,
    pub rows: u8,
    /// How many cells the text would take at the font's own size.
    pub text_cells: u8,
    pub zoom: f32,
    /// The share of the spare room that lies to the left of the text, and above it.
    pub alignment: (f32, f32),
}

impl Default for FontOptions {
    fn default() -> Self {
        Self {
            family: library::DEFAULT_FAMILY.into(),
            bold_family: String::new(),
            italic_family: String::new(),
            features: Vec::new(),
            line_spacing: 0,
            letter_spacing: 0,
            baseline: 0,
            antialias: Antialias::Fixed(Subpixels::None),
            pixels: 16.0,
            hinting: true,
            fallback: Vec::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FaceStyle {
    pub bold: bool,
    pub italic: bool,
}

impl FaceStyle {
    const COUNT: usize = 4;

    fn index(self) -> usize {
        usize::from(self.bold) | usize::from(self.italic) << 1
    }
}

#[derive(Debug, thiserror::Error)]
pub enum FontError {
    #[error("cannot read the font {}: {cause}", path.display())]
    Unreadable { path: PathBuf, cause: std::io::Error },
    #[error("cannot use the font {}: {cause}", path.display())]
    Broken { path: PathBuf, cause: String },
}

/// One font at one size, with its styles, its fallbacks and the glyphs drawn so far.
pub struct Fonts {
    library: Library,
    cache: Cache,
}

impl Fonts {
    /// Opens the regular face. A family that is not installed gives another and a [`Self::notice`].
    pub fn new(options: &FontOptions) -> Result<Self, FontError> {
        Ok(Self { library: Library::open(options)?, cache: Cache::default() })
    }

    /// Whether fontconfig could be loaded. If not, the only fonts are the built-in one and those
    /// named by their files.
    pub fn has_fontconfig() -> bool {
        fontconfig::is_available()
    }

    /// The file of the regular face, unless that is the built-in one.
    pub fn file(&self) -> Option<&Path> {
        self.library.file()
    }

    /// Whether any font has the character, and has it in colour if that is asked.
    pub fn covers(&mut self, ch: char, in_color: bool) -> bool {
        let text = ch.to_string();
        let style = FaceStyle::default();
        let color = in_color.then_some(true);
        let in_main =
            !in_color && self.library.draw_main(&text, style, 2, |it| it.covers(ch)).is_some();
        in_main || self.library.draw_fallback(&text, style, 2, &[ch], color).is_some()
    }

    /// A message about any font that the user asked for and did not get.
    pub fn notice(&self) -> Option<&str> {
        self.library.notice()
    }

    /// Returns a font file that was written to while in use. It has been opened anew, or if that
    /// failed other fonts stand in for it. What was drawn before should be drawn again.
    pub fn take_changed_file(&mut self) -> Option<PathBuf> {
        let file = self.library.take_changed_file()?;
        self.cache = Cache::default();
        Some(file)
    }

    /// Limits the time for drawing new glyphs until [`end_frame`](Self::end_frame). Once it is used
    /// up, further ones come out blank. A page of Chinese can otherwise take half a second.
    pub fn begin_frame(&mut self, drawing_time: Duration) {
        self.cache.begin_frame(drawing_time);
    }

    /// Returns whether every glyph was drawn. If not, the next frame gets further.
    pub fn end_frame(&mut self) -> bool {
        self.cache.end_frame()
    }

    /// How long the last frame has spent on new glyphs.
    pub fn drawing_time(&self) -> Duration {
        self.cache.drawing_time()
    }

    pub fn set_pixels(&mut self, pixels: f32) {
        self.library.set_pixels(pixels);
        self.cache = Cache::default();
    }

    pub fn set_antialias(&mut self, antialias: Antialias) {
        self.library.set_antialias(antialias);
        self.cache = Cache::default();
    }

    pub fn metrics(&self) -> CellMetrics {
        self.library.cell()
    }

    /// One character, drawn for `cells` cells. A character that no font has is a box.
    #[inline]
    pub fn glyph(&mut self, ch: char, style: FaceStyle, cells: u8) -> &Glyph {
        let library = &mut self.library;
        self.cache.character(ch, style, cells, || {
            typeset::draw(library, ch.encode_utf8(&mut [0; 4]), style, cells)
        })
    }

    /// A grapheme cluster, or a range from [`Self::ligatures`], shaped and drawn for `cells` cells.
    pub fn cluster(&mut self, text: &str, style: FaceStyle, cells: u8) -> &Glyph {
        let text = &text[..text.floor_char_boundary(typeset::MAX_CLUSTER_BYTES)];
        self.cache
            .cluster(text, style, cells, || typeset::draw(&mut self.library, text, style, cells))
    }

    /// One row of a block. `key` tells it from every other row and block, and from any cluster.
    pub fn block_row(
        &mut self,
        key: &str,
        text: &str,
        style: FaceStyle,
        block: Block,
        row: u8,
    ) -> &Glyph {
        let draw = || typeset::draw_block_row(&mut self.library, text, style, block, row);
        self.cache.cluster(key, style, block.columns, draw)
    }

    /// Replaces `out` with the ranges of `ascii_run`, in order, that look different when shaped together.
    pub fn ligatures(&mut self, ascii_run: &str, style: FaceStyle, out: &mut Vec<Range<usize>>) {
        out.clear();
        if ascii_run.len() > 1 && ascii_run.is_ascii() {
            self.library.ligatures(ascii_run, style, out);
            out.retain(|range| range.len() <= typeset::MAX_CLUSTER_BYTES);
        }
    }

    /// One cell's length of a line; copies side by side join up.
    pub fn line(&mut self, line: Line) -> &Glyph {
        self.cache.line(line, || {
            let cell_box = self.library.cell_box(1);
            drawn::line(line, &cell_box).into_glyph(&cell_box)
        })
    }
}
