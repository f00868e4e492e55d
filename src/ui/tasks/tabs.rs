//! Moving among tabs and panes. Each function returns false if there is nowhere to go.

use rushlight_base::tr;

use super::close::close_panes;
use crate::session::{Axis, Launch, Pane, PaneCommand, PaneId, Tab, TabEntry};
use crate::ui::cycle;
use crate::ui::dialogs::Prompt;
use crate::ui::layout::Direction;
use crate::ui::view::View;
use crate::ui::widget::{Command, Commands, Message};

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
    match all.iter().position(|&id| Some(id) == view.session().focused_id()) {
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
