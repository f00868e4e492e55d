//! Where a key goes: to an overlay, to an action, or to the programs.

use rushlight_backends::{KeyEvent, KeyState, Keysym, Modifiers};
use rushlight_config::{Action, Chord, Key};

use super::encode::{HELD, encode_key, keysym_report};
use super::overlay::Flow;
use super::pane::Input;
use super::{Effect, PaneId, Workspace};
use crate::term::{Modes, Terminal};

/// Which panes get the input besides the focused one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Group {
    #[default]
    None,
    Visible,
    All,
}

#[derive(Default)]
pub(super) struct KeyboardState {
    pub(super) group: Group,
    /// Keys whose press the programs saw. Only their releases are sent.
    held: Vec<Keysym>,
    /// The pane that had the focus when they were pressed.
    held_in: Option<PaneId>,
    awaiting_echo: Option<PaneId>,
}

impl KeyboardState {
    pub(super) fn forget_held_keys(&mut self) {
        self.held.clear();
    }

    /// Whether this is the pane's first output since a key was sent to it.
    pub(super) fn take_echo(&mut self, pane: PaneId) -> bool {
        self.awaiting_echo.take_if(|awaited| *awaited == pane).is_some()
    }
}

pub(super) fn chord(key: Key, modifiers: Modifiers) -> Chord {
    Chord {
        ctrl: modifiers.contains(Modifiers::CTRL),
        alt: modifiers.contains(Modifiers::ALT),
        shift: modifiers.contains(Modifiers::SHIFT),
        logo: modifiers.contains(Modifiers::SUPER),
        key,
    }
}

/// The chords that a key may stand for, the most literal first.
pub(super) fn chords(key: &KeyEvent) -> impl Iterator<Item = Chord> {
    // Only Shift makes another symbol. A layout may count Ctrl and Alt as used up too, as
    // those of the keypad and the function keys do, but the user means them.
    let shifted = key.keysym != key.unshifted && key.consumed.contains(Modifiers::SHIFT);
    let non_latin = key.unshifted.key_char().is_some_and(|character| !character.is_ascii());
    [
        Some(chord(key.unshifted.into(), key.modifiers)),
        (shifted && !key.text.chars().any(char::is_alphabetic))
            .then(|| chord(key.keysym.into(), key.modifiers - Modifiers::SHIFT)),
        key.base_layout.filter(|_| non_latin).map(|base| chord(Key::Char(base), key.modifiers)),
    ]
    .into_iter()
    .flatten()
}

/// Whether a held key does it again. One that closes, opens, toggles or says yes must not.
fn repeats(action: &Action) -> bool {
    use Action::*;
    match action {
        ScrollPageUp | ScrollPageDown | ScrollLineUp | ScrollLineDown | Scroll(_) => true,
        PreviousPrompt | NextPrompt | FontBigger | FontSmaller | Send(_) | Interpret(_) => true,
        NextTab | PreviousTab | MoveTabLeft | MoveTabRight | NextPane | PreviousPane => true,
        FocusUp | FocusDown | FocusLeft | FocusRight => true,
        SeekBack | SeekForward | VolumeDown | VolumeUp => true,
        Several(steps) => steps.0.iter().all(repeats),
        _ => false,
    }
}

impl Workspace {
    pub(super) fn bound_action(&self, key: &KeyEvent) -> Option<Action> {
        let terminal = &self.settings.terminal;
        let is_heeded = terminal.shift_keys || key.modifiers & HELD != Modifiers::SHIFT;
        let action =
            chords(key).filter(|_| is_heeded).find_map(|chord| self.settings.keys.get(&chord));
        action.filter(|action| !(terminal.no_input && matches!(action, Action::Send(_)))).cloned()
    }

    fn send_key(&mut self, key: &KeyEvent) -> bool {
        let report = keysym_report(key).filter(|_| self.settings.terminal.report_keysyms);
        self.send_typed(|terminal| report.clone().unwrap_or_else(|| encode_key(key, terminal)))
    }

    fn send_typed(&mut self, encode: impl Fn(&Terminal) -> String) -> bool {
        !self.settings.terminal.no_input && self.send(encode)
    }

    pub(super) fn key(&mut self, key: &KeyEvent) {
        if let Some(lock) = &mut self.lock {
            self.effects.extend(lock.key(key).map(Effect::Unlock));
            return self.redraw_now();
        }
        // A Ctrl+D that has ended one shell must not repeat into the next.
        let focused = self.focused_id();
        if std::mem::replace(&mut self.keyboard.held_in, focused) != focused {
            self.keyboard.forget_held_keys();
        }
        let was_held = self.keyboard.held.contains(&key.unshifted);
        if key.state == KeyState::Released {
            self.keyboard.held.retain(|&held| held != key.unshifted);
            if was_held {
                self.send_key(key);
            }
            return;
        }
        if !key.keysym.is_modifier_key() {
            self.last_activity = self.now;
            self.pointer.hidden |= self.settings.mouse.hide_when_typing;
            if !self.is_held_by_vlock && self.intercept(key, was_held) {
                return self.redraw_now();
            }
        } else if !self.overlays.is_empty() {
            return;
        }
        if !was_held {
            // Its press was ours: an Enter that closed a question must not go on to run a command.
            if key.state == KeyState::Repeated {
                return;
            }
            self.keyboard.held.push(key.unshifted);
        }
        if self.send_key(key) && !key.keysym.is_modifier_key() {
            self.typed();
        }
    }

    /// Returns false if the key is for the programs.
    fn intercept(&mut self, key: &KeyEvent, was_held: bool) -> bool {
        if self.with_top_overlay(|overlay, workspace| overlay.key(key, workspace)) != Flow::Pass {
            return true;
        }
        if let Some(action) = self.bound_action(key) {
            let is_taken = match key.state {
                KeyState::Repeated if !repeats(&action) => !was_held,
                _ => self.perform(&action),
            };
            if is_taken || self.would_be_misread(key) {
                return true;
            }
        }
        if self.overlays.is_empty() && (self.key_for_question(key) || self.key_for_popup(key)) {
            return true;
        }
        if self.focused().is_some_and(|pane| pane.ended.is_some()) && !self.keep_last_screen {
            let closes = matches!(key.keysym, Keysym::Return | Keysym::Escape)
                || self.settings.shell.any_key_closes;
            return closes && key.state == KeyState::Pressed && self.perform(&Action::ClosePane);
        }
        !self.overlays.is_empty()
    }

    /// Without the kitty keyboard protocol, a program takes Ctrl+Shift+Z for Ctrl+Z, and a shell
    /// types the tail of a sequence that it does not know.
    fn would_be_misread(&self, key: &KeyEvent) -> bool {
        let tells_apart =
            |id| self.panes.get(id).is_some_and(|it| !it.terminal.keyboard_flags().is_empty());
        key.modifiers.contains(Modifiers::CTRL | Modifiers::SHIFT)
            && !self.input_targets().iter().all(tells_apart)
    }

    /// Text from an input method.
    pub(super) fn commit_text(&mut self, text: &str) {
        let text: String = text.chars().filter(|character| !character.is_control()).collect();
        if !self.insert_into_overlay(&text) && self.send_typed(|_| text.clone()) {
            self.typed();
        }
    }

    pub(super) fn input_targets(&self) -> Vec<PaneId> {
        match self.keyboard.group {
            Group::None => self.focused_id().into_iter().collect(),
            Group::Visible => self.shown_panes(),
            Group::All => self.panes.keys().copied().collect(),
        }
    }

    /// Sends the user's input, encoded for each program. Returns whether there was any.
    pub(super) fn send(&mut self, encode: impl Fn(&Terminal) -> String) -> bool {
        let before = self.effects.len();
        let was_sent = self.send_to(&self.input_targets(), encode);
        for effect in self.effects.split_off(before) {
            self.effects.extend(self.clipboard.unless_behind_a_paste(effect, self.now));
        }
        was_sent
    }

    pub(super) fn send_to(
        &mut self,
        targets: &[PaneId],
        encode: impl Fn(&Terminal) -> String,
    ) -> bool {
        let before = self.effects.len();
        for &id in targets {
            let Some(pane) = self.panes.get_mut(&id) else { continue };
            pane.review_modes();
            let text = encode(&pane.terminal);
            self.effects.extend(pane.send(Input::Bytes(text.into())));
        }
        self.effects.len() > before
    }

    pub(super) fn send_bytes(&mut self, id: PaneId, bytes: Vec<u8>) {
        if let Some(pane) = self.panes.get_mut(&id) {
            self.effects.extend(pane.send(Input::Bytes(bytes)));
        }
    }

    /// What follows any typing or paste.
    pub(super) fn typed(&mut self) {
        self.keyboard.awaiting_echo = self.focused_id();
        let Some(pane) = self.focused() else { return };
        let jump = pane.overrides.over(&self.settings).history.jump_on_key;
        let Some(terminal) = self.focused_mut().map(|pane| &mut pane.terminal) else { return };
        let before = (terminal.view(), terminal.selection());
        terminal.select(None);
        if jump {
            terminal.scroll_to_bottom();
        }
        // Otherwise the frame waits for the echo, which usually comes within microseconds.
        if before != (terminal.view(), None) || terminal.modes().contains(Modes::CURSOR_BLINK) {
            self.redraw_soon();
        }
    }
}
