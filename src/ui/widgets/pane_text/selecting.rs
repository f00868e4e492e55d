//! Selecting text with the pointer.

use std::time::{Duration, Instant};

use rushlight_backends::Modifiers;

use crate::session::{Pane, PaneCommand, PaneId};
use crate::term::{Position, Selection};
use crate::ui::text::units::{Unit, line_at, word_at, words_around};
use crate::ui::view::View;
use crate::ui::widget::Commands;

const AUTOSCROLL_INTERVAL: Duration = Duration::from_millis(40);

pub struct Selecting {
    pane: PaneId,
    unit: Unit,
    /// What the first click selected, which stays selected wherever the drag goes.
    anchor: Selection,
    autoscroll_at: Option<Instant>,
}

impl Selecting {
    /// One click selects by cells, two by words and three by lines. Ctrl makes a block, and
    /// `extend` moves the nearer end of the present selection.
    pub fn start(
        pane: &Pane,
        clicks: u8,
        extend: bool,
        view: &View,
        out: &mut Commands,
    ) -> Option<Self> {
        let present = if extend { pane.terminal().selection() } else { None };
        let unit = match clicks {
            _ if present.is_some_and(|selection| selection.block) => Unit::Block,
            1 if view.pointer().modifiers.contains(Modifiers::CTRL) => Unit::Block,
            1 => Unit::Cell,
            2 => Unit::Word,
            _ => Unit::Line,
        };
        let mut anchor = unit_under_pointer(view, pane.id(), unit)?;
        if let Some(Selection { start, end, .. }) = present {
            let distance = |to: Position| {
                (to.line.abs_diff(anchor.start.line), to.column.abs_diff(anchor.start.column))
            };
            let far = if distance(start) < distance(end) { end } else { start };
            anchor.start = far;
            anchor.end = far;
        }
        let mut selecting = Self { pane: pane.id(), unit, anchor, autoscroll_at: None };
        selecting.follow_pointer(view, out);
        Some(selecting)
    }

    pub fn pane(&self) -> PaneId {
        self.pane
    }

    pub fn follow_pointer(&mut self, view: &View, out: &mut Commands) {
        if rows_past_edge(view, self.pane) != 0 {
            self.autoscroll_at.get_or_insert(view.now() + AUTOSCROLL_INTERVAL);
        }
        // The view may be about to scroll, and the selection must go by what it shows then.
        let Self { pane, unit, anchor, .. } = *self;
        out.call(move |view, out| select(pane, unit, anchor, view, out));
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.autoscroll_at
    }

    pub fn autoscroll(&mut self, view: &View, out: &mut Commands) {
        if self.autoscroll_at.take_if(|at| *at <= view.now()).is_some() {
            out.pane(self.pane, PaneCommand::ScrollBy(rows_past_edge(view, self.pane)));
            self.follow_pointer(view, out);
        }
    }
}

fn select(id: PaneId, unit: Unit, anchor: Selection, view: &View, out: &mut Commands) {
    let Some(head) = unit_under_pointer(view, id, unit) else { return };
    let mut selection =
        Selection { start: anchor.start.min(head.start), end: anchor.end.max(head.end), ..head };
    if selection.block && selection.start.column > selection.end.column {
        std::mem::swap(&mut selection.start.column, &mut selection.end.column);
    }
    out.pane(id, PaneCommand::Select((selection.start != selection.end).then_some(selection)));
}

fn unit_under_pointer(view: &View, id: PaneId, unit: Unit) -> Option<Selection> {
    let pane = view.session().pane(id)?;
    let (cell, right_half) = pane.cell_at(view.pointer().position?);
    let edge = Position::new(cell.line, cell.column + usize::from(right_half));
    let mouse = &view.session().settings_of(id).mouse;
    let separators = &mouse.word_separators;
    Some(match unit {
        Unit::Cell | Unit::Block => {
            Selection { start: edge, end: edge, block: unit == Unit::Block }
        }
        Unit::Word if mouse.separator_joins_words => {
            words_around(pane.terminal(), cell, separators)
        }
        Unit::Word => word_at(pane.terminal(), cell, separators),
        Unit::Line if mouse.whole_line => line_at(pane.terminal(), cell.line),
        Unit::Line => {
            let start = word_at(pane.terminal(), cell, separators).start;
            Selection { start, ..line_at(pane.terminal(), cell.line) }
        }
    })
}

/// How far the pointer is above (negative) or below the grid. The display's last row of
/// pixels counts as outside, since on the console the pointer can go no further.
fn rows_past_edge(view: &View, id: PaneId) -> i64 {
    let (Some(pane), Some((_, y))) = (view.session().pane(id), view.pointer().position) else {
        return 0;
    };
    let top = f64::from(pane.grid().y.max(1));
    let bottom = f64::from(pane.grid().bottom().min(view.theme().window.height.saturating_sub(1)));
    let rows = |pixels: f64| 1 + (pixels / f64::from(view.theme().cell.height)) as i64;
    if y < top {
        -rows(top - y)
    } else if y >= bottom {
        rows(y - bottom)
    } else {
        0
    }
}
