//! The pointer over an Edje object.

use std::rc::{Rc, Weak};

use rushlight_backends::{Button, Modifiers, PointerEvent, PointerKind};
use rushlight_media::edje::Pointer;

use crate::term::{Material, Original, Position, Row};
use crate::ui::Workspace;
use crate::ui::pointer::MAX_NOTCHES;

/// An object and its place in the window, which may reach past the edges.
#[derive(Clone)]
pub(in crate::ui) struct Target {
    original: Weak<Original>,
    corner: (f64, f64),
    size: (f64, f64),
    in_history: bool,
}

#[derive(Default)]
pub(in crate::ui) struct ObjectPointer {
    over: Option<Target>,
    /// While there are any, the object keeps the pointer.
    held: Vec<u32>,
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

impl Workspace {
    /// Shift takes the pointer from an object, as it does from a program.
    pub(in crate::ui) fn object_under_pointer(&self) -> Option<Target> {
        let id = self.pane_under_pointer()?;
        let (x, y) = self.pointer.position?;
        let pane = self.panes.get(&id).filter(|it| it.terminal.has_pictures())?;
        let (cell, _) = pane.cell_at((x, y));
        let terminal = &pane.terminal;
        let mut scratch = Row::default();
        let pictures = terminal.pictures_on(terminal.row(cell.line, &mut scratch));
        let (slice, placement) =
            pictures.into_iter().rfind(|(slice, _)| slice.columns().contains(&cell.column))?;
        let is_live = self.store.runs_object(&placement.original)
            && matches!(&*placement.original.material(), Material::Edje(it) if it.group.is_some());
        let is_free = is_live
            && pane.grid.has_point(x, y)
            && !self.pointer.modifiers.contains(Modifiers::SHIFT)
            && self.pointer.grab.is_none()
            && self.overlays.is_empty()
            && self.card_under_pointer().is_none()
            && !self.popup_is_under_pointer()
            && self.scrollbar_under_pointer().is_none()
            && !self.over_miniview(id);
        let first = pane.cell_rect(Position::new(cell.line, slice.columns().start))?;
        let width = f64::from(first.width);
        let height = f64::from(first.height);
        let (columns_before, rows_before) = slice.offset();
        is_free.then(|| Target {
            original: Rc::downgrade(&placement.original),
            corner: (
                f64::from(first.x) - columns_before as f64 * width,
                f64::from(first.y) - rows_before as f64 * height,
            ),
            size: (f64::from(placement.columns) * width, f64::from(placement.rows) * height),
            in_history: terminal.view().start != terminal.screen_top(),
        })
    }

    /// Returns whether the event was taken from the pane.
    pub(in crate::ui) fn pointer_for_object(&mut self, event: &PointerEvent) -> bool {
        if event.kind == PointerKind::Left {
            for button in std::mem::take(&mut self.pointer.object.held) {
                self.point_at_object(Pointer::Release(button));
            }
        }
        let is_held = !self.pointer.object.held.is_empty();
        if !is_held {
            self.hover_object(self.object_under_pointer());
        }
        let Some(Target { corner, size, in_history, .. }) = self.pointer.object.over else {
            return false;
        };
        let x = (event.x - corner.0) / size.0;
        let y = (event.y - corner.1) / size.1;
        self.point_at_object(Pointer::Move(x, y));
        match event.kind {
            PointerKind::Pressed(button) => self.press_object(button, (event.x, event.y)),
            PointerKind::Released(button) if is_held => {
                self.pointer.object.held.retain(|&held| held != number_of(button));
                self.point_at_object(Pointer::Release(number_of(button)));
            }
            // An object that scrolls past must not catch the wheel.
            PointerKind::Scrolled { right, down } if !in_history => {
                for (axis, notches) in [right, down].into_iter().enumerate() {
                    let steps =
                        self.pointer.whole_steps(axis, notches.clamp(-MAX_NOTCHES, MAX_NOTCHES));
                    let step = Pointer::Wheel(axis == 0, steps > 0);
                    (0..steps.abs()).for_each(|_| self.point_at_object(step));
                }
            }
            _ => return is_held,
        }
        true
    }

    fn hover_object(&mut self, target: Option<Target>) {
        let identity = |target: &Option<Target>| target.as_ref().map(|it| it.original.as_ptr());
        if identity(&target) != identity(&self.pointer.object.over) {
            self.point_at_object(Pointer::Leave);
        }
        self.pointer.object.over = target;
    }

    fn press_object(&mut self, button: Button, position: (f64, f64)) {
        let held = &mut self.pointer.object.held;
        let is_first = held.is_empty();
        let number = number_of(button);
        if !held.contains(&number) {
            held.push(number);
        }
        if let Some(id) = self.pane_under_pointer().filter(|_| is_first) {
            self.focus(id);
        }
        let click = if button == Button::Left { self.count_click(position) } else { 1 };
        self.point_at_object(Pointer::Press(number, click.into()));
    }

    fn point_at_object(&mut self, pointer: Pointer) {
        if let Some(original) =
            self.pointer.object.over.as_ref().and_then(|it| it.original.upgrade())
            && let Some(object) = self.store.object(&original)
        {
            object.point(pointer);
        }
    }
}
