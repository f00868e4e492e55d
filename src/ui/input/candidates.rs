//! The words that an input method offers, where we have to draw them ourselves.

use rushlight_backends::{PointerEvent, Rect, Size};

use crate::render::{AnnotationKind, Layer, text_width};
use crate::session::Pane;
use crate::ui::clicks::is_left_press;
use crate::ui::effect::{Effect, InputMethodRequest};
use crate::ui::paint::{inset, split_left};
use crate::ui::view::View;
use crate::ui::widget::Commands;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Candidates {
    /// Such as what has been typed, split into syllables.
    pub heading: String,
    pub page: CandidatePage,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CandidatePage {
    /// Each one's label and text.
    pub items: Vec<(String, String)>,
    pub chosen: Option<usize>,
    pub has_previous: bool,
    pub has_next: bool,
}

/// Something on the panel that can be pressed.
struct Choice {
    area: Rect,
    label: String,
    text: String,
    request: InputMethodRequest,
}

struct Places {
    panel: Rect,
    heading: Rect,
    choices: Vec<Choice>,
}

impl Candidates {
    /// The choices run on in rows, below the cursor or else above it.
    fn places(&self, view: &View) -> Option<Places> {
        if self.heading.is_empty() && self.page.items.is_empty() {
            return None;
        }
        let theme = view.theme();
        let (edge, row) = (theme.padding() / 2, theme.row_height());
        let room = theme.window.width.saturating_sub(2 * edge);
        let heading_width = theme.width_of(text_width(&self.heading) + 1).min(room);
        let heading = Rect::new(0, 0, heading_width, if self.heading.is_empty() { 0 } else { row });

        let items = self.page.items.iter().enumerate();
        let items = items.map(|(index, (label, text))| {
            (label.trim(), text.as_str(), InputMethodRequest::Choose(index))
        });
        let arrows = [(self.page.has_previous, "◂", false), (self.page.has_next, "▸", true)];
        let arrows = arrows
            .into_iter()
            .filter(|it| it.0)
            .map(|(_, arrow, forward)| ("", arrow, InputMethodRequest::TurnPage { forward }));
        let mut choices = Vec::new();
        let (mut x, mut y) = (0, heading.height);
        for (label, text, request) in items.chain(arrows) {
            // An arrow is as wide as a finger needs.
            let width = theme.width_of((text_width(label) + text_width(text)).max(2) + 1).min(room);
            if x + width > room {
                (x, y) = (0, y + row);
            }
            let area = Rect::new(x, y, width, row);
            choices.push(Choice { area, label: label.into(), text: text.into(), request });
            x += width;
        }

        let all = choices.iter().map(|choice| choice.area).fold(heading, Rect::union);
        let cursor = view.session().focused().and_then(Pane::cursor_rect);
        let bottom = Rect::new(0, theme.window.height, 0, 0);
        let anchor = cursor.filter(|_| !view.has_overlay()).unwrap_or(bottom);
        let panel =
            theme.beside(anchor, Size::new(all.right() + 2 * edge, all.bottom() + 2 * edge));
        let placed =
            |area: Rect| Rect { x: panel.x + edge + area.x, y: panel.y + edge + area.y, ..area };
        choices.iter_mut().for_each(|choice| choice.area = placed(choice.area));
        Some(Places { panel, heading: placed(heading), choices })
    }

    /// Returns whether the event was a press on the panel.
    pub fn pointer(&self, event: &PointerEvent, view: &View, out: &mut Commands) -> bool {
        let Some(places) = self.places(view).filter(|_| is_left_press(event)) else { return false };
        if let Some(choice) = places.choices.iter().find(|it| it.area.has_point(event.x, event.y)) {
            out.effect(Effect::InputMethod(choice.request));
        }
        places.panel.has_point(event.x, event.y)
    }

    pub fn layer(&self, view: &View) -> Option<Layer> {
        let theme = view.theme();
        let Places { panel, heading, choices } = self.places(view)?;
        let mut layer = theme.panel(panel);
        let margin = theme.cell.width / 2;
        theme.label(&mut layer, inset(heading, margin, 0), &self.heading, theme.muted);
        for (index, Choice { area, label, text, .. }) in choices.iter().enumerate() {
            let is_chosen = self.page.chosen == Some(index);
            let behind = if is_chosen { theme.raised } else { theme.surface };
            layer.fill(*area, theme.radius() / 2, behind);
            let row = inset(*area, margin, 0);
            let (_, rest) = split_left(row, theme.measure(label));
            theme.write(&mut layer, row, label, theme.accent, behind, false);
            theme.write(&mut layer, rest, text, theme.text, behind, false);
            if is_chosen {
                layer.annotate(*area, AnnotationKind::Notice, false);
            }
        }
        Some(layer)
    }
}
