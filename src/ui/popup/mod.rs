//! Pictures, video and music shown over a pane.
//!
//! Output can raise a popup at any time, so it is no overlay: it takes a few keys, and any other
//! goes to the program and sends the popup away.

mod view;

use std::collections::VecDeque;
use std::ffi::OsStr;

use rushlight_backends::{Button, KeyEvent, Keysym, PointerEvent, PointerKind, Rect};
use rushlight_config::Action;
use rushlight_media::{Kind, Playback, Player, State};

use super::asking::{Topic, is_plain, is_plain_escape};
use super::pane::Pane;
use super::pictures::Named;
use super::{PaneId, Workspace};

/// In one pane, with the one on show.
const MAX_POPUPS: usize = 1024;

#[derive(Default)]
pub(super) struct Popups {
    /// The first is on show.
    queue: VecDeque<Named>,
    takes_keys: bool,
    /// Of the popup before, until the next one's player can take its volume.
    sound: Option<Playback>,
}

impl Workspace {
    /// For the stream. Without `queue` it replaces the popup on show and all that wait.
    pub(super) fn request_popup(&mut self, id: PaneId, source: &OsStr, queue: bool) {
        let named = self.name_in(id, source);
        let Some(Pane { popups, asking, .. }) = self.panes.get_mut(&id) else { return };
        if !queue || popups.queue.is_empty() {
            popups.queue = VecDeque::from([named]);
            popups.takes_keys = !asking.is_dismissed;
            self.popup_changed(id);
        } else if popups.queue.len() < MAX_POPUPS {
            popups.queue.push_back(named);
            self.redraw_soon();
        } else {
            self.notify(format!("At most {MAX_POPUPS} popups can wait"));
        }
    }

    /// For the user, whose choice of a URL is the agreement to fetch it. The queue goes on after it.
    pub(super) fn preview(&mut self, named: Named) {
        let Some(id) = self.focused_id() else { return };
        let named = named.chosen();
        self.withdraw(id, &Topic::Popup);
        self.store.fetch(&named.original);
        if let Some(Pane { popups, .. }) = self.panes.get_mut(&id) {
            popups.queue.pop_front();
            popups.queue.push_front(named);
            popups.takes_keys = true;
        }
        self.redraw_soon();
    }

    fn popup_changed(&mut self, id: PaneId) {
        self.withdraw(id, &Topic::Popup);
        self.redraw_soon();
        let first = self.panes.get(&id).and_then(|pane| pane.popups.queue.front());
        let Some(Named { original, target, .. }) = first.filter(|it| it.is_url()).cloned() else {
            return;
        };
        let title = "Fetch this address, to show it in a popup?";
        self.ask_to_fetch(id, Topic::Popup, title, target, move |workspace, yes| match yes {
            true => workspace.store.fetch(&original),
            false => workspace.close_popups(id),
        });
    }

    pub(super) fn popup_player(&self, pane: &Pane) -> Option<&Player> {
        self.player_with_controls(&pane.popups.queue.front()?.original)
    }

    /// Known once it has loaded.
    fn popup_kind(&self, pane: &Pane) -> Option<Kind> {
        Some(self.store.info(&pane.popups.queue.front()?.original)?.kind)
    }

    fn next_popup(&mut self, id: PaneId) {
        let sound =
            self.panes.get(&id).and_then(|pane| self.popup_player(pane)).map(Player::playback);
        if let Some(Pane { popups, .. }) = self.panes.get_mut(&id) {
            popups.queue.pop_front();
            popups.sound = sound.or(popups.sound);
        }
        self.popup_changed(id);
    }

    /// The user's way on to the next popup. Returns false if none is on show.
    pub(super) fn dismiss_popup(&mut self, id: PaneId) -> bool {
        let Some(Pane { popups, asking, .. }) = self.panes.get_mut(&id) else { return false };
        let count = popups.queue.len();
        asking.is_dismissed |= count == 1;
        if count > 0 {
            self.next_popup(id);
        }
        count > 0
    }

    pub(super) fn close_popups(&mut self, id: PaneId) {
        if let Some(pane) = self.panes.get_mut(&id) {
            pane.popups.queue = VecDeque::new();
        }
        self.popup_changed(id);
    }

    /// Goes on from what has been played to its end. The last video stays, to be played again.
    pub(super) fn review_popups(&mut self) {
        let is_over = |(_, pane): &(&PaneId, &Pane)| {
            self.popup_player(pane).is_some_and(|player| player.status().state == State::Ended)
                && (pane.popups.queue.len() > 1 || self.popup_kind(pane) == Some(Kind::Music))
        };
        let ids: Vec<PaneId> = self.panes.iter().filter(is_over).map(|(&id, _)| id).collect();
        ids.into_iter().for_each(|id| self.next_popup(id));
    }

    /// Follows the starting of players.
    pub(super) fn pass_on_popup_volume(&mut self) {
        for Pane { popups, .. } in self.panes.values_mut() {
            let player = popups.queue.front().and_then(|first| self.store.player(&first.original));
            if let (Some(player), Some(Playback { volume, muted, .. })) = (player, popups.sound)
                && player.status().info.is_none_or(|info| info.kind != Kind::Animation)
            {
                player.update(|playback| (playback.volume, playback.muted) = (volume, muted));
                popups.sound = None;
            }
        }
    }

    /// Returns whether the key was taken from the program.
    pub(super) fn key_for_popup(&mut self, key: &KeyEvent) -> bool {
        let (Some(id), Some(pane)) = (self.focused_id(), self.focused()) else { return false };
        let Some(view) = self.popup_view(pane) else { return false };
        let kind = self.popup_kind(pane);
        let is_loading = view.is_loading();
        if pane.popups.takes_keys && is_plain(key) {
            let plays = self.popup_player(pane).is_some();
            let action = match key.keysym {
                _ if is_plain_escape(key) => Some(Action::Dismiss),
                // Held down, it would go on to reach the program.
                Keysym::Escape => return true,
                Keysym::space if plays => Some(Action::PlayPause),
                Keysym::Left if plays => Some(Action::SeekBack),
                Keysym::Right if plays => Some(Action::SeekForward),
                Keysym::Up if plays => Some(Action::VolumeUp),
                Keysym::Down if plays => Some(Action::VolumeDown),
                Keysym::space | Keysym::Right if pane.popups.queue.len() > 1 => {
                    Some(Action::Dismiss)
                }
                _ => None,
            };
            if action.is_some_and(|action| self.perform(&action)) {
                return true;
            }
        }
        // What was typed ahead is no verdict on a picture that has yet to show.
        if let Some(pane) = self.panes.get_mut(&id).filter(|_| !is_loading) {
            pane.asking.is_dismissed |= std::mem::take(&mut pane.popups.takes_keys);
            match kind {
                Some(Kind::Music) => self.redraw_soon(),
                _ => self.close_popups(id),
            }
        }
        false
    }

    pub(super) fn popup_is_under_pointer(&self) -> bool {
        let pane = self.pane_under_pointer().and_then(|id| self.panes.get(&id));
        (pane.and_then(|pane| self.popup_view(pane)).zip(self.pointer.position))
            .is_some_and(|(view, (x, y))| view.panel.has_point(x, y))
    }

    /// Returns whether the event was taken from the pane.
    pub(super) fn pointer_for_popup(&mut self, event: &PointerEvent) -> bool {
        let Some((&id, pane)) =
            self.pane_under_pointer().and_then(|id| self.panes.get_key_value(&id))
        else {
            return false;
        };
        let Some(view) = self.popup_view(pane) else { return false };
        let is_on = |area: Rect| area.has_point(event.x, event.y);
        if event.kind != PointerKind::Pressed(Button::Left) {
            return is_on(view.panel);
        }
        let plays = self.popup_player(pane);
        match (is_on(view.panel), plays) {
            (false, _) if self.popup_kind(pane) == Some(Kind::Music) => return false,
            (true, Some(player)) if is_on(view.picture) => self.control(player, &Action::PlayPause),
            (true, _) if !is_on(view.close) && !is_on(view.picture) => {}
            _ => _ = self.dismiss_popup(id),
        }
        self.focus(id);
        self.redraw_soon();
        true
    }
}
