//! A seat's keyboard.

use std::io::{self, Write};
use std::os::fd::OwnedFd;
use std::time::Instant;

use smithay_client_toolkit::dispatch2::Dispatch2;
use smithay_client_toolkit::reexports::client::protocol::wl_keyboard::{
    self, KeyState, KeymapFormat, WlKeyboard,
};
use smithay_client_toolkit::reexports::client::protocol::wl_seat::WlSeat;
use smithay_client_toolkit::reexports::client::{Connection, Proxy, WEnum};

use super::state::{Queue, State};
use crate::keyboard::Keyboard;
use crate::{Event, KeyEvent, Modifiers};

/// The rate and delay for compositors too old to state theirs.
const DEFAULT_REPEAT: (u32, u32) = (25, 600);

pub(super) struct Keys {
    handle: WlKeyboard,
    keyboard: Option<Keyboard>,
    /// A keymap takes milliseconds to compile, so at start-up it waits for the first key.
    uncompiled: Option<(OwnedFd, u32)>,
    /// Depressed, latched, locked and the layout: kept for the next keymap, like `repeat`.
    masks: [u32; 4],
    repeat: (u32, u32),
    focused: bool,
}

impl Keys {
    pub(super) fn new(seat: &WlSeat, queue: &Queue) -> Self {
        Self {
            handle: seat.get_keyboard(queue, KeyboardOf(seat.clone())),
            keyboard: None,
            uncompiled: None,
            masks: [0; 4],
            repeat: DEFAULT_REPEAT,
            focused: false,
        }
    }

    pub(super) fn has_focus(&self) -> bool {
        self.focused
    }

    pub(super) fn modifiers(&self) -> Modifiers {
        self.keyboard.as_ref().map(Keyboard::modifiers).unwrap_or_default()
    }

    fn compile_keymap(&mut self) {
        let Some((fd, size)) = self.uncompiled.take() else { return };
        match Keyboard::from_fd(fd, size) {
            Ok(keyboard) => self.keyboard = Some(keyboard.in_place_of(self.keyboard.take())),
            // Not worth the user's shell: the previous keymap stays.
            Err(error) => drop(writeln!(io::stderr(), "rushlight: {error}")),
        }
        self.pass_on_settings();
    }

    fn pass_on_settings(&mut self) {
        if let Some(keyboard) = &mut self.keyboard {
            let [depressed, latched, locked, group] = self.masks;
            keyboard.set_modifiers(depressed, latched, locked, group);
            keyboard.set_repeat(self.repeat.0, self.repeat.1);
        }
    }

    fn handle(&mut self, event: wl_keyboard::Event, now: Instant) -> Option<KeyEvent> {
        use wl_keyboard::Event as Wire;
        match event {
            Wire::Keymap { format: WEnum::Value(KeymapFormat::XkbV1), fd, size } => {
                self.uncompiled = Some((fd, size));
                if self.focused {
                    self.compile_keymap();
                }
            }
            Wire::Enter { .. } => self.focused = true,
            Wire::Leave { .. } => {
                self.focused = false;
                self.masks[..2].fill(0);
                self.keyboard.as_mut()?.release_all();
            }
            Wire::Modifiers { mods_depressed, mods_latched, mods_locked, group, .. } => {
                self.masks = [mods_depressed, mods_latched, mods_locked, group];
                if mods_depressed | mods_latched != 0 {
                    // A click may come before any key does.
                    self.compile_keymap();
                }
                self.pass_on_settings();
            }
            Wire::RepeatInfo { rate, delay } => {
                self.repeat = (rate.max(0) as u32, delay.max(0) as u32);
                self.pass_on_settings();
            }
            Wire::Key { key, state: WEnum::Value(state), .. } => {
                self.compile_keymap();
                let keyboard = self.keyboard.as_mut()?;
                return match state {
                    KeyState::Repeated => keyboard.repeated_by_compositor(key),
                    _ => keyboard.key(key, state == KeyState::Pressed, now),
                };
            }
            _ => {}
        }
        None
    }
}

impl Drop for Keys {
    fn drop(&mut self) {
        if self.handle.version() >= 3 {
            self.handle.release();
        }
    }
}

impl State {
    pub(super) fn repeat_deadline(&self) -> Option<Instant> {
        let keyboards =
            self.seats.all.iter().filter_map(|seat| seat.keys.as_ref()?.keyboard.as_ref());
        keyboards.filter_map(Keyboard::repeat_deadline).min()
    }

    pub(super) fn repeat_keys(&mut self, now: Instant) {
        let all_keys = self.seats.all.iter_mut().flat_map(|seat| &mut seat.keys);
        let repeats = all_keys.filter_map(|keys| keys.keyboard.as_mut()?.repeat(now));
        self.events.extend(repeats.map(Event::Key));
    }
}

struct KeyboardOf(WlSeat);

impl Dispatch2<WlKeyboard, State> for KeyboardOf {
    fn event(
        &self,
        state: &mut State,
        _: &WlKeyboard,
        event: wl_keyboard::Event,
        _: &Connection,
        _: &Queue,
    ) {
        if let wl_keyboard::Event::Enter { serial, .. } | wl_keyboard::Event::Key { serial, .. } =
            event
        {
            state.seats.note_input(&self.0, serial);
        }
        let now = Instant::now();
        let keys = state.seats.get(&self.0).and_then(|seat| seat.keys.as_mut());
        if let Some(key) = keys.and_then(|keys| keys.handle(event, now)) {
            state.window.buffers.expect_echo(now);
            state.report_focus();
            state.events.push(Event::Key(key));
        }
    }
}
