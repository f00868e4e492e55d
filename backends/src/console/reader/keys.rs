//! Keys from what the kernel's console sends for them.

use std::time::{Duration, Instant};

use crate::{Event, KeyEvent, KeyState, Keysym, Modifiers};

/// The kernel has sent its own form of a chord within this time, or sends none.
const ECHO_TIME: Duration = Duration::from_millis(500);

/// What follows `ESC [`.
const SEQUENCES: [(&str, Keysym); 24] = [
    ("A", Keysym::Up),
    ("B", Keysym::Down),
    ("C", Keysym::Right),
    ("D", Keysym::Left),
    ("G", Keysym::KP_Begin),
    ("Z", Keysym::ISO_Left_Tab),
    ("1~", Keysym::Home),
    ("2~", Keysym::Insert),
    ("3~", Keysym::Delete),
    ("4~", Keysym::End),
    ("5~", Keysym::Page_Up),
    ("6~", Keysym::Page_Down),
    ("[A", Keysym::F1),
    ("[B", Keysym::F2),
    ("[C", Keysym::F3),
    ("[D", Keysym::F4),
    ("[E", Keysym::F5),
    ("17~", Keysym::F6),
    ("18~", Keysym::F7),
    ("19~", Keysym::F8),
    ("20~", Keysym::F9),
    ("21~", Keysym::F10),
    ("23~", Keysym::F11),
    ("24~", Keysym::F12),
];

/// The console cannot send chords such as Ctrl+Shift+T, so those still come from the devices. What it
/// sends in their place is dropped.
#[derive(Default)]
pub(super) struct KeyMerger {
    /// The console's form of each such chord that it has yet to send, and until when it may.
    expected: Vec<(Keysym, Instant)>,
    held: Option<Keysym>,
}

impl KeyMerger {
    pub(super) fn merge(&mut self, typed: &[u8], events: &mut Vec<Event>, now: Instant) {
        self.expected.retain(|&(_, until)| now < until);
        let mut chords = Vec::new();
        for event in events.extract_if(.., |event| matches!(event, Event::Key(_))) {
            let Event::Key(key) = event else { continue };
            if key.state == KeyState::Released {
                self.held.take_if(|held| *held == plain_form(&key));
            } else if key.state == KeyState::Pressed && is_chord(&key) {
                self.expected.push((plain_form(&key), now + ECHO_TIME));
                self.held = Some(plain_form(&key));
                chords.push(key);
            }
        }
        let mut keys = decode(&String::from_utf8_lossy(typed));
        keys.retain(|key| {
            match self
                .expected
                .iter()
                .position(|&(it, _)| it == key.unshifted && may_stand_for_chord(key))
            {
                Some(place) => {
                    self.expected.remove(place);
                    false
                }
                None => self.held != Some(key.unshifted),
            }
        });
        for key in keys.into_iter().chain(chords) {
            events.push(Event::Key(key.clone()));
            events.push(Event::Key(KeyEvent { state: KeyState::Released, ..key }));
        }
    }
}

fn is_chord(key: &KeyEvent) -> bool {
    let moves = (Keysym::Home..=Keysym::End).contains(&key.unshifted);
    let held = key.modifiers & (Modifiers::CTRL | Modifiers::SHIFT);
    let is_ours_with_ctrl = matches!(key.unshifted.key_char(), Some('0'..='9' | '\t' | '=' | '-'));
    !key.keysym.is_modifier_key()
        && (held == Modifiers::CTRL | Modifiers::SHIFT
            || (moves && !held.is_empty())
            || (held == Modifiers::CTRL && is_ours_with_ctrl)
            || key.modifiers.contains(Modifiers::SUPER))
}

/// A plain letter is never what the console sends for a chord, though a blank is for Super+Space.
fn may_stand_for_chord(key: &KeyEvent) -> bool {
    !key.modifiers.is_empty() || !key.text.starts_with(char::is_alphanumeric)
}

/// The key that the console takes a chord for.
fn plain_form(key: &KeyEvent) -> Keysym {
    match key.unshifted {
        Keysym::m => Keysym::Return,
        Keysym::i => Keysym::Tab,
        Keysym::_2 => Keysym::space,
        Keysym::_3 | Keysym::bracketleft => Keysym::Escape,
        Keysym::_4 => Keysym::backslash,
        Keysym::_5 => Keysym::bracketright,
        Keysym::_6 => Keysym::asciicircum,
        Keysym::_7 | Keysym::minus => Keysym::underscore,
        Keysym::_8 => Keysym::BackSpace,
        other => other,
    }
}

fn decode(mut text: &str) -> Vec<KeyEvent> {
    let mut keys = Vec::new();
    while let Some(first) = text.chars().next() {
        let sequence = text.strip_prefix("\x1b[").and_then(|rest| {
            SEQUENCES.iter().find_map(|&(tail, keysym)| Some((keysym, rest.strip_prefix(tail)?)))
        });
        if let Some((keysym, rest)) = sequence {
            let shift =
                if keysym == Keysym::ISO_Left_Tab { Modifiers::SHIFT } else { Modifiers::empty() };
            keys.push(KeyEvent::typing(keysym, shift));
            text = rest;
            continue;
        }
        text = &text[first.len_utf8()..];
        match text.chars().next().filter(|&next| first == '\x1b' && next != '\x1b') {
            Some(next) => {
                keys.push(key_of(next, Modifiers::ALT));
                text = &text[next.len_utf8()..];
            }
            None => keys.push(key_of(first, Modifiers::empty())),
        }
    }
    keys
}

fn key_of(character: char, modifiers: Modifiers) -> KeyEvent {
    let (keysym, ctrl) = match character {
        '\r' => (Keysym::Return, false),
        '\t' => (Keysym::Tab, false),
        '\x1b' => (Keysym::Escape, false),
        '\x7f' => (Keysym::BackSpace, false),
        '\0' => (Keysym::space, true),
        '\x01'..='\x1f' => {
            (Keysym::from_char(char::from(character as u8 | 0x40).to_ascii_lowercase()), true)
        }
        _ => (Keysym::from_char(character), false),
    };
    KeyEvent::typing(keysym, if ctrl { modifiers | Modifiers::CTRL } else { modifiers })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn merged(typed: &str, from_devices: &[(Keysym, Modifiers)]) -> Vec<(Keysym, Modifiers)> {
        let mut events = from_devices
            .iter()
            .map(|&(keysym, held)| Event::Key(KeyEvent::typing(keysym, held)))
            .collect();
        KeyMerger::default().merge(typed.as_bytes(), &mut events, Instant::now());
        let presses = events.into_iter().filter_map(|event| match event {
            Event::Key(key) if key.state == KeyState::Pressed => Some((key.keysym, key.modifiers)),
            _ => None,
        });
        presses.collect()
    }

    #[test]
    fn the_consoles_sequences_become_keys() {
        let none = Modifiers::empty();
        let expected = [
            (Keysym::eacute, none),
            (Keysym::F2, none),
            (Keysym::c, Modifiers::CTRL),
            (Keysym::x, Modifiers::ALT),
            (Keysym::Escape, none),
        ];
        assert_eq!(merged("é\x1b[[B\x03\x1bx\x1b", &[]), expected);
    }

    #[test]
    fn a_key_that_the_reader_has_taken_reaches_nothing() {
        assert_eq!(merged("", &[(Keysym::KP_Up, Modifiers::empty())]), []);
    }

    #[test]
    fn ctrl_and_a_digit_is_not_taken_for_a_signal() {
        let chord = (Keysym::_4, Modifiers::CTRL);
        assert_eq!(merged("\x1c", &[chord]), [chord]);
    }

    #[test]
    fn a_chord_comes_once_and_with_all_its_modifiers() {
        let chord = (Keysym::t, Modifiers::CTRL | Modifiers::SHIFT);
        assert_eq!(merged("\x14", &[chord]), [chord]);
    }
}
