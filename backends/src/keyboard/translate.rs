//! What one key means under a keymap's state.

use xkbcommon::xkb::{self, Keycode, Keysym};

use crate::{KeyEvent, KeyState, Modifiers};

const MODIFIER_NAMES: [(&str, Modifiers); 6] = [
    (xkb::MOD_NAME_SHIFT, Modifiers::SHIFT),
    (xkb::MOD_NAME_ALT, Modifiers::ALT),
    (xkb::MOD_NAME_CTRL, Modifiers::CTRL),
    (xkb::MOD_NAME_LOGO, Modifiers::SUPER),
    (xkb::MOD_NAME_CAPS, Modifiers::CAPS_LOCK),
    (xkb::MOD_NAME_NUM, Modifiers::NUM_LOCK),
];

/// The rows of a US keyboard, each with the kernel's code for its first key.
const US_ROWS: [(u32, &str); 5] = [
    (2, "1234567890-="),
    (16, "qwertyuiop[]"),
    (30, "asdfghjkl;'`"),
    (43, "\\zxcvbnm,./"),
    (57, " "),
];

/// Counts only modifiers that changed the keysym. The default mode, the only one that the
/// xkbcommon crate binds, would have F1 consume Ctrl and Alt.
const CONSUMED_MODE_GTK: std::ffi::c_int = 1;

unsafe extern "C" {
    fn xkb_state_key_get_consumed_mods2(
        state: *mut xkb::ffi::xkb_state,
        key: u32,
        mode: std::ffi::c_int,
    ) -> xkb::ModMask;
}

pub(super) fn active_modifiers(state: &xkb::State) -> Modifiers {
    modifiers_in(state.serialize_mods(xkb::STATE_MODS_EFFECTIVE), &state.get_keymap())
}

fn modifiers_in(mask: xkb::ModMask, keymap: &xkb::Keymap) -> Modifiers {
    let bit = |name| 1_u32.checked_shl(keymap.mod_get_index(name)).unwrap_or(0);
    let present = MODIFIER_NAMES.into_iter().filter(|&(name, _)| mask & bit(name) != 0);
    present.map(|(_, modifier)| modifier).collect()
}

/// AltGr is no modifier to a program: it gives the key another character. Levels come in pairs,
/// without Shift and with it.
fn unshifted(state: &xkb::State, key: Keycode) -> Option<Keysym> {
    let keymap = state.get_keymap();
    let layout = state.key_get_layout(key);
    let at = |level| keymap.key_get_syms_by_level(key, layout, level).first().copied();
    let has_alt_gr =
        state.mod_name_is_active(xkb::MOD_NAME_ISO_LEVEL3_SHIFT, xkb::STATE_MODS_EFFECTIVE);
    let third = at(state.key_get_level(key, layout) & !1);
    third.filter(|it| has_alt_gr && it.key_char().is_some()).or_else(|| at(0))
}

pub(super) fn event(state: &xkb::State, code: u32, key_state: KeyState) -> KeyEvent {
    let key = keycode(code);
    let keysym = state.key_get_one_sym(key);
    // SAFETY: the pointer is that of a live state, and any key code is allowed.
    let consumed = unsafe {
        xkb_state_key_get_consumed_mods2(state.get_raw_ptr(), key.raw(), CONSUMED_MODE_GTK)
    };
    let modifiers = active_modifiers(state);
    KeyEvent {
        state: key_state,
        code,
        keysym,
        unshifted: unshifted(state, key).unwrap_or(keysym),
        base_layout: us_character(code),
        text: match state.key_get_syms(key) {
            // Only the lookup of a single keysym applies Caps Lock.
            [_] => text_of(&[keysym]),
            several => text_of(several),
        },
        modifiers,
        consumed: modifiers_in(consumed, &state.get_keymap()) & modifiers,
    }
}

/// XKB numbers keys as X11 does, eight above the kernel.
pub(super) fn keycode(code: u32) -> Keycode {
    Keycode::new(code.saturating_add(8))
}

fn text_of(keysyms: &[Keysym]) -> String {
    printable(keysyms.iter().filter_map(|&keysym| char::from_u32(xkb::keysym_to_utf32(keysym))))
}

pub(super) fn printable(characters: impl Iterator<Item = char>) -> String {
    characters.filter(|character| !character.is_control()).collect()
}

fn us_character(code: u32) -> Option<char> {
    US_ROWS.iter().find_map(|&(first, row)| row.chars().nth(code.checked_sub(first)? as usize))
}
