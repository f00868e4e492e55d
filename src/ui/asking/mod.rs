//! Questions that a program's output leads to.
//!
//! They come unbidden, perhaps in the middle of a typed line, so they are no overlays: each stays
//! within its pane, and only a click or the `agree` chord says yes.

mod card;
mod file_name;
mod transfer;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use rushlight_backends::{
    Button as PointerButton, KeyEvent, KeyState, Keysym, Modifiers, PointerEvent, PointerKind, Rect,
};
use rushlight_config::Action;

use self::card::Card;
pub(super) use self::file_name::safe_name;
use self::transfer::Incoming;
pub use self::transfer::{StoreStep, Stored, TransferId};
use super::button::Button;
use super::links::{Preview, Target};
use super::overlay::{Flow, control_letter};
use super::pane::Pane;
use super::{PaneId, Workspace};
use crate::render::Layer;

/// A yes that comes sooner than this after a question was not meant for it.
const READING_TIME: Duration = Duration::from_millis(500);
const MAX_SUBJECT_LINES: usize = 4;
/// The card of a pane with fewer cells across than this may reach over its neighbours.
const LEAST_CELLS: usize = 40;

/// A new question takes the place of an older one on the same topic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Topic {
    Popup,
    Background,
    Translucency,
}

type Callback = Box<dyn FnOnce(&mut Workspace, bool)>;

pub(super) struct Question {
    pub(super) topic: Topic,
    pub(super) title: String,
    pub(super) subject: Option<Target>,
    pub(super) verb: &'static str,
    /// Is told the answer, unless the question is replaced or withdrawn.
    pub(super) callback: Callback,
}

#[derive(Default)]
pub(super) struct Asking {
    /// Its card comes before the questions'.
    transfer: Option<Incoming>,
    questions: VecDeque<Question>,
    /// When the card on show last became another.
    since: Option<Instant>,
    /// The user has sent something of this pane away, and has not entered a line since. Whatever
    /// comes now takes no key from the program, so that output cannot trap the keyboard.
    pub(super) is_dismissed: bool,
}

impl Asking {
    fn has_card(&self) -> bool {
        self.transfer.as_ref().is_some_and(Incoming::is_shown) || !self.questions.is_empty()
    }

    /// A sender would take typed keys for the terminal's replies.
    pub(super) fn holds_input(&self) -> bool {
        self.transfer.as_ref().is_some_and(Incoming::is_shown) && !self.is_dismissed
    }
}

impl Workspace {
    pub(super) fn ask(&mut self, id: PaneId, question: Question) {
        self.withdraw(id, &question.topic);
        let Some(Pane { asking, .. }) = self.panes.get_mut(&id) else { return };
        let is_first = !asking.has_card();
        asking.questions.push_back(question);
        if is_first {
            self.card_changed(id);
        }
    }

    pub(super) fn ask_to_fetch(
        &mut self,
        id: PaneId,
        topic: Topic,
        title: &str,
        url: Target,
        callback: impl FnOnce(&mut Self, bool) + 'static,
    ) {
        let title = title.to_owned();
        let subject = Some(url);
        self.ask(
            id,
            Question { topic, title, subject, verb: "Fetch", callback: Box::new(callback) },
        );
    }

    pub(super) fn withdraw(&mut self, id: PaneId, topic: &Topic) {
        self.withdraw_if(id, |question| question.topic == *topic);
    }

    /// For a background that has turned out not to be one.
    pub(super) fn withdraw_all_about(&mut self, subject: &Target) {
        for id in Vec::from_iter(self.panes.keys().copied()) {
            self.withdraw_if(id, |it| {
                it.topic == Topic::Background && it.subject.as_ref() == Some(subject)
            });
        }
    }

    fn withdraw_if(&mut self, id: PaneId, is_moot: impl Fn(&Question) -> bool) {
        let Some(Pane { asking, .. }) = self.panes.get_mut(&id) else { return };
        if let Some(index) = asking.questions.iter().position(is_moot) {
            asking.questions.remove(index);
            if index == 0 {
                self.card_changed(id);
            }
        }
    }

    fn card_changed(&mut self, id: PaneId) {
        let is_shown = self.shown_panes().contains(&id);
        if let Some(pane) = self.panes.get_mut(&id) {
            pane.asking.since = Some(self.now);
            pane.missed_bell |= !is_shown && pane.asking.has_card();
        }
        self.redraw_soon();
    }

    /// Answers the window's question, or else the focused pane's. Returns false if there is none.
    pub(super) fn answer_question(&mut self, yes: bool) -> bool {
        self.redraw_soon();
        self.with_top_overlay(|overlay, workspace| overlay.answer(yes, workspace)) != Flow::Pass
            || self.focused_id().is_some_and(|id| self.answer(id, yes))
    }

    pub(super) fn is_too_soon_for_yes(&mut self, asked_at: Instant) -> bool {
        let is_too_soon = self.now < asked_at + READING_TIME;
        if is_too_soon {
            self.fail("a yes counts only once the question has been up for half a second");
        }
        is_too_soon
    }

    /// The first chord that is bound to the action, or nothing.
    pub(super) fn key_for(&self, action: &Action) -> String {
        self.settings.keys.chords_for(action).next().map(ToString::to_string).unwrap_or_default()
    }

    pub(super) fn withdraw_questions(&mut self, id: PaneId) {
        if let Some(pane) = self.panes.get_mut(&id) {
            pane.asking.questions.clear();
        }
    }

    /// Returns false if the pane has no question, and no transfer to cancel.
    pub(super) fn answer(&mut self, id: PaneId, yes: bool) -> bool {
        let asking = self.panes.get(&id).map(|pane| &pane.asking).filter(|it| it.has_card());
        let Some(since) = asking.map(|asking| asking.since) else { return false };
        if yes && since.is_some_and(|since| self.is_too_soon_for_yes(since)) {
            return true;
        }
        let Some(Pane { asking, .. }) = self.panes.get_mut(&id) else { return false };
        asking.is_dismissed = !yes;
        if asking.transfer.as_ref().is_some_and(Incoming::is_shown) {
            self.answer_transfer(id, yes);
        } else if let Some(question) = asking.questions.pop_front() {
            (question.callback)(self, yes);
        }
        self.card_changed(id);
        true
    }

    /// Returns whether the key was taken from the program.
    pub(super) fn key_for_question(&mut self, key: &KeyEvent) -> bool {
        let (Some(id), Some(Pane { asking, .. })) = (self.focused_id(), self.focused_mut()) else {
            return false;
        };
        if !asking.has_card() {
            asking.is_dismissed &= !matches!(key.keysym, Keysym::Return | Keysym::KP_Enter);
            return false;
        }
        let refuses =
            is_plain_escape(key) || (asking.holds_input() && control_letter(key) == Some('c'));
        refuses && !asking.is_dismissed && self.answer(id, false)
    }

    fn card_room(&self, pane: &Pane) -> Rect {
        let whole = self.content_area();
        match self.theme.cells_in(pane.area.width) {
            LEAST_CELLS.. => pane.area,
            _ => Rect { x: whole.x, width: whole.width, ..pane.area },
        }
    }

    fn card(&self, pane: &Pane) -> Option<Card> {
        let asking = Some(&pane.asking).filter(|asking| asking.has_card())?;
        let cells = Card::cells(&self.theme, self.card_room(pane));
        let refuse = |label| {
            let key =
                if asking.is_dismissed { self.key_for(&Action::Dismiss) } else { "Esc".into() };
            Button { label, key }
        };
        let agree = |label| Button { label, key: self.key_for(&Action::Agree) };
        if let Some(transfer) = asking.transfer.as_ref().filter(|it| it.is_shown()) {
            return Some(transfer.card(cells, &self.machine, refuse, agree));
        }
        let Question { title, subject, verb, .. } = asking.questions.front()?;
        let lines = |subject| Preview::of(subject).plain_lines(cells, MAX_SUBJECT_LINES);
        Some(Card {
            title: title.clone(),
            details: subject.as_ref().map(lines).unwrap_or_default(),
            progress: None,
            refuse: refuse("No"),
            agree: Some(agree(verb)),
        })
    }

    /// From the lowest up.
    fn cards(&self) -> impl Iterator<Item = (PaneId, Card, Rect)> {
        let mut ids = self.shown_panes();
        ids.sort_by_key(|&id| Some(id) == self.focused_id());
        ids.into_iter().filter_map(|id| {
            let pane = self.panes.get(&id)?;
            Some((id, self.card(pane)?, self.card_room(pane)))
        })
    }

    pub(super) fn card_layers(&self) -> impl Iterator<Item = Layer> {
        self.cards().map(|(_, card, room)| card.layer(&self.theme, room))
    }

    pub(super) fn card_under_pointer(&self) -> Option<(PaneId, Option<bool>)> {
        let (x, y) = self.pointer.position?;
        let places = self.cards().map(|(id, card, room)| (id, card.places(&self.theme, room)));
        let (id, places) = places.filter(|(_, places)| places.panel.has_point(x, y)).last()?;
        let buttons = [(places.refuse, false), (places.agree, true)];
        Some((id, buttons.into_iter().find(|(area, _)| area.has_point(x, y)).map(|(_, yes)| yes)))
    }

    /// Returns whether the pointer is on a card.
    pub(super) fn pointer_for_question(&mut self, event: &PointerEvent) -> bool {
        let Some((id, button)) = self.card_under_pointer() else { return false };
        if let Some(yes) =
            button.filter(|_| event.kind == PointerKind::Pressed(PointerButton::Left))
        {
            self.answer(id, yes);
        }
        true
    }
}

pub(super) fn is_plain_escape(key: &KeyEvent) -> bool {
    key.keysym == Keysym::Escape && key.state == KeyState::Pressed && is_plain(key)
}

pub(super) fn is_plain(key: &KeyEvent) -> bool {
    !key.modifiers
        .intersects(Modifiers::CTRL | Modifiers::ALT | Modifiers::SHIFT | Modifiers::SUPER)
}
