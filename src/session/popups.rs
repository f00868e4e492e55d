//! The pictures, video and music that wait to be shown over a pane.

use std::collections::VecDeque;

use rushlight_media::{Kind, Playback, Player, State};
use rushlight_pictures::Store;

use super::named::{Named, player_with_controls};

/// In one pane, with the one on show.
pub const MAX_POPUPS: usize = 1024;

#[derive(Default)]
pub struct Popups {
    /// The first is on show.
    queue: VecDeque<Named>,
    takes_keys: bool,
    /// How the popup before was played, until the next one's player can take its volume.
    sound: Option<Playback>,
}

impl Popups {
    pub fn shown(&self) -> Option<&Named> {
        self.queue.front()
    }

    pub fn all(&self) -> impl Iterator<Item = &Named> {
        self.queue.iter()
    }

    pub fn count(&self) -> usize {
        self.queue.len()
    }

    pub fn takes_keys(&self) -> bool {
        self.takes_keys
    }

    pub fn player<'a>(&self, store: &'a Store) -> Option<&'a Player> {
        player_with_controls(store, self.shown()?.picture())
    }

    /// The kind is known once the popup has loaded.
    pub fn kind(&self, store: &Store) -> Option<Kind> {
        Some(store.info(self.shown()?.picture())?.kind)
    }

    /// Music plays on in a pane that is out of sight, and what follows it may be music too.
    pub fn may_be_heard(&self, store: &Store) -> bool {
        self.kind(store).map_or(self.sound.is_some(), |kind| kind == Kind::Music)
    }

    /// Whether it has played to its end. The last video stays, to be played again.
    pub fn is_over(&self, store: &Store) -> bool {
        self.player(store).is_some_and(|player| player.status().state == State::Ended)
            && (self.queue.len() > 1 || self.kind(store) == Some(Kind::Music))
    }

    pub fn replace_shown(&mut self, named: Named, takes_keys: bool) {
        self.queue.pop_front();
        self.queue.push_front(named);
        self.takes_keys = takes_keys;
    }

    pub fn enqueue(&mut self, named: Named) {
        self.queue.push_back(named);
    }

    pub fn advance(&mut self, store: &Store) {
        self.sound = self.player(store).map(Player::playback).or(self.sound);
        self.queue.pop_front();
    }

    pub fn clear(&mut self) {
        self.queue = VecDeque::new();
    }

    /// Returns whether it took keys until now.
    pub fn release_keys(&mut self) -> bool {
        std::mem::take(&mut self.takes_keys)
    }

    /// Gives a player that has just started the volume of the one before.
    pub fn pass_on_volume(&mut self, store: &Store) {
        if let Some(sound) = self.sound
            && let Some(player) = self.shown().and_then(|shown| store.player(shown.picture()))
            && player.status().info.is_none_or(|info| info.kind != Kind::Animation)
        {
            player.update(|playback| {
                playback.volume = sound.volume;
                playback.muted = sound.muted;
            });
            self.sound = None;
        }
    }
}
