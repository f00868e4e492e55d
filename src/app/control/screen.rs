//! A pane's text and cursor, whole or as what has changed.

use serde::Serialize;

use crate::session::Pane;
use crate::term::Modes;

/// Rows and columns count from 1, as in escape sequences.
#[derive(Clone, Copy, PartialEq, Serialize)]
struct Cursor {
    row: u64,
    column: usize,
    /// The characters of the row's text before the cursor, which wide ones set apart from cells.
    offset: usize,
    visible: bool,
}

#[derive(PartialEq, Serialize)]
pub(super) struct Snapshot {
    pane: u64,
    columns: usize,
    rows: usize,
    title: String,
    cursor: Cursor,
    lines: Vec<String>,
    #[serde(skip)]
    top: u64,
}

#[derive(Serialize)]
pub(super) struct Change<'a> {
    pane: u64,
    columns: usize,
    rows: usize,
    title: &'a str,
    cursor: Cursor,
    /// Rows that have left at the top, so that the others need not be sent, or spoken, again.
    scrolled: usize,
    changed: Vec<Line<'a>>,
}

#[derive(Serialize)]
struct Line<'a> {
    row: usize,
    text: &'a str,
}

impl Snapshot {
    pub(super) fn of(pane: &Pane) -> Self {
        let terminal = pane.terminal();
        let size = terminal.size();
        let top = terminal.screen_top();
        let at = terminal.cursor();
        let mut scratch = Default::default();
        let mut before = String::new();
        let row = terminal.row(at.line, &mut scratch);
        (0..at.column).for_each(|column| row.push_text(column, &mut before));
        Self {
            pane: pane.id().number(),
            columns: size.columns,
            rows: size.rows,
            title: terminal.title().to_owned(),
            cursor: Cursor {
                row: at.line - top + 1,
                column: at.column + 1,
                offset: before.chars().count(),
                visible: terminal.modes().contains(Modes::CURSOR_VISIBLE),
            },
            lines: terminal.screen_text().lines().map(str::to_owned).collect(),
            top,
        }
    }

    /// As `ctl cursor` prints it.
    pub(super) fn cursor_line(&self) -> String {
        format!("{} {}\n", self.cursor.row, self.cursor.column)
    }

    /// Every row is in it if `old` is missing, or is of another pane or size.
    pub(super) fn change_from(&self, old: Option<&Self>) -> Change<'_> {
        let Self { pane, columns, rows, cursor, .. } = *self;
        let old = old.filter(|old| (old.pane, old.columns, old.rows) == (pane, columns, rows));
        let scrolled = old.map_or(0, |old| self.top.saturating_sub(old.top).min(rows as u64));
        let scrolled = scrolled as usize;
        let kept = |index: usize| Some(old?.lines.get(index + scrolled).map_or("", String::as_str));
        let lines = self.lines.iter().enumerate();
        let changed = lines
            .filter(|&(index, text)| kept(index) != Some(text))
            .map(|(index, text)| Line { row: index + 1, text })
            .collect();
        Change { pane, columns, rows, title: &self.title, cursor, scrolled, changed }
    }
}
