//! Terminology's escapes, apart from inline pictures.

use rushlight_term::{Decoration, Event, Transfer, Translucency};

use crate::rig::{Rig, after};

fn events(commands: &[&str]) -> Vec<Event> {
    let rig =
        after(&commands.iter().flat_map(|command| ["\x1b}", command, "\0"]).collect::<String>());
    assert_eq!(rig.screen(), "");
    rig.events
}

#[test]
fn popups_and_backgrounds_carry_their_source_unchanged() {
    assert_eq!(
        events(&["pn/a b\x07.png", "pqhttp://x/é", "pn", "bt", "bp/c", "zz", "p", ""]),
        [
            Decoration::Popup { source: "/a b\x07.png".into(), queue: false },
            Decoration::Popup { source: "http://x/é".into(), queue: true },
            Decoration::Background { source: "".into(), keep: false },
            Decoration::Background { source: "/c".into(), keep: true },
        ]
        .map(Event::Decorate)
    );
    assert_eq!(events(&[&format!("pn{}", "x".repeat(9000))]), []);
    assert_eq!(after("\x1b}pn/a\x1b\\").events, [], "only NUL ends a command");
}

#[test]
fn translucency_is_a_switch_or_a_percentage() {
    for (command, value, keep) in [
        ("atON", Translucency::On, false),
        ("apyes", Translucency::On, true),
        ("at50%", Translucency::Opacity(50), false),
        ("at0", Translucency::Opacity(0), false),
        ("at100", Translucency::Off, false),
        ("at99999999999", Translucency::Off, false),
        ("atoff", Translucency::Off, false),
    ] {
        assert_eq!(events(&[command]), [Event::Decorate(Decoration::Translucency { value, keep })]);
    }
}

#[test]
fn blocks_of_a_transfer_are_checked_and_decoded() {
    let full = format!("fd{} {}", 37268 * 2 * 0x4f, "OO".repeat(37268));
    assert_eq!(
        events(&["fr../a", "fs3", "fd441 DHFIOO", &full, "fx"]),
        [
            Transfer::Offer("../a".into()),
            Transfer::Size(3),
            Transfer::Data(vec![0x48, 0x69, 0xff]),
            Transfer::Data(vec![0xff; 37268]),
            Transfer::End
        ]
        .map(Event::Transfer)
    );
    for command in ["fd440 DHFIOO", "fd68 D", "fd194 aa", "fdDH", "fs-1"] {
        assert_eq!(events(&[command]), [Event::Transfer(Transfer::Corrupt)], "{command}");
    }
}

#[test]
fn a_setting_turns_detection_and_every_command_off() {
    let output = "\x1b[=c\x1b}qs\0\x1b}pn/a\0\x1b}fra\0";
    assert_eq!(after("").ask(output), "\x1bP!|7E7E5459\x1b\\");
    let mut rig = Rig::new(80, 24, &["terminal.terminology_escapes=false"]);
    assert_eq!(rig.ask(output), "\x1bP!|00000000\x1b\\");
    assert_eq!((rig.screen(), rig.events), (String::new(), Vec::new()));
}
