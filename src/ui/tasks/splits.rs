//! Resizing and swapping the panes of a tab. A function returns false if there is nothing to move.

use crate::session::{Axis, Divider};
use crate::ui::cycle;
use crate::ui::layout::Direction;
use crate::ui::view::View;
use crate::ui::widget::Commands;

/// Cells are about half as wide as they are high, so a step is this many columns or one row.
const COLUMNS_PER_STEP: u32 = 2;

/// Puts a divider at a pixel of the window, or as near to it as leaves both sides room.
pub fn place_divider(index: usize, (x, y): (f64, f64), view: &View, out: &mut Commands) {
    let Some(&Divider { axis, span, .. }) = view.layout().dividers().get(index) else { return };
    let (offset, length) = match axis {
        Axis::Horizontal => (x - f64::from(span.x), f64::from(span.width)),
        Axis::Vertical => (y - f64::from(span.y), f64::from(span.height)),
    };
    let length = length.max(1.0);
    let least = (f64::from(view.layout().least_pane_length(axis)) / length).min(0.5);
    let share = (offset / length).clamp(least, 1.0 - least) as f32;
    out.tabs(move |tabs| tabs.set_share(index, share));
}

/// Moves the divider after the focused pane by a step, or for a last pane the one before it.
pub fn move_divider(direction: Direction, view: &View, out: &mut Commands) -> bool {
    let Some(area) = view.session().focused().map(|pane| view.layout().slot_of(pane)) else {
        return false;
    };
    let column_step = f64::from(COLUMNS_PER_STEP * view.theme().cell.width);
    let row_step = f64::from(view.theme().cell.height);
    let (axis, step) = match direction {
        Direction::Left => (Axis::Horizontal, -column_step),
        Direction::Right => (Axis::Horizontal, column_step),
        Direction::Up => (Axis::Vertical, -row_step),
        Direction::Down => (Axis::Vertical, row_step),
    };
    let dividers = view.layout().dividers();
    let find = |touches: &dyn Fn(&Divider) -> bool| {
        dividers
            .iter()
            .position(|it| it.axis == axis && it.span.intersection(area) == area && touches(it))
    };
    let after = find(&|it| it.line.x == area.right() || it.line.y == area.bottom());
    let before = || find(&|it| it.line.right() == area.x || it.line.bottom() == area.y);
    let Some(index) = after.or_else(before) else { return false };
    // From the line's middle, so that a step there and a step back cancel out.
    let line = dividers[index].line;
    let x = f64::from(line.x) + f64::from(line.width) / 2.0;
    let y = f64::from(line.y) + f64::from(line.height) / 2.0;
    place_divider(index, (x + step, y + step), view, out);
    true
}

/// The focus stays with the pane.
pub fn swap_pane(forward: bool, view: &View, out: &mut Commands) -> bool {
    let Some(tab) = view.session().tabs().active() else { return false };
    let panes = tab.shown_panes();
    let Some(at) = panes.iter().position(|&id| id == tab.focus()).filter(|_| panes.len() > 1)
    else {
        return false;
    };
    let other = panes[cycle::step(at, panes.len(), forward)];
    out.tabs(move |tabs| tabs.swap_focused_with(other));
    true
}
