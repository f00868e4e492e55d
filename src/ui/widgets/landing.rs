//! Where a tab that is being dragged would land.

use rushlight_backends::Rect;

use crate::render::{Layer, Paint};
use crate::session::{Axis, PaneId};
use crate::ui::view::View;

/// The half of a pane that a dropped tab would take.
pub(super) struct Landing {
    pub(super) pane: PaneId,
    pub(super) axis: Axis,
    pub(super) goes_first: bool,
    area: Rect,
}

impl Landing {
    /// It is at the pane's nearest edge.
    pub(super) fn under_pointer(view: &View) -> Option<Self> {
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
        (*length >= view.layout().least_pane_length(axis)).then_some(Self {
            pane: pane.id(),
            axis,
            goes_first: side < 0.0,
            area,
        })
    }

    pub(super) fn layer(&self, view: &View) -> Layer {
        let mut layer = Layer::new(self.area);
        layer.fill(self.area, 0, Paint { color: view.theme().accent, alpha: 50 });
        layer.outline(self.area, 0, view.theme().px(2), view.theme().accent);
        layer
    }
}
