//! What programs receive for keys.

use rushlight_backends::{Event, KeyEvent, KeyState, Keysym, Modifiers};

use crate::harness::{Window, key_event};

/// Each case is a chord, and what its press and release send after `setup`.
#[track_caller]
fn assert_sent(setup: &str, cases: &[(&str, &str)]) {
    let mut window = Window::new();
    window.print(0, setup);
    for (chord, expected) in cases {
        window.keys(chord);
        assert_eq!(window.input(0), *expected, "{chord} after {setup:?}");
    }
}

fn sent(setup: &str, key: KeyEvent) -> String {
    let mut window = Window::new();
    window.print(0, setup);
    window.tap(key);
    window.input(0)
}

/// The key that is C on a US keyboard, under a Russian layout.
fn cyrillic_es(chord: &str) -> KeyEvent {
    KeyEvent {
        keysym: Keysym::Cyrillic_es,
        unshifted: Keysym::Cyrillic_es,
        text: "с".into(),
        ..key_event(chord)
    }
}

#[test]
fn xterm_keys() {
    assert_sent(
        "",
        &[
            ("a", "a"),
            ("shift+a", "A"),
            ("ctrl+a", "\x01"),
            ("alt+a", "\x1ba"),
            ("ctrl+alt+a", "\x1b\x01"),
            ("ctrl+space", "\0"),
            ("ctrl+[", "\x1b"),
            ("ctrl+/", "\x1f"),
            ("ctrl+3", "\x1b"),
            ("ctrl+shift+-", "\x1f"),
            ("enter", "\r"),
            ("tab", "\t"),
            ("shift+tab", "\x1b[Z"),
            ("escape", "\x1b"),
            ("backspace", "\x7f"),
            ("ctrl+backspace", "\x08"),
            ("alt+backspace", "\x1b\x7f"),
            ("up", "\x1b[A"),
            ("ctrl+right", "\x1b[1;5C"),
            ("home", "\x1b[H"),
            ("end", "\x1b[F"),
            ("delete", "\x1b[3~"),
            ("pageup", "\x1b[5~"),
            ("alt+delete", "\x1b[3;3~"),
            ("f1", "\x1bOP"),
            ("shift+f3", "\x1b[1;2R"),
            ("f5", "\x1b[15~"),
            ("f12", "\x1b[24~"),
            ("kp_enter", "\r"),
            ("kp_plus", "+"),
        ],
    );
    assert_eq!(sent("", cyrillic_es("ctrl+c")), "\x03");
}

#[test]
fn modes_change_what_keys_send() {
    assert_sent(
        "\x1b[?1h\x1b=",
        &[
            ("up", "\x1bOA"),
            ("ctrl+up", "\x1b[1;5A"),
            ("kp_enter", "\x1bOM"),
            ("kp_plus", "\x1bOk"),
        ],
    );
    assert_sent(
        "\x1b[?67h\x1b[20h\x1b[?1036l",
        &[("backspace", "\x08"), ("enter", "\r\n"), ("alt+a", "a")],
    );
    assert_sent("\x1b[?2l", &[("up", "\x1bA"), ("f1", "\x1bP")]);
    let with_num_lock = KeyEvent { modifiers: Modifiers::NUM_LOCK, ..key_event("kp_plus") };
    assert_eq!(sent("\x1b=", with_num_lock), "+");
}

#[test]
fn modify_other_keys() {
    assert_sent(
        "\x1b[>4;1m",
        &[
            ("ctrl+a", "\x01"),
            ("ctrl+;", "\x1b[27;5;59~"),
            ("ctrl+enter", "\x1b[27;5;13~"),
            ("alt+a", "\x1ba"),
        ],
    );
    assert_sent(
        "\x1b[>4;2m",
        &[
            ("a", "a"),
            ("shift+a", "A"),
            ("ctrl+a", "\x1b[27;5;97~"),
            ("ctrl+shift+i", "\x1b[27;6;73~"),
            ("alt+a", "\x1b[27;3;97~"),
            ("shift+enter", "\x1b[27;2;13~"),
            ("shift+tab", "\x1b[Z"),
            ("up", "\x1b[A"),
        ],
    );
    assert_sent("\x1b[>4;2m\x1b[>4m", &[("ctrl+a", "\x01")]);
}

#[test]
fn kitty_disambiguates() {
    assert_sent(
        "\x1b[?1h\x1b[>1u",
        &[
            ("a", "a"),
            ("shift+a", "A"),
            ("escape", "\x1b[27u"),
            ("ctrl+a", "\x1b[97;5u"),
            ("alt+shift+1", "\x1b[49;4u"),
            ("enter", "\r"),
            ("tab", "\t"),
            ("backspace", "\x7f"),
            ("shift+enter", "\x1b[13;2u"),
            ("shift+tab", "\x1b[9;2u"),
            ("up", "\x1b[A"),
            ("f1", "\x1b[P"),
            ("f3", "\x1b[13~"),
            ("f13", "\x1b[57376u"),
            ("kp_enter", "\x1b[57414u"),
            ("ctrl+delete", "\x1b[3;5~"),
        ],
    );
}

#[test]
fn kitty_event_types() {
    assert_sent(
        "\x1b[>3u",
        &[
            ("a", "a\x1b[97;1:3u"),
            ("enter", "\r"),
            ("up", "\x1b[A\x1b[1;1:3A"),
            ("ctrl+a", "\x1b[97;5u\x1b[97;5:3u"),
        ],
    );
    let repeat = KeyEvent { state: KeyState::Repeated, ..key_event("up") };
    let mut window = Window::new();
    window.print(0, "\x1b[>3u");
    window.event(Event::Key(key_event("up")));
    window.tap(repeat);
    assert_eq!(window.input(0), "\x1b[A\x1b[1;1:2A\x1b[1;1:3A");
}

#[test]
fn kitty_alternates_all_keys_and_text() {
    assert_sent("\x1b[>5u", &[("ctrl+shift+a", "\x1b[97:65;6u"), ("ctrl+a", "\x1b[97;5u")]);
    assert_eq!(sent("\x1b[>5u", cyrillic_es("ctrl+c")), "\x1b[1089::99;5u");
    assert_sent("\x1b[>8u", &[("a", "\x1b[97u"), ("enter", "\x1b[13u"), ("shift+a", "\x1b[97;2u")]);
    assert_sent(
        "\x1b[>24u",
        &[("a", "\x1b[97;;97u"), ("shift+a", "\x1b[97;2;65u"), ("ctrl+a", "\x1b[97;5u")],
    );
    let shift = KeyEvent { keysym: Keysym::Shift_L, unshifted: Keysym::Shift_L, ..key_event("f1") };
    assert_eq!(
        [sent("\x1b[>3u", shift.clone()), sent("\x1b[>10u", shift)],
        ["", "\x1b[57441;2u\x1b[57441;1:3u"]
    );
}

#[test]
fn a_composed_character_arrives_under_every_protocol() {
    let composed = || KeyEvent { keysym: Keysym::ocircumflex, text: "ô".into(), ..key_event("o") };
    for (setup, expected) in
        [("", "ô"), ("\x1b[>1u", "ô"), ("\x1b[>4;2m", "ô"), ("\x1b[>24u", "\x1b[111;;244u")]
    {
        assert_eq!(sent(setup, composed()), expected);
    }
}

#[test]
fn a_bound_key_sends_neither_press_nor_release() {
    assert_sent("\x1b[>11u", &[("shift+pageup", ""), ("ctrl+shift+c", "")]);
    assert_eq!(sent("", cyrillic_es("ctrl+shift+c")), "");
}

#[test]
fn a_key_whose_action_has_nothing_to_act_on_goes_to_the_program() {
    assert_sent(
        "",
        &[
            ("alt+left", "\x1b[1;3D"),
            ("ctrl+3", "\x1b"),
            ("ctrl+1", "1"),
            ("shift+right", "\x1b[1;2C"),
            ("alt+w", "\x1bw"),
            ("alt+g", "\x1bg"),
            ("shift+up", ""),
        ],
    );
    assert_sent("\x1b[?1049h", &[("shift+up", "\x1b[1;2A"), ("shift+pageup", "\x1b[5;2~")]);
}

#[test]
fn keys_can_be_rebound_and_unbound() {
    let mut window = Window::with(
        &["keys.f2=send:hello", "keys.shift+up=none", "keys.ctrl+plus=send:+"],
        crate::harness::DESKTOP,
    );
    window.keys("f2 shift+up ctrl+shift+=");
    assert_eq!(window.input(0), "hello\x1b[1;2A+");
}

#[test]
fn an_input_method_cannot_type_controls() {
    let mut window = Window::new();
    window.event(Event::Commit("日\x1b\r本".into()));
    assert_eq!(window.input(0), "日本");
}
