//! A keyboard whose keymap and modifiers come from a compositor.

use std::fs::File;
use std::os::fd::OwnedFd;
use std::os::unix::fs::FileExt;

use super::{Keyboard, new_context, translate};
use crate::{Error, KeyEvent, KeyState};

/// Bytes of keymap text. Real ones have under 100 KB.
const MAX_KEYMAP_SIZE: u32 = 16 << 20;

impl Keyboard {
    pub(crate) fn from_fd(fd: OwnedFd, size: u32) -> Result<Self, Error> {
        const ATTEMPT: &str = "cannot use the compositor's keymap";
        if size > MAX_KEYMAP_SIZE {
            return Err(Error::caused(ATTEMPT, format_args!("it is {size} bytes long")));
        }
        // Read, not mapped: a file shorter than promised is then an error and no SIGBUS.
        let mut bytes = vec![0; size as usize];
        File::from(fd).read_exact_at(&mut bytes, 0).map_err(|why| Error::caused(ATTEMPT, why))?;
        let text = String::from_utf8_lossy(&bytes).trim_end_matches('\0').to_owned();
        Self::from_text(new_context(), text, false)
            .ok_or_else(|| Error::caused(ATTEMPT, "it does not compile"))
    }

    /// Takes over the keys that are down, so that they are still released after a change of keymap.
    pub(crate) fn in_place_of(self, old: Option<Self>) -> Self {
        Self { held: old.map(|old| old.held).unwrap_or_default(), ..self }
    }

    pub(crate) fn set_modifiers(&mut self, depressed: u32, latched: u32, locked: u32, group: u32) {
        self.state.update_mask(depressed, latched, locked, 0, 0, group);
    }

    /// Some compositors time the repeats themselves, and tell us a rate of 0.
    pub(crate) fn repeated_by_compositor(&self, code: u32) -> Option<KeyEvent> {
        let held = self.held.iter().any(|key| key.code == code && key.reported);
        held.then(|| translate::event(&self.state, code, KeyState::Repeated))
    }
}
