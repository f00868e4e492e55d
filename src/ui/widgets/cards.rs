//! The questions that a pane's output has led to, and the files that it sends.

use rushlight_backends::{KeyEvent, Keysym, PointerEvent, PointerShape, Rect};
use rushlight_base::tr;
use rushlight_config::Action;

use crate::render::{AnnotationKind, Layer};
use crate::session::{Incoming, Pane, PaneCommand, Stage};
use crate::ui::clicks::is_left_press;
use crate::ui::dialogs::is_too_soon_for_yes;
use crate::ui::frame::{Frame, Role};
use crate::ui::keys::{control_letter, is_plain_escape};
use crate::ui::links::Target;
use crate::ui::links::preview::Preview;
use crate::ui::paint::{Button, Theme, wrap, wrap_within};
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Widget};

const CELLS: usize = 56;
const MAX_TITLE_LINES: usize = 5;
const MAX_SUBJECT_LINES: usize = 4;

/// The card of a pane with fewer cells across than this may reach over its neighbours.
const LEAST_CELLS: usize = 40;

pub struct Cards;

struct Card {
    panel: Rect,
    title: Vec<String>,
    details: Vec<String>,
    /// From 0 to 1.
    progress: Option<f64>,
    /// The one that refuses, and then any that agrees.
    buttons: Vec<(Button, Rect)>,
}

fn room_of(pane: &Pane, view: &View) -> Rect {
    if view.theme().cells_in(pane.area().width) >= LEAST_CELLS {
        return pane.area();
    }
    let whole = view.layout().content_area();
    Rect { x: whole.x, width: whole.width, ..pane.area() }
}

impl Card {
    /// It lies at the top of its pane, away from where people type.
    fn of(pane: &Pane, view: &View) -> Option<Self> {
        let decorations = pane.decorations();
        decorations.card_since()?;
        let (theme, room) = (view.theme(), room_of(pane, view));
        let cells = theme.cells_in(room.width).saturating_sub(4).clamp(1, CELLS);
        let mut progress = None;
        let (title, details, no, yes) = match decorations.receiver().shown() {
            Some(Incoming { stage: Stage::Asked, name, folder, size, .. }) => {
                let folder = view.session().machine().short_path(folder);
                let detail = tr!("{size}, to be saved in {folder}", folder, size = amount(*size));
                let title = tr!("Receive {name}?", name);
                (title, wrap(&detail, cells), tr!("Refuse"), Some(tr!("Save")))
            }
            Some(&Incoming { ref name, size, received, .. }) => {
                progress = Some(received as f64 / size.max(1) as f64);
                let detail =
                    tr!("{part} of {total}", part = amount(received), total = amount(size));
                (tr!("Receiving {name}", name), vec![detail], tr!("Cancel"), None)
            }
            None => {
                let question = decorations.question()?;
                let subject = question.subject().map(|it| Preview::of(&Target::from(it)));
                let details = subject.map(|it| it.plain_lines(cells, MAX_SUBJECT_LINES));
                (question.title(), details.unwrap_or_default(), tr!("No"), Some(question.verb()))
            }
        };
        let no_key =
            if decorations.is_dismissed() { view.key_for(&Action::Dismiss) } else { "Esc".into() };
        let mut buttons = vec![Button::new(no, &no_key)];
        buttons.extend(yes.map(|label| Button::new(label, &view.key_for(&Action::Agree))));

        let padding = theme.padding();
        let title = wrap_within(&title, cells, MAX_TITLE_LINES);
        let lines = (title.len() + details.len() + usize::from(progress.is_some())) as u32;
        let height = lines * theme.cell.height + 3 * padding + padding / 2 + theme.row_height();
        let height = height.min(theme.window.height);
        let width = (theme.width_of(cells) + 2 * padding).min(room.width);
        let y = (room.y + padding).min(theme.window.height - height);
        let panel = Rect::new(room.x + (room.width - width) / 2, y, width, height);
        let places = Button::place_row(&buttons, theme, theme.inside(panel), cells);
        let buttons = buttons.into_iter().zip(places).collect();
        Some(Self { panel, title, details, progress, buttons })
    }

    fn layer(mut self, theme: &Theme) -> Layer {
        let mut layer = theme.panel(self.panel);
        layer.annotate(self.panel, AnnotationKind::Notice, false);
        if self.buttons.len() > 1 {
            layer.outline(self.panel, theme.radius(), theme.px(1), theme.accent);
        }
        let mut row = theme.first_line(self.panel);
        for line in &self.title {
            theme.heading(&mut layer, row, line, theme.text);
            row.y += row.height;
        }
        row.y += theme.padding() / 2;
        if let Some(share) = self.progress {
            theme.gauge(row, share, &mut layer);
            row.y += row.height;
        }
        let (_, first_button) = self.buttons[0];
        self.details.truncate((first_button.y.saturating_sub(row.y) / row.height) as usize);
        theme.paragraph(&mut layer, &mut row, &self.details, theme.muted);
        for (index, (button, place)) in self.buttons.iter().enumerate() {
            button.draw(theme, *place, index > 0, &mut layer);
        }
        layer
    }
}

/// From the lowest up. The focused pane's is on top.
fn shown_cards(view: &View) -> Vec<(&Pane, Card)> {
    let mut cards: Vec<_> =
        view.session().shown().filter_map(|pane| Some((pane, Card::of(pane, view)?))).collect();
    cards.sort_by_key(|(pane, _)| view.session().is_focused(pane.id()));
    cards
}

fn answer(pane: &Pane, yes: bool, view: &View, out: &mut Commands) -> Flow {
    let Some(since) = pane.decorations().card_since() else { return Flow::Pass };
    if !(yes && is_too_soon_for_yes(since, view, out)) {
        out.pane(pane.id(), PaneCommand::Answer(yes));
    }
    Flow::Stay
}

impl Widget for Cards {
    fn describe(&self, view: &View, frame: &mut Frame) {
        for (_, card) in shown_cards(view) {
            frame.region(card.panel, Role::Panel, PointerShape::Arrow);
            frame.float(card.layer(view.theme()), view.theme());
        }
    }

    fn key(&mut self, key: &KeyEvent, view: &View, out: &mut Commands) -> Flow {
        let Some(pane) = view.session().focused() else { return Flow::Pass };
        let decorations = pane.decorations();
        if decorations.card_since().is_none()
            && matches!(key.keysym, Keysym::Return | Keysym::KP_Enter)
        {
            out.pane(pane.id(), PaneCommand::EndDismissal);
        }
        let refuses =
            is_plain_escape(key) || (decorations.holds_input() && control_letter(key) == Some('c'));
        if refuses && !decorations.is_dismissed() {
            answer(pane, false, view, out)
        } else {
            Flow::Pass
        }
    }

    fn perform(&mut self, action: &Action, view: &View, out: &mut Commands) -> Flow {
        match (action, view.session().focused()) {
            (Action::Agree, Some(pane)) => answer(pane, true, view, out),
            (Action::Dismiss, Some(pane)) => answer(pane, false, view, out),
            _ => Flow::Pass,
        }
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        let is_on = |area: Rect| area.has_point(event.x, event.y);
        for (pane, card) in shown_cards(view).into_iter().rev() {
            let pressed = card.buttons.iter().position(|&(_, place)| is_on(place));
            if let Some(index) = pressed.filter(|_| is_left_press(event)) {
                answer(pane, index > 0, view, out);
            }
            if is_on(card.panel) {
                break;
            }
        }
        Flow::Stay
    }
}

/// In decimal units, as file managers count.
fn amount(bytes: u64) -> String {
    let mut value = bytes as f64;
    let unit = ["kB", "MB", "GB", "TB", "PB", "EB"].into_iter().find(|_| {
        value /= 1000.0;
        value < 999.95
    });
    match bytes {
        1 => tr!("1 byte").into(),
        ..1000 => tr!("{bytes} bytes", bytes),
        _ => format!("{value:.1} {}", unit.unwrap_or_default()),
    }
}

#[cfg(test)]
mod tests {
    use super::amount;

    #[test]
    fn amounts_take_the_nearest_unit() {
        let texts = [0, 1, 999, 1000, 999_999, 104_857_600, u64::MAX].map(amount);
        assert_eq!(
            texts,
            ["0 bytes", "1 byte", "999 bytes", "1.0 kB", "1.0 MB", "104.9 MB", "18.4 EB"]
        );
    }
}
