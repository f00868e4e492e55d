//! Where a tab that is being dragged would land.

use rushlight_backends::Rect;

use crate::render::{Layer, Paint};
use crate::session::{Axis, PaneId};
use crate::ui::paint::filled;
use crate::ui::view::View;
use crate::ui::widget::Commands;

/// The half of a pane that a dropped tab would take.
pub struct Landing {
    pane: PaneId,
    axis: Axis,
    goes_first: bool,
    area: Rect,
}

impl Landing {
    /// It is at the pane's nearest edge.
    pub fn under_pointer(view: &View) -> Option<Self> {
        let (pane, (x, y)) = (view.pane_under_pointer()?, view.pointer().position?);
        let mut area = pane.area();
        let across = (x - f64::from(area.x)) / f64::from(area.width) - 0.5;
        let down = (y - f64::from(area.y)) / f64::from(area.height) - 0.5;
        let (axis, side, start, length) = if across.abs() > down.abs() {
            (Axis::Horizontal, across, &mut area.x, &mut area.width)
        } else {
            (Axis::Vertical, down, &mut area.y, &mut area.height)
        };
        *length /= 2;
        if side >= 0.0 {
            *start += *length;
        }
        let has_room = *length >= view.layout().least_pane_length(axis);
        has_room.then_some(Self { pane: pane.id(), axis, goes_first: side < 0.0, area })
    }

    /// Moves the whole tab that has the pane here.
    pub fn take_tab(self, id: PaneId, out: &mut Commands) {
        out.tabs(move |tabs| tabs.merge(id, self.pane, self.axis, self.goes_first));
    }

    /// Moves one of a split's own tabs here.
    pub fn take_pane(self, id: PaneId, out: &mut Commands) {
        out.tabs(move |tabs| tabs.split_off(id, self.pane, self.axis, self.goes_first));
    }

    pub fn layer(&self, view: &View) -> Layer {
        let mut layer = filled(self.area, Paint { color: view.theme().accent, alpha: 50 });
        layer.outline(self.area, 0, view.theme().px(2), view.theme().accent);
        layer
    }
}
