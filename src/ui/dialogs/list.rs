//! The rows of every menu and panel: one is chosen, and they scroll when they do not fit.

use rushlight_backends::{Button, KeyEvent, Keysym, Modifiers, PointerEvent, PointerKind, Rect};

use super::item::{Control, Item};
use crate::render::{AnnotationKind, Layer};
use crate::ui::clicks::is_left_press;
use crate::ui::cycle;
use crate::ui::paint::{Theme, inset, split_right};

const ROWS_PER_NOTCH: f64 = 2.0;

/// Items in their place. They belong to the caller, who may make them anew for each event.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    pub theme: &'a Theme,
    pub area: Rect,
    pub items: &'a [Item],
}

impl Rows<'_> {
    fn fitting(&self) -> usize {
        (self.area.height / self.theme.row_height()).max(1) as usize
    }

    pub fn hidden(&self) -> usize {
        self.items.len().saturating_sub(self.fitting())
    }

    /// The rows' own area, and the scrollbar's.
    fn columns(&self) -> (Rect, Rect) {
        split_right(self.area, if self.hidden() > 0 { self.theme.cell.width } else { 0 })
    }
}

/// What the pointer does to an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Touch {
    Hover,
    Press,
    Arrow(i8),
}

#[derive(Debug, Default)]
pub struct List {
    chosen: usize,
    /// In rows, with the fractions that a touchpad gives.
    top: f64,
    /// Scrolled by the pointer, so that the chosen row need not be in view.
    browsing: bool,
    holds_scrollbar: bool,
}

impl List {
    /// With its neighbours on both sides in view.
    pub fn with_chosen(chosen: usize) -> Self {
        Self { chosen, top: chosen.saturating_sub(3) as f64, ..Self::default() }
    }

    /// Among `count` items, which may be fewer than there were.
    pub fn chosen(&self, count: usize) -> usize {
        self.chosen.min(count.saturating_sub(1))
    }

    pub fn chosen_of<'a, T>(&self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.chosen(items.len()))
    }

    pub fn choose(&mut self, index: usize, rows: Rows<'_>) {
        self.top = self.top(rows) as f64;
        self.chosen = index;
        self.browsing = false;
    }

    fn top(&self, rows: Rows<'_>) -> usize {
        let top = self.top as usize;
        let chosen = self.chosen(rows.items.len());
        let following = top.clamp((chosen + 1).saturating_sub(rows.fitting()), chosen);
        if self.browsing { top } else { following }.min(rows.hidden())
    }

    /// Chooses the first item that can be chosen and is `wanted`, looking on from the chosen
    /// one and round.
    pub fn seek(&mut self, rows: Rows<'_>, forward: bool, wanted: impl Fn(&Item) -> bool) {
        let count = rows.items.len();
        let from = self.chosen(count);
        let mut order = cycle::round(from, count, forward);
        if let Some(index) = order.find(|&at| !rows.items[at].dimmed && wanted(&rows.items[at])) {
            self.choose(index, rows);
        }
    }

    /// Returns false for a key that does not move through a list.
    pub fn key(&mut self, key: &KeyEvent, rows: Rows<'_>) -> bool {
        let last = rows.items.len().saturating_sub(1);
        let chosen = self.chosen(rows.items.len());
        let (index, forward) = match (key.keysym, key.modifiers.contains(Modifiers::CTRL)) {
            (Keysym::Down | Keysym::KP_Down, _) | (Keysym::n, true) => (None, true),
            (Keysym::Up | Keysym::KP_Up, _) | (Keysym::p, true) => (None, false),
            (Keysym::Page_Down, _) => (Some((chosen + rows.fitting()).min(last)), false),
            (Keysym::Page_Up, _) => (Some(chosen.saturating_sub(rows.fitting())), true),
            (Keysym::End, _) => (Some(last), false),
            (Keysym::Home, _) => (Some(0), true),
            _ => return false,
        };
        if let Some(index) = index {
            self.choose(index, rows);
        }
        if index.and_then(|index| rows.items.get(index)).is_none_or(|item| item.dimmed) {
            self.seek(rows, forward, |_| true);
        }
        true
    }

    /// Scrolls, or says which item the pointer touches. Choosing it is up to the caller.
    pub fn pointer(&mut self, event: &PointerEvent, rows: Rows<'_>) -> Option<(usize, Touch)> {
        let (area, scrollbar) = rows.columns();
        let pressed = is_left_press(event);
        let down = event.y - f64::from(area.y);
        if event.kind != PointerKind::Moved {
            self.holds_scrollbar = pressed && scrollbar.has_point(event.x, event.y);
        }
        let top = match event.kind {
            PointerKind::Scrolled { down, .. } if rows.area.has_point(event.x, event.y) => {
                self.top(rows) as f64 + self.top.fract() + down * ROWS_PER_NOTCH
            }
            _ if self.holds_scrollbar => {
                down / f64::from(area.height) * rows.items.len() as f64
                    - rows.fitting() as f64 / 2.0
                    + 0.5
            }
            _ if !area.has_point(event.x, event.y) => return None,
            kind => {
                let index = self.top(rows) + (down as u32 / rows.theme.row_height()) as usize;
                let item = rows.items.get(index).filter(|item| !item.dimmed)?;
                let press =
                    item.arrow_at(rows.theme, area, event.x).map_or(Touch::Press, Touch::Arrow);
                return match kind {
                    PointerKind::Moved | PointerKind::Released(Button::Right) => {
                        Some((index, Touch::Hover))
                    }
                    _ => pressed.then_some((index, press)),
                };
            }
        };
        self.top = top.clamp(0.0, rows.hidden() as f64);
        self.browsing = true;
        None
    }

    /// The chosen row looks like the others unless `marked`.
    pub fn draw(&self, rows: Rows<'_>, marked: bool, layer: &mut Layer) {
        let theme = rows.theme;
        let (area, scrollbar) = rows.columns();
        let top = self.top(rows);
        let mut row = Rect { height: theme.row_height(), ..area };
        for (index, item) in rows.items.iter().enumerate().skip(top).take(rows.fitting()) {
            if item.ruled && index > top {
                layer.fill(Rect { height: theme.px(1), ..row }, 0, theme.raised);
            }
            let is_chosen = marked && index == self.chosen(rows.items.len()) && !item.dimmed;
            if is_chosen {
                layer.fill(row, theme.radius() / 2, theme.raised);
                let mark = Rect { width: theme.px(2), ..inset(row, 0, row.height / 4) };
                layer.fill(mark, theme.px(1), theme.accent);
            }
            let kind = match item.control {
                Control::Switch(is_on) => AnnotationKind::Switch { is_on },
                _ => AnnotationKind::Item { is_enabled: !item.dimmed },
            };
            layer.annotate(row, kind, is_chosen).name =
                Some(format!("{} {}", item.label, item.hint).trim().to_owned());
            item.draw(theme, row, if is_chosen { theme.raised } else { theme.surface }, layer);
            row.y += row.height;
        }
        if rows.hidden() > 0 {
            let share =
                |length: u32, part: usize, whole: usize| (length as usize * part / whole) as u32;
            let height = share(area.height, rows.fitting(), rows.items.len());
            let height = height.max(theme.cell.width).min(area.height);
            let y = area.y + share(area.height - height, top, rows.hidden());
            let (_, thumb) = split_right(Rect { y, height, ..scrollbar }, theme.px(4));
            layer.fill(thumb, theme.px(2), theme.border);
        }
    }
}
