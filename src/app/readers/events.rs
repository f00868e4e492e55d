//! Telling readers what has changed between two trees.

use std::collections::HashMap;

use zbus::blocking::Connection;
use zbus::zvariant::Value;

use super::text::{Edit, edits};
use super::tree::{Object, Tree};
use crate::ui::{NodeRole, NodeText};

struct Announcer<'a>(&'a Connection);

pub(super) fn announce(old: &Tree, new: &Tree, bus: &Connection) -> zbus::Result<()> {
    let out = Announcer(bus);
    for object in old.objects().rev().filter(|it| new.get(it.window, it.node.id).is_none()) {
        out.child("remove", object)?;
        out.state(object, "defunct", true)?;
    }
    for object in new.objects() {
        match old.get(object.window, object.node.id) {
            Some(before) => out.changes(before, object)?,
            None => out.arrival(object)?,
        }
    }
    // The focus comes last, since a reader then says what has it.
    if old.focus().map(Object::path) != new.focus().map(Object::path) {
        old.focus().map(|object| out.state(object, "focused", false)).transpose()?;
        new.focus().map(|object| out.state(object, "focused", true)).transpose()?;
    }
    Ok(())
}

impl Announcer<'_> {
    /// Every event has a detail, two numbers and a value.
    fn emit(
        &self,
        path: &str,
        (class, name): (&str, &str),
        detail: &str,
        numbers: (i32, i32),
        value: Value<'_>,
    ) -> zbus::Result<()> {
        let body = (detail, numbers.0, numbers.1, value, HashMap::<&str, Value<'_>>::new());
        self.0.emit_signal(None::<&str>, path, format!("org.a11y.atspi.Event.{class}"), name, &body)
    }

    fn state(&self, object: Object<'_>, name: &str, holds: bool) -> zbus::Result<()> {
        self.emit(&object.path(), ("Object", "StateChanged"), name, (holds.into(), 0), 0.into())?;
        if name == "active" {
            let event = ("Window", if holds { "Activate" } else { "Deactivate" });
            self.emit(&object.path(), event, "", (0, 0), object.node.name.as_str().into())?;
        }
        Ok(())
    }

    fn child(&self, change: &str, object: Object<'_>) -> zbus::Result<()> {
        let event = ("Object", "ChildrenChanged");
        self.emit(
            object.parent().1.as_str(),
            event,
            change,
            (object.index(), 0),
            object.reference().into(),
        )
    }

    fn arrival(&self, object: Object<'_>) -> zbus::Result<()> {
        self.child("add", object)?;
        match object.node.role {
            NodeRole::Window if object.outline.has_focus => self.state(object, "active", true),
            NodeRole::Notice => self.state(object, "showing", true),
            _ => Ok(()),
        }
    }

    fn changes(&self, old: Object<'_>, new: Object<'_>) -> zbus::Result<()> {
        if old.node.name != new.node.name {
            let name = new.node.name.as_str().into();
            self.emit(&new.path(), ("Object", "PropertyChange"), "accessible-name", (0, 0), name)?;
        }
        for ((_, name, held), (_, _, holds)) in old.states().into_iter().zip(new.states()) {
            if held != holds && name != "focused" {
                self.state(new, name, holds)?;
            }
        }
        match (&old.node.text, &new.node.text) {
            (Some(before), Some(after)) if before != after => self.text(&new.path(), before, after),
            _ => Ok(()),
        }
    }

    fn text(&self, path: &str, old: &NodeText, new: &NodeText) -> zbus::Result<()> {
        for edit in edits(old, new) {
            let (detail, start, text) = match edit {
                Edit::Delete(start, text) => ("delete", start, text),
                Edit::Insert(start, text) => ("insert", start, text),
            };
            let numbers = (start as i32, text.chars().count() as i32);
            self.emit(path, ("Object", "TextChanged"), detail, numbers, text.into())?;
        }
        if (old.caret, old.top) != (new.caret, new.top) {
            self.emit(path, ("Object", "TextCaretMoved"), "", (new.caret as i32, 0), 0.into())?;
        }
        if old.selection != new.selection {
            self.emit(path, ("Object", "TextSelectionChanged"), "", (0, 0), "".into())?;
        }
        Ok(())
    }
}
