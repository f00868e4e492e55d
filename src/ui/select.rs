//! Selecting text with the pointer.

use std::time::Duration;

use rushlight_backends::{Modifiers, Selection as Target};

use super::line::{TextLine, wrapped_rows};
use super::pointer::Grab;
use super::{PaneId, Workspace};
use crate::term::{Position, Row, Selection, Terminal};

const AUTOSCROLL_INTERVAL: Duration = Duration::from_millis(40);

/// What a selection grows by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    Cell,
    Block,
    Word,
    Line,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Drag {
    pane: PaneId,
    unit: Unit,
    /// What the first click selected, which stays selected wherever the drag goes.
    anchor: Selection,
}

/// The word, the run of blanks or the separator at `at`.
pub(super) fn word_at(terminal: &Terminal, at: Position, separators: &str) -> Selection {
    let line = TextLine::around(terminal, at.line);
    let Some(offset) = line.offset_of(at) else {
        return Selection { start: at, end: at, block: false };
    };
    let (before, after) = line.text.split_at(offset);
    let first = after.chars().next().unwrap_or(' ');
    let is_word = |character: char| !character.is_whitespace() && !separators.contains(character);
    let alike =
        |character: char| if is_word(first) { is_word(character) } else { character == first };
    line.selection(
        before.trim_end_matches(alike).len()
            ..line.text.len() - after.trim_start_matches(alike).len(),
    )
}

/// The same, but a lone separator brings the words on both sides with it.
fn words_around(terminal: &Terminal, at: Position, separators: &str) -> Selection {
    let line = TextLine::around(terminal, at.line);
    let is_word = |character: char| !character.is_whitespace() && !separators.contains(character);
    let joined = line.offset_of(at).and_then(|offset| {
        let (before, rest) = line.text.split_at(offset);
        let after = rest.strip_prefix(|character| !is_word(character))?;
        let bytes = before.trim_end_matches(is_word).len()
            ..line.text.len() - after.trim_start_matches(is_word).len();
        (before.ends_with(is_word) && after.starts_with(is_word)).then(|| line.selection(bytes))
    });
    joined.unwrap_or_else(|| word_at(terminal, at, separators))
}

pub(super) fn line_at(terminal: &Terminal, line: u64) -> Selection {
    let rows = wrapped_rows(terminal, line, u64::MAX);
    let end = Position::new(rows.end - 1, terminal.size().columns);
    Selection { start: Position::new(rows.start, 0), end, block: false }
}

impl Workspace {
    /// One click selects by cells, two by words and three by lines. Ctrl makes a block, and
    /// `extend` moves the nearer end of the present selection.
    pub(super) fn start_selecting(
        &mut self,
        id: PaneId,
        clicks: u8,
        modifiers: Modifiers,
        extend: bool,
    ) {
        let present =
            self.panes.get(&id).and_then(|pane| pane.terminal.selection()).filter(|_| extend);
        let unit = match clicks {
            _ if present.is_some_and(|selection| selection.block) => Unit::Block,
            1 if modifiers.contains(Modifiers::CTRL) => Unit::Block,
            1 => Unit::Cell,
            2 => Unit::Word,
            _ => Unit::Line,
        };
        let Some(mut anchor) = self.unit_under_pointer(id, unit) else { return };
        if let Some(Selection { start, end, .. }) = present {
            let distance = |to: Position| {
                (to.line.abs_diff(anchor.start.line), to.column.abs_diff(anchor.start.column))
            };
            let far = if distance(start) < distance(end) { end } else { start };
            anchor.start = far;
            anchor.end = far;
        }
        let drag = Drag { pane: id, unit, anchor };
        self.pointer.grab = Some(Grab::Selecting(drag));
        self.continue_selecting(drag);
    }

    fn unit_under_pointer(&self, id: PaneId, unit: Unit) -> Option<Selection> {
        let pane = self.panes.get(&id)?;
        let (cell, right_half) = pane.cell_at(self.pointer.position?);
        let edge = Position::new(cell.line, cell.column + usize::from(right_half));
        let mouse = &self.settings_of(id).mouse;
        let separators = &mouse.word_separators;
        Some(match unit {
            Unit::Cell | Unit::Block => {
                Selection { start: edge, end: edge, block: unit == Unit::Block }
            }
            Unit::Word if mouse.separator_joins_words => {
                words_around(&pane.terminal, cell, separators)
            }
            Unit::Word => word_at(&pane.terminal, cell, separators),
            Unit::Line if mouse.whole_line => line_at(&pane.terminal, cell.line),
            Unit::Line => {
                let start = word_at(&pane.terminal, cell, separators).start;
                Selection { start, ..line_at(&pane.terminal, cell.line) }
            }
        })
    }

    pub(super) fn continue_selecting(&mut self, Drag { pane: id, unit, anchor }: Drag) {
        let Some(head) = self.unit_under_pointer(id, unit) else { return };
        let mut selection = Selection {
            start: anchor.start.min(head.start),
            end: anchor.end.max(head.end),
            ..head
        };
        if selection.block && selection.start.column > selection.end.column {
            std::mem::swap(&mut selection.start.column, &mut selection.end.column);
        }
        if self.rows_past_edge(id) != 0 {
            self.pointer.autoscroll_at.get_or_insert(self.now + AUTOSCROLL_INTERVAL);
        }
        if let Some(pane) = self.panes.get_mut(&id) {
            pane.terminal
                .select(Some(selection).filter(|selection| selection.start != selection.end));
        }
        self.redraw_soon();
    }

    pub(super) fn finish_selecting(&mut self) {
        self.copy(Target::Primary);
    }

    /// How far the pointer is above (negative) or below the grid. The display's last row of
    /// pixels counts as outside, since on the console the pointer can go no further.
    fn rows_past_edge(&self, id: PaneId) -> i64 {
        let (Some(pane), Some((_, y))) = (self.panes.get(&id), self.pointer.position) else {
            return 0;
        };
        let top = f64::from(pane.grid.y.max(1));
        let bottom = f64::from(pane.grid.bottom().min(self.theme.window.height.saturating_sub(1)));
        let rows = |pixels: f64| 1 + (pixels / f64::from(self.theme.cell.height)) as i64;
        if y < top {
            -rows(top - y)
        } else if y >= bottom {
            rows(y - bottom)
        } else {
            0
        }
    }

    pub(super) fn autoscroll(&mut self) {
        if let Some(Grab::ScrollArrow(id, lines)) = self.pointer.grab {
            self.panes.entry(id).and_modify(|pane| pane.terminal.scroll_by(lines));
            self.pointer.autoscroll_at = Some(self.now + AUTOSCROLL_INTERVAL);
        }
        if let Some(Grab::Selecting(drag)) = self.pointer.grab {
            let rows = self.rows_past_edge(drag.pane);
            if let Some(pane) = self.panes.get_mut(&drag.pane) {
                pane.terminal.scroll_by(rows);
            }
            self.continue_selecting(drag);
        }
    }

    pub(super) fn select_all(&mut self) {
        if let Some(terminal) = self.focused_mut().map(|pane| &mut pane.terminal) {
            let mut scratch = Row::default();
            let has_text = |&line: &u64| terminal.row(line, &mut scratch).text_end() > 0;
            let last = terminal.lines().rev().find(has_text);
            let start = Position::new(terminal.lines().start, 0);
            terminal.select(last.map(|last| Selection { start, ..line_at(terminal, last) }));
        }
        self.finish_selecting();
    }
}
