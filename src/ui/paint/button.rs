//! The buttons of questions and panels.

use rushlight_backends::Rect;
use rushlight_base::language::translate;

use super::{Theme, inset, split_left};
use crate::render::{AnnotationKind, Layer, text_width};

pub struct Button {
    label: &'static str,
    /// The key that does the same, which shows if there is room.
    key: String,
}

impl Button {
    pub fn new(label: &'static str, key: &str) -> Self {
        Self { label: translate(label), key: key.into() }
    }

    pub fn set_key(&mut self, key: String) {
        self.key = key;
    }

    pub fn cells(&self, with_key: bool) -> usize {
        let key = if with_key && !self.key.is_empty() { text_width(&self.key) + 1 } else { 0 };
        text_width(self.label) + key + 2
    }

    /// What a row of buttons takes with their keys.
    pub fn cells_of_row(buttons: &[Self]) -> usize {
        buttons.iter().map(|button| button.cells(true) + 1).sum::<usize>() - 1
    }

    /// In the lower right corner of `room`. They have their keys only if all fit in `cells`.
    pub fn place_row(buttons: &[Self], theme: &Theme, room: Rect, cells: usize) -> Vec<Rect> {
        let with_keys = Self::cells_of_row(buttons) <= cells;
        let height = theme.row_height();
        let mut places = Vec::new();
        let mut right = room.right();
        for button in buttons.iter().rev() {
            let width = theme.width_of(button.cells(with_keys));
            let x = right.saturating_sub(width);
            places.insert(0, Rect::new(x, room.bottom().saturating_sub(height), width, height));
            right = x.saturating_sub(theme.padding());
        }
        places
    }

    pub fn draw(&self, theme: &Theme, area: Rect, stands_out: bool, layer: &mut Layer) {
        let (behind, color, fainter) = match stands_out {
            true => (theme.accent, theme.on_accent, theme.on_accent.mix(theme.accent, 0.3)),
            false => (theme.raised, theme.text, theme.muted),
        };
        layer.fill(area, theme.radius() / 2, behind);
        let (own, rest) = split_left(inset(area, theme.cell.width, 0), theme.measure(self.label));
        theme.write(layer, own, self.label, color, behind, stands_out);
        layer.annotate(area, AnnotationKind::Button, false).name =
            Some(format!("{} {}", self.label, self.key).trim().to_owned());
        let (_, key) = split_left(rest, theme.cell.width);
        if key.width > 0 {
            theme.write(layer, key, &self.key, fainter, behind, false);
        }
    }
}
