//! The order of a session's tabs, their splits, and which pane has the focus.

use serde::{Deserialize, Serialize};

use super::pane::PaneId;
use super::tree::{Axis, Tree};

#[derive(Clone, Serialize, Deserialize)]
pub struct Tab {
    tree: Tree<PaneId>,
    focus: PaneId,
    /// The focused pane fills the tab.
    is_zoomed: bool,
    /// The panes that share a split, as its own tabs. One of each list is in the tree.
    #[serde(default)]
    stacks: Vec<Vec<PaneId>>,
}

impl Tab {
    /// Without a `focus` the first pane has it.
    pub fn new(tree: Tree<PaneId>, focus: Option<PaneId>) -> Self {
        let focus = focus.unwrap_or(*tree.leaves()[0]);
        Self { tree, focus, is_zoomed: false, stacks: Vec::new() }
    }

    pub fn tree(&self) -> &Tree<PaneId> {
        &self.tree
    }

    pub fn focus(&self) -> PaneId {
        self.focus
    }

    pub fn is_zoomed(&self) -> bool {
        self.is_zoomed
    }

    pub fn panes(&self) -> Vec<PaneId> {
        let with_stack = |&id| match self.stack_of(id) {
            [] => vec![id],
            stack => stack.to_vec(),
        };
        self.tree.leaves().into_iter().flat_map(with_stack).collect()
    }

    /// The tabs of the pane's split, itself included. There are none if it is alone there.
    pub fn stack_of(&self, id: PaneId) -> &[PaneId] {
        self.stacks.iter().find(|stack| stack.contains(&id)).map_or(&[], Vec::as_slice)
    }

    pub(super) fn renumbered(&self, new: impl Fn(&PaneId) -> PaneId) -> Self {
        let stacks = self.stacks.iter().map(|stack| stack.iter().map(&new).collect()).collect();
        Self { tree: self.tree.map(&mut &new), focus: new(&self.focus), is_zoomed: false, stacks }
    }

    /// Gives `new` half of the room of `target`, and the focus.
    fn split(&mut self, target: PaneId, axis: Axis, new: PaneId, goes_first: bool) {
        self.tree.graft(target, axis, &Tree::Leaf(new), goes_first);
        self.focus = new;
        self.is_zoomed = false;
    }

    /// Has the pane's split show it.
    fn raise(&mut self, id: PaneId) {
        let stack = self.stack_of(id);
        self.tree = self.tree.map(&mut |&shown| if stack.contains(&shown) { id } else { shown });
    }

    /// Returns false if the pane is alone in its split.
    fn unstack(&mut self, id: PaneId) -> bool {
        let Some(stack) = self.stacks.iter_mut().find(|stack| stack.contains(&id)) else {
            return false;
        };
        let place = stack.iter().take_while(|&&it| it != id).count();
        stack.remove(place);
        let successor = stack[place.saturating_sub(1)];
        self.stacks.retain(|stack| stack.len() > 1);
        self.tree = self.tree.map(&mut |&shown| if shown == id { successor } else { shown });
        if self.focus == id {
            self.focus = successor;
        }
        true
    }

    pub fn shown_panes(&self) -> Vec<PaneId> {
        if self.is_zoomed {
            vec![self.focus]
        } else {
            self.tree.leaves().into_iter().copied().collect()
        }
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Tabs {
    all: Vec<Tab>,
    active: usize,
}

impl Tabs {
    pub fn all(&self) -> &[Tab] {
        &self.all
    }

    pub fn active_index(&self) -> usize {
        self.active
    }

    pub fn active(&self) -> Option<&Tab> {
        self.all.get(self.active)
    }

    pub fn index_of(&self, id: PaneId) -> Option<usize> {
        self.all.iter().position(|tab| tab.panes().contains(&id))
    }

    /// Adds a tab after the others, and shows it.
    pub fn push(&mut self, tab: Tab) {
        self.active = self.all.len();
        self.all.push(tab);
    }

    pub fn remove(&mut self, index: usize) -> Tab {
        if index < self.active || (self.active > 0 && self.active + 1 == self.all.len()) {
            self.active -= 1;
        }
        self.all.remove(index)
    }

    /// Shows the pane's tab too. Returns whether anything has changed.
    pub fn focus(&mut self, id: PaneId) -> bool {
        let Some(index) = self.index_of(id) else { return false };
        let tab = &mut self.all[index];
        let is_new = index != self.active || tab.focus != id;
        tab.is_zoomed &= tab.focus == id;
        tab.focus = id;
        tab.raise(id);
        self.active = index;
        is_new
    }

    /// Puts `new` beside or below the focused pane, and gives it the focus.
    pub fn split(&mut self, axis: Axis, new: PaneId) {
        if let Some(tab) = self.all.get_mut(self.active) {
            tab.split(tab.focus, axis, new, false);
        }
    }

    /// Puts `new` in the focused pane's split as another of its tabs, and shows it.
    pub fn stack(&mut self, new: PaneId) {
        let Some(tab) = self.all.get_mut(self.active) else { return };
        match tab.stacks.iter_mut().find(|stack| stack.contains(&tab.focus)) {
            Some(stack) => stack.push(new),
            None => tab.stacks.push(vec![tab.focus, new]),
        }
        tab.focus = new;
        tab.raise(new);
    }

    /// Makes the whole tab of `moved` one half of the room of `target`, which is on show in another tab.
    pub fn merge(&mut self, moved: PaneId, target: PaneId, axis: Axis, goes_first: bool) -> bool {
        let (Some(from), Some(to)) = (self.index_of(moved), self.index_of(target)) else {
            return false;
        };
        if from == to {
            return false;
        }
        let Tab { tree, focus, stacks, .. } = self.remove(from);
        let tab = &mut self.all[to - usize::from(from < to)];
        tab.raise(target);
        tab.tree.graft(target, axis, &tree, goes_first);
        tab.stacks.extend(stacks);
        self.focus(focus);
        true
    }

    /// Takes `moved` from among the tabs of its split, and gives it half of the room of `target`.
    /// Both are in the active tab, and they may be the same.
    pub fn split_off(
        &mut self,
        moved: PaneId,
        mut target: PaneId,
        axis: Axis,
        goes_first: bool,
    ) -> bool {
        let Some(tab) = self.all.get_mut(self.active) else { return false };
        let place = tab.tree.leaves().into_iter().position(|&id| id == target);
        let Some(place) = place.filter(|_| tab.unstack(moved)) else { return false };
        if target == moved {
            target = *tab.tree.leaves()[place];
        }
        tab.split(target, axis, moved, goes_first);
        true
    }

    pub fn set_share(&mut self, divider: usize, share: f32) -> bool {
        let Some(tab) = self.all.get_mut(self.active) else { return false };
        tab.tree.set_share(divider, share);
        true
    }

    /// Has the focused pane change places with another of its tab.
    pub fn swap_focused_with(&mut self, other: PaneId) -> bool {
        let Some(tab) = self.all.get_mut(self.active).filter(|tab| tab.panes().contains(&other))
        else {
            return false;
        };
        let focus = tab.focus;
        tab.tree = tab.tree.map(&mut |&id| match id {
            _ if id == focus => other,
            _ if id == other => focus,
            _ => id,
        });
        true
    }

    /// A tab goes with its last pane.
    pub fn remove_pane(&mut self, id: PaneId) {
        let Some(index) = self.index_of(id) else { return };
        let tab = &mut self.all[index];
        if tab.unstack(id) {
            return;
        }
        match tab.tree.remove(id) {
            Some(successor) if tab.focus == id => {
                tab.focus = successor;
                tab.is_zoomed = false;
            }
            Some(_) => tab.is_zoomed &= tab.tree.leaves().len() > 1,
            None => _ = self.remove(index),
        }
    }

    /// Moves the active tab. Returns false if there is no such other place.
    pub fn move_to(&mut self, index: usize) -> bool {
        if index >= self.all.len() || index == self.active {
            return false;
        }
        let tab = self.all.remove(self.active);
        self.all.insert(index, tab);
        self.active = index;
        true
    }

    /// Returns false if the tab has only one pane.
    pub fn toggle_zoom(&mut self) -> bool {
        match self.all.get_mut(self.active) {
            Some(tab) if tab.tree.leaves().len() > 1 => {
                tab.is_zoomed = !tab.is_zoomed;
                true
            }
            _ => false,
        }
    }
}

/// A tab of a multiplexer that runs in a pane. It stands in the tab bar like one of ours.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RemoteTab {
    pub number: u16,
    pub title: String,
    pub is_current: bool,
    pub had_activity: bool,
    pub had_bell: bool,
}

/// A place in the tab bar.
#[derive(Clone, Copy)]
pub struct TabEntry<'a> {
    pub tab: usize,
    /// The multiplexer's tab, with the pane in which that runs.
    pub remote: Option<(PaneId, &'a RemoteTab)>,
}
