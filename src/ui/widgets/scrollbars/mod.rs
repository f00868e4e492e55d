//! A pane's scrollbar: slim and over the text, or in a column of its own.

mod bar;

use std::time::{Duration, Instant};

use rushlight_backends::{Button, PointerEvent, PointerKind, PointerShape, Rect};
use rushlight_config::look::{Part, PartState};

use self::bar::Bar;
use crate::session::{Pane, PaneCommand, PaneId};
use crate::ui::frame::{Frame, Role};
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Message, Widget};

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

/// Beside the thumb, a bar with arrows turns a page, and one without has the thumb jump there.
fn press(pane: &Pane, y: f64, view: &View, out: &mut Commands) -> Option<Held> {
    let bar = Bar::of(pane, view)?;
    out.focus(pane.id());
    match bar.part_at(y) {
        Part::Thumb => Some(Held::Thumb(y - f64::from(bar.thumb.y))),
        Part::Trough if bar.arrows[0].is_empty() => {
            let offset = f64::from(bar.thumb.height / 2);
            drag_thumb(pane, y - offset, view, out);
            Some(Held::Thumb(offset))
        }
        Part::Trough => {
            let page = pane.page_lines();
            out.pane(
                pane.id(),
                PaneCommand::ScrollBy(if y < bar.thumb.y.into() { -page } else { page }),
            );
            None
        }
        arrow => {
            out.pane(pane.id(), step_of(arrow));
            Some(Held::Arrow(arrow, view.now() + REPEAT_DELAY))
        }
    }
}

fn drag_thumb(pane: &Pane, thumb_top: f64, view: &View, out: &mut Commands) {
    let Some(Bar { track, thumb, .. }) = Bar::of(pane, view) else { return };
    let share = (thumb_top - f64::from(track.y)) / f64::from((track.height - thumb.height).max(1));
    let above = (extent(pane).0 as f64 * share).round() as u64;
    out.pane(pane.id(), PaneCommand::ScrollTo(pane.terminal().lines().start + above));
}

impl Widget for Scrollbars {
    fn describe(&self, view: &View, frame: &mut Frame) {
        for pane in view.session().shown() {
            let Some(bar) = Bar::of(pane, view) else { continue };
            if !bar.is_overlay() || !view.reports_pointer(pane) {
                let column = bar.column(pane);
                frame.region(column, Role::Handle, PointerShape::Arrow);
                for Rect { y, height, .. } in [bar.arrows[0], bar.arrows[1], bar.thumb] {
                    frame.region(Rect { y, height, ..column }, Role::Handle, PointerShape::Arrow);
                }
            }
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
            bar.draw(pane, active, view, frame);
        }
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        match (event.kind, self.held) {
            (PointerKind::Pressed(Button::Left), None)
                if let Some(pane) = view.pane_under_pointer() =>
            {
                self.held = press(pane, event.y, view, out).map(|held| (pane.id(), held));
            }
            (_, None) => return Flow::Pass,
            (PointerKind::Released(Button::Left), _) => self.held = None,
            (PointerKind::Moved, Some((id, Held::Thumb(offset))))
                if let Some(pane) = view.session().pane(id) =>
            {
                drag_thumb(pane, event.y - offset, view, out)
            }
            _ => {}
        }
        if self.held.is_some() { Flow::Grab } else { Flow::Stay }
    }

    fn hear(&mut self, message: &Message<'_>, _: &View, _: &mut Commands) {
        if let Message::GrabBroken = message {
            self.held = None;
        }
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
