//! Programs that do not speak UTF-8, and what a copy makes of tabs.

use rushlight_backends::{Event, Selection};
use rushlight_config::Action;

use crate::harness::{DESKTOP, Window};

const SAMPLES: [(&str, &[u8], &str); 6] = [
    ("latin1", b"caf\xe9", "café"),
    ("CP437", b"\xc9\xcd\xbb\xb0", "╔═╗░"),
    ("GBK", b"\xc4\xe3\xba\xc3", "你好"),
    ("eucJP", b"\xc6\xfc\xcb\xdc", "日本"),
    ("EUC-KR", b"\xc7\xd1\xb1\xdb", "한글"),
    // The second byte of the first character is a backslash.
    ("Shift_JIS", b"\x95\x5c\x8e\xa6", "表示"),
];

fn speaking(encoding: &str) -> Window {
    Window::with(&[&format!("terminal.encoding={encoding}")], DESKTOP)
}

fn screen_after(window: &mut Window, output: &[u8]) -> String {
    for byte in output {
        assert_eq!(window.ui.feed(window.id(0), &[*byte]), 1);
    }
    window.terminal().screen_text().trim_end().into()
}

#[test]
fn output_is_decoded_however_it_is_cut() {
    for (encoding, bytes, text) in SAMPLES {
        assert_eq!(screen_after(&mut speaking(encoding), bytes), text);
    }
}

#[test]
fn what_is_typed_is_encoded() {
    for (encoding, bytes, text) in SAMPLES {
        let mut window = speaking(encoding);
        window.type_text(text);
        assert_eq!(window.program(0).input, bytes, "{encoding}");
    }
}

#[test]
fn what_is_typed_before_the_program_has_started_is_encoded_only_once() {
    for (encoding, bytes, text) in SAMPLES {
        let mut window = speaking(encoding);
        window.ui.perform(&Action::NewTab);
        window.event(Event::Commit(text.into()));
        assert_eq!(window.program(1).input, bytes, "{encoding}");
    }
}

#[test]
fn a_symbol_of_two_bytes_takes_two_cells() {
    for (encoding, bytes, cells) in [
        ("GBK", &b"\xa1\xf5\xa1\xb0\xa9\xa4"[..], 6),
        ("Shift_JIS", b"\x81\xa0\xb1", 3),
        ("latin1", b"\xb0", 1),
    ] {
        let mut window = speaking(encoding);
        screen_after(&mut window, bytes);
        assert_eq!(window.terminal().cursor().column, cells, "{encoding}");
    }
}

#[test]
fn an_escape_after_half_a_character_still_counts() {
    assert_eq!(screen_after(&mut speaking("GBK"), b"\xc4\x1b[4Gx"), "\u{fffd}  x");
}

#[test]
fn a_paste_that_the_encoding_cannot_hold_is_refused_whole() {
    let mut window = speaking("Shift_JIS");
    window.selections[0] = "rm a¥ b".into();
    window.keys("Ctrl+Shift+V");
    assert!(window.input(0).is_empty() && window.shows("Shift_JIS has no “¥”"));
}

#[test]
fn the_action_changes_one_pane() {
    let mut window = Window::new();
    window.act("split-right");
    window.act("encoding:latin1");
    window.act("group-visible");
    window.type_text("é");
    assert_eq!([0, 1].map(|pane| window.program(pane).input.len()), [2, 1]);
}

fn copy_of(output: &str) -> String {
    let mut window = Window::new();
    window.print(0, output);
    window.act("select-all");
    window.selection(Selection::Primary).into()
}

#[test]
fn a_copy_has_the_tabs_that_were_printed() {
    let table = "a\tb\n\tcc -o x\n1234567\t\t漢\tz\n".repeat(20);
    assert_eq!(copy_of(&table.replace('\n', "\r\n")).trim_end(), table.trim_end());
}

#[test]
fn a_tab_that_was_written_over_is_copied_as_it_looks() {
    assert_eq!(copy_of("a\tb\x1b[4Gx"), "a  x    b");
}

#[test]
fn a_tab_over_text_leaves_it() {
    assert_eq!(copy_of("abcdefghij\r\tx"), "abcdefghxj");
}
