//! A seat's keyboard.

use std::io::{self, Write};
use std::os::fd::OwnedFd;
use std::time::Instant;

use smithay_client_toolkit::reexports::client::protocol::wl_keyboard::{
    self, KeyState, KeymapFormat, WlKeyboard,
};
use smithay_client_toolkit::reexports::client::{Proxy, WEnum};

use super::windows::Windows;
use crate::keyboard::Keyboard;
use crate::{KeyEvent, Modifiers, SurfaceId};

/// The rate and delay for compositors too old to state theirs.
const DEFAULT_REPEAT: (u32, u32) = (25, 600);

pub(super) struct Keys {
    handle: WlKeyboard,
    keyboard: Option<Keyboard>,
    /// The file and size of a keymap that waits for the first key, since compiling one takes
    /// milliseconds.
    uncompiled: Option<(OwnedFd, u32)>,
    /// The depressed, latched and locked modifiers and the layout. Like `repeat`, they are kept
    /// for the next keymap.
    masks: [u32; 4],
    repeat: (u32, u32),
    focus: Option<SurfaceId>,
}

impl Keys {
    pub(super) fn new(handle: WlKeyboard) -> Self {
        Self {
            handle,
            keyboard: None,
            uncompiled: None,
            masks: [0; 4],
            repeat: DEFAULT_REPEAT,
            focus: None,
        }
    }

    pub(super) fn focus(&self) -> Option<SurfaceId> {
        self.focus
    }

    pub(super) fn leave(&mut self) {
        self.focus = None;
        self.masks[..2].fill(0);
        if let Some(keyboard) = &mut self.keyboard {
            keyboard.release_all();
        }
    }

    pub(super) fn repeat_deadline(&self) -> Option<Instant> {
        self.keyboard.as_ref()?.repeat_deadline()
    }

    pub(super) fn repeat(&mut self, now: Instant) -> Option<KeyEvent> {
        self.keyboard.as_mut()?.repeat(now)
    }

    pub(super) fn modifiers(&self) -> Modifiers {
        self.keyboard.as_ref().map(Keyboard::modifiers).unwrap_or_default()
    }

    fn compile_keymap(&mut self) {
        let Some((fd, size)) = self.uncompiled.take() else { return };
        match Keyboard::from_fd(fd, size) {
            Ok(keyboard) => self.keyboard = Some(keyboard.in_place_of(self.keyboard.take())),
            // A bad keymap must not end the user's shell, so the previous one stays.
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

    pub(super) fn handle(
        &mut self,
        event: wl_keyboard::Event,
        now: Instant,
        windows: &mut Windows,
    ) -> Option<KeyEvent> {
        use wl_keyboard::Event as Wire;
        match event {
            Wire::Keymap { format: WEnum::Value(KeymapFormat::XkbV1), fd, size } => {
                self.uncompiled = Some((fd, size));
                if self.focus.is_some() {
                    self.compile_keymap();
                }
            }
            Wire::Enter { surface, .. } => self.focus = windows.id_of(&surface),
            Wire::Leave { .. } => self.leave(),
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
            Wire::Key { key, state: WEnum::Value(state), .. } if self.focus.is_some() => {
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
