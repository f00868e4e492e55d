//! A pane's scrollbar: slim and over the text, or in a column of its own.

mod bar;

use std::time::{Duration, Instant};

use rushlight_backends::{Button, PointerEvent, PointerKind};
use rushlight_config::look::{Part, PartState};

use self::bar::Bar;
use crate::session::{Pane, PaneCommand, PaneId};
use crate::ui::frame::Frame;
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Widget};

/// Before a held arrow first repeats.
const REPEAT_DELAY: Duration = Duration::from_millis(350);

const REPEAT_INTERVAL: Duration = Duration::from_millis(40);

/// The lines above the top of the screen, and how many of them are above the view.
pub fn extent(pane: &Pane) -> (u64, u64) {
    let first = pane.terminal().lines().start;
    (pane.terminal().screen_top() - first, pane.terminal().view().start - first)
}

#[derive(Clone, Copy)]
enum Held {
    /// With the pointer's distance from the top of the thumb.
    Thumb(f64),
    /// With the time of its next repeat.
    Arrow(Part, Instant),
}

#[derive(Default)]
pub struct Scrollbars {
    held: Option<(PaneId, Held)>,
}

fn step_of(arrow: Part) -> PaneCommand {
    PaneCommand::ScrollBy(if arrow == Part::UpArrow { -1 } else { 1 })
}

impl Widget for Scrollbars {
    fn describe(&self, view: &View, frame: &mut Frame) {
        for pane in view.session().shown() {
            let Some(bar) = Bar::of(pane, view) else { continue };
            bar.add_regions(view, frame);
            if !frame.is_drawn() {
                continue;
            }
            let is_under_pointer = frame.is_hovered()
                && view.pane_under_pointer().is_some_and(|it| it.id() == pane.id());
            let active = match (self.held, view.pointer().position) {
                (Some((id, Held::Thumb(_))), _) if id == pane.id() => {
                    Some((Part::Thumb, PartState::Pressed))
                }
                (Some((id, Held::Arrow(arrow, _))), _) if id == pane.id() => {
                    Some((arrow, PartState::Pressed))
                }
                (None, Some((_, y))) if is_under_pointer => {
                    Some((bar.part_at(y), PartState::Hover))
                }
                _ => None,
            };
            bar.draw(active, view, frame);
        }
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        match (event.kind, self.held) {
            (PointerKind::Pressed(Button::Left), None)
                if let Some(pane) = view.pane_under_pointer() =>
            {
                let held = Bar::of(pane, view).and_then(|bar| bar.press(event.y, view, out));
                self.held = held.map(|held| (pane.id(), held));
            }
            (_, None) => return Flow::Pass,
            (PointerKind::Released(Button::Left), _) => self.held = None,
            (PointerKind::Moved, Some((id, Held::Thumb(offset))))
                if let Some(bar) = view.session().pane(id).and_then(|it| Bar::of(it, view)) =>
            {
                bar.drag_thumb(event.y - offset, out)
            }
            _ => {}
        }
        if self.held.is_some() { Flow::Grab } else { Flow::Stay }
    }

    fn let_go(&mut self, _: &View, _: &mut Commands) {
        self.held = None;
    }

    fn deadline(&self, _: &View) -> Option<Instant> {
        if let Some((_, Held::Arrow(_, due))) = self.held { Some(due) } else { None }
    }

    fn wake(&mut self, view: &View, out: &mut Commands) -> Flow {
        if let Some((id, Held::Arrow(arrow, due))) = &mut self.held {
            out.pane(*id, step_of(*arrow));
            *due = view.now() + REPEAT_INTERVAL;
        }
        Flow::Stay
    }
}
