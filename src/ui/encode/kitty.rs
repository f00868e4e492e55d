//! Keys in the kitty keyboard protocol.

use rushlight_backends::{KeyEvent, KeyState, Keysym, Modifiers};

use super::HELD;
use super::special::{control_code, kitty_code, xterm_code};
use crate::term::KeyboardFlags;

/// `legacy` gives xterm's encoding, which the milder flags leave in use for many keys.
pub fn encode(key: &KeyEvent, flags: KeyboardFlags, legacy: impl Fn() -> String) -> String {
    let all_keys = flags.contains(KeyboardFlags::ALL_KEYS);
    let released = key.state == KeyState::Released;
    let event = match key.state {
        KeyState::Repeated if flags.contains(KeyboardFlags::EVENT_TYPES) => ":2",
        KeyState::Released if flags.contains(KeyboardFlags::EVENT_TYPES) => ":3",
        KeyState::Released => return String::new(),
        _ => "",
    };
    let held = key.modifiers & HELD;
    let types_text = !key.text.is_empty() && (held - Modifiers::SHIFT).is_empty() && !released;

    if !all_keys {
        if types_text {
            return key.text.clone();
        }
        // Enter, Tab and Backspace stay as they were, so that `reset` can be typed after a crash.
        let rescue = held.is_empty()
            && matches!(key.keysym, Keysym::Return | Keysym::Tab | Keysym::BackSpace);
        let unchanged = !flags.contains(KeyboardFlags::DISAMBIGUATE) && event.is_empty();
        if rescue || unchanged || key.keysym.is_modifier_key() {
            return legacy();
        }
    }

    let Some((number, last)) = key_code(key) else {
        // Text with no key of its own, as a compose sequence can give.
        return if types_text { encode_text(&key.text, flags) } else { String::new() };
    };
    let mut fields = [number.to_string(), String::new(), String::new()];
    if flags.contains(KeyboardFlags::ALTERNATE_KEYS) && typed_character(key) == Some(number) {
        fields[0] += &alternates(key, number);
    }
    let modifiers = modifiers_after(key);
    if !modifiers.is_empty() || !event.is_empty() {
        fields[1] = format!("{}{event}", 1 + u16::from(modifiers.bits()));
    }
    if types_text && flags.contains(KeyboardFlags::TEXT) {
        fields[2] = code_points(&key.text);
    }
    let fields = fields.join(";");
    let fields = fields.trim_end_matches(';');
    format!("\x1b[{}{last}", if fields == "1" && last != 'u' { "" } else { fields })
}

/// A program that has asked for all keys with their text gets such text as key 0.
pub fn encode_text(text: &str, flags: KeyboardFlags) -> String {
    if flags.contains(KeyboardFlags::ALL_KEYS | KeyboardFlags::TEXT) && !text.is_empty() {
        format!("\x1b[0;;{}u", code_points(text))
    } else {
        text.to_owned()
    }
}

fn code_points(text: &str) -> String {
    text.chars().map(|character| u32::from(character).to_string()).collect::<Vec<_>>().join(":")
}

fn key_code(key: &KeyEvent) -> Option<(u32, char)> {
    // Shift turns Alt into Meta in most layouts, but it is still the Alt key.
    let keysym = if key.keysym.is_modifier_key() { key.unshifted } else { key.keysym };
    // `CSI R` would pass for a cursor position report.
    let special = if keysym == Keysym::F3 { Some((13, '~')) } else { xterm_code(keysym) };
    let unicode = |number| (number, 'u');
    (kitty_code(keysym).map(unicode).or(special)).or_else(|| {
        control_code(keysym).map(u32::from).or_else(|| typed_character(key)).map(unicode)
    })
}

/// The key's unshifted character.
fn typed_character(key: &KeyEvent) -> Option<u32> {
    let character = key.unshifted.key_char().or_else(|| key.keysym.key_char());
    character.filter(|character| !character.is_control()).map(u32::from)
}

fn alternates(key: &KeyEvent, number: u32) -> String {
    let differing =
        |character: Option<char>| character.map(u32::from).filter(|&code| code != number);
    let shifted =
        differing(key.keysym.key_char()).filter(|_| key.modifiers.contains(Modifiers::SHIFT));
    match (shifted, differing(key.base_layout)) {
        (None, None) => String::new(),
        (Some(shifted), None) => format!(":{shifted}"),
        (None, Some(base)) => format!("::{base}"),
        (Some(shifted), Some(base)) => format!(":{shifted}:{base}"),
    }
}

/// A modifier key's own event already shows its effect.
fn modifiers_after(key: &KeyEvent) -> Modifiers {
    let own = match key.unshifted {
        Keysym::Shift_L | Keysym::Shift_R => Modifiers::SHIFT,
        Keysym::Control_L | Keysym::Control_R => Modifiers::CTRL,
        Keysym::Alt_L | Keysym::Alt_R => Modifiers::ALT,
        Keysym::Super_L | Keysym::Super_R => Modifiers::SUPER,
        _ => Modifiers::empty(),
    };
    if key.state == KeyState::Released { key.modifiers - own } else { key.modifiers | own }
}
