//! Moving a caret through a terminal's text.

use crate::term::{Position, Row, Terminal};

/// How many cells one move by words looks through.
const MAX_WORD_CELLS: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Left,
    Right,
    /// Negative is up.
    Rows(i64),
    RowStart,
    FirstText,
    LastText,
    NextWord,
    WordEnd,
    PreviousWord,
    Oldest,
    Newest,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Blank,
    Separator,
    Word,
}

/// The nearest cell that exists and is not the second half of a wide character.
pub fn nearest_cell(terminal: &Terminal, at: Position) -> Position {
    let lines = terminal.lines();
    let mut scratch = Row::default();
    let line = at.line.clamp(lines.start, lines.end - 1);
    let row = terminal.row(line, &mut scratch);
    let column = at.column.min(row.visible_columns() - 1);
    Position::new(line, column - usize::from(row.contents()[column].is_tail()))
}

/// The cells of a row's text, and a blank for the end of a line.
fn classes(terminal: &Terminal, line: u64, separators: &str) -> Vec<(Position, Class)> {
    let mut scratch = Row::default();
    let row = terminal.row(line, &mut scratch);
    let cells = row.contents()[..row.line_end()].iter().enumerate();
    let cells = cells.filter(|(_, content)| !content.is_tail()).map(|(column, content)| {
        let class = match content.character() {
            _ if !content.has_text() => Class::Blank,
            Some(character) if character.is_whitespace() => Class::Blank,
            Some(character) if separators.contains(character) => Class::Separator,
            _ => Class::Word,
        };
        (Position::new(line, column), class)
    });
    let end = (Position::new(line, row.line_end()), Class::Blank);
    cells.chain((!row.is_wrapped()).then_some(end)).collect()
}

/// The last cell of the first word among `cells`.
fn far_end_of_word(cells: impl Iterator<Item = (Position, Class)>) -> Option<Position> {
    let mut cells = cells.take(MAX_WORD_CELLS);
    let (first, class) = cells.find(|&(_, class)| class != Class::Blank)?;
    Some(cells.take_while(|&(_, next)| next == class).last().map_or(first, |(last, _)| last))
}

impl Motion {
    /// Where the caret goes from the cell `at`.
    pub fn apply(self, terminal: &Terminal, at: Position, separators: &str) -> Position {
        let lines = terminal.lines();
        let mut scratch = Row::default();
        let row = terminal.row(at.line, &mut scratch);
        let of_line = |line| classes(terminal, line, separators);
        let ahead = || (at.line..lines.end).flat_map(of_line).skip_while(|&(cell, _)| cell < at);
        let text_of = |line| of_line(line).into_iter().filter(|&(_, class)| class != Class::Blank);
        let start_of = |line| Position::new(line, 0);
        let next_column = at.column + 1 + usize::from(row.contents()[at.column].is_wide());
        let target = match self {
            Self::Left if at.column > 0 => Some(Position::new(at.line, at.column - 1)),
            Self::Left => (at.line > lines.start).then(|| {
                let last = of_line(at.line - 1).pop();
                last.map_or(start_of(at.line - 1), |(cell, _)| cell)
            }),
            Self::Right if next_column < row.visible_columns() => {
                Some(Position::new(at.line, next_column))
            }
            Self::Right => (at.line + 1 < lines.end).then(|| start_of(at.line + 1)),
            Self::Rows(rows) => Some(Position::new(at.line.saturating_add_signed(rows), at.column)),
            Self::RowStart => Some(start_of(at.line)),
            Self::FirstText => Some(text_of(at.line).next().map_or(start_of(at.line), |it| it.0)),
            Self::LastText => {
                Some(text_of(at.line).next_back().map_or(start_of(at.line), |it| it.0))
            }
            Self::NextWord => {
                let mut cells = ahead().take(MAX_WORD_CELLS).peekable();
                let own = cells.next_if(|&(cell, _)| cell == at).map(|(_, class)| class);
                let mut rest = cells.skip_while(|&(_, class)| Some(class) == own);
                rest.find(|&(_, class)| class != Class::Blank).map(|(cell, _)| cell)
            }
            Self::WordEnd => far_end_of_word(ahead().skip_while(|&(cell, _)| cell == at)),
            Self::PreviousWord => {
                let behind = (lines.start..=at.line).flat_map(of_line).rev();
                far_end_of_word(behind.skip_while(|&(cell, _)| cell >= at))
            }
            Self::Oldest => Some(start_of(lines.start)),
            Self::Newest => Some(terminal.cursor()),
        };
        nearest_cell(terminal, target.unwrap_or(at))
    }
}
