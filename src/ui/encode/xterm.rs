//! Keys as xterm sends them, modifyOtherKeys included.

use rushlight_backends::{KeyEvent, KeyState, Keysym, Modifiers};

use super::HELD;
use super::special::{control_code, xterm_code};
use crate::term::Modes;

pub fn encode(key: &KeyEvent, modes: Modes, modify_other_keys: u8) -> String {
    if key.state == KeyState::Released {
        return String::new();
    }
    let held = key.modifiers & HELD;
    if let Some((number, last)) = xterm_code(key.keysym).or_else(|| application_keypad(key, modes))
    {
        return special_key(number, last, held, modes);
    }
    let control = control_code(key.keysym);
    let Some(character) = control.or_else(|| key.text.chars().next()) else { return String::new() };
    let with_ctrl =
        held.contains(Modifiers::CTRL).then(|| control_character(key, character)).flatten();

    let shift_only = held == Modifiers::SHIFT;
    let ambiguous = match modify_other_keys {
        0 => false,
        // Only what has no well-known encoding of its own.
        1 if control.is_some() => {
            matches!(character, '\r' | '\t') && held.contains(Modifiers::CTRL)
        }
        1 => held.contains(Modifiers::CTRL) && with_ctrl.is_none(),
        _ if shift_only => matches!(character, '\r' | ' ' | '\x7f' | '\x1b'),
        _ => !held.is_empty(),
    };
    if ambiguous {
        return format!("\x1b[27;{};{}~", 1 + held.bits(), u32::from(character));
    }

    let text = match control {
        Some('\t') if held.contains(Modifiers::SHIFT) => "\x1b[Z".to_owned(),
        Some('\r') if modes.contains(Modes::NEWLINE) => "\r\n".to_owned(),
        Some('\x7f')
            if modes.contains(Modes::BACKSPACE_SENDS_BS) != held.contains(Modifiers::CTRL) =>
        {
            "\x08".to_owned()
        }
        _ => control.or(with_ctrl).map_or_else(|| key.text.clone(), String::from),
    };
    if let &[byte] = text.as_bytes()
        && held.contains(Modifiers::ALT)
        && modes.contains(Modes::META_ADDS_128)
    {
        return char::from(byte | 0x80).into();
    }
    let escape = held.contains(Modifiers::ALT) && modes.contains(Modes::ALT_SENDS_ESCAPE);
    if escape { format!("\x1b{text}") } else { text }
}

pub fn special_key(number: u32, last: char, held: Modifiers, modes: Modes) -> String {
    let is_cursor_key = matches!(last, 'A'..='H');
    match last {
        '~' if held.is_empty() => format!("\x1b[{number}~"),
        _ if !held.is_empty() && number > 0 => format!("\x1b[{number};{}{last}", 1 + held.bits()),
        _ if !modes.contains(Modes::ANSI) && number == 0 => format!("\x1b?{last}"),
        _ if !modes.contains(Modes::ANSI) => format!("\x1b{last}"),
        _ if is_cursor_key && !modes.contains(Modes::APPLICATION_CURSOR) => format!("\x1b[{last}"),
        _ => format!("\x1bO{last}"),
    }
}

/// The number is 0, as these keys take no modifiers.
fn application_keypad(key: &KeyEvent, modes: Modes) -> Option<(u32, char)> {
    let typing =
        key.modifiers.contains(Modifiers::NUM_LOCK) && modes.contains(Modes::NUM_LOCK_WINS);
    let last = match key.keysym {
        _ if typing || !modes.contains(Modes::APPLICATION_KEYPAD) => return None,
        Keysym::KP_Enter => 'M',
        Keysym::KP_Equal => 'X',
        // `*` to `9` become `j` to `y`, in the order of both ASCII and the keysyms.
        keysym if (Keysym::KP_Multiply..=Keysym::KP_9).contains(&keysym) => {
            char::from(b'j' + (keysym.raw() - Keysym::KP_Multiply.raw()) as u8)
        }
        _ => return None,
    };
    Some((0, last))
}

/// Under a non-Latin layout, the key counts as what it is on a US keyboard.
fn control_character(key: &KeyEvent, character: char) -> Option<char> {
    let character = if character.is_ascii() { character } else { key.base_layout? };
    let code = match character {
        '@'..='~' => character as u8 & 0x1f,
        ' ' | '2' => 0,
        '3'..='7' => character as u8 - b'3' + 0x1b,
        '/' => 0x1f,
        '8' | '?' => 0x7f,
        _ => return None,
    };
    Some(char::from(code))
}
