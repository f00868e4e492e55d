//! The lines between panes, which can be dragged. They are the window's background showing through.

use rushlight_backends::{Button, PointerEvent, PointerKind, PointerShape, Rect};

use crate::session::{Axis, Divider};
use crate::ui::frame::{Frame, Role};
use crate::ui::paint::Theme;
use crate::ui::tasks::tabs::place_divider;
use crate::ui::view::{SLACK, View};
use crate::ui::widget::{Commands, Flow, Widget};

#[derive(Default)]
pub struct Dividers {
    dragged: Option<usize>,
}

/// The line is too thin to hit, so some pixels on each side count too.
fn handle_of(Divider { axis, line, span }: Divider, theme: &Theme) -> Rect {
    let slack = theme.px(SLACK);
    let around = match axis {
        Axis::Horizontal => Rect { x: line.x.saturating_sub(slack), width: 2 * slack + 1, ..line },
        Axis::Vertical => Rect { y: line.y.saturating_sub(slack), height: 2 * slack + 1, ..line },
    };
    around.intersection(span)
}

impl Widget for Dividers {
    fn describe(&self, view: &View, frame: &mut Frame) {
        for divider in view.layout().dividers().into_iter().rev() {
            let shape = match divider.axis {
                Axis::Horizontal => PointerShape::ResizeColumn,
                Axis::Vertical => PointerShape::ResizeRow,
            };
            frame.region(handle_of(divider, view.theme()), Role::Handle, shape);
        }
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        match (event.kind, self.dragged) {
            (PointerKind::Pressed(Button::Left), None) => {
                let is_hit = |divider| handle_of(divider, view.theme()).has_point(event.x, event.y);
                self.dragged = view.layout().dividers().into_iter().position(is_hit);
            }
            (PointerKind::Released(Button::Left), Some(_)) => self.dragged = None,
            (PointerKind::Moved, Some(index)) => {
                place_divider(index, (event.x, event.y), view, out)
            }
            _ => {}
        }
        if self.dragged.is_some() { Flow::Grab } else { Flow::Pass }
    }

    fn let_go(&mut self, _: &View, _: &mut Commands) {
        self.dragged = None;
    }
}
