//! The questions that a pane's output has led to, and the files that it sends.

mod card;

use rushlight_backends::{
    Button as PointerButton, KeyEvent, Keysym, PointerEvent, PointerKind, PointerShape, Rect,
};
use rushlight_base::tr;
use rushlight_config::Action;

use self::card::Card;
use crate::session::{Incoming, Pane, PaneCommand, Stage};
use crate::ui::dialogs::confirm::is_too_soon_for_yes;
use crate::ui::frame::{Frame, Role};
use crate::ui::keys::{control_letter, is_plain_escape};
use crate::ui::links::Target;
use crate::ui::links::preview::Preview;
use crate::ui::paint::button::Button;
use crate::ui::paint::paragraph::wrap;
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Widget};

const MAX_SUBJECT_LINES: usize = 4;

/// The card of a pane with fewer cells across than this may reach over its neighbours.
const LEAST_CELLS: usize = 40;

pub struct Cards;

fn room_of(pane: &Pane, view: &View) -> Rect {
    if view.theme().cells_in(pane.area().width) >= LEAST_CELLS {
        return pane.area();
    }
    let whole = view.layout().content_area();
    Rect { x: whole.x, width: whole.width, ..pane.area() }
}

fn card_of(pane: &Pane, view: &View) -> Option<Card> {
    let decorations = pane.decorations();
    decorations.card_since()?;
    let cells = Card::cells(view.theme(), room_of(pane, view));
    let refuse_key =
        if decorations.is_dismissed() { view.key_for(&Action::Dismiss) } else { "Esc".into() };
    let refuse = |label| Button::new(label, &refuse_key);
    let agree = |label| Some(Button::new(label, &view.key_for(&Action::Agree)));

    let Some(Incoming { stage, name, folder, size, received, .. }) = decorations.receiver().shown()
    else {
        let question = decorations.question()?;
        let lines =
            |subject| Preview::of(&Target::from(subject)).plain_lines(cells, MAX_SUBJECT_LINES);
        let details = question.subject().map(lines).unwrap_or_default();
        return Some(Card {
            title: question.title(),
            details,
            progress: None,
            refuse: refuse(tr!("No")),
            agree: agree(question.verb()),
        });
    };
    if *stage == Stage::Asked {
        let folder = view.session().machine().short_path(folder);
        let details =
            wrap(&tr!("{size}, to be saved in {folder}", folder, size = amount(*size)), cells);
        return Some(Card {
            title: tr!("Receive {name}?", name),
            details,
            progress: None,
            refuse: refuse(tr!("Refuse")),
            agree: agree(tr!("Save")),
        });
    }
    Some(Card {
        title: tr!("Receiving {name}", name),
        details: vec![tr!("{part} of {total}", part = amount(*received), total = amount(*size))],
        progress: Some(*received as f64 / (*size).max(1) as f64),
        refuse: refuse(tr!("Cancel")),
        agree: None,
    })
}

/// From the lowest up. The focused pane's is on top.
fn shown_cards(view: &View) -> Vec<(&Pane, Card)> {
    let mut cards: Vec<_> =
        view.session().shown().filter_map(|pane| Some((pane, card_of(pane, view)?))).collect();
    cards.sort_by_key(|(pane, _)| Some(pane.id()) == view.session().focused_id());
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
        for (pane, card) in shown_cards(view) {
            let layer = card.layer(view.theme(), room_of(pane, view));
            frame.region(layer.bounds, Role::Panel, PointerShape::Arrow);
            frame.float(layer, view.theme());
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
            let places = card.places(view.theme(), room_of(pane, view));
            if event.kind == PointerKind::Pressed(PointerButton::Left)
                && (is_on(places.refuse) || is_on(places.agree))
            {
                answer(pane, !is_on(places.refuse), view, out);
            }
            if is_on(places.panel) {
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
        1 => "1 byte".into(),
        ..1000 => format!("{bytes} bytes"),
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
