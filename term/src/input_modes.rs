//! The modes that change what a program is sent, which mean nothing once that program has gone.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Modes;
use crate::keyboard::FlagStack;
use crate::screen::Screen;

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
    pub(crate) fn with(mode: Modes) -> Self {
        Self::all().iter().filter(|group| group.switches().intersects(mode)).collect()
    }

    pub(crate) fn switches(self) -> Modes {
        match self {
            Self::PASTE => Modes::BRACKETED_PASTE,
            Self::MOUSE => Modes::MOUSE_TRACKING | Modes::MOUSE_ENCODING,
            Self::REPORTS => Modes::FOCUS_EVENTS | Modes::SIZE_REPORTS | Modes::SCHEME_REPORTS,
            _ => Modes::empty(),
        }
    }
}

/// How one group of modes was set. The default is off.
// Saved sessions hold this type as it is.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct InputState {
    /// The bits of [`Modes`].
    switches: u64,
    /// Of the primary and of the alternate screen.
    keyboards: [FlagStack; 2],
    modify_other_keys: u8,
}

impl InputState {
    /// Trades the modes of one group with the terminal, whose level of modifyOtherKeys is given.
    pub(crate) fn swap(&mut self, group: InputModes, screen: &mut Screen, level: &mut u8) {
        let switches = screen.modes() & group.switches();
        screen.replace_modes(switches, Modes::from_bits_truncate(self.switches));
        self.switches = switches.bits();
        if group == InputModes::KEYS {
            let index = usize::from(screen.on_alternate_screen());
            let [shown, other] = screen.keyboards_mut();
            std::mem::swap(shown, &mut self.keyboards[index]);
            std::mem::swap(other, &mut self.keyboards[1 - index]);
            std::mem::swap(level, &mut self.modify_other_keys);
        }
    }
}

impl Serialize for InputModes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.bits().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for InputModes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        u8::deserialize(deserializer).map(Self::from_bits_truncate)
    }
}
