//! The classes of character that are drawn differently.

use unicode_width::UnicodeWidthChar;

/// Whether this is a combining mark, which is drawn over the character before it.
pub fn is_mark(ch: char) -> bool {
    ch.width() == Some(0) && !is_invisible(ch)
}

/// Whether this is a control, joiner, selector or tag. Those only steer shaping, so a font need not
/// have them.
pub fn is_invisible(ch: char) -> bool {
    ch.is_control()
        || matches!(ch, '\u{34F}' | '\u{61C}' | '\u{180B}'..='\u{180F}' | '\u{200B}'..='\u{200F}'
            | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{206F}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}'
            | '\u{E0000}'..='\u{E0FFF}')
}

/// Whether this is in a private use area, where Nerd Fonts and their like keep icons.
pub fn is_icon(ch: char) -> bool {
    matches!(ch, '\u{E000}'..='\u{F8FF}' | '\u{F0000}'..)
}

/// Whether this is a block or a Powerline separator, which is a shape and not a letter: it reaches
/// the edges of its cell, and its colour must match that of a background beside it.
pub fn meets_neighbours(ch: char) -> bool {
    matches!(ch, '\u{2580}'..='\u{259F}' | '\u{25E2}'..='\u{25E5}' | '\u{E0B0}'..='\u{E0CD}' | '\u{E0D2}'..='\u{E0D7}'
        | '\u{1CD00}'..='\u{1CDE5}' | '\u{1FB00}'..='\u{1FBAF}')
}

pub const JOINER: char = '\u{200D}';

/// Whether a letter of a joining script meets its neighbour at the left, and the one at the right.
pub fn joined_sides(text: &str) -> (bool, bool) {
    let is_joining =
        text.trim_start_matches(JOINER).starts_with(|ch| matches!(ch, '\u{600}'..='\u{8FF}'));
    (is_joining && text.ends_with(JOINER), is_joining && text.starts_with(JOINER))
}

pub fn wants_color(text: &str, cells: u8) -> bool {
    let text_selector = text.contains('\u{FE0E}');
    let emoji_selector = text.contains('\u{FE0F}');
    // In these blocks, the characters that are emoji by default are the wide ones.
    let pictograph =
        text.starts_with(|ch| matches!(ch, '\u{231A}'..='\u{2BFF}' | '\u{1F000}'..='\u{1FAFF}'));
    let flag_or_tone =
        text.contains(|ch| matches!(ch, '\u{1F1E6}'..='\u{1F1FF}' | '\u{1F3FB}'..='\u{1F3FF}'));
    !text_selector && (emoji_selector || flag_or_tone || pictograph && cells > 1)
}
