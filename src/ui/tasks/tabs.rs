//! Moving among tabs and panes, and arranging them. A function returns false if it has nothing to
//! act on.

use rushlight_base::tr;

use super::close::close_panes;
use crate::session::{Axis, Divider, Launch, Pane, PaneCommand, PaneId, Tab, TabEntry};
use crate::ui::cycle;
use crate::ui::dialogs::Prompt;
use crate::ui::layout::Direction;
use crate::ui::view::View;
use crate::ui::widget::{Command, Commands, Message};

/// Cells are about half as wide as they are high, so a step is this many columns or one row.
const COLUMNS_PER_STEP: u32 = 2;

/// Shows an entry of the tab bar.
pub fn show_entry(index: usize, view: &View, out: &mut Commands) -> bool {
    let tabs = view.session().tabs().all();
    match view.session().tab_entries().get(index) {
        Some(&TabEntry { remote: Some((id, remote)), .. }) => {
            out.focus(id);
            out.push(Command::Tell(Message::ShowRemoteTab(id, remote.clone())));
        }
        Some(entry) if tabs.len() > 1 => out.focus(tabs[entry.tab].focus()),
        _ => return false,
    }
    true
}

pub fn step_entry(forward: bool, view: &View, out: &mut Commands) -> bool {
    let count = view.session().tab_entries().len().max(1);
    show_entry(cycle::step(view.session().active_entry(), count, forward), view, out)
}

pub fn close_entry(index: usize, view: &View, out: &mut Commands) {
    match view.session().tab_entries().get(index) {
        Some(&TabEntry { remote: Some((id, remote)), .. }) => {
            out.push(Command::Tell(Message::CloseRemoteTab(id, remote.clone())))
        }
        Some(entry) => close_panes(view.session().tabs().all()[entry.tab].panes(), view, out),
        None => {}
    }
}

/// Goes through the panes of all tabs in order, and round.
pub fn cycle_focus(forward: bool, view: &View, out: &mut Commands) -> bool {
    let all: Vec<PaneId> = view.session().tabs().all().iter().flat_map(Tab::panes).collect();
    match all.iter().position(|&id| view.session().is_focused(id)) {
        Some(at) if all.len() > 1 => out.focus(all[cycle::step(at, all.len(), forward)]),
        _ => return false,
    }
    true
}

pub fn focus_towards(direction: Direction, view: &View, out: &mut Commands) -> bool {
    let Some(id) = view.layout().neighbour(direction) else { return false };
    out.focus(id);
    true
}

pub fn split_pane(axis: Axis, launch: Launch, view: &View, out: &mut Commands) {
    let Some(area) = view.session().focused().map(Pane::area) else { return };
    let length = if axis == Axis::Horizontal { area.width } else { area.height };
    if length < 2 * view.layout().least_pane_length(axis) {
        out.warn(tr!("This pane is too small to split"));
    } else {
        out.session(move |session| session.split(axis, launch));
    }
}

pub fn ask_for_title(view: &View, out: &mut Commands) {
    let Some(pane) = view.session().focused() else { return };
    let id = pane.id();
    let current = pane.launch().title.clone().unwrap_or_default();
    out.open(Prompt::new(tr!("Title (empty: the program's)"), current, move |title, _, out| {
        out.pane(id, PaneCommand::Rename(title))
    }));
}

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
