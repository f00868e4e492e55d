//! A key with its modifiers, and how that is written.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use xkeysym::Keysym;

use crate::{Error, excerpt, names};

/// The names of keys that are accepted as well as X's own. A key's first name here is the one that
/// is shown.
const KEY_ALIASES: &[(&str, Keysym)] = &[
    ("PageUp", Keysym::Page_Up),
    ("PgUp", Keysym::Page_Up),
    ("PageDown", Keysym::Page_Down),
    ("PgDn", Keysym::Page_Down),
    ("PgDown", Keysym::Page_Down),
    ("Enter", Keysym::Return),
    ("Backspace", Keysym::BackSpace),
    ("Escape", Keysym::Escape),
    ("Esc", Keysym::Escape),
    ("Insert", Keysym::Insert),
    ("Ins", Keysym::Insert),
    ("Delete", Keysym::Delete),
    ("Del", Keysym::Delete),
    ("Space", Keysym::space),
    ("Plus", Keysym::plus),
    ("Minus", Keysym::minus),
    ("Equal", Keysym::equal),
    ("KP_Plus", Keysym::KP_Add),
    ("KP_Minus", Keysym::KP_Subtract),
    ("KP_PageUp", Keysym::KP_Page_Up),
    ("KP_PageDown", Keysym::KP_Page_Down),
    ("MouseLeft", Keysym::Pointer_Button1),
    ("MouseMiddle", Keysym::Pointer_Button2),
    ("MouseRight", Keysym::Pointer_Button3),
    ("WheelUp", Keysym::Pointer_Button4),
    ("WheelDown", Keysym::Pointer_Button5),
];

/// The keysyms that go by X's names: editing, keypad and function keys, Latin-1, dead keys and
/// media keys. Any other character stands for itself.
const NAMED_KEYSYMS: [RangeInclusive<u32>; 4] =
    [0xff00..=0xffff, 0x20..=0xff, 0xfe00..=0xfeff, 0x1008_ff00..=0x1008_ffff];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    /// A key that types a character, the space bar included; letters are in lower case.
    Char(char),
    /// Any other key, and every key of the keypad.
    Named(Keysym),
}

impl Key {
    fn from_char(character: char) -> Self {
        Self::Char(character.to_lowercase().next().unwrap_or(character))
    }
}

/// Normalizes a keysym to the form in which chords hold their key.
impl From<Keysym> for Key {
    fn from(keysym: Keysym) -> Self {
        match keysym.key_char() {
            Some(typed) if !typed.is_control() && !keysym.is_keypad_key() => Self::from_char(typed),
            // Most keymaps turn Shift+Tab into this keysym.
            _ if keysym == Keysym::ISO_Left_Tab => Self::Named(Keysym::Tab),
            _ => Self::Named(keysym),
        }
    }
}

fn x_name(keysym: Keysym) -> Option<String> {
    Some(keysym.name()?.replacen("XK_", "", 1))
}

fn key_names() -> impl Iterator<Item = (String, Keysym)> {
    let friendly = KEY_ALIASES.iter().map(|&(name, keysym)| (name.to_owned(), keysym));
    let keysyms = NAMED_KEYSYMS.into_iter().flatten().map(Keysym::new);
    friendly.chain(keysyms.filter_map(|keysym| Some((x_name(keysym)?, keysym))))
}

/// Finds a key by a name that differs at most in letter case. This allocates nothing, which matters
/// because every start looks up the default bindings.
fn find_exact(name: &str) -> Option<Keysym> {
    let keysyms = NAMED_KEYSYMS.into_iter().flatten().map(Keysym::new);
    let of_x = keysyms.filter_map(|keysym| Some((keysym.name()?.strip_prefix("XK_")?, keysym)));
    let mut names = KEY_ALIASES.iter().copied().chain(of_x);
    names.find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, keysym)| keysym)
}

impl FromStr for Key {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        if let Some(character) = name.parse::<char>().ok().filter(|c| !c.is_control()) {
            return Ok(Self::from_char(character));
        }
        let number = name.strip_prefix("0x").and_then(|hex| u32::from_str_radix(hex, 16).ok());
        let loosely = || Some(key_names().find(|(known, _)| names::same(known, name))?.1);
        match number.map(Keysym::new).or_else(|| find_exact(name)).or_else(loosely) {
            Some(keysym) if keysym.is_modifier_key() => {
                Err(Error::new(format!("`{name}` is a modifier, which cannot end a chord")))
            }
            Some(keysym) => Ok(keysym.into()),
            None => {
                let advice = "expected a character, or a name such as PageUp, F5 or KP_Plus";
                Err(names::unknown("key", name, key_names().map(|(known, _)| known), advice))
            }
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((name, _)) = KEY_ALIASES.iter().find(|(_, sym)| Self::from(*sym) == *self) {
            return f.write_str(name);
        }
        match *self {
            Self::Char(blank) if blank.is_whitespace() => {
                write!(f, "{:#x}", Keysym::from_char(blank).raw())
            }
            Self::Char(character) => {
                // The capitals of ß and ı would be read back as other keys.
                let capital = character.to_uppercase().find(|&c| Self::from_char(c) == *self);
                write!(f, "{}", capital.unwrap_or(character))
            }
            Self::Named(keysym) => match x_name(keysym).filter(|name| name.parse() == Ok(*self)) {
                Some(name) => f.write_str(&name),
                None => write!(f, "{:#x}", keysym.raw()),
            },
        }
    }
}

/// A key with its modifiers. It is written as `Ctrl+Shift+T`: the modifiers in any order and then
/// the key, in any letter case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Chord {
    pub ctrl: bool,
    pub alt: bool,
    pub shift: bool,
    pub logo: bool,
    pub key: Key,
}

impl FromStr for Chord {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut ctrl = false;
        let mut alt = false;
        let mut shift = false;
        let mut logo = false;
        let mut rest = text.trim();
        // A plus sign with nothing before it is the key itself, as in `Ctrl++`.
        while let Some((modifier, after)) = rest.split_once('+').filter(|(m, _)| !m.is_empty()) {
            match names::fold(modifier).as_str() {
                "ctrl" | "control" => ctrl = true,
                "alt" => alt = true,
                "shift" => shift = true,
                "super" | "logo" | "win" => logo = true,
                _ => {
                    let known = ["Ctrl", "Alt", "Shift", "Super"];
                    let advice = "expected Ctrl, Alt, Shift or Super";
                    return Err(names::unknown("modifier", modifier, known, advice));
                }
            }
            rest = after.trim_start();
        }
        if rest.is_empty() {
            let text = excerpt(text);
            return Err(Error::new(format!("`{text}` has no key; expected a chord like Ctrl+T")));
        }
        Ok(Self { ctrl, alt, shift, logo, key: rest.parse()? })
    }
}

impl fmt::Display for Chord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let modifiers =
            [(self.ctrl, "Ctrl"), (self.alt, "Alt"), (self.shift, "Shift"), (self.logo, "Super")];
        for (_, name) in modifiers.iter().filter(|(held, _)| *held) {
            write!(f, "{name}+")?;
        }
        write!(f, "{}", self.key)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chords_are_read_loosely_and_shown_one_way() {
        for (text, shown) in [
            (" shift + CONTROL + t ", "Ctrl+Shift+T"),
            ("logo+alt+pgup", "Alt+Super+PageUp"),
            ("Page_Down", "PageDown"),
            ("ctrl++", "Ctrl+Plus"),
            ("ctrl+-", "Ctrl+Minus"),
            ("ctrl+comma", "Ctrl+,"),
            ("alt+return", "Alt+Enter"),
            ("shift+kp_add", "Shift+KP_Plus"),
            ("alt+É", "Alt+É"),
            ("alt+ß", "Alt+ß"),
            ("xf86copy", "XF86Copy"),
        ] {
            assert_eq!(text.parse::<Chord>().unwrap().to_string(), shown);
        }
    }

    #[test]
    fn all_function_keys_have_their_number() {
        for number in 1..=35 {
            let key = Key::Named(Keysym::new(Keysym::F1.raw() + number - 1));
            assert_eq!(format!("f{number}").parse(), Ok(key));
            assert_eq!(key.to_string(), format!("F{number}"));
        }
    }

    #[test]
    fn keysyms_take_the_form_that_chords_hold() {
        assert_eq!(Key::from(Keysym::T), Key::Char('t'));
        assert_eq!(Key::from(Keysym::space), Key::Char(' '));
        assert_eq!(Key::from(Keysym::Cyrillic_ZHE), Key::Char('ж'));
        assert_eq!(Key::from(Keysym::KP_Add), Key::Named(Keysym::KP_Add));
        assert_eq!(Key::from(Keysym::Return), Key::Named(Keysym::Return));
        assert_eq!(Key::from(Keysym::ISO_Left_Tab), Key::Named(Keysym::Tab));
    }

    #[test]
    fn any_key_that_can_be_pressed_reads_back_from_its_text() {
        let keysyms = (0..=0xffff).chain(0x1008_ff00..=0x1008_ffff).map(Keysym::new);
        for key in keysyms.filter(|keysym| !keysym.is_modifier_key()).map(Key::from) {
            let chord = Chord { ctrl: true, alt: false, shift: false, logo: false, key };
            assert_eq!(chord.to_string().parse(), Ok(chord));
        }
    }

    #[test]
    fn faults_name_the_part_that_is_wrong() {
        for (text, message) in [
            ("crtl+x", "unknown modifier `crtl`; did you mean `Ctrl`?"),
            ("ctrl+pagup", "unknown key `pagup`; did you mean `PageUp`?"),
            ("ctrl+", "`ctrl+` has no key; expected a chord like Ctrl+T"),
            ("ctrl+shift_l", "`shift_l` is a modifier, which cannot end a chord"),
        ] {
            assert_eq!(text.parse::<Chord>().unwrap_err().to_string(), message);
        }
    }
}
