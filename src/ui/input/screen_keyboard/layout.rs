//! The keys of the on-screen keyboard, and their places.

use rushlight_backends::{Keysym, LetterKeys, Modifiers, Rect};

pub const ROWS: u32 = 5;
/// Three rows each, without and with Shift.
const LETTERS: [[&str; 2]; 3] =
    [["qwertyuiop", "QWERTYUIOP"], ["asdfghjkl-", "ASDFGHJKL_"], ["zxcvbnm", "ZXCVBNM"]];
const SYMBOLS: [[&str; 2]; 3] =
    [["1234567890", "!@#$%^&*()"], ["~|&*=[];:,", "`\\!?+{}<>%"], ["'\"$#@()", "€£°§«»…"]];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    /// Without and with Shift.
    Character(char, char),
    Named(&'static str, Keysym),
    Modifier(&'static str, Modifiers),
    OtherPage,
    Hide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    /// The letters of the machine's keyboard layout.
    Local,
    Latin,
    Symbols,
    Numbers,
    Pin,
}

/// Each key with its width. A letter's is 2.
type Row = Vec<(Key, u32)>;

fn pad(page: Page) -> Vec<Row> {
    let digits = |text: &str| text.chars().map(|it| (Key::Character(it, it), 2)).collect::<Row>();
    let erase = (Key::Named("⌫", Keysym::BackSpace), 2);
    let enter = (Key::Named("Enter", Keysym::Return), 2);
    let with = |text, key| [digits(text), vec![key]].concat();
    if page == Page::Pin {
        return vec![
            digits("123"),
            digits("456"),
            digits("789"),
            [vec![erase], with("0", enter)].concat(),
        ];
    }
    vec![
        with("123", erase),
        with("456", (Key::Hide, 2)),
        with("789", (Key::OtherPage, 2)),
        with("-0.", enter),
    ]
}

fn rows(page: Page, local: &LetterKeys) -> Vec<Row> {
    use Key::{Character, Modifier, Named};
    let pairs = |[plain, shifted]: [&str; 2]| plain.chars().zip(shifted.chars()).collect();
    let characters = match page {
        Page::Numbers | Page::Pin => return pad(page),
        Page::Local => {
            [local[0].clone(), [&local[1][..], &[('-', '_')]].concat(), local[2].clone()]
        }
        Page::Latin => LETTERS.map(pairs),
        Page::Symbols => SYMBOLS.map(pairs),
    };
    let [top, middle, bottom] = characters.map(|row| {
        row.into_iter().map(|(plain, shifted)| (Character(plain, shifted), 2)).collect::<Row>()
    });
    let shift = Modifier("⇧", Modifiers::SHIFT);
    let backspace = Named("⌫", Keysym::BackSpace);
    vec![
        vec![
            (Named("Esc", Keysym::Escape), 2),
            (Named("Tab", Keysym::Tab), 2),
            (Modifier("Ctrl", Modifiers::CTRL), 3),
            (Modifier("Alt", Modifiers::ALT), 3),
            (Named("←", Keysym::Left), 2),
            (Named("↓", Keysym::Down), 2),
            (Named("↑", Keysym::Up), 2),
            (Named("→", Keysym::Right), 2),
            (Key::Hide, 2),
        ],
        top,
        middle,
        [vec![(shift, 3)], bottom, vec![(backspace, 3)]].concat(),
        vec![
            (Key::OtherPage, 3),
            (Character('/', '?'), 2),
            (Character(' ', ' '), 9),
            (Character('.', ','), 2),
            (Named("Enter", Keysym::Return), 4),
        ],
    ]
}

/// They fill `area` without gaps, so that no touch misses.
pub fn keys(area: Rect, page: Page, local: &LetterKeys) -> Vec<(Key, Rect)> {
    let rows = rows(page, local);
    let count = rows.len() as u32;
    let down = |row: u32| area.y + area.height * row / count;
    let mut keys = Vec::new();
    for (row, row_keys) in (0..).zip(rows) {
        let all_units: u32 = row_keys.iter().map(|&(_, units)| units).sum();
        let across = |units: u32| area.x + area.width * units / all_units;
        let mut used = 0;
        for (key, units) in row_keys {
            let x = across(used);
            let y = down(row);
            used += units;
            keys.push((key, Rect::new(x, y, across(used) - x, down(row + 1) - y)));
        }
    }
    keys
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_printable_ascii_character_has_a_key() {
        let all =
            [Page::Latin, Page::Symbols].map(|page| rows(page, &LetterKeys::default())).concat();
        for wanted in ' '..='~' {
            let types_it = |&(key, _): &(Key, u32)| matches!(key, Key::Character(plain, shifted) if wanted == plain || wanted == shifted);
            assert!(all.iter().flatten().any(types_it), "{wanted}");
        }
    }
}
