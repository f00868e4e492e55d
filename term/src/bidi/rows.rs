//! Putting the rows of a terminal in the order in which they are shown.

use std::ops::Range;

use unicode_bidi::Level;

use super::{Shown, arrange, base_of, may_be_rtl, resolve_levels};
use crate::{Bidi, Modes, Row, RowFlags, Terminal};

/// In a paragraph of more cells than this, each row is ordered by itself.
const MAX_PARAGRAPH_CELLS: usize = 16_384;

/// How one row is shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RowOrder {
    /// One for each visible column, from the left.
    pub cells: Vec<Shown>,
    /// The direction of the row's paragraph.
    pub is_rtl: bool,
}

impl RowOrder {
    /// Where a column of the grid is shown.
    pub fn place_of(&self, column: usize) -> usize {
        self.cells.iter().position(|cell| cell.index == column).unwrap_or(column)
    }
}

struct Paragraph {
    lines: Range<u64>,
    modes: Modes,
    base: Level,
    /// For each row, the level of each of its characters.
    levels: Vec<Vec<Level>>,
}

/// Orders rows, and remembers the last paragraph for the rows that follow.
pub struct Paragraphs<'a> {
    terminal: &'a Terminal,
    last: Option<Paragraph>,
}

impl Terminal {
    /// How one row is shown, or `None` if that is as it is stored.
    pub fn row_order(&self, line: u64) -> Option<RowOrder> {
        Paragraphs::of(self).order(line, self.row(line, &mut Row::default()))
    }

    /// Whether the Left and Right keys trade places, as they do in a right-to-left paragraph.
    pub fn swaps_arrows(&self) -> bool {
        !self.modes().contains(Modes::PLAIN_ARROWS)
            && self.row_order(self.cursor().line).is_some_and(|order| order.is_rtl)
    }
}

/// The first column and the text of each character among `columns`.
fn characters(row: &Row, columns: Range<usize>) -> impl Iterator<Item = (usize, String)> {
    columns.filter(|&column| !row.contents()[column].is_tail()).map(|column| {
        let mut text = String::new();
        row.push_text(column, &mut text);
        (column, text)
    })
}

impl<'a> Paragraphs<'a> {
    pub fn of(terminal: &'a Terminal) -> Self {
        Self { terminal, last: None }
    }

    /// `row` is the one at `line`. The result is `None` if it is shown as it is stored.
    #[inline]
    pub fn order(&mut self, line: u64, row: &Row) -> Option<RowOrder> {
        let setting = self.terminal.bidi();
        if !cfg!(feature = "bidi") || setting == Bidi::Off {
            return None;
        }
        let is_plain =
            !self.modes_of(line, row).intersects(Modes::RIGHT_TO_LEFT | Modes::DETECT_DIRECTION)
                && !row.has_character(may_be_rtl);
        if is_plain && setting != Bidi::Detect {
            return None;
        }
        self.reorder(line, row)
    }

    /// Those that the row's first character was printed under.
    fn modes_of(&self, line: u64, row: &Row) -> Modes {
        match row.contents()[..row.used()].iter().position(|content| content.has_text()) {
            Some(column) => row.extra(column).paragraph_modes(),
            None if line == self.terminal.cursor().line => self.terminal.modes() & Modes::PARAGRAPH,
            None => Modes::empty(),
        }
    }

    #[inline(never)]
    fn reorder(&mut self, line: u64, row: &Row) -> Option<RowOrder> {
        // Pictures and large text span several rows, and would be torn apart.
        if row.flags().contains(RowFlags::SIZED) || !self.terminal.pictures_on(row).is_empty() {
            return None;
        }
        let known = self.last.take().filter(|it| it.lines.contains(&line));
        let paragraph = known.unwrap_or_else(|| self.paragraph_at(line));
        let Paragraph { lines, modes, base, levels } = self.last.insert(paragraph);

        let end = row.visible_columns();
        let (columns, texts): (Vec<usize>, Vec<String>) = characters(row, 0..end).unzip();
        let clusters: Vec<&str> = texts.iter().map(String::as_str).collect();
        // Blanks at the end of a row go with the paragraph, whatever lies before them.
        let written = clusters.iter().rposition(|&it| it != " ").map_or(0, |last| last + 1);
        let mut levels = levels[(line - lines.start) as usize].clone();
        levels.truncate(written);
        levels.resize(clusters.len(), *base);

        let mut cells = Vec::with_capacity(end);
        for shown in arrange(&clusters, &levels, modes.contains(Modes::MIRROR_BOXES)) {
            let (column, is_rtl) = (columns[shown.index], shown.is_rtl);
            cells.push(Shown { index: column, ..shown });
            if row.contents()[column].is_wide() && column + 1 < end {
                cells.push(Shown { index: column + 1, is_rtl, form: None });
            }
        }
        Some(RowOrder { cells, is_rtl: base.is_rtl() })
    }

    fn paragraph_at(&self, line: u64) -> Paragraph {
        let lines = self.lines_of_paragraph(line);
        let mut scratch = Row::default();
        let modes = self.modes_of(lines.start, self.terminal.row(lines.start, &mut scratch));
        let mut text = String::new();
        let mut counts = Vec::new();
        for line in lines.clone() {
            let row = self.terminal.row(line, &mut scratch);
            let bases = characters(row, 0..row.line_end()).map(|(_, cluster)| base_of(&cluster));
            counts.push(bases.inspect(|&base| text.push(base)).count());
        }

        let given = if modes.contains(Modes::RIGHT_TO_LEFT) { Level::rtl() } else { Level::ltr() };
        let detects = modes.contains(Modes::DETECT_DIRECTION)
            || (modes.is_empty() && self.terminal.bidi() == Bidi::Detect);
        let (all, base) = if modes.contains(Modes::EXPLICIT_ORDER) {
            (Vec::new(), given)
        } else if detects && text.contains(char::is_alphabetic) {
            resolve_levels(&text, None)
        } else {
            resolve_levels(&text, Some(given))
        };
        let mut rest = all.into_iter();
        let levels = counts.into_iter().map(|count| rest.by_ref().take(count).collect()).collect();
        Paragraph { lines, modes, base, levels }
    }

    fn lines_of_paragraph(&self, line: u64) -> Range<u64> {
        let most = (MAX_PARAGRAPH_CELLS / self.terminal.size().columns) as u64;
        let wraps = |line: &u64| self.terminal.row_flags(*line).contains(RowFlags::WRAPPED);
        let before = (line.saturating_sub(most)..line).rev().take_while(wraps).count() as u64;
        let after = (line..line + most).take_while(wraps).count() as u64;
        if before + after < most { line - before..line + after + 1 } else { line..line + 1 }
    }
}
