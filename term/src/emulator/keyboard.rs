//! Requests for the kitty keyboard protocol and for xterm's modifyOtherKeys.

use super::{Emulator, InputModes};
use crate::KeyboardFlags;
use crate::parser::Params;

/// A push past this forgets the oldest entry, as the protocol asks.
const MAX_DEPTH: usize = 32;
const MODIFY_OTHER_KEYS: u16 = 4;

#[derive(Debug, Default)]
pub(crate) struct FlagStack {
    pub(crate) current: KeyboardFlags,
    below: Vec<KeyboardFlags>,
}

fn flags(params: &Params) -> KeyboardFlags {
    KeyboardFlags::from_bits_truncate(params.get(0) as u8)
}

impl FlagStack {
    pub(super) fn push(&mut self, params: &Params) {
        if self.below.len() == MAX_DEPTH {
            self.below.remove(0);
        }
        self.below.push(std::mem::replace(&mut self.current, flags(params)));
    }

    pub(super) fn pop(&mut self, count: usize) {
        for _ in 0..count.min(MAX_DEPTH + 1) {
            self.current = self.below.pop().unwrap_or_default();
        }
    }

    pub(super) fn forget_below(&mut self) {
        self.below.clear();
    }

    pub(super) fn change(&mut self, params: &Params) {
        match params.or(1, 1) {
            1 => self.current = flags(params),
            2 => self.current |= flags(params),
            3 => self.current -= flags(params),
            _ => {}
        }
    }
}

impl Emulator {
    pub(super) fn keyboard_to_change(&mut self) -> &mut FlagStack {
        self.touched_input_modes |= InputModes::KEYS;
        &mut self.screen.keyboard
    }

    pub(super) fn report_keyboard_flags(&mut self) {
        let flags = self.screen.keyboard.current.bits();
        self.reply(format_args!("\x1b[?{flags}u"));
    }

    /// XTMODKEYS, which resets everything when it has no parameters.
    pub(super) fn set_key_modifier_option(&mut self, option: Option<u16>, value: u16) {
        if option.is_none_or(|option| option == MODIFY_OTHER_KEYS) {
            self.modify_other_keys = value.min(2) as u8;
            self.touched_input_modes |= InputModes::KEYS;
        }
    }

    /// XTQMODKEYS.
    pub(super) fn report_key_modifier_option(&mut self, option: u16) {
        if option == MODIFY_OTHER_KEYS {
            let level = self.modify_other_keys;
            self.reply(format_args!("\x1b[>{option};{level}m"));
        }
    }
}
