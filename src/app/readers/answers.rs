//! Answering the calls of AT-SPI's interfaces Accessible, Application, Component, Action and Text.

use std::collections::HashMap;
use std::ops::Range;

use rushlight_backends::Rect;
use serde::Serialize;
use zbus::zvariant::{DynamicType, Value};
use zbus::{Error, Message, Result};

use super::server::Report;
use super::text::{Unit, places, unit_at};
use super::tree::{Object, REGISTRY, ROOT, Reference, Tree, reference};
use crate::app::inbox::Reporter;
use crate::ui::{NodeText, ReaderRequest};

type Table = HashMap<&'static str, &'static str>;
/// An entry of the cache, which we leave empty.
type Cached =
    (Reference, Reference, Reference, i32, i32, Vec<String>, String, u32, String, Vec<u32>);

struct Call<'a> {
    message: &'a Message,
    tree: &'a Tree,
    /// `None` is the application.
    object: Option<Object<'a>>,
    reporter: &'a Reporter<Report>,
}

pub(super) fn answer(
    message: &Message,
    tree: &Tree,
    reporter: &Reporter<Report>,
) -> Result<Message> {
    let header = message.header();
    let path = header.path().map_or("", |path| path.as_str());
    let method = header.member().map_or("", |name| name.as_str());
    let interface = header.interface().and_then(|name| name.rsplit('.').next()).unwrap_or_default();
    let call = Call { message, tree, object: tree.at(path), reporter };
    match (interface, call.object) {
        ("Cache", _) => call.reply(&Vec::<Cached>::new()),
        (_, None) if path != ROOT => Err(Error::Unsupported),
        ("Properties", _) => call.properties(method),
        ("Accessible", _) => call.accessible(method),
        ("Application", None) => call.reply(&""),
        ("Component", Some(object)) => call.component(method, object),
        ("Action", Some(object)) => call.action(method, object),
        ("Text", Some(object)) if let Some(text) = &object.node.text => {
            call.text(method, object, text)
        }
        _ => Err(Error::Unsupported),
    }
}

fn nothing() -> Reference {
    reference("", "/org/a11y/atspi/null".into())
}

fn extents(area: Rect) -> (i32, i32, i32, i32) {
    (area.x as i32, area.y as i32, area.width as i32, area.height as i32)
}

impl Call<'_> {
    fn reply(&self, body: &(impl Serialize + DynamicType)) -> Result<Message> {
        Message::method_return(&self.message.header())?.build(body)
    }

    /// The call's arguments that are whole numbers, and zeros after them.
    fn numbers(&self) -> [i32; 3] {
        let body = self.message.body();
        let arguments: Option<zbus::zvariant::Structure<'_>> = body.deserialize().ok();
        let fields = arguments.as_ref().map_or(&[][..], |it| it.fields());
        std::array::from_fn(|index| match fields.get(index) {
            Some(&Value::I32(number)) => number,
            Some(&Value::U32(number)) => number as i32,
            _ => 0,
        })
    }

    fn pass_on(&self, object: Object<'_>, request: ReaderRequest) -> Result<Message> {
        self.reporter.report(Report::Request(object.window, object.node.id, request));
        self.reply(&true)
    }

    fn children(&self) -> Vec<Reference> {
        match self.object {
            Some(object) => object.children().map(Object::reference).collect(),
            None => self.tree.windows().map(Object::reference).collect(),
        }
    }

    fn properties(&self, method: &str) -> Result<Message> {
        let text = self.object.and_then(|object| object.node.text.as_ref());
        let parent = self.object.map_or_else(|| reference(REGISTRY, ROOT.into()), Object::parent);
        let all: HashMap<&str, Value<'_>> = HashMap::from([
            ("Name", self.object.map_or("Rushlight", |object| &object.node.name).into()),
            ("Description", "".into()),
            ("AccessibleId", "".into()),
            ("Locale", "".into()),
            ("Parent", parent.into()),
            ("ChildCount", (self.children().len() as i32).into()),
            ("ToolkitName", "Rushlight".into()),
            ("Version", env!("CARGO_PKG_VERSION").into()),
            ("AtspiVersion", "2.1".into()),
            ("Id", 0.into()),
            ("NActions", i32::from(self.object.is_some_and(Object::can_be_clicked)).into()),
            ("CharacterCount", text.map_or(0, |it| it.text.chars().count() as i32).into()),
            ("CaretOffset", text.map_or(-1, |it| it.caret as i32).into()),
        ]);
        match method {
            "Get" => {
                let (_, name): (String, String) = self.message.body().deserialize()?;
                self.reply(all.get(name.as_str()).ok_or(Error::Unsupported)?)
            }
            "GetAll" => self.reply(&all),
            _ => self.reply(&()),
        }
    }

    fn accessible(&self, method: &str) -> Result<Message> {
        let role = self.object.map_or((75, "application"), Object::role);
        match method {
            "GetChildren" => self.reply(&self.children()),
            "GetChildAtIndex" => self.reply(&(self
                .children()
                .into_iter()
                .nth(self.numbers()[0] as usize)
                .unwrap_or_else(nothing),)),
            "GetIndexInParent" => self.reply(&self.object.map_or(-1, Object::index)),
            "GetRelationSet" => self.reply(&Vec::<(u32, Vec<Reference>)>::new()),
            "GetRole" => self.reply(&role.0),
            "GetRoleName" | "GetLocalizedRoleName" => self.reply(&role.1),
            "GetAttributes" => self.reply(&Table::from([("toolkit", "Rushlight")])),
            "GetApplication" => self.reply(&(self.tree.application(),)),
            "GetState" => {
                let states = self.object.into_iter().flat_map(Object::states);
                let bits: u64 = states.map(|(number, _, holds)| u64::from(holds) << number).sum();
                self.reply(&vec![bits as u32, (bits >> 32) as u32])
            }
            "GetInterfaces" => {
                let all = [
                    ("Accessible", true),
                    ("Application", self.object.is_none()),
                    ("Component", self.object.is_some()),
                    ("Action", self.object.is_some_and(Object::can_be_clicked)),
                    ("Text", self.object.is_some_and(|object| object.node.text.is_some())),
                ];
                let own = all.into_iter().filter(|&(_, has)| has);
                self.reply(
                    &own.map(|(name, _)| format!("org.a11y.atspi.{name}")).collect::<Vec<_>>(),
                )
            }
            _ => Err(Error::Unsupported),
        }
    }

    /// No backend tells where a window is, so every place counts from the window's corner.
    fn component(&self, method: &str, object: Object<'_>) -> Result<Message> {
        let (x, y, width, height) = extents(object.node.area);
        let [right, down, _] = self.numbers();
        let is_there = |object: &Object<'_>| object.node.area.has_point(right.into(), down.into());
        match method {
            "GetExtents" => self.reply(&((x, y, width, height),)),
            "GetPosition" => self.reply(&(x, y)),
            "GetSize" => self.reply(&(width, height)),
            "Contains" => self.reply(&is_there(&object)),
            "GetAccessibleAtPoint" => self.reply(&(object
                .children()
                .filter(is_there)
                .last()
                .map_or_else(nothing, Object::reference),)),
            "GetLayer" => self.reply(&3_u32),
            "GrabFocus" if object.node.text.is_some() => {
                self.pass_on(object, ReaderRequest::Activate)
            }
            "GrabFocus" => self.reply(&false),
            _ => Err(Error::Unsupported),
        }
    }

    fn action(&self, method: &str, object: Object<'_>) -> Result<Message> {
        match method {
            "GetName" | "GetLocalizedName" => self.reply(&"click"),
            "GetDescription" | "GetKeyBinding" => self.reply(&""),
            "GetActions" => self.reply(&vec![("click", "", "")]),
            "DoAction" if object.can_be_clicked() => self.pass_on(object, ReaderRequest::Activate),
            _ => Err(Error::Unsupported),
        }
    }

    fn text(&self, method: &str, object: Object<'_>, node: &NodeText) -> Result<Message> {
        let text: Vec<char> = node.text.chars().collect();
        let numbers = self.numbers();
        // A negative offset stands for the end.
        let [first, second, third] =
            numbers.map(|it| usize::try_from(it).map_or(text.len(), |it| it.min(text.len())));
        let piece = |range: Range<usize>| {
            (text[range.clone()].iter().collect::<String>(), range.start as i32, range.end as i32)
        };
        // The older calls count the start and the end of each unit as two kinds.
        let unit = match (method, numbers[1]) {
            (_, 0) => Unit::Character,
            (_, 1) | ("GetTextAtOffset" | "GetTextBeforeOffset" | "GetTextAfterOffset", 2) => {
                Unit::Word
            }
            _ => Unit::Line,
        };
        let around = unit_at(&text, first, unit);
        let cells = || places(&text, object.node.area, object.outline.cell);
        let selection = node.selection.clone().unwrap_or_default();
        match method {
            "GetText" => self.reply(&piece(first.min(second)..second).0),
            "GetStringAtOffset" | "GetTextAtOffset" => self.reply(&piece(around)),
            "GetTextBeforeOffset" => self.reply(&piece(
                around.start.checked_sub(1).map_or(0..0, |at| unit_at(&text, at, unit)),
            )),
            "GetTextAfterOffset" => {
                self.reply(&piece(around.end..unit_at(&text, around.end, unit).end))
            }
            "GetCharacterAtOffset" => self.reply(&text.get(first).map_or(0, |&it| it as i32)),
            "GetCharacterExtents" => self.reply(&extents(cells().nth(first).unwrap_or_default())),
            "GetRangeExtents" => self
                .reply(&extents(cells().take(second).skip(first).fold(Rect::EMPTY, Rect::union))),
            "GetOffsetAtPoint" => {
                let found =
                    cells().position(|it| it.has_point(numbers[0].into(), numbers[1].into()));
                self.reply(&found.map_or(-1, |it| it as i32))
            }
            "GetAttributes" | "GetAttributeRun" => {
                self.reply(&(Table::new(), 0, text.len() as i32))
            }
            "GetDefaultAttributes" | "GetDefaultAttributeSet" => self.reply(&Table::new()),
            "GetNSelections" => self.reply(&i32::from(node.selection.is_some())),
            "GetSelection" => self.reply(&(selection.start as i32, selection.end as i32)),
            "SetCaretOffset" => self.pass_on(object, ReaderRequest::MoveCaret(first)),
            "AddSelection" => self.pass_on(object, ReaderRequest::Select(first..second)),
            "SetSelection" => self.pass_on(object, ReaderRequest::Select(second..third)),
            "RemoveSelection" => self.pass_on(object, ReaderRequest::Select(0..0)),
            _ => Err(Error::Unsupported),
        }
    }
}
