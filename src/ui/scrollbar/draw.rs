//! A scrollbar, in its skin or in the scheme's colours.

use rushlight_backends::Rect;
use rushlight_config::ScrollbarStyle;
use rushlight_config::look::{Part, PartState};

use super::{Bar, extent};
use crate::render::{Layer, Paint, Plate, Shape};
use crate::ui::theme::inset;
use crate::ui::{PaneId, Workspace};

/// The width of the overlay at rest, at scale 1.
const SLIM: u32 = 3;

impl Workspace {
    pub(in crate::ui) fn scrollbar_layer(&self, id: PaneId) -> Option<Layer> {
        let bar = self.scrollbar(id)?;
        if !self.is_overlay(id) {
            return Some(self.column_layer(id, &bar));
        }
        let (history, above) = extent(self.panes.get(&id)?);
        let active = self.scrollbar_under_pointer() == Some(id);
        let thumb = Some(bar.thumb).filter(|_| active || above < history)?;
        let width = if active { thumb.width } else { self.theme.px(SLIM).min(thumb.width) };
        let x = if self.settings_of(id).scrollbar.left { thumb.x } else { thumb.right() - width };
        let mut layer = Layer::new(Rect { x, width, ..thumb });
        let paint = Paint { color: self.theme.text, alpha: if active { 150 } else { 110 } };
        layer.fill(layer.bounds, width / 2, paint);
        Some(layer)
    }

    fn column_layer(
        &self,
        id: PaneId,
        &Bar { whole, thumb, arrows: [up, down], .. }: &Bar,
    ) -> Layer {
        let mut layer = Layer::new(whole);
        let under_pointer = self.scrollbar_part_under_pointer();
        let state = |part| match self.pointer.grab {
            _ if under_pointer != Some((id, part)) => PartState::Normal,
            Some(_) => PartState::Pressed,
            None => PartState::Hover,
        };
        let parts = [
            (Part::Trough, whole),
            (Part::UpArrow, up),
            (Part::DownArrow, down),
            (Part::Thumb, thumb),
        ];
        let parts = parts.into_iter().skip(self.settings_of(id).scrollbar.floating.into());
        for (part, rect) in parts.filter(|(_, rect)| !rect.is_empty()) {
            match self.plate(part, state(part), rect) {
                Some(plate) => layer.shapes.push(plate),
                None => self.draw_plain_part(id, part, state(part), rect, &mut layer),
            }
        }
        let side = (thumb.width / 2).min(thumb.height);
        let grip = inset(thumb, (thumb.width - side) / 2, (thumb.height - side) / 2);
        layer.shapes.extend(self.plate(Part::Grip, state(Part::Thumb), grip));
        layer
    }

    fn draw_plain_part(
        &self,
        id: PaneId,
        part: Part,
        state: PartState,
        rect: Rect,
        layer: &mut Layer,
    ) {
        let theme = &self.theme;
        let is_trough = part == Part::Trough;
        let share = match state {
            _ if is_trough => 0.12,
            PartState::Normal => 0.4,
            _ => 0.55,
        };
        let is_flat = self.settings_of(id).scrollbar.style == ScrollbarStyle::Xterm;
        layer.shapes.push(Shape::Plate(Plate {
            rect,
            color: Some(theme.background.mix(theme.text, share)),
            bevel: [if is_flat { 0 } else { theme.px(1) }; 4],
            sunken: is_trough || (state == PartState::Pressed && part != Part::Thumb),
            ..Plate::default()
        }));
        if matches!(part, Part::UpArrow | Part::DownArrow) {
            let x = rect.x as f32 + rect.width as f32 / 2.0;
            let y = rect.y as f32 + rect.height as f32 / 2.0;
            let reach = rect.width as f32 / 4.0;
            let rise = if part == Part::UpArrow { reach / 2.0 } else { -reach / 2.0 };
            let points = vec![(x - reach, y + rise), (x, y - rise), (x + reach, y + rise)];
            layer.shapes.push(Shape::Polyline {
                points,
                width: theme.px(1) as f32,
                paint: theme.text.into(),
            });
        }
    }
}
