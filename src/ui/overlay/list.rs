//! The rows of every menu and panel: one is chosen, and they scroll when they do not fit.

use rushlight_backends::{Button, KeyEvent, Keysym, Modifiers, PointerEvent, PointerKind, Rect};
use rushlight_config::{Action, Bindings, Chord, Rgb};

use crate::render::{Layer, Shape, text_width};
use crate::ui::theme::{Theme, inset};

const ROWS_PER_NOTCH: f64 = 2.0;

#[derive(Clone, Debug, Default)]
pub(in crate::ui) struct Item {
    pub(in crate::ui) label: String,
    /// At the right: a key or a value.
    pub(in crate::ui) hint: String,
    pub(in crate::ui) control: Control,
    /// It cannot be chosen.
    pub(in crate::ui) dimmed: bool,
    /// It begins a group, with a line above it.
    pub(in crate::ui) ruled: bool,
}

/// Drawn at the right end of a row.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::ui) enum Control {
    #[default]
    None,
    Switch(bool),
    Arrows,
    Swatches(Vec<Rgb>),
}

impl Item {
    pub(in crate::ui) fn new(label: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { label: label.into(), hint: hint.into(), ..Self::default() }
    }

    /// With the action's key.
    pub(in crate::ui) fn of_action(
        label: impl Into<String>,
        action: &Action,
        keys: &Bindings,
    ) -> Self {
        Self::of_chord(label, keys.chords_for(action).next())
    }

    /// In the short spelling, which fits the smallest screen.
    pub(super) fn of_chord(label: impl Into<String>, chord: Option<&Chord>) -> Self {
        let key = chord.map(Chord::to_string).unwrap_or_default();
        Self::new(label, key.replace("PageUp", "PgUp").replace("PageDown", "PgDn"))
    }

    /// What shows all of it, with its margins.
    pub(super) fn cells(&self) -> usize {
        let gap = if self.hint.is_empty() { 0 } else { 3 };
        2 + text_width(&self.label) + gap + text_width(&self.hint) + self.control.cells()
    }

    pub(super) fn draw(&self, theme: &Theme, row: Rect, behind: Rgb, layer: &mut Layer) {
        let room = inset(row, theme.cell.width, 0);
        let (rest, control) = split_right(room, theme.width_of(self.control.cells()));
        let cells = theme.cells_in(rest.width);
        let for_hint = cells.saturating_sub(text_width(&self.label) + 1).max(cells / 3);
        let (label, hint) = split_right(rest, theme.width_of(text_width(&self.hint).min(for_hint)));
        let gap = if hint.is_empty() { 0 } else { theme.cell.width };
        let (label, _) = split_right(label, gap);
        for (place, text, color) in
            [(label, &self.label, theme.text), (hint, &self.hint, theme.muted)]
        {
            let color = if self.dimmed { color.mix(behind, 0.55) } else { color };
            layer.shapes.push(theme.label_with(place, text, color, behind, false));
        }
        self.control.draw(theme, control, layer);
    }

    /// -1 or 1, if a point in `row` is on one of the item's arrows.
    pub(super) fn arrow_at(&self, theme: &Theme, row: Rect, x: f64) -> Option<i8> {
        let from_right = (f64::from(row.right()) - x) / f64::from(theme.cell.width);
        (self.control == Control::Arrows && from_right <= 5.0).then_some(if from_right > 3.0 {
            -1
        } else {
            1
        })
    }
}

impl Control {
    fn cells(&self) -> usize {
        match self {
            Self::None => 0,
            Self::Switch(_) => 4,
            Self::Arrows => 5,
            Self::Swatches(colors) => 1 + colors.len().max(2),
        }
    }

    fn draw(&self, theme: &Theme, area: Rect, layer: &mut Layer) {
        let (_, area) = split_right(area, area.width.saturating_sub(theme.cell.width));
        let area = inset(area, 0, area.height.saturating_sub(theme.cell.height * 4 / 5) / 2);
        match self {
            Self::None => {}
            &Self::Switch(on) => {
                layer.fill(area, area.height, if on { theme.accent } else { theme.border });
                let x = if on { area.right().saturating_sub(area.height) } else { area.x };
                let knob = inset(Rect { x, width: area.height, ..area }, theme.px(2), theme.px(2));
                layer.fill(knob, knob.height, if on { theme.on_accent } else { theme.muted });
            }
            Self::Arrows => {
                let (size, y) =
                    (area.height as f32 / 4.0, area.y as f32 + area.height as f32 / 2.0);
                for (share, tip) in [(0.25, -size / 2.0), (0.75, size / 2.0)] {
                    let x = area.x as f32 + area.width as f32 * share;
                    layer.shapes.push(Shape::Polyline {
                        points: vec![(x - tip, y - size), (x + tip, y), (x - tip, y + size)],
                        width: 1.5 * theme.scale as f32,
                        paint: theme.accent.into(),
                    });
                }
            }
            Self::Swatches(colors) => {
                let width = area.width / colors.len().max(1) as u32;
                for (index, &color) in (0..).zip(colors) {
                    layer.fill(Rect { x: area.x + index * width, width, ..area }, 0, color);
                }
                layer.outline(area, 0, theme.px(1), theme.border);
            }
        }
    }
}

/// What is left of `rect`, and up to `width` of its right end.
fn split_right(rect: Rect, width: u32) -> (Rect, Rect) {
    let left = Rect { width: rect.width.saturating_sub(width), ..rect };
    (left, Rect { x: left.right(), width: rect.width - left.width, ..rect })
}

/// Items in their place. They belong to the caller, who may make them anew for each event.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    pub(super) theme: &'a Theme,
    pub(super) area: Rect,
    pub(super) items: &'a [Item],
}

impl Rows<'_> {
    fn fitting(&self) -> usize {
        (self.area.height / self.theme.row_height()).max(1) as usize
    }

    pub(super) fn hidden(&self) -> usize {
        self.items.len().saturating_sub(self.fitting())
    }

    /// The rows' own area, and the scrollbar's.
    fn columns(&self) -> (Rect, Rect) {
        split_right(self.area, if self.hidden() > 0 { self.theme.cell.width } else { 0 })
    }
}

/// What the pointer does to an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Touch {
    Hover,
    Press,
    Arrow(i8),
}

#[derive(Debug, Default)]
pub(super) struct List {
    chosen: usize,
    /// In rows, with the fractions that a touchpad gives.
    top: f64,
    /// Scrolled by the pointer, so that the chosen row need not be in view.
    browsing: bool,
    holds_scrollbar: bool,
}

impl List {
    /// With its neighbours on both sides in view.
    pub(super) fn with_chosen(chosen: usize) -> Self {
        Self { chosen, top: chosen.saturating_sub(3) as f64, ..Self::default() }
    }

    /// Among `count` items, which may be fewer than there were.
    pub(super) fn chosen(&self, count: usize) -> usize {
        self.chosen.min(count.saturating_sub(1))
    }

    pub(super) fn choose(&mut self, index: usize, rows: Rows<'_>) {
        (self.top, self.chosen, self.browsing) = (self.top(rows) as f64, index, false);
    }

    fn top(&self, rows: Rows<'_>) -> usize {
        let (top, chosen) = (self.top as usize, self.chosen(rows.items.len()));
        let following = top.clamp((chosen + 1).saturating_sub(rows.fitting()), chosen);
        if self.browsing { top } else { following }.min(rows.hidden())
    }

    /// Chooses the first item that can be chosen and is `wanted`, looking on from the chosen
    /// one and round.
    pub(super) fn seek(&mut self, rows: Rows<'_>, forward: bool, wanted: impl Fn(&Item) -> bool) {
        let count = rows.items.len();
        let from = self.chosen(count);
        let mut order =
            (1..=count).map(|step| (from + if forward { step } else { count - step }) % count);
        if let Some(index) = order.find(|&at| !rows.items[at].dimmed && wanted(&rows.items[at])) {
            self.choose(index, rows);
        }
    }

    /// Returns false for a key that does not move through a list.
    pub(super) fn key(&mut self, key: &KeyEvent, rows: Rows<'_>) -> bool {
        let (last, chosen) = (rows.items.len().saturating_sub(1), self.chosen(rows.items.len()));
        let (index, forward) = match (key.keysym, key.modifiers.contains(Modifiers::CTRL)) {
            (Keysym::Down | Keysym::KP_Down, _) | (Keysym::n, true) => (None, true),
            (Keysym::Up | Keysym::KP_Up, _) | (Keysym::p, true) => (None, false),
            (Keysym::Page_Down, _) => (Some((chosen + rows.fitting()).min(last)), false),
            (Keysym::Page_Up, _) => (Some(chosen.saturating_sub(rows.fitting())), true),
            (Keysym::End, _) => (Some(last), false),
            (Keysym::Home, _) => (Some(0), true),
            _ => return false,
        };
        index.inspect(|&index| self.choose(index, rows));
        if index.and_then(|index| rows.items.get(index)).is_none_or(|item| item.dimmed) {
            self.seek(rows, forward, |_| true);
        }
        true
    }

    /// Scrolls, or says which item the pointer touches. Choosing it is up to the caller.
    pub(super) fn pointer(
        &mut self,
        event: &PointerEvent,
        rows: Rows<'_>,
    ) -> Option<(usize, Touch)> {
        let (area, scrollbar) = rows.columns();
        let (pressed, down) =
            (event.kind == PointerKind::Pressed(Button::Left), event.y - f64::from(area.y));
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
        (self.top, self.browsing) = (top.clamp(0.0, rows.hidden() as f64), true);
        None
    }

    pub(super) fn draw(&self, rows: Rows<'_>, layer: &mut Layer) {
        self.draw_marked(rows, true, layer);
    }

    /// The chosen row looks like the others unless `marked`.
    pub(super) fn draw_marked(&self, rows: Rows<'_>, marked: bool, layer: &mut Layer) {
        let (theme, (area, scrollbar), top) = (rows.theme, rows.columns(), self.top(rows));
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
