//! The modes that change what a program is sent, which mean nothing once that program has gone.

use super::Emulator;
use super::keyboard::FlagStack;
use crate::Modes;

bitflags::bitflags! {
    /// The groups of such modes that programs set together.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct InputModes: u8 {
        const PASTE = 1;
        const MOUSE = 2;
        /// The kitty keyboard protocol and modifyOtherKeys.
        const KEYS = 4;
        /// Of the focus, the size and the colour scheme.
        const REPORTS = 8;
    }
}

impl InputModes {
    pub(super) fn with(mode: Modes) -> Self {
        Self::all().iter().filter(|group| group.switches().intersects(mode)).collect()
    }

    fn switches(self) -> Modes {
        match self {
            Self::PASTE => Modes::BRACKETED_PASTE,
            Self::MOUSE => Modes::MOUSE_TRACKING | Modes::MOUSE_ENCODING,
            Self::REPORTS => Modes::FOCUS_EVENTS | Modes::SIZE_REPORTS | Modes::SCHEME_REPORTS,
            _ => Modes::empty(),
        }
    }
}

/// How one group of modes was set. The default is off.
#[derive(Debug, Default)]
pub struct InputState {
    switches: Modes,
    /// Of the primary and of the alternate screen.
    keyboards: [FlagStack; 2],
    modify_other_keys: u8,
}

impl Emulator {
    pub(crate) fn swap_input_state(&mut self, group: InputModes, state: &mut InputState) {
        let switches = self.modes & group.switches();
        self.modes = (self.modes - switches) | state.switches;
        state.switches = switches;
        if group == InputModes::KEYS {
            let shown = usize::from(self.on_alternate_screen());
            std::mem::swap(&mut self.screen.keyboard, &mut state.keyboards[shown]);
            std::mem::swap(&mut self.other_screen.keyboard, &mut state.keyboards[1 - shown]);
            std::mem::swap(&mut self.modify_other_keys, &mut state.modify_other_keys);
        }
    }

    pub(crate) fn has_input_modes(&self, group: InputModes) -> bool {
        if group != InputModes::KEYS {
            return self.modes.intersects(group.switches());
        }
        let flags = self.screen.keyboard.current | self.other_screen.keyboard.current;
        !flags.is_empty() || self.modify_other_keys > 0
    }

    pub(crate) fn forget_earlier_keyboard_flags(&mut self) {
        self.screen.keyboard.forget_below();
        self.other_screen.keyboard = FlagStack::default();
    }
}
