//! Turns key codes into key events: the keymap, compose and repeat, for every backend.

#[cfg(any(feature = "console", test))]
mod built_in;
mod compose;
#[cfg(any(feature = "wayland", test))]
mod compositor;
#[cfg(any(feature = "console", test))]
pub(crate) mod console;
mod repeat;
#[cfg(test)]
mod tests;
mod translate;

use std::time::Instant;

use xkbcommon::xkb;

use crate::{KeyEvent, KeyState, Modifiers};
pub(crate) use compose::survey_table as survey_compose_table;
use compose::{Compose, Step};
use repeat::Repeat;

/// Keys held at once. Further presses are ignored.
const MAX_HELD_KEYS: usize = 256;

pub(crate) struct Keyboard {
    state: xkb::State,
    /// Whether keys move the modifiers. A compositor does that for its clients.
    tracks_modifiers: bool,
    held: Vec<HeldKey>,
    compose: Compose,
    repeat: Repeat,
}

struct HeldKey {
    code: u32,
    /// False if compose swallowed the press, so that the release goes unreported too.
    reported: bool,
}

impl Keyboard {
    fn new(context: xkb::Context, keymap: &xkb::Keymap, tracks_modifiers: bool) -> Self {
        Self {
            state: xkb::State::new(keymap),
            tracks_modifiers,
            held: Vec::new(),
            compose: Compose::new(context),
            repeat: Repeat::default(),
        }
    }

    /// Compiles a keymap in XKB's text format.
    fn from_text(context: xkb::Context, text: String, tracks_modifiers: bool) -> Option<Self> {
        let format = xkb::KEYMAP_FORMAT_TEXT_V1;
        let keymap =
            xkb::Keymap::new_from_string(&context, text, format, xkb::KEYMAP_COMPILE_NO_FLAGS)?;
        Some(Self::new(context, &keymap, tracks_modifiers))
    }

    /// `code` is the kernel's. A second press, or a release with no press, is ignored.
    pub(crate) fn key(&mut self, code: u32, pressed: bool, now: Instant) -> Option<KeyEvent> {
        let event = match (pressed, self.held.iter().position(|key| key.code == code)) {
            (true, None) if self.held.len() < MAX_HELD_KEYS => self.press(code, now),
            (false, Some(index)) => self.release(index),
            _ => return None,
        };
        if self.tracks_modifiers {
            let direction = if pressed { xkb::KeyDirection::Down } else { xkb::KeyDirection::Up };
            self.state.update_key(translate::keycode(code), direction);
        }
        event
    }

    fn press(&mut self, code: u32, now: Instant) -> Option<KeyEvent> {
        let event = translate::event(&self.state, code, KeyState::Pressed);
        let event = match self.compose.feed(&event) {
            Step::Passed => {
                let repeats = self.state.get_keymap().key_repeats(translate::keycode(code));
                if repeats && !event.keysym.is_modifier_key() {
                    self.repeat.start(code, now);
                }
                Some(event)
            }
            Step::Swallowed => {
                self.repeat.stop();
                None
            }
            Step::Composed { keysym, text } => {
                self.repeat.stop();
                Some(KeyEvent { keysym, text, ..event })
            }
        };
        self.held.push(HeldKey { code, reported: event.is_some() });
        event
    }

    fn release(&mut self, index: usize) -> Option<KeyEvent> {
        let HeldKey { code, reported } = self.held.swap_remove(index);
        self.repeat.release(code);
        reported.then(|| translate::event(&self.state, code, KeyState::Released))
    }

    pub(crate) fn modifiers(&self) -> Modifiers {
        translate::active_modifiers(&self.state)
    }

    /// `rate` is in repeats a second; 0 means none.
    pub(crate) fn set_repeat(&mut self, rate: u32, delay_ms: u32) {
        self.repeat.configure(rate, delay_ms);
    }

    pub(crate) fn repeat_deadline(&self) -> Option<Instant> {
        self.repeat.deadline()
    }

    /// The repeat that is due, under the modifiers of this moment.
    pub(crate) fn repeat(&mut self, now: Instant) -> Option<KeyEvent> {
        let code = self.repeat.take_due(now)?;
        Some(translate::event(&self.state, code, KeyState::Repeated))
    }

    /// Forgets all that is held or half typed, since the releases will go elsewhere. Locks stay.
    pub(crate) fn release_all(&mut self) {
        let locked = self.state.serialize_mods(xkb::STATE_MODS_LOCKED);
        let layout = self.state.serialize_layout(xkb::STATE_LAYOUT_LOCKED);
        self.state = xkb::State::new(&self.state.get_keymap());
        self.state.update_mask(0, 0, locked, 0, 0, layout);
        self.held.clear();
        self.compose.reset();
        self.repeat.stop();
    }
}

/// A context that keeps quiet, and that exists even where the keymap data does not.
fn new_context() -> xkb::Context {
    let mut context = xkb::Context::new(xkb::CONTEXT_NO_DEFAULT_INCLUDES);
    context.set_log_level(xkb::LogLevel::Critical);
    context.include_path_append_default();
    context
}
