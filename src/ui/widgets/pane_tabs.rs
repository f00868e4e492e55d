//! The small row of tabs above a split that holds several panes.

use rushlight_backends::{Button, PointerEvent, PointerKind, PointerShape, Rect};

use super::landing::Landing;
use crate::render::{AnnotationKind, Layer};
use crate::session::{Pane, PaneId};
use crate::ui::frame::{Frame, Role};
use crate::ui::paint::{inset, split_right};
use crate::ui::tasks::close::close_panes;
use crate::ui::text::title::tab_title;
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Widget};

#[derive(Default)]
pub struct PaneTabs {
    /// The pane whose tab is held down.
    carried: Option<PaneId>,
}

/// A tab lands only well below a pane's top, so that a click that slips makes no split.
fn landing(view: &View) -> Option<Landing> {
    let (_, y) = view.pointer().position?;
    let top = view.pane_under_pointer()?.area().y;
    if y < f64::from(top + view.theme().tab_bar_height()) {
        return None;
    }
    Landing::under_pointer(view)
}

/// Each tab of the row above a pane on show, with its place.
fn row_above<'a>(shown: &Pane, view: &'a View) -> Vec<(&'a Pane, Rect)> {
    let stack = view.session().tabs().active().map_or(&[][..], |tab| tab.stack_of(shown.id()));
    let slot = view.layout().slot_of(shown);
    let edge = |index: usize| slot.x + (slot.width as usize * index / stack.len()) as u32;
    let place = |index| {
        Rect::new(edge(index), slot.y, edge(index + 1) - edge(index), shown.area().y - slot.y)
    };
    let panes = stack.iter().filter_map(|&id| view.session().pane(id));
    panes.enumerate().map(|(index, pane)| (pane, place(index))).collect()
}

fn draw(pane: &Pane, place: Rect, view: &View, layer: &mut Layer) {
    let theme = view.theme();
    let (behind, color) =
        if pane.is_shown() { (theme.background, theme.text) } else { (theme.surface, theme.muted) };
    layer.fill(place, 0, behind);
    layer.annotate(place, AnnotationKind::Tab, pane.is_shown());
    if view.session().is_focused(pane.id()) {
        layer.fill(Rect { height: theme.px(2), ..place }, 0, theme.accent);
    }
    let (label, mark) = split_right(place, place.height);
    let label = inset(label, theme.cell.width, 0);
    let title = tab_title(view.session(), pane.id(), theme.cells_in(label.width));
    theme.write(layer, label, &title, color, behind, false);
    theme.dot(layer, mark, pane.missed());
}

impl Widget for PaneTabs {
    fn describe(&self, view: &View, frame: &mut Frame) {
        for shown in view.session().shown() {
            let row = row_above(shown, view);
            let Some(bounds) = row.iter().map(|&(_, place)| place).reduce(Rect::union) else {
                continue;
            };
            frame.region(bounds, Role::Handle, PointerShape::Arrow);
            if frame.is_drawn() {
                let mut layer = Layer::new(bounds);
                row.into_iter().for_each(|(pane, place)| draw(pane, place, view, &mut layer));
                frame.add(layer);
            }
        }
        if let Some(landing) = self.carried.and_then(|_| landing(view)) {
            frame.add(landing.layer(view));
        }
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        let mut tabs = view.session().shown().flat_map(|shown| row_above(shown, view));
        match (event.kind, tabs.find(|(_, place)| place.has_point(event.x, event.y))) {
            (PointerKind::Pressed(Button::Left), Some((pane, _))) => {
                self.carried = Some(pane.id());
                out.focus(pane.id());
            }
            (PointerKind::Moved, _) if self.carried.is_some() => out.redraw(),
            (PointerKind::Released(Button::Left), _) => {
                if let Some((id, at)) = self.carried.take().zip(landing(view)) {
                    at.take_pane(id, out);
                }
            }
            (PointerKind::Pressed(Button::Middle), Some((pane, _))) => {
                close_panes(vec![pane.id()], view, out)
            }
            _ => {}
        }
        if self.carried.is_some() { Flow::Grab } else { Flow::Stay }
    }

    fn cancel_drag(&self, _: &mut Commands) -> bool {
        true
    }

    fn let_go(&mut self, _: &View, _: &mut Commands) {
        self.carried = None;
    }
}
