//! A window as named controls and text, for screen readers.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use rushlight_backends::{Rect, Size};
use rushlight_base::tr;

use crate::render::{Annotation, AnnotationKind, Layer, Shape};
use crate::session::{Pane, PaneId};
use crate::ui::text::reading::Reading;
use crate::ui::view::View;

/// It stays the same for as long as the thing that it names does.
pub type NodeId = u64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeRole {
    Window,
    Terminal(PaneId),
    TabList,
    Tab,
    ToolBar,
    Menu,
    MenuItem,
    Dialog,
    Item,
    Switch,
    Button,
    Field,
    Label,
    Notice,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub id: NodeId,
    pub parent: Option<NodeId>,
    pub role: NodeRole,
    pub name: String,
    pub area: Rect,
    pub is_enabled: bool,
    /// A tab or an item is the chosen one.
    pub is_selected: bool,
    /// A switch is on.
    pub is_checked: bool,
    pub text: Option<NodeText>,
}

/// Offsets count characters.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NodeText {
    pub text: String,
    pub caret: usize,
    pub selection: Option<Range<usize>>,
    /// The number of the first line. It grows as the text scrolls.
    pub top: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Outline {
    /// The window first, and each parent before its children.
    pub nodes: Vec<Node>,
    /// What gets the keys while the window has the focus.
    pub focus: Option<NodeId>,
    pub has_focus: bool,
    pub cell: Size,
}

const WINDOW: NodeId = 0;

/// The text that a layer draws, each piece with the place where it starts.
fn labels(layer: &Layer) -> impl Iterator<Item = (&str, (f64, f64))> {
    layer.shapes.iter().filter_map(|shape| match shape {
        Shape::Text { x, y, text, .. } if !text.is_empty() => {
            Some((text.as_str(), ((*x).into(), (*y).into())))
        }
        _ => None,
    })
}

fn labels_in(layer: &Layer, area: Rect) -> Vec<&str> {
    labels(layer).filter(|&(_, (x, y))| area.has_point(x, y)).map(|(text, _)| text).collect()
}

impl Node {
    fn new(id: NodeId, parent: Option<NodeId>, role: NodeRole, name: String, area: Rect) -> Self {
        Self {
            id,
            parent,
            role,
            name,
            area,
            is_enabled: true,
            is_selected: false,
            is_checked: false,
            text: None,
        }
    }
}

impl Outline {
    pub(super) fn new(title: &str, view: &View) -> Self {
        let area = view.geometry().surface.size.bounds();
        let root = Node::new(WINDOW, None, NodeRole::Window, title.into(), area);
        Self {
            nodes: vec![root],
            focus: None,
            has_focus: view.has_focus(),
            cell: view.geometry().cell,
        }
    }

    pub fn node(&self, id: NodeId) -> Option<&Node> {
        self.nodes.iter().find(|node| node.id == id)
    }

    pub fn children(&self, id: NodeId) -> impl Iterator<Item = &Node> {
        self.nodes.iter().filter(move |node| node.parent == Some(id))
    }

    /// `key` tells it from the other children of its parent, and need not change with its name.
    fn add(
        &mut self,
        parent: NodeId,
        role: NodeRole,
        key: &str,
        name: String,
        area: Rect,
    ) -> &mut Node {
        let mut hasher = DefaultHasher::new();
        (parent, role, key).hash(&mut hasher);
        let mut id = hasher.finish();
        while self.node(id).is_some() {
            id = id.wrapping_add(1);
        }
        self.nodes.push_mut(Node::new(id, Some(parent), role, name, area))
    }

    pub(super) fn add_pane(&mut self, pane: &Pane, is_focused: bool) {
        let terminal = pane.terminal();
        let reading = Reading::of(terminal, terminal.view());
        let is_live = terminal.view().contains(&terminal.cursor().line);
        let selection =
            terminal.selection().map(|it| reading.offset_of(it.start)..reading.offset_of(it.end));
        let name = pane.title().unwrap_or(tr!("Terminal")).to_owned();
        let node = self.add(WINDOW, NodeRole::Terminal(pane.id()), "", name, pane.grid());
        node.text = Some(NodeText {
            caret: if is_live { reading.offset_of(terminal.cursor()) } else { 0 },
            selection: selection.filter(|range| !range.is_empty()),
            top: terminal.view().start,
            text: reading.into_text(),
        });
        if is_focused {
            self.focus = Some(node.id);
        }
    }

    /// The last layer that `takes_input` has the focus.
    pub(super) fn add_layer(&mut self, layer: &Layer, takes_input: bool) {
        let parts = &layer.annotations;
        let has = |wanted: fn(&AnnotationKind) -> bool| parts.iter().any(|part| wanted(&part.kind));
        let is_loose = |&(_, (x, y)): &(&str, (f64, f64))| {
            !parts
                .iter()
                .any(|part| part.kind != AnnotationKind::Notice && part.area.has_point(x, y))
        };
        let loose: Vec<&str> = labels(layer).filter(is_loose).map(|(text, _)| text).collect();
        let (role, key, name) = if let Some(notice) =
            parts.iter().find(|it| it.kind == AnnotationKind::Notice)
        {
            let words = labels_in(layer, notice.area);
            (NodeRole::Notice, words.first().copied().unwrap_or_default(), words.join(" "))
        } else if !takes_input && parts.is_empty() {
            return;
        } else if !takes_input {
            let role = if has(|kind| *kind == AnnotationKind::Tab) {
                NodeRole::TabList
            } else {
                NodeRole::ToolBar
            };
            (role, "", String::new())
        } else if !parts.is_empty() && !has(|kind| !matches!(kind, AnnotationKind::Item { .. })) {
            (NodeRole::Menu, "", loose.join(" "))
        } else if has(|kind| matches!(kind, AnnotationKind::Field { .. })) {
            (NodeRole::Dialog, "", String::new())
        } else {
            // A question's buttons take no focus, so the keys that answer it are read with its words.
            let words: Vec<&str> = if has(|kind| *kind != AnnotationKind::Button) {
                loose.clone()
            } else {
                labels(layer).map(|(text, _)| text).collect()
            };
            (NodeRole::Dialog, loose.first().copied().unwrap_or_default(), words.join(" "))
        };
        let is_unnamed = name.is_empty();
        let group = self.add(WINDOW, role, key, name, layer.bounds).id;
        if is_unnamed && !loose.is_empty() {
            self.add(group, NodeRole::Label, "", loose.join(" "), layer.bounds);
        }
        if takes_input {
            self.focus = Some(group);
        }
        for part in parts {
            let Some(node) = self.add_part(group, role, part, layer) else { continue };
            // In a list below a field the arrows move through the list, so its chosen row is read.
            if takes_input && part.is_current {
                self.focus = Some(node);
            }
        }
    }

    fn add_part(
        &mut self,
        group: NodeId,
        group_role: NodeRole,
        part: &Annotation,
        layer: &Layer,
    ) -> Option<NodeId> {
        let role = match part.kind {
            AnnotationKind::Notice => return None,
            AnnotationKind::Tab => NodeRole::Tab,
            AnnotationKind::Item { .. } if group_role == NodeRole::Menu => NodeRole::MenuItem,
            AnnotationKind::Item { .. } => NodeRole::Item,
            AnnotationKind::Switch { .. } => NodeRole::Switch,
            AnnotationKind::Button => NodeRole::Button,
            AnnotationKind::Field { .. } => NodeRole::Field,
        };
        let mut words = labels_in(layer, part.area);
        if role == NodeRole::Field {
            words.clear();
        }
        let name = part.name.clone().unwrap_or_else(|| words.join(" "));
        let node = self.add(group, role, words.first().unwrap_or(&""), name, part.area);
        node.is_selected = part.is_current && role != NodeRole::Field;
        node.is_enabled = part.kind != AnnotationKind::Item { is_enabled: false };
        node.is_checked = part.kind == AnnotationKind::Switch { is_on: true };
        if let AnnotationKind::Field { text, caret } = &part.kind {
            node.text = Some(NodeText {
                text: text.clone(),
                caret: text[..*caret].chars().count(),
                ..NodeText::default()
            });
        }
        Some(node.id)
    }
}
