//! Characters as chords of QEMU's key names, on a US keyboard.

const PUNCTUATION: [(char, char, &str); 11] = [
    ('-', '_', "minus"),
    ('=', '+', "equal"),
    ('[', '{', "bracket_left"),
    (']', '}', "bracket_right"),
    (';', ':', "semicolon"),
    ('\'', '"', "apostrophe"),
    ('`', '~', "grave_accent"),
    ('\\', '|', "backslash"),
    (',', '<', "comma"),
    ('.', '>', "dot"),
    ('/', '?', "slash"),
];
const SHIFTED_DIGITS: &str = ")!@#$%^&*(";

pub fn chord_of(character: char) -> String {
    for (plain, shifted, name) in PUNCTUATION {
        if character == plain {
            return name.into();
        } else if character == shifted {
            return format!("shift+{name}");
        }
    }
    match character {
        ' ' => "spc".into(),
        '\n' => "ret".into(),
        '\x1b' => "esc".into(),
        'a'..='z' | '0'..='9' => character.into(),
        'A'..='Z' => format!("shift+{}", character.to_ascii_lowercase()),
        _ => format!("shift+{}", SHIFTED_DIGITS.find(character).expect("a key for the character")),
    }
}
