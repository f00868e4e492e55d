//! The knobs at the two ends of a selection, by which a finger or the mouse changes it.

use rushlight_backends::{
    Button, PointerEvent, PointerKind, PointerShape, Rect, Selection as Target,
};

use crate::render::Layer;
use crate::session::{Pane, PaneCommand};
use crate::term::{Position, Selection};
use crate::ui::frame::{Frame, Role};
use crate::ui::overlays::menus::selection_menu;
use crate::ui::paint::inset;
use crate::ui::tasks::copy::copy;
use crate::ui::view::{Device, View};
use crate::ui::widget::{Commands, Flow, Widget};

#[derive(Clone, Copy)]
struct Handle {
    /// What can be pressed. It is larger than the knob.
    area: Rect,
    /// The edge of the cell that it holds.
    tip: (f64, f64),
    /// The other end of the selection, which stays.
    anchor: Position,
}

#[derive(Default)]
pub struct SelectionHandles {
    /// With the way from the pointer to the handle's tip.
    dragged: Option<(Position, (f64, f64))>,
}

/// The first stands above its row and the last below, so that a finger does not hide the text.
fn handles(pane: &Pane, view: &View) -> Vec<Handle> {
    let is_wanted =
        view.pointer().device != Device::Mouse || view.settings().mouse.selection_handles;
    let Some(Selection { start, end, block: false }) =
        pane.terminal().selection().filter(|_| is_wanted)
    else {
        return Vec::new();
    };
    let side = view.theme().cell.height * 3 / 2;
    let handle = |(at, anchor, is_first): (Position, Position, bool)| {
        let cell = pane.cell_rect(at)?;
        let is_above =
            cell.y >= side && (is_first || cell.bottom() + side > view.theme().window.height);
        let y = if is_above { cell.y - side } else { cell.bottom() };
        let x = cell.x.saturating_sub(side / 2).min(view.theme().window.width.saturating_sub(side));
        let area = Rect::new(x, y, side, side).intersection(view.theme().window.bounds());
        Some(Handle { area, tip: (cell.x.into(), (cell.y + cell.height / 2).into()), anchor })
    };
    [(start, end, true), (end, start, false)].into_iter().filter_map(handle).collect()
}

impl Handle {
    fn layer(self, view: &View) -> Layer {
        let theme = view.theme();
        let knob = inset(self.area, self.area.width / 4, self.area.height / 4);
        let (x, y) = (self.tip.0 as u32, self.tip.1 as u32 - theme.cell.height / 2);
        let edge = Rect::new(x.saturating_sub(theme.px(1)), y, theme.px(2), theme.cell.height);
        let stem = edge.union(Rect { y: knob.y + knob.height / 2, height: 1, ..edge });
        let mut layer = Layer::new(stem.union(knob).intersection(theme.window.bounds()));
        layer.fill(stem, 0, theme.accent);
        layer.fill(knob, knob.width, theme.accent);
        layer
    }
}

impl Widget for SelectionHandles {
    fn describe(&self, view: &View, frame: &mut Frame) {
        for handle in view.session().focused().into_iter().flat_map(|pane| handles(pane, view)) {
            frame.region(handle.area, Role::Handle, PointerShape::Arrow);
            frame.add(handle.layer(view));
        }
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        let Some(pane) = view.session().focused() else { return Flow::Pass };
        match (event.kind, self.dragged) {
            (PointerKind::Pressed(Button::Left), None) => {
                let hit =
                    handles(pane, view).into_iter().rfind(|it| it.area.has_point(event.x, event.y));
                self.dragged = hit.map(|it| (it.anchor, (it.tip.0 - event.x, it.tip.1 - event.y)));
            }
            (PointerKind::Moved, Some((anchor, (right, down)))) => {
                let (mut head, is_past) = pane.cell_at((event.x + right, event.y + down));
                head.column += usize::from(is_past);
                if head != anchor {
                    let selection =
                        Selection { start: anchor.min(head), end: anchor.max(head), block: false };
                    out.pane(pane.id(), PaneCommand::Select(Some(selection)));
                }
            }
            (PointerKind::Released(Button::Left), Some(_)) => {
                self.dragged = None;
                copy(Target::Primary, view, out);
                if view.pointer().device != Device::Mouse {
                    out.open(selection_menu(pane.id(), (event.x, event.y), view));
                }
                return Flow::Stay;
            }
            _ => {}
        }
        if self.dragged.is_some() { Flow::Grab } else { Flow::Pass }
    }

    fn let_go(&mut self, _: &View, _: &mut Commands) {
        self.dragged = None;
    }
}
