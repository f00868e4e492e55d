//! How the pointer looks.

use rushlight_backends::{PointerShape, Request};
use rushlight_config::Rgb;

use super::Grab;
use crate::ui::Workspace;
use crate::ui::layout::Axis;

impl Workspace {
    fn pointer_shape(&self) -> PointerShape {
        let divider = match self.pointer.grab {
            Some(Grab::Divider(index)) => self.dividers().get(index).copied(),
            Some(_) => return self.pointer.shape,
            None => self.divider_under_pointer().map(|(_, divider)| divider),
        };
        let over_text = |id| !self.reports_pointer(id) && self.scrollbar_under_pointer().is_none();
        match divider.map(|divider| divider.axis) {
            _ if self.pointer.hidden => PointerShape::Hidden,
            _ if !self.overlays.is_empty() || self.pointer_is_off_text() => PointerShape::Arrow,
            Some(Axis::Horizontal) => PointerShape::ResizeColumn,
            Some(Axis::Vertical) => PointerShape::ResizeRow,
            None if self.pane_under_pointer().is_some_and(|id| self.over_miniview(id)) => {
                PointerShape::Arrow
            }
            None if self.hovered_link().is_some_and(|link| link.opens()) => PointerShape::Hand,
            None if self.pane_under_pointer().is_some_and(over_text) => PointerShape::Text,
            None => PointerShape::Arrow,
        }
    }

    pub(in crate::ui) fn follow_pointer_color(&mut self, old: Option<Rgb>) {
        let color = self.settings.colors.pointer;
        if color != old {
            self.request(Request::PointerColor(color.map_or(0xff_ffff, Rgb::to_hex)));
        }
    }

    pub(in crate::ui) fn update_pointer_shape(&mut self) {
        let shape = self.pointer.position.map_or(self.pointer.shape, |_| self.pointer_shape());
        if std::mem::replace(&mut self.pointer.shape, shape) != shape {
            self.request(Request::Pointer(shape));
        }
    }
}
