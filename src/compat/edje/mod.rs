//! Edje objects among a pane's text: the pointer on them, and what passes over their channels.

mod channels;

use std::collections::BTreeMap;

use rushlight_backends::{Button, Modifiers, PointerEvent, PointerKind, PointerShape};
use rushlight_media::edje::Pointer;

use self::channels::Channels;
use crate::session::PaneId;
use crate::term::{Event, Material, Position, Row, WeakPictureId};
use crate::ui::{ClickCounter, Commands, Flow, Frame, Message, Role, View, Wheel, Widget};

/// An object and its place in the window, which may reach past the edges.
struct Pointed {
    picture: WeakPictureId,
    corner: (f64, f64),
    size: (f64, f64),
    is_in_history: bool,
}

#[derive(Default)]
pub struct Objects {
    channels: BTreeMap<PaneId, Channels>,
    pointed: Option<Pointed>,
    /// While any buttons are held, the object keeps the pointer.
    held: Vec<u32>,
    clicks: ClickCounter,
    wheel: Wheel,
}

fn number_of(button: Button) -> u32 {
    match button {
        Button::Left => 1,
        Button::Middle => 2,
        Button::Right => 3,
        Button::Back => 8,
        Button::Forward => 9,
    }
}

/// Shift takes the pointer from an object, as it does from a program.
fn object_at((x, y): (f64, f64), view: &View) -> Option<Pointed> {
    let pane = view.session().shown().find(|pane| pane.grid().has_point(x, y))?;
    let terminal = pane.terminal();
    if !terminal.has_pictures()
        || view.has_overlay()
        || view.pointer().modifiers.contains(Modifiers::SHIFT)
    {
        return None;
    }
    let (cell, _) = pane.cell_at((x, y));
    let mut scratch = Row::default();
    let pictures = terminal.pictures_on(terminal.row(cell.line, &mut scratch));
    let (slice, placement) =
        pictures.into_iter().rfind(|(slice, _)| slice.columns().contains(&cell.column))?;
    let material = view.store().material(&placement.picture);
    if !view.store().runs_object(&placement.picture)
        || !matches!(material, Some(Material::Edje(it)) if it.group.is_some())
    {
        return None;
    }
    let first = pane.cell_rect(Position::new(cell.line, slice.columns().start))?;
    let width = f64::from(first.width);
    let height = f64::from(first.height);
    let (columns_before, rows_before) = slice.offset();
    Some(Pointed {
        picture: placement.picture.downgrade(),
        corner: (
            f64::from(first.x) - f64::from(columns_before) * width,
            f64::from(first.y) - f64::from(rows_before) * height,
        ),
        size: (f64::from(placement.columns) * width, f64::from(placement.rows) * height),
        is_in_history: pane.is_scrolled_back(),
    })
}

impl Objects {
    fn point(&self, pointer: Pointer, out: &mut Commands) {
        let Some(picture) = self.pointed.as_ref().and_then(|it| it.picture.upgrade()) else {
            return;
        };
        out.session(move |session| {
            if let Some(object) = session.store_mut().object(&picture) {
                object.point(pointer);
            }
        });
    }

    fn hover(&mut self, pointed: Option<Pointed>, out: &mut Commands) {
        let picture = |pointed: &Option<Pointed>| pointed.as_ref()?.picture.upgrade();
        if picture(&pointed) != picture(&self.pointed) {
            self.point(Pointer::Leave, out);
        }
        self.pointed = pointed;
    }

    fn press(&mut self, button: Button, event: &PointerEvent, view: &View, out: &mut Commands) {
        if self.held.is_empty()
            && let Some(pane) = view.pane_under_pointer()
        {
            out.focus(pane.id());
        }
        let number = number_of(button);
        if !self.held.contains(&number) {
            self.held.push(number);
        }
        let clicks = if button == Button::Left { self.clicks.click(event, view) } else { 1 };
        self.point(Pointer::Press(number, clicks.into()), out);
    }
}

impl Widget for Objects {
    fn describe(&self, view: &View, frame: &mut Frame) {
        if frame.pointer().is_some_and(|at| object_at(at, view).is_some()) {
            frame.region(view.layout().content_area(), Role::Handle, PointerShape::Arrow);
        }
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        let was_held = !self.held.is_empty();
        if !was_held {
            self.hover(object_at((event.x, event.y), view), out);
        }
        let Some(Pointed { corner, size, is_in_history, .. }) = self.pointed else {
            return Flow::Pass;
        };
        let (across, down) = ((event.x - corner.0) / size.0, (event.y - corner.1) / size.1);
        self.point(Pointer::Move(across, down), out);
        match event.kind {
            PointerKind::Pressed(button) => self.press(button, event, view, out),
            PointerKind::Released(button) if was_held => {
                self.held.retain(|&held| held != number_of(button));
                self.point(Pointer::Release(number_of(button)), out);
            }
            // An object that scrolls past must not catch the wheel.
            PointerKind::Scrolled { right, down } if !is_in_history => {
                for (axis, notches) in [right, down].into_iter().enumerate() {
                    let steps = self.wheel.steps(axis, notches, 1);
                    for _ in 0..steps.abs() {
                        self.point(Pointer::Wheel(axis == 0, steps > 0), out);
                    }
                }
            }
            _ if !was_held => return Flow::Pass,
            _ => {}
        }
        if self.held.is_empty() { Flow::Stay } else { Flow::Grab }
    }

    fn let_go(&mut self, _: &View, out: &mut Commands) {
        for button in std::mem::take(&mut self.held) {
            self.point(Pointer::Release(button), out);
        }
    }

    fn hear(&mut self, message: &Message<'_>, view: &View, out: &mut Commands) {
        match *message {
            Message::Terminal { pane: id, event: Event::Edje(request), .. } => {
                self.channels.retain(|&id, _| view.session().pane(id).is_some());
                if let Some(pane) = view.session().pane(id) {
                    self.channels.entry(id).or_default().request(request, pane, view, out);
                }
            }
            Message::Media(events) => {
                for (&id, channels) in &self.channels {
                    let Some(pane) = view.session().pane(id) else { continue };
                    for (picture, replies) in &events.replies {
                        channels.pass_on(picture, replies, pane, out);
                    }
                }
            }
            Message::Configured(_) => {
                let are_allowed = view.settings().media.edje;
                out.session(move |session| session.store_mut().allow_objects(are_allowed));
                if !are_allowed {
                    self.channels.values_mut().for_each(Channels::unsubscribe_all);
                }
            }
            Message::PointerLeft if self.held.is_empty() => self.hover(None, out),
            _ => {}
        }
    }
}
