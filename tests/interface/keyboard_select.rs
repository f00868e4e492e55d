//! Selecting with the keyboard.

use std::time::Duration;

use rushlight_backends::Selection;

use crate::harness::Window;

fn copied(output: &str, keys: &str) -> String {
    let mut window = Window::new();
    window.print(0, output);
    window.keys(&format!("Ctrl+Shift+Space {keys}"));
    assert_eq!((window.labels(), window.input(0)), (vec![], String::new()), "{keys}");
    assert_eq!(window.selection(Selection::Primary), window.selection(Selection::Clipboard));
    window.selection(Selection::Clipboard).to_owned()
}

#[test]
fn each_motion_and_kind_of_selection() {
    let output = "one two(three)\r\n  漢字 five\r\nsix seven";
    for (keys, text) in [
        ("g v e y", "one"),
        ("g w Space e Enter", "two"),
        ("g w w w v e y", "three"),
        ("b v Shift+4 y", "seven"),
        ("0 Ctrl+Left v End y", "five"),
        ("k Shift+6 v l y", "漢字"),
        ("k Home l l l l h v y", "字"),
        ("g Shift+Right Shift+Right y", "one"),
        ("g w v e o b y", "one two"),
        ("Up Shift+V Up y", "one two(three)\n  漢字 five"),
        ("g Right Ctrl+V j j Left y", "on\n\nsi"),
        ("g w v Shift+G y", "two(three)\n  漢字 five\nsix seven"),
        ("k y", "  漢字 five"),
        ("v b Escape Escape", ""),
        ("x q", ""),
    ] {
        assert_eq!(copied(output, keys), text, "{keys}");
    }
}

#[test]
fn words_and_lines_go_on_across_wrapped_rows() {
    let word = "x".repeat(100);
    assert_eq!(copied(&format!("a {word} b"), "g w v e y"), word);
    assert_eq!(copied(&format!("a {word} b"), "Shift+V y"), format!("a {word} b"));
}

#[test]
fn the_view_follows_the_caret() {
    let mut window = Window::new();
    window.print(0, &(0..100).map(|line| format!("{line}\r\n")).collect::<String>());
    window.keys("Ctrl+Shift+Space PageUp PageUp Ctrl+U");
    assert!(window.shows("v select"));
    assert_eq!(window.terminal().view().start, 42);
    window.keys("y");
    assert_eq!(window.selection(Selection::Clipboard), "42");
}

#[test]
fn a_searchs_match_is_taken_over_and_kept_through_reflow() {
    let mut window = Window::new();
    window.print(0, &format!("{} needle and thread", "-".repeat(100)));
    window.ui.perform(&rushlight_config::Action::Find("needle".into()));
    window.keys("Escape Ctrl+Shift+Space e");
    window.resize(320, 240, 1.0);
    window.wait(Duration::ZERO);
    window.keys("e y");
    assert_eq!(window.selection(Selection::Clipboard), "needle and thread");
}
