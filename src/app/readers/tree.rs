//! The windows' outlines as AT-SPI's objects.

use std::collections::BTreeMap;
use std::sync::Arc;

use rushlight_backends::SurfaceId;
use zbus::zvariant::{ObjectPath, OwnedObjectPath};

use crate::ui::{Node, NodeId, NodeRole, Outline};

pub(super) const REGISTRY: &str = "org.a11y.atspi.Registry";
/// The application's object, and also the desktop's.
pub(super) const ROOT: &str = "/org/a11y/atspi/accessible/root";

/// A name on the bus, and a path.
pub(super) type Reference = (String, OwnedObjectPath);

#[derive(Clone)]
pub(super) struct Tree {
    bus_name: String,
    windows: BTreeMap<SurfaceId, Arc<Outline>>,
}

#[derive(Clone, Copy)]
pub(super) struct Object<'a> {
    tree: &'a Tree,
    pub(super) window: SurfaceId,
    pub(super) outline: &'a Outline,
    pub(super) node: &'a Node,
}

pub(super) fn reference(bus_name: &str, path: String) -> Reference {
    (bus_name.to_owned(), ObjectPath::from_string_unchecked(path).into())
}

impl Tree {
    pub(super) fn new(bus_name: String) -> Self {
        Self { bus_name, windows: BTreeMap::new() }
    }

    pub(super) fn with(&self, changes: BTreeMap<SurfaceId, Option<Outline>>) -> Self {
        let mut tree = self.clone();
        for (id, outline) in changes {
            match outline {
                Some(outline) => tree.windows.insert(id, outline.into()),
                None => tree.windows.remove(&id),
            };
        }
        tree
    }

    pub(super) fn application(&self) -> Reference {
        reference(&self.bus_name, ROOT.into())
    }

    /// Each parent comes before its children.
    pub(super) fn objects(&self) -> impl DoubleEndedIterator<Item = Object<'_>> {
        self.windows.iter().flat_map(move |(&window, outline)| {
            outline.nodes.iter().map(move |node| Object { tree: self, window, outline, node })
        })
    }

    pub(super) fn windows(&self) -> impl Iterator<Item = Object<'_>> {
        self.objects().filter(|object| object.node.parent.is_none())
    }

    pub(super) fn get(&self, window: SurfaceId, id: NodeId) -> Option<Object<'_>> {
        let outline = self.windows.get(&window)?;
        Some(Object { tree: self, window, outline, node: outline.node(id)? })
    }

    pub(super) fn at(&self, path: &str) -> Option<Object<'_>> {
        self.objects().find(|object| object.path() == path)
    }

    pub(super) fn focus(&self) -> Option<Object<'_>> {
        self.objects().find(|object| object.is_focused())
    }
}

impl<'a> Object<'a> {
    pub(super) fn path(self) -> String {
        format!("/org/a11y/atspi/accessible/{}/{}", self.window.number(), self.node.id)
    }

    pub(super) fn reference(self) -> Reference {
        reference(&self.tree.bus_name, self.path())
    }

    pub(super) fn parent(self) -> Reference {
        let parent = self.node.parent.and_then(|id| self.tree.get(self.window, id));
        parent.map_or_else(|| self.tree.application(), Self::reference)
    }

    pub(super) fn children(self) -> impl Iterator<Item = Self> {
        self.outline.children(self.node.id).map(move |node| Self { node, ..self })
    }

    pub(super) fn index(self) -> i32 {
        let place = match self.node.parent {
            Some(parent) => self.outline.children(parent).position(|it| it.id == self.node.id),
            None => self.tree.windows.keys().position(|&it| it == self.window),
        };
        place.map_or(-1, |place| place as i32)
    }

    pub(super) fn is_focused(self) -> bool {
        self.outline.has_focus && self.outline.focus == Some(self.node.id)
    }

    /// AT-SPI's number and name for it.
    pub(super) fn role(self) -> (u32, &'static str) {
        match self.node.role {
            NodeRole::Window => (23, "frame"),
            NodeRole::Terminal(_) => (60, "terminal"),
            NodeRole::TabList => (38, "page tab list"),
            NodeRole::Tab => (37, "page tab"),
            NodeRole::ToolBar => (63, "tool bar"),
            NodeRole::Menu => (33, "menu"),
            NodeRole::MenuItem => (35, "menu item"),
            NodeRole::Dialog => (16, "dialog"),
            NodeRole::Item => (32, "list item"),
            NodeRole::Switch => (7, "check box"),
            NodeRole::Button => (43, "push button"),
            NodeRole::Field => (79, "entry"),
            NodeRole::Label => (29, "label"),
            NodeRole::Notice => (101, "notification"),
        }
    }

    pub(super) fn can_be_clicked(self) -> bool {
        use NodeRole::*;
        matches!(self.node.role, Tab | MenuItem | Item | Switch | Button)
    }

    /// Each state that it can have: AT-SPI's number and name for it, and whether it holds.
    pub(super) fn states(self) -> [(u32, &'static str, bool); 14] {
        use NodeRole::*;
        let node = self.node;
        [
            (1, "active", node.role == Window && self.outline.has_focus),
            (4, "checked", node.is_checked),
            (7, "editable", node.role == Field),
            (8, "enabled", node.is_enabled),
            (11, "focusable", !matches!(node.role, Window | TabList | ToolBar | Label | Notice)),
            (12, "focused", self.is_focused()),
            (17, "multi-line", matches!(node.role, Terminal(_))),
            (22, "selectable", matches!(node.role, Tab | MenuItem | Item)),
            (23, "selected", node.is_selected),
            (24, "sensitive", node.is_enabled),
            (25, "showing", true),
            (26, "single-line", node.role == Field),
            (30, "visible", true),
            (41, "checkable", node.role == Switch),
        ]
    }
}
