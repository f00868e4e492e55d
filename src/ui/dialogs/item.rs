//! One row of a menu or panel: a label, a hint and a control.

use rushlight_backends::Rect;
use rushlight_config::{Action, Bindings, Chord, Rgb};

use crate::render::{Layer, text_width};
use crate::ui::paint::{Theme, chevron, inset, middle, split_left, split_right};

#[derive(Clone, Debug, Default)]
pub struct Item {
    pub label: String,
    /// At the right: a key or a value.
    pub hint: String,
    pub control: Control,
    /// It cannot be chosen.
    pub dimmed: bool,
    /// It begins a group, with a line above it.
    pub ruled: bool,
}

/// Drawn at the right end of a row.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Control {
    #[default]
    None,
    Switch(bool),
    Arrows,
    Swatches(Vec<Rgb>),
}

impl Item {
    pub fn new(label: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { label: label.into(), hint: hint.into(), ..Self::default() }
    }

    /// With the action's key.
    pub fn of_action(label: impl Into<String>, action: &Action, keys: &Bindings) -> Self {
        Self::of_chord(label, keys.chords_for(action).next())
    }

    /// In the short spelling, which fits the smallest screen.
    pub fn of_chord(label: impl Into<String>, chord: Option<&Chord>) -> Self {
        let key = chord.map(Chord::to_string).unwrap_or_default();
        Self::new(label, key.replace("PageUp", "PgUp").replace("PageDown", "PgDn"))
    }

    /// What shows all of it, with its margins.
    pub fn cells(&self) -> usize {
        let gap = if self.hint.is_empty() { 0 } else { 3 };
        2 + text_width(&self.label) + gap + text_width(&self.hint) + self.control.cells()
    }

    pub fn draw(&self, theme: &Theme, row: Rect, behind: Rgb, layer: &mut Layer) {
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
            theme.write(layer, place, text, color, behind, false);
        }
        self.control.draw(theme, control, layer);
    }

    /// -1 or 1, if a point in `row` is on one of the item's arrows.
    pub fn arrow_at(&self, theme: &Theme, row: Rect, x: f64) -> Option<i8> {
        let from_right = (f64::from(row.right()) - x) / f64::from(theme.cell.width);
        let direction = if from_right > 3.0 { -1 } else { 1 };
        (self.control == Control::Arrows && from_right <= 5.0).then_some(direction)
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
        let (_, area) = split_left(area, theme.cell.width);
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
                let (reach, width) = (area.height as f32 / 4.0, 1.5 * theme.scale as f32);
                for (share, across) in [(0.25, -1.0), (0.75, 1.0)] {
                    let at = (area.x as f32 + area.width as f32 * share, middle(area).1);
                    let arrow = chevron(at, (across, 0.0), reach, width, theme.accent.into());
                    layer.shapes.push(arrow);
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
