//! What output has put around a pane's text: a background, popups, and the questions about them.
//!
//! These come unbidden, perhaps in the middle of a typed line. So each stays within its pane,
//! and only a click or the `agree` chord says yes.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::Instant;

use rushlight_backends::Capabilities;
use rushlight_base::tr;
use rushlight_media::Kind;
use rushlight_pictures::Store;

use super::background::{Background, OPAQUE};
use super::named::{Location, Named};
use super::popups::{MAX_POPUPS, Popups};
use super::question::{Question, Topic};
use super::transfer::{Receiver, Stage, TransferId};
use super::{SessionEvent, Shared};
use crate::term::{Decoration, PictureId, Translucency};

/// Tells one card from the next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum CardId {
    Transfer(TransferId, Stage),
    Question(u64),
}

#[derive(Default)]
pub struct Decorations {
    background: Background,
    popups: Popups,
    /// Its card comes before those of the questions.
    receiver: Receiver,
    /// Each has a serial number.
    questions: VecDeque<(u64, Question)>,
    questions_asked: u64,
    /// The card on show, and when it came.
    card: Option<(CardId, Instant)>,
    /// The user has sent something of this pane away, and has not entered a line since. Whatever
    /// comes now takes no key from the program, so that output cannot trap the keyboard.
    is_dismissed: bool,
}

impl Decorations {
    pub fn background(&self) -> &Background {
        &self.background
    }

    pub fn background_mut(&mut self) -> &mut Background {
        &mut self.background
    }

    pub fn popups(&self) -> &Popups {
        &self.popups
    }

    pub fn receiver(&self) -> &Receiver {
        &self.receiver
    }

    pub fn receiver_mut(&mut self) -> &mut Receiver {
        &mut self.receiver
    }

    pub fn question(&self) -> Option<&Question> {
        self.questions.front().map(|(_, question)| question)
    }

    /// When the card on show came, if there is one.
    pub fn card_since(&self) -> Option<Instant> {
        self.card.map(|(_, since)| since)
    }

    pub fn is_dismissed(&self) -> bool {
        self.is_dismissed
    }

    /// The sender of a file would take typed keys for the terminal's replies.
    pub fn holds_input(&self) -> bool {
        self.receiver.shown().is_some() && !self.is_dismissed
    }

    pub fn pictures(&self) -> impl Iterator<Item = &PictureId> {
        let wallpapers = self.background.pictures().into_iter();
        let wallpapers = wallpapers.flat_map(|it| it.named.iter().chain(&it.outgoing));
        let asked = self.questions.iter().filter_map(|(_, question)| match question {
            Question::FetchBackground { named, .. } => Some(named),
            Question::KeepBackground { before, .. } => before.as_ref()?.named.as_ref(),
            _ => None,
        });
        wallpapers.chain(asked).chain(self.popups.all()).map(Named::picture)
    }

    /// To be called after any change. Returns whether another card, or none, is on show now.
    pub fn update_card(&mut self, now: Instant) -> bool {
        let transfer = self.receiver.shown().map(|it| CardId::Transfer(it.id, it.stage));
        let card = transfer.or(self.questions.front().map(|&(serial, _)| CardId::Question(serial)));
        if card == self.card.map(|(id, _)| id) {
            return false;
        }
        self.card = card.map(|id| (id, now));
        true
    }

    /// `directory` is where a relative path counts from.
    pub fn request(
        &mut self,
        decoration: Decoration,
        directory: impl FnOnce() -> Option<PathBuf>,
        shared: &mut Shared,
    ) {
        match decoration {
            Decoration::Popup { source, queue } => {
                self.request_popup(Location::new(&source, directory), queue, shared)
            }
            Decoration::Background { source, keep } if source.is_empty() => {
                self.show_background(None, keep, shared)
            }
            Decoration::Background { source, keep } => {
                let named = Named::new(Location::new(&source, directory), &mut shared.store);
                if named.is_url() {
                    self.ask(Question::FetchBackground { named, keep });
                } else {
                    self.show_background(Some(named), keep, shared);
                }
            }
            Decoration::Translucency { value, keep } => self.set_translucency(value, keep, shared),
        }
    }

    /// Takes back all that output has set up, apart from a file that is on its way.
    pub fn reset(&mut self) {
        self.background = Background::default();
        self.popups.clear();
        self.questions.clear();
    }

    fn ask(&mut self, question: Question) {
        self.withdraw(question.topic());
        self.questions_asked += 1;
        self.questions.push_back((self.questions_asked, question));
    }

    fn withdraw(&mut self, topic: Topic) {
        self.questions.retain(|(_, question)| question.topic() != topic);
    }

    pub fn answer(&mut self, yes: bool, shared: &mut Shared) {
        self.is_dismissed = !yes;
        if self.receiver.shown().is_some() {
            return self.receiver.answer(yes, shared);
        }
        let Some((_, question)) = self.questions.pop_front() else { return };
        let mut save = |key, value| shared.events.push(SessionEvent::SaveSetting { key, value });
        match question {
            Question::KeepBackground { value, .. } if yes => save("background.picture", value),
            Question::KeepBackground { before, .. } => self.background.set_pictures(before),
            Question::KeepOpacity { opacity, .. } if yes => {
                save("background.opacity", opacity.to_string())
            }
            Question::KeepOpacity { before, .. } => self.background.set_opacity(before),
            Question::FetchPopup(named) if yes => shared.store.fetch(named.picture()),
            Question::FetchPopup(_) => self.popups.clear(),
            Question::FetchBackground { named, keep } if yes => {
                self.show_background(Some(named), keep, shared)
            }
            Question::FetchBackground { .. } => {}
        }
    }

    /// After the user has entered a line, cards and popups may take keys again.
    pub fn end_dismissal(&mut self) {
        self.is_dismissed = false;
    }

    /// A URL is fetched, so the user must have agreed. With `keep` the user is asked whether to
    /// save it for every pane.
    pub fn show_background(&mut self, named: Option<Named>, keep: bool, shared: &mut Shared) {
        self.withdraw(Topic::Background);
        if let Some(named) = &named {
            shared.store.fetch(named.picture());
        }
        let location = named.as_ref().map(|named| named.location().clone());
        let before = self.background.pictures().cloned();
        self.background.replace_picture(named);
        if !keep {
            return;
        }
        let value = match &location {
            Some(Location::Url(url)) => Some(url.as_str()),
            Some(Location::Path(path)) => path.to_str(),
            None => Some(""),
        };
        let Some(value) = value.map(str::to_owned) else {
            return shared.notify(tr!("This background cannot be kept: its name is not UTF-8"));
        };
        if shared.capabilities.live && value != shared.settings.background.picture {
            self.ask(Question::KeepBackground { location, value, before });
        }
    }

    fn set_translucency(&mut self, value: Translucency, keep: bool, shared: &mut Shared) {
        let saved = shared.settings.background.opacity;
        let opacity = self.background.opacity_for(value, saved);
        let before = self.background.opacity();
        self.background.set_opacity(Some(opacity));
        let Capabilities { live, alpha, .. } = shared.capabilities;
        if live && !alpha && opacity < OPAQUE {
            shared.notify(tr!("Nothing lies behind this display, so it cannot be translucent"));
        } else if keep && live && opacity != saved {
            self.ask(Question::KeepOpacity { opacity, before });
        } else if keep {
            self.withdraw(Topic::Translucency);
        }
    }

    /// Without `queue` it replaces the popup on show and all that wait.
    fn request_popup(&mut self, location: Location, queue: bool, shared: &mut Shared) {
        if !queue || self.popups.count() == 0 {
            self.popups.clear();
            self.popups.replace_shown(Named::new(location, &mut shared.store), !self.is_dismissed);
            self.ask_about_popup();
        } else if self.popups.count() < MAX_POPUPS {
            self.popups.enqueue(Named::new(location, &mut shared.store));
        } else {
            shared.notify(tr!("At most {most} popups can wait", most = MAX_POPUPS));
        }
    }

    /// Shows the user's choice, which for a URL is the agreement to fetch it. The queue goes on
    /// after it.
    pub fn preview(&mut self, location: Location, store: &mut Store) {
        let named = Named::chosen(location, store);
        self.withdraw(Topic::Popup);
        store.fetch(named.picture());
        self.popups.replace_shown(named, true);
    }

    fn ask_about_popup(&mut self) {
        match self.popups.shown() {
            Some(named) if named.is_url() => self.ask(Question::FetchPopup(named.clone())),
            _ => self.withdraw(Topic::Popup),
        }
    }

    /// The user goes on to the next popup.
    pub fn dismiss_popup(&mut self, store: &Store) {
        self.is_dismissed |= self.popups.count() == 1;
        self.popups.advance(store);
        self.ask_about_popup();
    }

    /// The user has typed on, which closes all popups but music.
    pub fn type_past_popup(&mut self, store: &Store) {
        self.is_dismissed |= self.popups.release_keys();
        if self.popups.kind(store) != Some(Kind::Music) {
            self.popups.clear();
            self.withdraw(Topic::Popup);
        }
    }

    pub fn pass_on_volume(&mut self, store: &Store) {
        self.popups.pass_on_volume(store);
    }

    /// Follows what has loaded, failed or played to its end.
    pub fn review(&mut self, shared: &mut Shared) {
        if let Some((location, message)) = self.background.review(&shared.store) {
            self.questions.retain(|(_, it)| {
                it.topic() != Topic::Background || it.subject() != Some(&location)
            });
            shared.warn(message);
        }
        if self.popups.is_over(&shared.store) {
            self.popups.advance(&shared.store);
            self.ask_about_popup();
        }
    }
}
