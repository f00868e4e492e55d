//! Turning keys, the pointer and pastes into the bytes that a program expects.

mod kitty;
mod mouse;
mod paste;
mod special;
mod xterm;

use rushlight_backends::{KeyEvent, Modifiers};

pub(super) use self::mouse::{MouseAction, MouseReport, wheel_as_arrows};
pub(super) use self::paste::{encode_paste, sanitize_paste};
use crate::term::Terminal;

/// The modifiers that are held, as opposed to locked.
pub(super) const HELD: Modifiers =
    Modifiers::SHIFT.union(Modifiers::ALT).union(Modifiers::CTRL).union(Modifiers::SUPER);

/// Empty if the key sends nothing.
pub(super) fn encode_key(key: &KeyEvent, terminal: &Terminal) -> String {
    let flags = terminal.keyboard_flags();
    let legacy = || xterm::encode(key, terminal.modes(), terminal.modify_other_keys());
    if flags.is_empty() { legacy() } else { kitty::encode(key, flags, legacy) }
}
