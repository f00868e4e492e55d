//! Decides what draws a character or a cluster: our own shapes, a main face or a fallback.

use crate::face::Face;
use crate::image::Image;
use crate::library::Library;
use crate::unicode::{JOINER, is_invisible, is_mark, wants_color};
use crate::{Block, FaceStyle, Glyph, drawn};

/// The rest of a longer cluster is not drawn, and a longer ligature is not formed.
pub const MAX_CLUSTER_BYTES: usize = 64;
/// More combining marks than this in one cluster are not drawn: no script needs them, nor could a cell show them.
const MAX_MARKS: usize = 6;

pub fn draw(library: &mut Library, text: &str, style: FaceStyle, cells: u8) -> Glyph {
    draw_image(library, text, style, cells).into_glyph(&library.cell_box(cells))
}

/// Text that is too wide for its block is drawn smaller.
pub fn draw_block_row(
    library: &mut Library,
    text: &str,
    style: FaceStyle,
    block: Block,
    row: u8,
) -> Glyph {
    let cells = block.text_cells.max(1);
    let zoom = block.zoom.min(f32::from(block.columns) / f32::from(cells));
    let image = library
        .zoomed(zoom, |library| draw_image(library, text, style, cells))
        .or_else(|| draw_image(library, text, style, cells).scaled(zoom, f32::INFINITY))
        .unwrap_or_default();
    let cell = library.cell();
    let left = (f32::from(block.columns) - f32::from(cells) * zoom)
        * cell.width as f32
        * block.alignment.0;
    let top = (f32::from(block.rows) - zoom) * cell.height as f32 * block.alignment.1;
    let start = i32::from(row) * cell.height as i32;
    let band = image.moved(left as i32, top as i32).band(start..start + cell.height as i32);
    band.into_glyph(&library.cell_box(block.columns))
}

fn draw_image(library: &mut Library, text: &str, style: FaceStyle, cells: u8) -> Image {
    let mut marks = 0;
    let within_limit = |&ch: &char| {
        marks += usize::from(is_mark(ch));
        !is_mark(ch) || marks <= MAX_MARKS
    };
    let text: String = text.chars().filter(within_limit).collect();
    let cell_box = library.cell_box(cells);
    let image = draw_whole(library, &text, style, cells)
        .or_else(|| draw_in_parts(library, &text, style, cells));
    image.unwrap_or_else(|| drawn::missing(&cell_box))
}

/// Draws all of `text` from one source.
fn draw_whole(library: &mut Library, text: &str, style: FaceStyle, cells: u8) -> Option<Image> {
    let needed: Vec<char> = text.chars().filter(|&ch| !is_invisible(ch)).collect();
    if needed.iter().all(|&ch| ch.is_whitespace() && ch != '\u{1680}') {
        return Some(Image::default());
    }
    if let [only] = needed[..]
        && let Some(image) = drawn::character(only, &library.cell_box(cells))
    {
        return Some(image);
    }
    let covered = |face: &Face| needed.iter().all(|&ch| face.covers(ch));
    if wants_color(text, cells)
        && let Some(image) = library
            .draw_main(text, style, cells, |face| face.is_color() && covered(face))
            .or_else(|| library.draw_fallback(text, style, cells, &needed, Some(true)))
    {
        return Some(image);
    }
    library
        .draw_main(text, style, cells, covered)
        .or_else(|| draw_composed(library, &needed, style, cells))
        .or_else(|| library.draw_fallback(text, style, cells, &needed, Some(false)))
        .or_else(|| library.draw_fallback(text, style, cells, &needed, None))
}

/// Draws a letter and its marks as one precomposed character, since many fonts have `é` but no
/// combining acute.
fn draw_composed(
    library: &mut Library,
    parts: &[char],
    style: FaceStyle,
    cells: u8,
) -> Option<Image> {
    let (&base, marks) = parts.split_first().filter(|(_, marks)| !marks.is_empty())?;
    let ch = marks
        .iter()
        .try_fold(base, |base, &mark| unicode_normalization::char::compose(base, mark))?;
    library.draw_main(ch.encode_utf8(&mut [0; 4]), style, cells, |face| face.covers(ch))
}

/// Draws a cluster that no single font has: its first character, and over that whichever of its
/// marks some font has.
fn draw_in_parts(library: &mut Library, text: &str, style: FaceStyle, cells: u8) -> Option<Image> {
    let text = text.trim_start_matches(JOINER);
    let (base, rest) = text.split_at(text.ceil_char_boundary(1));
    if rest.is_empty() {
        return None;
    }
    let base = draw_whole(library, base, style, cells)?;
    let marks = rest.matches(is_mark).filter_map(|mark| draw_whole(library, mark, style, cells));
    Some(marks.fold(base, Image::overlaid))
}
