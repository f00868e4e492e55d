//! Decides what draws a character or a cluster: our own shapes, a main face or a fallback.

use unicode_width::UnicodeWidthChar;

use crate::face::Face;
use crate::image::Image;
use crate::library::Library;
use crate::{FaceStyle, Glyph, drawn};

/// The rest of a longer cluster is not drawn, and a longer ligature is not formed.
pub const MAX_CLUSTER_BYTES: usize = 64;
/// More combining marks than this in one cluster are not drawn: no script needs them, nor could a cell show them.
const MAX_MARKS: usize = 6;

const TEXT_SELECTOR: char = '\u{FE0E}';
const EMOJI_SELECTOR: char = '\u{FE0F}';

pub fn draw(library: &mut Library, text: &str, style: FaceStyle, cells: u8) -> Glyph {
    let mut marks = 0;
    let within_limit = |&ch: &char| {
        marks += usize::from(is_mark(ch));
        !is_mark(ch) || marks <= MAX_MARKS
    };
    let text: String = text.chars().filter(within_limit).collect();
    let room = library.room(cells);
    let image =
        whole(library, &text, style, cells).or_else(|| piecemeal(library, &text, style, cells));
    image.unwrap_or_else(|| drawn::missing(&room)).into_glyph(&room)
}

/// Draws all of `text` from one source.
fn whole(library: &mut Library, text: &str, style: FaceStyle, cells: u8) -> Option<Image> {
    let needed: Vec<char> = text.chars().filter(|&ch| !is_invisible(ch)).collect();
    if needed.iter().all(|&ch| ch.is_whitespace() && ch != '\u{1680}') {
        return Some(Image::default());
    }
    let color = wants_color(text, cells);
    if let [only] = needed[..]
        && let Some(image) = drawn::character(only, &library.room(cells))
    {
        return Some(image);
    }
    let covered = |face: &Face| needed.iter().all(|&ch| face.covers(ch));
    if color && let Some(image) = library.draw_fallback(text, style, cells, &needed, Some(true)) {
        return Some(image);
    }
    library
        .draw_main(text, style, cells, covered)
        .or_else(|| composed(library, &needed, style, cells))
        .or_else(|| library.draw_fallback(text, style, cells, &needed, Some(false)))
        .or_else(|| library.draw_fallback(text, style, cells, &needed, None))
}

/// Many fonts have `é` but no combining acute.
fn composed(library: &mut Library, parts: &[char], style: FaceStyle, cells: u8) -> Option<Image> {
    let (&base, marks) = parts.split_first().filter(|(_, marks)| !marks.is_empty())?;
    let ch = marks
        .iter()
        .try_fold(base, |base, &mark| unicode_normalization::char::compose(base, mark))?;
    library.draw_main(ch.encode_utf8(&mut [0; 4]), style, cells, |face| face.covers(ch))
}

/// When no one font has a whole cluster: its first character, under whichever marks some font has.
fn piecemeal(library: &mut Library, text: &str, style: FaceStyle, cells: u8) -> Option<Image> {
    let (base, rest) = text.split_at(text.ceil_char_boundary(1));
    if rest.is_empty() {
        return None;
    }
    let base = whole(library, base, style, cells)?;
    let marks = rest.matches(is_mark).filter_map(|mark| whole(library, mark, style, cells));
    Some(marks.fold(base, Image::overlaid))
}

pub fn is_mark(ch: char) -> bool {
    ch.width() == Some(0) && !is_invisible(ch)
}

/// Controls, joiners, selectors and tags: they steer shaping, and a font need not have them.
pub fn is_invisible(ch: char) -> bool {
    ch.is_control()
        || matches!(ch, '\u{34F}' | '\u{61C}' | '\u{180B}'..='\u{180F}' | '\u{200B}'..='\u{200F}'
            | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{206F}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}'
            | '\u{E0000}'..='\u{E0FFF}')
}

fn wants_color(text: &str, cells: u8) -> bool {
    // In these blocks, the characters that are emoji by default are the wide ones.
    let pictograph =
        text.starts_with(|ch| matches!(ch, '\u{231A}'..='\u{2BFF}' | '\u{1F000}'..='\u{1FAFF}'));
    let flag_or_tone =
        text.contains(|ch| matches!(ch, '\u{1F1E6}'..='\u{1F1FF}' | '\u{1F3FB}'..='\u{1F3FF}'));
    !text.contains(TEXT_SELECTOR)
        && (text.contains(EMOJI_SELECTOR) || flag_or_tone || pictograph && cells > 1)
}
