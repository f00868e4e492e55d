//! The keys of the on-screen keyboard, and their places.

use rushlight_backends::{Keysym, Modifiers, Rect};

pub const ROWS: u32 = 5;
/// A letter is two of these wide.
const UNITS_IN_A_ROW: u32 = 20;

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

fn rows(symbols: bool) -> [Vec<(Key, u32)>; ROWS as usize] {
    use Key::{Character, Modifier, Named};
    let [top, middle, bottom] = if symbols { SYMBOLS } else { LETTERS }.map(|[plain, shifted]| {
        let pairs = plain.chars().zip(shifted.chars());
        pairs.map(|(plain, shifted)| (Character(plain, shifted), 2)).collect::<Vec<_>>()
    });
    let shift = Modifier("⇧", Modifiers::SHIFT);
    let backspace = Named("⌫", Keysym::BackSpace);
    [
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
pub fn keys(area: Rect, symbols: bool) -> Vec<(Key, Rect)> {
    let across = |units: u32| area.x + area.width * units / UNITS_IN_A_ROW;
    let down = |row: u32| area.y + area.height * row / ROWS;
    let mut keys = Vec::new();
    for (row, row_keys) in (0..).zip(rows(symbols)) {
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
    fn every_row_is_full_and_every_printable_ascii_character_has_a_key() {
        let all = [rows(false), rows(true)].concat();
        for row in &all {
            assert_eq!(row.iter().map(|&(_, units)| units).sum::<u32>(), UNITS_IN_A_ROW);
        }
        for wanted in ' '..='~' {
            let types_it = |&(key, _): &(Key, u32)| matches!(key, Key::Character(plain, shifted) if wanted == plain || wanted == shifted);
            assert!(all.iter().flatten().any(types_it), "{wanted}");
        }
    }
}
