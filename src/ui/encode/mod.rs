//! Turning keys, the pointer and pastes into the bytes that a program expects.

mod kitty;
mod mouse;
mod paste;
mod special;
mod xterm;

use rushlight_backends::{KeyEvent, KeyState, Keysym, Modifiers};

pub use self::mouse::{MouseAction, MouseReport, wheel_as_arrows};
pub use self::paste::sanitize_paste;
pub use self::xterm::special_key;
use crate::term::Terminal;

/// The modifiers that are held, as opposed to locked.
pub const HELD: Modifiers =
    Modifiers::SHIFT.union(Modifiers::ALT).union(Modifiers::CTRL).union(Modifiers::SUPER);

/// Empty if the key sends nothing.
pub fn encode_key(key: &KeyEvent, terminal: &Terminal) -> String {
    let swapped = match key.keysym {
        Keysym::Left => Some(Keysym::Right),
        Keysym::Right => Some(Keysym::Left),
        _ => None,
    };
    let swapped = swapped.filter(|_| terminal.swaps_arrows()).map(|keysym| KeyEvent {
        keysym,
        unshifted: keysym,
        ..key.clone()
    });
    let key = swapped.as_ref().unwrap_or(key);
    let flags = terminal.keyboard_flags();
    let legacy = || xterm::encode(key, terminal.modes(), terminal.modify_other_keys());
    if flags.is_empty() { legacy() } else { kitty::encode(key, flags, legacy) }
}

/// Text that no key has typed.
pub fn encode_text(text: &str, terminal: &Terminal) -> String {
    kitty::encode_text(text, terminal.keyboard_flags())
}

/// Eterm's `CSI k STATE ; KEY ~` for the keysyms from 0xff00, with X11's bits for the modifiers.
pub fn keysym_report(key: &KeyEvent) -> Option<String> {
    let low = u8::try_from(key.keysym.raw().checked_sub(0xff00)?).ok()?;
    let state = key.modifiers.x11_state();
    let is_silent = key.state == KeyState::Released || key.keysym.is_modifier_key();
    Some(if is_silent { String::new() } else { format!("\x1b[k{state:X};{low:X}~") })
}
