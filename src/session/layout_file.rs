//! Between a session's tabs and a layout file.

use std::collections::BTreeMap;

use rushlight_config::layout::{self, Layout, Node, Split};

use super::pane::{Pane, PaneId};
use super::tabs::{Tab, Tabs};
use super::tree::{Axis, Tree};

fn tree_of(node: &Node) -> Option<Tree<&layout::Pane>> {
    match node {
        Node::Pane(pane) => Some(Tree::Leaf(pane)),
        Node::Split(split, parts) => {
            let axis = if *split == Split::Columns { Axis::Horizontal } else { Axis::Vertical };
            let parts =
                parts.iter().rev().filter_map(|(share, part)| Some((*share, tree_of(part)?)));
            let whole = parts.reduce(|(rest, second), (own, first)| {
                let share = (own / (own + rest)) as f32;
                (own + rest, Tree::Split { axis, share, halves: Box::new([first, second]) })
            });
            Some(whole?.1)
        }
    }
}

/// Splits along one axis become a single list, which is easier to read and to edit.
fn node_of(tree: Tree<layout::Pane>) -> Node {
    let (axis, share, halves) = match tree {
        Tree::Leaf(pane) => return Node::Pane(pane),
        Tree::Split { axis, share, halves } => (axis, f64::from(share), halves),
    };
    let split = if axis == Axis::Horizontal { Split::Columns } else { Split::Rows };
    let mut parts = Vec::new();
    for (share, half) in [share, 1.0 - share].into_iter().zip(*halves) {
        match node_of(half) {
            Node::Split(inner, nested) if inner == split => {
                parts.extend(nested.into_iter().map(|(part, node)| (part * share, node)))
            }
            node => parts.push((share, node)),
        }
    }
    Node::Split(split, parts)
}

pub fn trees_of(layout: &Layout) -> Vec<Tree<&layout::Pane>> {
    layout.tabs.iter().filter_map(tree_of).collect()
}

pub fn layout_of(tabs: &Tabs, panes: &BTreeMap<PaneId, Pane>) -> Layout {
    // The file has no tabs within a split, so those that are not on show become tabs of the window.
    let mut behind = Vec::new();
    for tab in tabs.all() {
        let hidden = tab.panes().into_iter().filter(|id| !tab.tree().leaves().contains(&id));
        behind.extend(hidden.map(|id| Tab::new(Tree::Leaf(id), None)));
    }
    let describe_tab = |tab: &Tab| {
        let describe = |pane| describe(tab, pane);
        node_of(tab.tree().map(&mut |id| panes.get(id).map(describe).unwrap_or_default()))
    };
    Layout {
        tabs: tabs.all().iter().chain(&behind).map(describe_tab).collect(),
        active: tabs.active_index(),
    }
}

fn describe(tab: &Tab, pane: &Pane) -> layout::Pane {
    layout::Pane {
        title: pane.launch().title.clone(),
        // The file would count a relative one from its own folder.
        directory: pane.directory().and_then(|path| std::path::absolute(path).ok()),
        command: pane.launch().command.clone(),
        job: pane.processes().map(|it| it.job_command()).unwrap_or_default(),
        focus: tab.focus() == pane.id() && tab.panes().len() > 1,
    }
}
