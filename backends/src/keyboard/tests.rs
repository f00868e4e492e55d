use std::io::Write;
use std::time::Duration;

use super::*;
use crate::{Error, KeyboardOptions, Keysym};

const KEY_1: u32 = 2;
const KEY_0: u32 = 11;
const KEY_E: u32 = 18;
const KEY_Y: u32 = 21;
const KEY_O: u32 = 24;
const KEY_LEFT_BRACE: u32 = 26;
const KEY_ENTER: u32 = 28;
const KEY_CTRL: u32 = 29;
const KEY_APOSTROPHE: u32 = 40;
const KEY_SHIFT: u32 = 42;
const KEY_X: u32 = 45;
const KEY_C: u32 = 46;
const KEY_ALT: u32 = 56;
const KEY_CAPS_LOCK: u32 = 58;
const KEY_F2: u32 = 60;
const KEY_RIGHT_ALT: u32 = 100;
const KEY_MENU: u32 = 127;

const DELAY: Duration = Duration::from_millis(400);
const INTERVAL: Duration = Duration::from_millis(40);

fn open(layout: &str) -> Result<Keyboard, Error> {
    Keyboard::from_names(&KeyboardOptions {
        model: "pc105".into(),
        layout: layout.into(),
        variant: String::new(),
        options: "compose:menu".into(),
        repeat_delay_ms: 400,
        repeat_rate: 25,
        ..KeyboardOptions::default()
    })
}

/// Presses the keys in order, releases them, and returns the last press.
fn chord(keyboard: &mut Keyboard, codes: &[u32]) -> Option<KeyEvent> {
    let mut last = None;
    for &code in codes {
        last = keyboard.key(code, true, Instant::now());
    }
    for &code in codes.iter().rev() {
        keyboard.key(code, false, Instant::now());
    }
    last
}

fn typed(keyboard: &mut Keyboard, chords: &[&[u32]]) -> String {
    chords.iter().filter_map(|codes| chord(keyboard, codes)).map(|key| key.text).collect()
}

#[test]
fn bad_names_are_named_in_the_error() {
    let message = |layout| open(layout).err().unwrap().to_string();
    assert!(message("klingon").contains("layout \"klingon\""));
    assert!(message("u\0s").contains("NUL"));
}

#[test]
fn a_shifted_shortcut_has_every_field() {
    let expected = KeyEvent {
        state: KeyState::Pressed,
        code: KEY_1,
        keysym: Keysym::exclam,
        unshifted: Keysym::_1,
        base_layout: Some('1'),
        text: "!".into(),
        modifiers: Modifiers::CTRL | Modifiers::SHIFT,
        consumed: Modifiers::SHIFT,
    };
    assert_eq!(chord(&mut open("us").unwrap(), &[KEY_CTRL, KEY_SHIFT, KEY_1]), Some(expected));
}

#[test]
fn function_keys_have_no_text_and_consume_only_what_changes_them() {
    let mut keyboard = open("us").unwrap();
    assert_eq!(typed(&mut keyboard, &[&[KEY_ENTER], &[KEY_F2]]), "");
    assert_eq!(chord(&mut keyboard, &[KEY_CTRL, KEY_F2]).unwrap().consumed, Modifiers::empty());
    let switch = chord(&mut keyboard, &[KEY_CTRL, KEY_ALT, KEY_F2]).unwrap();
    assert_eq!(switch.keysym, Keysym::XF86_Switch_VT_2);
}

#[test]
fn a_cyrillic_key_knows_its_us_letter() {
    let key = chord(&mut open("ru").unwrap(), &[KEY_CTRL, KEY_C]).unwrap();
    assert_eq!((key.text.as_str(), key.base_layout), ("с", Some('c')));
}

#[test]
fn dead_keys_and_altgr() {
    let mut keyboard = open("fr").unwrap();
    assert_eq!(keyboard.key(KEY_LEFT_BRACE, true, Instant::now()), None);
    assert_eq!(keyboard.key(KEY_LEFT_BRACE, false, Instant::now()), None);
    let key = chord(&mut keyboard, &[KEY_O]).unwrap();
    assert_eq!((key.keysym, key.text.as_str()), (Keysym::ocircumflex, "ô"));
    assert_eq!(typed(&mut keyboard, &[&[KEY_LEFT_BRACE], &[KEY_SHIFT, KEY_O], &[KEY_O]]), "Ôo");
    let key = chord(&mut keyboard, &[KEY_RIGHT_ALT, KEY_0]).unwrap();
    assert_eq!((key.text.as_str(), key.modifiers), ("@", Modifiers::empty()));
}

#[test]
fn the_compose_key_starts_a_sequence() {
    assert_eq!(typed(&mut open("us").unwrap(), &[&[KEY_MENU], &[KEY_APOSTROPHE], &[KEY_E]]), "é");
}

#[test]
fn a_shortcut_breaks_off_a_sequence_and_is_reported() {
    let chords: [&[u32]; 3] = [&[KEY_LEFT_BRACE], &[KEY_CTRL, KEY_C], &[KEY_O]];
    assert_eq!(typed(&mut open("fr").unwrap(), &chords), "co");
}

#[test]
fn the_last_key_repeats_on_when_an_earlier_one_is_released() {
    let (mut keyboard, start) = (open("us").unwrap(), Instant::now());
    keyboard.key(KEY_X, true, start);
    keyboard.key(KEY_Y, true, start);
    keyboard.key(KEY_X, false, start);
    assert_eq!(keyboard.repeat(start + DELAY / 2), None);
    let key = keyboard.repeat(start + DELAY).unwrap();
    assert_eq!((key.state, key.text.as_str()), (KeyState::Repeated, "y"));
    keyboard.key(KEY_SHIFT, true, start + DELAY);
    assert_eq!(keyboard.repeat(start + DELAY + INTERVAL).unwrap().text, "Y");
    keyboard.key(KEY_Y, false, start);
    assert_eq!(keyboard.repeat_deadline(), None);
}

#[test]
fn a_stall_causes_no_burst_of_repeats() {
    let (mut keyboard, start) = (open("us").unwrap(), Instant::now());
    keyboard.key(KEY_X, true, start);
    let late = start + 10 * DELAY;
    assert!(keyboard.repeat(late).is_some());
    assert_eq!(keyboard.repeat_deadline(), Some(late + INTERVAL));
}

#[test]
fn a_rate_of_zero_means_no_repeat() {
    let mut keyboard = open("us").unwrap();
    keyboard.key(KEY_X, true, Instant::now());
    keyboard.set_repeat(0, 400);
    assert_eq!(keyboard.repeat_deadline(), None);
    keyboard.key(KEY_Y, true, Instant::now());
    assert_eq!(keyboard.repeat_deadline(), None);
}

#[test]
fn losing_focus_releases_everything_but_the_locks() {
    let mut keyboard = open("us").unwrap();
    chord(&mut keyboard, &[KEY_CAPS_LOCK]);
    keyboard.key(KEY_CTRL, true, Instant::now());
    keyboard.key(KEY_X, true, Instant::now());
    keyboard.release_all();
    assert_eq!(keyboard.repeat_deadline(), None);
    assert_eq!(keyboard.modifiers(), Modifiers::CAPS_LOCK);
    assert!(keyboard.leds().caps_lock);
    assert_eq!(keyboard.key(KEY_X, false, Instant::now()), None);
    assert_eq!(typed(&mut keyboard, &[&[KEY_X], &[KEY_CAPS_LOCK], &[KEY_X]]), "Xx");
}

fn from_text(text: &str, size: usize) -> Result<Keyboard, Error> {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    Keyboard::from_fd(file.into(), size as u32)
}

#[test]
fn a_compositor_supplies_the_keymap_and_the_modifiers() {
    let keymap = open("us,ru").unwrap().state.get_keymap();
    let text = keymap.get_as_string(xkb::KEYMAP_FORMAT_TEXT_V1) + "\0";
    let mut keyboard = from_text(&text, text.len()).unwrap();
    assert_eq!(typed(&mut keyboard, &[&[KEY_SHIFT, KEY_X]]), "x");
    keyboard.set_modifiers(1, 0, 0, 1);
    assert_eq!(typed(&mut keyboard, &[&[KEY_X]]), "Ч");
}

#[test]
fn a_compositor_can_repeat_only_a_held_key() {
    let mut keyboard = open("us").unwrap();
    assert_eq!(keyboard.repeated_by_compositor(KEY_X), None);
    keyboard.key(KEY_X, true, Instant::now());
    assert_eq!(keyboard.repeated_by_compositor(KEY_X).unwrap().state, KeyState::Repeated);
}

#[test]
fn a_key_is_released_under_the_next_keymap() {
    let mut old = open("us").unwrap();
    old.key(KEY_X, true, Instant::now());
    let mut new = open("de").unwrap().in_place_of(Some(old));
    assert_eq!(new.key(KEY_X, false, Instant::now()).unwrap().state, KeyState::Released);
}

#[test]
fn a_broken_keymap_is_an_error() {
    for size in [8, 4096, usize::MAX] {
        let message = from_text("nonsense", size).err().unwrap().to_string();
        assert!(message.starts_with("cannot use the compositor's keymap: "), "{message}");
    }
}

#[test]
fn a_keymap_past_its_limit_is_not_read() {
    let keymap = open("us").unwrap().state.get_keymap();
    let text = keymap.get_as_string(xkb::KEYMAP_FORMAT_TEXT_V1) + &"\0".repeat(16 << 20);
    assert_eq!(
        [16 << 20, (16 << 20) + 1].map(|size| from_text(&text, size).is_ok()),
        [true, false]
    );
}

#[test]
fn a_press_past_the_held_keys_is_ignored() {
    let (mut keyboard, now) = (open("us").unwrap(), Instant::now());
    (1..MAX_HELD_KEYS as u32).for_each(|code| _ = keyboard.key(1000 + code, true, now));
    assert_eq!([KEY_X, KEY_C].map(|code| keyboard.key(code, true, now).is_some()), [true, false]);
}

#[test]
fn the_rate_of_repeat_is_clamped() {
    for rate in [1000, 1001] {
        let (mut keyboard, now) = (open("us").unwrap(), Instant::now());
        keyboard.set_repeat(rate, 0);
        keyboard.key(KEY_X, true, now);
        keyboard.repeat(now).unwrap();
        assert_eq!(keyboard.repeat_deadline(), Some(now + Duration::from_millis(1)));
    }
}

#[test]
fn a_key_on_the_third_level_is_its_own_character() {
    const KEY_9: u32 = 10;
    let key = chord(&mut open("de").unwrap(), &[KEY_CTRL, KEY_RIGHT_ALT, KEY_9]).unwrap();
    assert_eq!((key.unshifted, key.modifiers), (Keysym::bracketright, Modifiers::CTRL));
}
