//! What a display and its input devices report.

use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;

use xkeysym::Keysym;

use crate::Extent;

#[derive(Clone, Debug, PartialEq)]
pub enum Dropped {
    /// A link is among them as its URL.
    Files(Vec<PathBuf>),
    Text(String),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// The size or the scale changed, or the surface was made anew. It needs a whole frame.
    Resized(Extent),
    /// Keyboard focus, or on the console whether our VT is in front. It starts as `false`.
    Focus(bool),
    Fullscreen(bool),
    Key(KeyEvent),
    Pointer(PointerEvent),
    Touch(TouchEvent),
    /// Whether there is a keyboard to type on. It starts as `true`.
    HasKeyboard(bool),
    /// The console tells this once, for a keyboard on the screen.
    Letters(LetterKeys),
    /// Bytes from the kernel's keyboard, for a program that was lent the display but reads its
    /// terminal.
    TypedWhileLent(Vec<u8>),
    /// Text that an input method is still composing; empty when it has finished.
    Preedit(Preedit),
    /// Text that an input method has finished.
    Commit(String),
    /// The text, empty if there is none, or why it could not be read.
    SelectionText {
        token: u64,
        text: Result<String, String>,
    },
    /// The value for `XDG_ACTIVATION_TOKEN`, if the display has such tokens.
    LaunchToken(Option<String>),
    Dropped {
        what: Dropped,
        /// In the surface's pixels.
        at: (f64, f64),
        /// The drag has begun in this same window.
        is_from_here: bool,
    },
    CloseRequested,
    /// The console's first surface hears this at the start, and when monitors have come or gone.
    MonitorsChanged,
    /// A further surface of the console has lost its monitor, or the first surface needs it.
    Displaced,
    /// The machine has slept for this long.
    Resumed(Duration),
}

impl Event {
    /// Whether it is input other than a release or a move.
    pub fn begins_something(&self) -> bool {
        match self {
            Self::Key(key) => key.state != KeyState::Released,
            Self::Pointer(pointer) => {
                !matches!(pointer.kind, PointerKind::Moved | PointerKind::Left)
            }
            Self::Touch(touch) => touch.kind == TouchKind::Down,
            _ => false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    Clipboard,
    Primary,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Preedit {
    pub text: String,
    /// Byte offsets, on character boundaries.
    pub cursor: Option<Range<usize>>,
}

bitflags::bitflags! {
    /// The bits have the values of the kitty keyboard protocol.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Modifiers: u8 {
        const SHIFT = 1;
        const ALT = 2;
        const CTRL = 4;
        const SUPER = 8;
        const CAPS_LOCK = 64;
        const NUM_LOCK = 128;
    }
}

impl Modifiers {
    /// The bits that X11 has for them, which Eterm and every protocol on D-Bus use.
    pub fn x11_state(self) -> u32 {
        let bits = [
            (Self::SHIFT, 1),
            (Self::CAPS_LOCK, 2),
            (Self::CTRL, 4),
            (Self::ALT, 8),
            (Self::NUM_LOCK, 0x10),
            (Self::SUPER, 0x40),
        ];
        bits.into_iter().filter(|&(modifier, _)| self.contains(modifier)).map(|(_, bit)| bit).sum()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyState {
    Pressed,
    Repeated,
    Released,
}

/// Keys that only advance a compose sequence are not reported. The key that ends one
/// carries its result in `keysym` and `text`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyEvent {
    pub state: KeyState,
    /// The kernel's code for the key, or 0 if it has come from no keyboard.
    pub code: u32,
    /// With every modifier applied.
    pub keysym: Keysym,
    /// The key's first level in the active layout.
    pub unshifted: Keysym,
    /// What this key is on a US keyboard, for shortcuts under non-Latin layouts.
    pub base_layout: Option<char>,
    /// What the key types, as if Ctrl were not held. Never a control character.
    pub text: String,
    /// As they were before this key.
    pub modifiers: Modifiers,
    /// Those of `modifiers` that went into choosing `keysym`, like Shift for `!`.
    pub consumed: Modifiers,
}

impl KeyEvent {
    /// The press of a key of which only the symbol is known.
    pub fn typing(keysym: Keysym, modifiers: Modifiers) -> Self {
        Self {
            state: KeyState::Pressed,
            code: 0,
            keysym,
            unshifted: keysym,
            base_layout: None,
            text: keysym.key_char().into_iter().filter(|it| !it.is_control()).collect(),
            modifiers,
            consumed: Modifiers::empty(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PointerEvent {
    pub kind: PointerKind,
    /// Outside the surface while a drag has left the window.
    pub x: f64,
    pub y: f64,
    pub modifiers: Modifiers,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PointerKind {
    Moved,
    Left,
    Pressed(Button),
    Released(Button),
    /// In wheel notches, with fractions from touchpads.
    Scrolled {
        right: f64,
        down: f64,
    },
}

/// Each finger that goes down is reported up or cancelled, at its last place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TouchEvent {
    pub kind: TouchKind,
    /// Tells the fingers that are down apart, and may be used again afterwards.
    pub id: u32,
    pub x: f64,
    pub y: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TouchKind {
    Down,
    Moved,
    Up,
    /// The touch was not meant for us after all, or its device has gone.
    Cancelled,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Button {
    Left,
    Middle,
    Right,
    Back,
    Forward,
}

impl Button {
    /// From a `BTN_*` code of the kernel, which Wayland uses too.
    pub fn from_evdev(code: u32) -> Option<Self> {
        match code {
            0x110 => Some(Self::Left),
            0x111 => Some(Self::Right),
            0x112 => Some(Self::Middle),
            0x113 | 0x116 => Some(Self::Back),
            0x114 | 0x115 => Some(Self::Forward),
            _ => None,
        }
    }
}

/// The letters in the three rows of a keyboard layout, each without and with Shift.
pub type LetterKeys = [Vec<(char, char)>; 3];
