//! Between the window's tabs and a layout file.

use rushlight_config::layout::{self, Layout, Node, Split};

use super::tabs::Tab;
use super::{Axis, Launch, PaneId, Tree, Workspace};

const SUGGESTED_FILE: &str = "~/rushlight-layout.toml";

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
    let parts =
        [share, 1.0 - share].into_iter().zip(*halves).flat_map(|(share, half)| {
            match node_of(half) {
                Node::Split(inner, parts) if inner == split => {
                    parts.into_iter().map(|(part, node)| (part * share, node)).collect()
                }
                node => vec![(share, node)],
            }
        });
    Node::Split(split, parts.collect())
}

impl Workspace {
    /// Opens the layout's tabs after any others.
    pub fn open_layout(&mut self, layout: &Layout) {
        let trees: Vec<_> = layout.tabs.iter().filter_map(tree_of).collect();
        if trees.is_empty() || !self.has_room_for(trees.iter().map(|it| it.leaves().len()).sum()) {
            return;
        }
        self.active_tab = self.tabs.len() + layout.active.min(trees.len() - 1);
        let mut opened = Vec::new();
        for tree in trees {
            let mut focus = None;
            let tree = tree.map(&mut |&pane| {
                let layout::Pane { command, directory, title, .. } = pane.clone();
                let id = self.add_pane(Launch { command, directory, title });
                focus = focus.or(pane.focus.then_some(id));
                opened.push(id);
                id
            });
            self.tabs.push(Tab { focus: focus.unwrap_or(*tree.leaves()[0]), tree, zoomed: false });
        }
        self.start(&opened);
    }

    pub(super) fn ask_to_save_layout(&mut self) {
        self.ask_to_save("layout", SUGGESTED_FILE, |workspace| {
            let tabs = workspace
                .tabs
                .iter()
                .map(|tab| node_of(tab.tree.map(&mut |&id| workspace.describe_pane(tab, id))));
            let layout = Layout { tabs: tabs.collect(), active: workspace.active_tab };
            layout.to_toml().map(String::into_bytes).map_err(|error| error.to_string())
        });
    }

    fn describe_pane(&self, tab: &Tab, id: PaneId) -> layout::Pane {
        let Some(pane) = self.panes.get(&id) else { return layout::Pane::default() };
        layout::Pane {
            title: pane.launch.title.clone(),
            // The file would count a relative one from its own folder.
            directory: pane.directory().and_then(|path| std::path::absolute(path).ok()),
            command: pane.launch.command.clone(),
            job: pane.processes.as_ref().map(|it| it.job_command()).unwrap_or_default(),
            focus: tab.focus == id && tab.panes().len() > 1,
        }
    }
}
