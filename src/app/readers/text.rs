//! Pieces of a node's text, and how one text has become another. Offsets count characters.

use std::ops::Range;

use rushlight_backends::{Rect, Size};
use unicode_width::UnicodeWidthChar;

use crate::ui::NodeText;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    Character,
    Word,
    Line,
}

/// The unit that holds `offset`. A word takes the blanks after it along, and a line its end.
pub(super) fn unit_at(text: &[char], offset: usize, unit: Unit) -> Range<usize> {
    let offset = offset.min(text.len());
    let starts_one = |&at: &usize| match unit {
        _ if at == 0 => true,
        Unit::Character => true,
        Unit::Word => {
            text[at - 1].is_whitespace() && text.get(at).is_some_and(|it| !it.is_whitespace())
        }
        Unit::Line => text[at - 1] == '\n',
    };
    let start = (0..=offset).rfind(starts_one).unwrap_or(0);
    start..(offset + 1..text.len()).find(starts_one).unwrap_or(text.len())
}

/// The cells of each character, in a text that starts at the corner of `area`.
pub(super) fn places(text: &[char], area: Rect, cell: Size) -> impl Iterator<Item = Rect> {
    text.iter().scan((area.x, area.y), move |(x, y), &character| {
        let place =
            Rect::new(*x, *y, character.width().unwrap_or(1) as u32 * cell.width, cell.height);
        *x = place.right();
        if character == '\n' {
            (*x, *y) = (area.x, place.bottom());
        }
        Some(place)
    })
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Edit {
    Delete(usize, String),
    Insert(usize, String),
}

/// Lines that have scrolled off go first, so that those which have only moved are not read again.
pub(super) fn edits(old: &NodeText, new: &NodeText) -> Vec<Edit> {
    let scrolled = new.top.saturating_sub(old.top) as usize;
    let gone: String = old.text.split_inclusive('\n').take(scrolled).collect();
    let before: Vec<char> = old.text[gone.len()..].chars().collect();
    let after: Vec<char> = new.text.chars().collect();
    let same = |(a, b): &(&char, &char)| a == b;
    // The last line feed stays where it is, so that an insertion ends at the caret.
    let most = before.len().min(after.len()).saturating_sub(usize::from(new.text.ends_with('\n')));
    let head = before.iter().zip(&after).take(most).take_while(same).count();
    let tail = before[head..].iter().rev().zip(after[head..].iter().rev()).take_while(same).count();
    let all = [
        Edit::Delete(0, gone),
        Edit::Delete(head, before[head..before.len() - tail].iter().collect()),
        Edit::Insert(head, after[head..after.len() - tail].iter().collect()),
    ];
    all.into_iter()
        .filter(|(Edit::Delete(_, text) | Edit::Insert(_, text))| !text.is_empty())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(top: u64, text: &str) -> NodeText {
        NodeText { text: text.into(), top, ..NodeText::default() }
    }

    #[test]
    fn an_echo_is_one_inserted_character() {
        assert_eq!(edits(&text(0, "$ l\n"), &text(0, "$ ls\n")), [Edit::Insert(3, "s".into())]);
    }

    #[test]
    fn lines_that_have_only_scrolled_are_not_inserted_again() {
        let found = edits(&text(7, "one\ntwo\n$ x\n"), &text(9, "$ x\n漢字\n$ \n"));
        assert_eq!(
            found,
            [Edit::Delete(0, "one\ntwo\n".into()), Edit::Insert(3, "\n漢字\n$ ".into())]
        );
    }

    #[test]
    fn words_and_lines_are_found_around_an_offset() {
        let text: Vec<char> = "ab cd\nef\n".chars().collect();
        let found = [Unit::Character, Unit::Word, Unit::Line].map(|unit| unit_at(&text, 4, unit));
        assert_eq!(found, [4..5, 3..6, 0..6]);
    }
}
