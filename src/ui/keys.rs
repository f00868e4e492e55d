//! What a key stands for.

use rushlight_backends::{KeyEvent, KeyState, Keysym, Modifiers};
use rushlight_config::{Action, Chord, Key, Settings};

use crate::ui::encode::HELD;

pub fn chord(key: Key, modifiers: Modifiers) -> Chord {
    Chord {
        ctrl: modifiers.contains(Modifiers::CTRL),
        alt: modifiers.contains(Modifiers::ALT),
        shift: modifiers.contains(Modifiers::SHIFT),
        logo: modifiers.contains(Modifiers::SUPER),
        key,
    }
}

/// The chords that a key may stand for, the most literal first.
pub fn chords(key: &KeyEvent) -> impl Iterator<Item = Chord> {
    // Only Shift makes another symbol. A layout may count Ctrl and Alt as used up too, as
    // those of the keypad and the function keys do, but the user means them.
    let shifted = key.keysym != key.unshifted && key.consumed.contains(Modifiers::SHIFT);
    let non_latin = key.unshifted.key_char().is_some_and(|character| !character.is_ascii());
    [
        Some(chord(key.unshifted.into(), key.modifiers)),
        (shifted && !key.text.chars().any(char::is_alphabetic))
            .then(|| chord(key.keysym.into(), key.modifiers - Modifiers::SHIFT)),
        key.base_layout.filter(|_| non_latin).map(|base| chord(Key::Char(base), key.modifiers)),
    ]
    .into_iter()
    .flatten()
}

/// The letter of a Ctrl+letter chord, under any layout.
pub fn control_letter(key: &KeyEvent) -> Option<char> {
    chords(key).find_map(|chord| match chord {
        Chord { ctrl: true, alt: false, shift: false, logo: false, key: Key::Char(letter) } => {
            Some(letter).filter(char::is_ascii_alphabetic)
        }
        _ => None,
    })
}

pub fn is_plain_escape(key: &KeyEvent) -> bool {
    key.keysym == Keysym::Escape && key.state == KeyState::Pressed && is_plain(key)
}

pub fn is_plain(key: &KeyEvent) -> bool {
    !key.modifiers
        .intersects(Modifiers::CTRL | Modifiers::ALT | Modifiers::SHIFT | Modifiers::SUPER)
}

/// Not its repeats, which would go on to act on whatever the first press opened.
pub fn is_enter(key: &KeyEvent) -> bool {
    key.state == KeyState::Pressed && matches!(key.keysym, Keysym::Return | Keysym::KP_Enter)
}

pub fn bound_action(key: &KeyEvent, settings: &Settings) -> Option<Action> {
    if !settings.terminal.shift_keys && key.modifiers & HELD == Modifiers::SHIFT {
        return None;
    }
    match chords(key).find_map(|chord| settings.keys.get(&chord))? {
        Action::Send(_) if settings.terminal.no_input => None,
        action => Some(action.clone()),
    }
}
