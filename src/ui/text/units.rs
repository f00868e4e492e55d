//! The words and lines by which a selection grows.

use super::line::{TextLine, wrapped_rows};
use crate::term::{Position, Row, RowFlags, Selection, Terminal};

/// What a selection grows by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Cell,
    Block,
    Word,
    Line,
}

/// The word, the run of blanks or the separator at `at`.
pub fn word_at(terminal: &Terminal, at: Position, separators: &str) -> Selection {
    let line = TextLine::around(terminal, at.line);
    let Some(offset) = line.offset_of(at) else {
        return Selection { start: at, end: at, block: false };
    };
    let (before, after) = line.text().split_at(offset);
    let first = after.chars().next().unwrap_or(' ');
    let is_word = |character: char| !character.is_whitespace() && !separators.contains(character);
    let alike =
        |character: char| if is_word(first) { is_word(character) } else { character == first };
    line.selection(
        before.trim_end_matches(alike).len()
            ..line.text().len() - after.trim_start_matches(alike).len(),
    )
}

/// The word at `at`. A lone separator brings the words on both sides with it.
pub fn words_around(terminal: &Terminal, at: Position, separators: &str) -> Selection {
    let line = TextLine::around(terminal, at.line);
    let is_word = |character: char| !character.is_whitespace() && !separators.contains(character);
    if let Some(offset) = line.offset_of(at)
        && let (before, rest) = line.text().split_at(offset)
        && let Some(after) = rest.strip_prefix(|character| !is_word(character))
        && before.ends_with(is_word)
        && after.starts_with(is_word)
    {
        let start = before.trim_end_matches(is_word).len();
        return line.selection(start..line.text().len() - after.trim_start_matches(is_word).len());
    }
    word_at(terminal, at, separators)
}

pub fn line_at(terminal: &Terminal, line: u64) -> Selection {
    let rows = wrapped_rows(terminal, line, u64::MAX);
    let end = Position::new(rows.end - 1, terminal.size().columns);
    Selection { start: Position::new(rows.start, 0), end, block: false }
}

/// From the oldest line to the last that has text.
pub fn all_text(terminal: &Terminal) -> Option<Selection> {
    let mut scratch = Row::default();
    let has_text = |&line: &u64| terminal.row(line, &mut scratch).text_end() > 0;
    let last = terminal.lines().rev().find(has_text)?;
    Some(Selection { start: Position::new(terminal.lines().start, 0), ..line_at(terminal, last) })
}

/// The line of the nearest prompt that way, or `None` if the shell marks none. Past the last
/// prompt there is still a line, or a held key would end in typing.
pub fn nearest_prompt(terminal: &Terminal, forward: bool) -> Option<u64> {
    let is_prompt = |line: &u64| terminal.row_flags(*line).contains(RowFlags::PROMPT);
    let lines = terminal.lines();
    let top = terminal.view().start;
    let before = || (lines.start..top).rev().find(is_prompt);
    let after = |skipped: u64| (top + skipped..lines.end).find(is_prompt);
    if forward {
        after(1).or_else(|| after(0).or_else(before).and(Some(lines.end)))
    } else {
        before().or_else(|| after(0).and(Some(top)))
    }
}
