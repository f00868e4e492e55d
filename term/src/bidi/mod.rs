//! Right-to-left text: the order in which characters are shown, and the forms that they take.
//!
//! The grid keeps the order in which text was printed. This follows the recommendation "BiDi in
//! Terminal Emulators", as VTE does. Only the first character of each cell has a direction, so
//! direction marks change nothing and cannot disguise any text.

mod forms;
mod rows;

use unicode_bidi::{BidiClass, BidiInfo, Level, ParagraphBidiInfo, bidi_class};

pub use self::rows::{Paragraphs, RowOrder};

/// A character or cluster in its place on the display.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shown {
    /// Its place in the text, which for a row is its column.
    pub index: usize,
    pub is_rtl: bool,
    /// What to draw in its place: its mirror image, or itself between joiners.
    pub form: Option<String>,
}

/// Whether a character may be one of a script that runs from right to left.
#[inline]
pub(crate) fn may_be_rtl(character: char) -> bool {
    cfg!(feature = "bidi")
        && matches!(character,
            '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefe}'
            | '\u{10800}'..='\u{10fff}' | '\u{1e800}'..='\u{1efff}')
}

/// Whether the first letter of a text runs from right to left.
pub fn starts_rtl(text: &str) -> bool {
    text.chars().find(|it| it.is_alphabetic()).is_some_and(may_be_rtl)
}

/// The clusters of one line from left to right, or `None` if none of them runs from right to left.
pub fn order_line(clusters: &[&str]) -> Option<Vec<Shown>> {
    if !clusters.iter().any(|cluster| cluster.starts_with(may_be_rtl)) {
        return None;
    }
    let text: String = clusters.iter().map(|cluster| base_of(cluster)).collect();
    let (levels, _) = resolve_levels(&text, None);
    Some(arrange(clusters, &levels, false))
}

/// The character that gives a cluster its direction.
fn base_of(cluster: &str) -> char {
    use BidiClass::*;
    let Some(first) = cluster.chars().next() else { return ' ' };
    let is_mark = matches!(first, '\u{61c}' | '\u{200e}' | '\u{200f}');
    let is_control =
        matches!(bidi_class(first), B | S | LRE | RLE | LRO | RLO | PDF | LRI | RLI | FSI | PDI);
    if is_mark || is_control { ' ' } else { first }
}

/// The level of each character, and that of the paragraph. Without a `base` the text decides.
fn resolve_levels(text: &str, base: Option<Level>) -> (Vec<Level>, Level) {
    let info = ParagraphBidiInfo::new(text, base);
    (text.char_indices().map(|(at, _)| info.levels[at]).collect(), info.paragraph_level)
}

fn arrange(clusters: &[&str], levels: &[Level], mirrors_boxes: bool) -> Vec<Shown> {
    let order = BidiInfo::reorder_visual(levels);
    let at =
        |place: Option<usize>| place.and_then(|it| order.get(it)).map_or("", |&it| clusters[it]);
    let show = |(place, &index): (usize, &usize)| {
        let is_rtl = levels[index].is_rtl();
        let cluster = clusters[index];
        let mirrored = if is_rtl { forms::mirrored(cluster, mirrors_boxes) } else { None };
        let form = mirrored
            .or_else(|| forms::joined(at(place.checked_sub(1)), cluster, at(Some(place + 1))));
        Shown { index, is_rtl, form }
    };
    order.iter().enumerate().map(show).collect()
}
