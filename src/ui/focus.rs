//! Moving the focus among panes and tabs.

use rushlight_backends::Rect;

use super::tabs::Tab;
use super::{PaneId, Workspace, cycle};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Up,
    Down,
    Left,
    Right,
}

impl Workspace {
    /// Shows the pane's tab too.
    pub(crate) fn focus(&mut self, id: PaneId) {
        if let Some(index) = self.tab_of(id).filter(|_| self.focused_id() != Some(id)) {
            let tab = &mut self.tabs[index];
            tab.zoomed &= tab.focus == id;
            tab.focus = id;
            self.active_tab = index;
            self.last_activity = self.now;
            self.arrange();
        }
    }

    /// Returns false if there is no such tab, or no other.
    pub(super) fn show_tab(&mut self, index: usize) -> bool {
        let focus = self.tabs.get(index).filter(|_| self.tabs.len() > 1).map(|tab| tab.focus);
        focus.map(|id| self.focus(id)).is_some()
    }

    /// Goes through the panes of all tabs in order, and round.
    pub(super) fn cycle_focus(&mut self, forward: bool) -> bool {
        let all: Vec<PaneId> = self.tabs.iter().flat_map(Tab::panes).collect();
        let at = all.iter().position(|&id| Some(id) == self.focused_id()).filter(|_| all.len() > 1);
        at.map(|at| self.focus(all[cycle::step(at, all.len(), forward)])).is_some()
    }

    /// Picks the nearest pane on that side, and among those the one most in line with the cursor.
    pub(super) fn focus_towards(&mut self, direction: Direction) -> bool {
        let Some(pane) = self.focused() else { return false };
        let from = pane.area;
        let cursor = pane.cell_rect(pane.terminal.cursor()).unwrap_or(pane.area);
        let distance = |to: Rect| {
            let gap = match direction {
                Direction::Up => from.y.checked_sub(to.bottom()),
                Direction::Down => to.y.checked_sub(from.bottom()),
                Direction::Left => from.x.checked_sub(to.right()),
                Direction::Right => to.x.checked_sub(from.right()),
            }?;
            let (own, theirs, at) = match direction {
                Direction::Up | Direction::Down => {
                    (from.x..from.right(), to.x..to.right(), cursor.x)
                }
                _ => (from.y..from.bottom(), to.y..to.bottom(), cursor.y),
            };
            let alongside = own.start < theirs.end && theirs.start < own.end;
            alongside
                .then(|| (gap, theirs.start.saturating_sub(at).max(at.saturating_sub(theirs.end))))
        };
        let candidates = self.shown_panes().into_iter();
        let nearest =
            candidates.filter_map(|id| Some((distance(self.panes.get(&id)?.area)?, id))).min();
        nearest.map(|(_, id)| self.focus(id)).is_some()
    }
}
