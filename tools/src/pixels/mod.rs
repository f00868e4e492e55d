//! Pictures as escape sequences, for a terminal that cannot open the file.

mod palette;
mod sixel;

use std::fmt::Write;
use std::io;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use rushlight_media::{Picture, Scale, Size};

use self::palette::Rgb;
use crate::query::{Grid, SixelLimits};

/// The most that kitty takes in one sequence.
const KITTY_CHUNK: usize = 4096;
/// The most pixels on either side of a picture that is sent.
const MAX_SIDE_PIXELS: u32 = 6144;

/// Columns and rows.
pub(crate) type Cells = (u32, u32);

#[derive(Clone, Copy)]
pub(crate) enum Encoder {
    Kitty,
    Iterm2,
    Sixel(SixelLimits),
    HalfBlocks,
}

impl Encoder {
    /// The largest area that `encode` may be given.
    pub(crate) fn max_cells(self, grid: Grid) -> Cells {
        let (wide, high) = match self {
            Self::Sixel(SixelLimits { pixels: Some(pixels), .. }) => pixels,
            _ => (MAX_SIDE_PIXELS, MAX_SIDE_PIXELS),
        };
        let cells = |pixels: u32, cell: u32| (pixels.min(MAX_SIDE_PIXELS) / cell).max(1);
        (cells(wide, grid.cell.0), cells(high, grid.cell.1))
    }

    /// Draws `picture` in the middle of `cells` from the cursor, and ends on their last row.
    /// `frame` is their size in pixels.
    pub(crate) fn encode(self, picture: &Picture, cells: Cells, frame: Size) -> io::Result<String> {
        let padded = centred(picture, frame);
        Ok(match self {
            Self::Kitty => kitty(&Canvas::new(&padded).to_png()?, cells),
            Self::Iterm2 => iterm2(&Canvas::new(&padded).to_png()?, cells, true),
            Self::Sixel(limits) => sixel::encode(&Canvas::new(&padded), limits.colours),
            Self::HalfBlocks => {
                let halves = Scale::Stretch(Size::new(cells.0, 2 * cells.1));
                half_blocks(&Canvas::new(&padded.scaled(halves)))
            }
        })
    }

    /// Returns the terminal to plain text, wherever the output of `encode` was cut.
    pub(crate) fn abort(self) -> &'static str {
        match self {
            Self::Kitty => "\x1b\\\x1b_Gq=2,m=0;\x1b\\\x1b[0m\n",
            _ => "\x1b\\\x1b[0m\n",
        }
    }
}

/// Centres `picture` on a transparent background that fills `frame`, so that no terminal has a
/// reason to scale it.
fn centred(picture: &Picture, frame: Size) -> Picture {
    let margin = |outer: u32, inner| outer.saturating_sub(inner) as usize / 2;
    let left = margin(frame.width, picture.size.width);
    let top = margin(frame.height, picture.size.height);
    let mut pixels = vec![0; frame.width as usize * frame.height as usize];
    let targets = pixels.chunks_mut(frame.width as usize).skip(top);
    for (target, source) in targets.zip(picture.pixels.chunks(picture.size.width as usize)) {
        for (to, from) in target[left..].iter_mut().zip(source) {
            *to = *from;
        }
    }
    Picture { size: frame, pixels }
}

/// A picture as RGBA bytes that are not premultiplied.
struct Canvas {
    width: u32,
    height: u32,
    pixels: Vec<[u8; 4]>,
}

impl Canvas {
    fn new(picture: &Picture) -> Self {
        let Size { width, height } = picture.size;
        Self { width, height, pixels: picture.to_rgba().as_chunks().0.to_vec() }
    }

    fn to_png(&self) -> io::Result<Vec<u8>> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width, self.height);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_compression(png::Compression::Fast);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        writer.finish()?;
        Ok(file)
    }
}

/// The colour of a pixel that is at least half opaque, for protocols that have no partial
/// transparency.
fn visible([red, green, blue, alpha]: [u8; 4]) -> Option<Rgb> {
    (alpha >= 128).then_some([red, green, blue])
}

fn kitty(png: &[u8], (columns, rows): Cells) -> String {
    let mut out = String::new();
    let mut keys = format!("a=T,f=100,c={columns},r={rows},");
    let mut chunks = png.chunks(KITTY_CHUNK / 4 * 3).peekable();
    while let Some(chunk) = chunks.next() {
        let more = u8::from(chunks.peek().is_some());
        let _ = write!(out, "\x1b_G{keys}q=2,m={more};{}\x1b\\", BASE64.encode(chunk));
        keys.clear();
    }
    out
}

/// Encodes a whole picture file for iTerm2's protocol. It is fitted to the cells if `keep_shape` is
/// set, and otherwise stretched.
pub(crate) fn iterm2(file: &[u8], (columns, rows): Cells, keep_shape: bool) -> String {
    let size = file.len();
    let keep = u8::from(keep_shape);
    let keys = format!("size={size};width={columns};height={rows};preserveAspectRatio={keep}");
    format!("\x1b]1337;File=inline=1;{keys}:{}\x07", BASE64.encode(file))
}

fn half_blocks(canvas: &Canvas) -> String {
    let width = canvas.width as usize;
    let paint = |ground, [red, green, blue]: Rgb| format!(";{ground};2;{red};{green};{blue}");
    let cell = |(&upper, &lower): (&[u8; 4], &[u8; 4])| match (visible(upper), visible(lower)) {
        (Some(upper), Some(lower)) => format!("\x1b[0{}{}m▀", paint(38, upper), paint(48, lower)),
        (Some(upper), None) => format!("\x1b[0{}m▀", paint(38, upper)),
        (None, Some(lower)) => format!("\x1b[0{}m▄", paint(38, lower)),
        (None, None) => "\x1b[0m ".to_owned(),
    };
    let line = |two_rows: &[[u8; 4]]| {
        let (upper, lower) = two_rows.split_at(width);
        upper.iter().zip(lower).map(cell).collect::<String>() + "\x1b[0m"
    };
    canvas.pixels.chunks(2 * width).map(line).collect::<Vec<_>>().join("\n")
}
