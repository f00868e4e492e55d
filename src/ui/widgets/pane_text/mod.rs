//! The pointer on a pane's text: it selects, follows links, scrolls, or goes to the program.

mod cursor_click;
mod drag_out;
mod link_pointer;
mod selecting;

use std::time::Instant;

use rushlight_backends::{Button, Modifiers, PointerEvent, PointerKind, PointerShape, Selection};

pub use self::cursor_click::keys_to_reach;
use self::drag_out::DragOut;
use self::link_pointer::{LinkPointer, link_under_pointer, target_tooltip};
use self::selecting::Selecting;
use crate::render::{Highlight, HighlightKind};
use crate::session::{Pane, PaneCommand, PaneId};
use crate::term::Modes;
use crate::ui::clicks::{ClickCounter, Wheel};
use crate::ui::encode::{HELD, MouseAction, MouseReport, wheel_as_arrows};
use crate::ui::frame::{Frame, Role};
use crate::ui::links::Link;
use crate::ui::look::font::FontChange;
use crate::ui::overlays::menus::{context_menu, selection_menu};
use crate::ui::tasks::copy::copy;
use crate::ui::view::{Device, View};
use crate::ui::widget::{Command, Commands, Flow, Message, Widget};

/// What a held button is doing.
enum Drag {
    Selecting(Selecting),
    Reporting(PaneId, Button),
}

#[derive(Default)]
pub struct PaneText {
    drag: Option<Drag>,
    drag_out: Option<DragOut>,
    links: LinkPointer,
    clicks: ClickCounter,
    wheel: Wheel,
    /// The press that is held may be a click that moves the cursor.
    may_move_cursor: bool,
    last_reported: Option<(PaneId, (u32, u32))>,
}

impl PaneText {
    fn report(&mut self, id: PaneId, action: MouseAction, view: &View, out: &mut Commands) {
        let (Some(pane), Some(position)) = (view.session().pane(id), view.pointer().position)
        else {
            return;
        };
        let pixel = pane.pixel_at(position);
        let mut cell = (pixel.0 / view.theme().cell.width, pixel.1 / view.theme().cell.height);
        let (stored, _) = pane.cell_at(position);
        if pane.terminal().row_order(stored.line).is_some() {
            cell.0 = stored.column as u32;
        }
        let modes = pane.terminal().modes();
        let report = MouseReport { action, modifiers: view.pointer().modifiers, cell, pixel };
        let place = Some((id, report.place(modes)));
        let has_moved = std::mem::replace(&mut self.last_reported, place) != place;
        if has_moved || !matches!(action, MouseAction::Move(_)) {
            out.send(id, report.encode(modes).unwrap_or_default());
        }
    }

    fn hover(&mut self, pane: &Pane, view: &View, out: &mut Commands) {
        if view.settings().mouse.focus_follows && !view.has_overlay() {
            out.focus(pane.id());
        }
        if view.reports_pointer(pane) {
            self.report(pane.id(), MouseAction::Move(None), view, out);
        }
    }

    fn press(
        &mut self,
        pane: &Pane,
        button: Button,
        event: &PointerEvent,
        view: &View,
        out: &mut Commands,
    ) {
        out.focus(pane.id());
        if view.pointer().device == Device::LongPress {
            self.drag = Selecting::start(pane, 2, false, view, out).map(Drag::Selecting);
            return;
        }
        if view.reports_pointer(pane) {
            self.drag = Some(Drag::Reporting(pane.id(), button));
            return self.report(pane.id(), MouseAction::Press(button), view, out);
        }
        match button {
            Button::Left => {
                let clicks = self.clicks.click(event, view);
                self.drag_out = DragOut::at(pane, event, view);
                // Where Shift is what takes the pointer from the program, it cannot mean more.
                let is_tracked = pane.terminal().modes().intersects(Modes::MOUSE_TRACKING);
                let extend = event.modifiers.contains(Modifiers::SHIFT) && !is_tracked;
                self.drag = Selecting::start(pane, clicks, extend, view, out).map(Drag::Selecting);
                self.links.press(clicks, extend, view, out);
                self.may_move_cursor = clicks == 1
                    && !event.modifiers.intersects(HELD)
                    && view.settings().mouse.moves_cursor
                    && !view.settings().terminal.no_input
                    && !view.click_may_only_focus(pane.id());
            }
            Button::Middle => out.push(Command::Paste(Selection::Primary)),
            Button::Right => {
                out.open(context_menu(pane, link_under_pointer(view), (event.x, event.y), view))
            }
            Button::Back | Button::Forward => {}
        }
    }

    fn finish_selecting(
        &mut self,
        id: PaneId,
        event: &PointerEvent,
        view: &View,
        out: &mut Commands,
    ) {
        self.drag = None;
        if self.links.release(view, out) {
            return;
        }
        if std::mem::take(&mut self.may_move_cursor)
            && let Some(pane) = view.session().pane(id)
            && pane.terminal().selection().is_none()
            && let Some(keys) = keys_to_reach(pane, pane.cell_at((event.x, event.y)).0)
        {
            out.send(id, keys);
        }
        copy(Selection::Primary, view, out);
        match view.pointer().device {
            Device::LongPress => out.open(selection_menu(id, (event.x, event.y), view)),
            Device::Finger if link_under_pointer(view).is_none() => {
                out.push(Command::OfferKeyboard)
            }
            Device::Finger | Device::Mouse => {}
        }
    }

    fn scroll(&mut self, pane: &Pane, right: f64, down: f64, view: &View, out: &mut Commands) {
        if view.reports_pointer(pane) {
            for (axis, notches) in [right, down].into_iter().enumerate() {
                let steps = self.wheel.steps(axis, notches, 1);
                let action = MouseAction::Wheel { horizontal: axis == 0, forward: steps > 0 };
                for _ in 0..steps.abs() {
                    self.report(pane.id(), action, view, out);
                }
            }
            return;
        }
        if view.pointer().modifiers.contains(Modifiers::CTRL) {
            return out.font(FontChange::Step(-self.wheel.steps(1, down, 1)));
        }
        let lines = self.wheel.steps(1, down, view.settings().history.wheel_lines);
        let modes = pane.terminal().modes();
        if modes.contains(Modes::ALTERNATE_SCREEN | Modes::ALTERNATE_SCROLL) {
            return out.send(pane.id(), wheel_as_arrows(lines, modes));
        }
        out.pane(pane.id(), PaneCommand::ScrollBy(lines));
        if let Some(Drag::Selecting(selecting)) = &mut self.drag {
            selecting.follow_pointer(view, out);
        }
    }
}

impl Widget for PaneText {
    fn describe(&self, view: &View, frame: &mut Frame) {
        let link = self.links.hovered(view);
        for pane in view.session().shown() {
            let shape = if link.as_ref().is_some_and(Link::opens) {
                PointerShape::Hand
            } else if let Some(shape) = pane.terminal().pointer_shape() {
                PointerShape::Named(shape)
            } else if view.reports_pointer(pane) {
                PointerShape::Arrow
            } else {
                PointerShape::Text
            };
            frame.region(pane.area(), Role::Text, shape);
            let background = pane.terminal().palette().selection();
            let kind = match view.session().scheme().selection_text {
                Some(text) => HighlightKind::Colors(background, text),
                None => HighlightKind::Background(background),
            };
            let selection = pane.terminal().selection();
            frame.highlight(pane.id(), selection.map(|range| Highlight { range, kind }));
        }
        if frame.is_hovered()
            && let Some(link) = link
        {
            frame.highlight(link.pane, link.underlines());
            if let Some(tooltip) = target_tooltip(&link, view) {
                frame.tooltip(tooltip);
            }
        }
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        if let Some(drag_out) =
            self.drag_out.take_if(|it| event.kind != PointerKind::Moved || it.has_left(event, view))
            && event.kind == PointerKind::Moved
        {
            self.drag = None;
            drag_out.start(out);
        }
        match (event.kind, &mut self.drag, view.pane_under_pointer()) {
            (PointerKind::Scrolled { right, down }, _, Some(pane)) => {
                self.scroll(pane, right, down, view, out)
            }
            (PointerKind::Moved, None, Some(pane)) => self.hover(pane, view, out),
            (PointerKind::Pressed(button), None, Some(pane)) => {
                self.press(pane, button, event, view, out)
            }
            (PointerKind::Moved, Some(Drag::Selecting(selecting)), _) => {
                selecting.follow_pointer(view, out)
            }
            (PointerKind::Released(Button::Left), Some(Drag::Selecting(selecting)), _) => {
                let id = selecting.pane();
                self.finish_selecting(id, event, view, out);
            }
            (kind, &mut Some(Drag::Reporting(id, first)), _) => {
                let action = match kind {
                    PointerKind::Pressed(button) => MouseAction::Press(button),
                    PointerKind::Released(button) => MouseAction::Release(button),
                    _ => MouseAction::Move(Some(first)),
                };
                self.report(id, action, view, out);
                if action == MouseAction::Release(first) {
                    self.drag = None;
                }
            }
            _ => {}
        }
        self.links.track(self.drag.is_some(), view, out);
        if self.drag.is_some() { Flow::Grab } else { Flow::Stay }
    }

    fn let_go(&mut self, view: &View, out: &mut Commands) {
        self.drag_out = None;
        self.links.forget_press();
        // A program that saw the press gets a release.
        if let Some(Drag::Reporting(id, button)) = self.drag.take() {
            self.report(id, MouseAction::Release(button), view, out);
        }
    }

    fn hear(&mut self, message: &Message<'_>, view: &View, out: &mut Commands) {
        match message {
            Message::PointerLeft => self.links.track(self.drag.is_some(), view, out),
            Message::Locked => self.links = LinkPointer::default(),
            _ => {}
        }
    }

    fn deadline(&self, _: &View) -> Option<Instant> {
        let autoscroll =
            if let Some(Drag::Selecting(it)) = &self.drag { it.deadline() } else { None };
        autoscroll.into_iter().chain(self.links.deadline()).min()
    }

    fn wake(&mut self, view: &View, out: &mut Commands) -> Flow {
        self.links.open_clicked(view, out);
        if let Some(Drag::Selecting(selecting)) = &mut self.drag {
            selecting.autoscroll(view, out);
        }
        Flow::Stay
    }
}
