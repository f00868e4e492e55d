//! The buttons of questions and panels.

use rushlight_backends::Rect;
use rushlight_base::language::translate;

use super::theme::{Theme, inset};
use crate::render::{AnnotationKind, Layer, text_width};

pub struct Button {
    pub label: &'static str,
    /// The key that does the same, which shows if there is room.
    pub key: String,
}

impl Button {
    pub fn new(label: &'static str, key: &str) -> Self {
        Self { label: translate(label), key: key.into() }
    }

    pub fn cells(&self, with_key: bool) -> usize {
        let key = if with_key && !self.key.is_empty() { text_width(&self.key) + 1 } else { 0 };
        text_width(self.label) + key + 2
    }

    /// In the last row of `room`, ending at `right`.
    pub fn place(&self, theme: &Theme, room: Rect, right: u32, with_key: bool) -> Rect {
        let width = theme.width_of(self.cells(with_key));
        let height = theme.row_height();
        Rect::new(right.saturating_sub(width), room.bottom().saturating_sub(height), width, height)
    }

    pub fn draw(&self, theme: &Theme, area: Rect, stands_out: bool, layer: &mut Layer) {
        let (behind, color, fainter) = match stands_out {
            true => (theme.accent, theme.on_accent, theme.on_accent.mix(theme.accent, 0.3)),
            false => (theme.raised, theme.text, theme.muted),
        };
        layer.fill(area, theme.radius() / 2, behind);
        let row = inset(area, theme.cell.width, 0);
        let own = Rect { width: row.width.min(theme.width_of(text_width(self.label))), ..row };
        layer.shapes.push(theme.label_with(own, self.label, color, behind, stands_out));
        layer.annotate(area, AnnotationKind::Button, false).name =
            Some(format!("{} {}", self.label, self.key).trim().to_owned());
        let used = own.width + theme.cell.width;
        if row.width > used {
            let row = Rect { x: row.x + used, width: row.width - used, ..row };
            layer.shapes.push(theme.label_with(row, &self.key, fainter, behind, false));
        }
    }
}
