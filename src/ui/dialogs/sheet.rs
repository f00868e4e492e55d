//! The frame that command mode, the settings and their pickers share.

use rushlight_backends::{PointerEvent, Rect, Size};

use super::field::Field;
use super::item::Item;
use super::list::Rows;
use crate::render::{Layer, ellipsize};
use crate::ui::clicks::{is_left_press, is_press_outside};
use crate::ui::paint::{Button, Theme, inset, wrap};
use crate::ui::view::View;

/// A button's label, and the key that does the same.
pub type Caption = (&'static str, &'static str);

/// What a sheet would like to hold. A small window gives it less.
#[derive(Clone, Copy, Default)]
pub struct Plan {
    pub cells: usize,
    /// Of `cells`, for a column at the left.
    pub side_cells: usize,
    pub rows: u32,
    pub note_lines: u32,
    pub buttons: &'static [Caption],
}

/// From the top: a header, a list, a note and buttons.
pub struct Sheet<'a> {
    theme: &'a Theme,
    panel: Rect,
    side: Rect,
    header: Rect,
    list: Rect,
    note: Rect,
    buttons: Vec<(Rect, Caption)>,
}

impl<'a> Sheet<'a> {
    pub fn new(theme: &'a Theme, plan: Plan) -> Self {
        let row = theme.row_height();
        let gap = theme.padding() / 2;
        // The header and one row come first, and the note is the first to go.
        let mut spare = theme.window.height.saturating_sub(2 * theme.padding() + 2 * row + gap);
        let mut grant = |height: u32| {
            let granted = if height > 0 && height + gap <= spare { height + gap } else { 0 };
            spare -= granted;
            granted
        };
        let for_buttons = grant(if plan.buttons.is_empty() { 0 } else { row });
        let for_note = grant(plan.note_lines * theme.cell.height);
        let for_list = plan.rows.min(1 + spare / row) * row;
        let height = row + gap + for_list + for_note + for_buttons;

        let panel = theme.centered(Size::new(theme.width_of(plan.cells), height));
        let inside = theme.inside(panel);
        let side = Rect { width: theme.width_of(plan.side_cells).min(inside.width), ..inside };
        let indent =
            if side.is_empty() { 0 } else { side.width + theme.padding() }.min(inside.width);
        let header = Rect::new(inside.x + indent, inside.y, inside.width - indent, row);
        let list = Rect { y: header.bottom() + gap, height: for_list, ..header };
        let note = Rect { y: list.bottom() + gap, height: for_note.saturating_sub(gap), ..header };
        let bar = Rect { y: list.bottom() + for_note + gap, ..header };
        let buttons = place_buttons(theme, bar, if for_buttons > 0 { plan.buttons } else { &[] });
        let side = Rect { height: side.height / row * row, ..side };
        Self { theme, panel, side, header, list, note, buttons }
    }

    /// Gives up the room of all but `rows` rows. The header stays where it is.
    pub fn shortened_to(mut self, rows: usize) -> Self {
        let spare = self.list.height.saturating_sub(rows as u32 * self.theme.row_height());
        self.panel.height = self.panel.height.saturating_sub(spare);
        self.list.height -= spare;
        self.note.y -= spare;
        self.buttons.iter_mut().for_each(|(place, _)| place.y -= spare);
        self
    }

    pub fn rows(&self, items: &'a [Item]) -> Rows<'a> {
        Rows { theme: self.theme, area: self.list, items }
    }

    /// In the column at the left, if there is one.
    pub fn side_rows(&self, items: &'a [Item]) -> Rows<'a> {
        Rows { theme: self.theme, area: self.side, items }
    }

    pub fn header(&self) -> Rect {
        self.header
    }

    pub fn is_pressed_outside(&self, event: &PointerEvent) -> bool {
        is_press_outside(event, self.panel)
    }

    /// The button's label.
    pub fn pressed_button(&self, event: &PointerEvent) -> Option<&'static str> {
        let button = self.buttons.iter().find(|(place, _)| place.has_point(event.x, event.y));
        button.filter(|_| is_left_press(event)).map(|(_, (label, _))| *label)
    }

    /// All but the header and the lists.
    pub fn layer(&self, note: &str) -> Layer {
        let theme = self.theme;
        let mut layer = self.theme.panel(self.panel);
        let room = inset(self.note, theme.cell.width, 0);
        let cells = theme.cells_in(room.width);
        let fitting = (room.height / theme.cell.height) as usize;
        let mut lines = wrap(note, cells);
        if lines.len() > fitting && fitting > 0 {
            lines[fitting - 1] = ellipsize(&lines[fitting - 1..].join(" "), cells);
        }
        lines.truncate(fitting);
        let mut row = Rect { height: theme.cell.height, ..room };
        theme.paragraph(&mut layer, &mut row, &lines, theme.muted);
        if fitting > 0 {
            let y = self.list.bottom() + theme.padding() / 4;
            layer.fill(Rect { y, height: theme.px(1), ..self.list }, 0, theme.raised);
        }
        for &(place, (label, key)) in &self.buttons {
            Button::new(label, key).draw(theme, place, false, &mut layer);
        }
        layer
    }

    /// In the header. `purpose` shows while the field is empty.
    pub fn draw_field(&self, view: &View, field: &Field, purpose: &str, layer: &mut Layer) {
        let theme = self.theme;
        field.draw(view, self.header, layer);
        if let Some(annotation) = layer.annotations.last_mut() {
            annotation.name = Some(purpose.into());
        }
        if field.text().is_empty() && view.preedit().text.is_empty() {
            let row = inset(self.header, theme.cell.width, 0);
            let faint = theme.muted.mix(theme.background, 0.3);
            theme.write(layer, row, purpose, faint, theme.background, false);
        }
    }
}

/// At the right of `bar`, without their keys if those do not fit.
fn place_buttons(theme: &Theme, bar: Rect, captions: &[Caption]) -> Vec<(Rect, Caption)> {
    let gap = theme.padding() / 2;
    let width = |(label, key): Caption| theme.width_of(Button::new(label, key).cells(true));
    let keys_fit =
        captions.iter().map(|&caption| width(caption) + gap).sum::<u32>() <= bar.width + gap;
    let mut right = bar.right();
    let place = |&(label, key): &Caption| {
        let caption = (label, if keys_fit { key } else { "" });
        let x = right.checked_sub(width(caption))?;
        right = x.saturating_sub(gap);
        Some((Rect { x, width: width(caption), ..bar }, caption))
    };
    captions.iter().rev().map_while(place).collect()
}
