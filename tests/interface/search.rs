//! Searching the history.

use std::time::Duration;

use proptest::prelude::*;
use rushlight::render::HighlightKind;
use rushlight::term::{Dimensions, Row, Terminal};
use rushlight_backends::{Button, Event, Selection};
use rushlight_config::Settings;

use crate::harness::{DESKTOP, Window};

fn searching(output: &str, text: &str) -> Window {
    let mut window = Window::new();
    window.print(0, output);
    window.keys("Ctrl+Shift+F");
    window.type_text(text);
    window
}

/// The line and text of the current match, once the search has ended.
fn current(window: &mut Window) -> Option<(u64, String)> {
    while window.shows("Searching") {
        window.wait(Duration::ZERO);
    }
    let found = window.terminal().selection()?;
    assert!(window.terminal().view().contains(&found.start.line));
    Some((found.start.line, window.terminal().text(found)))
}

fn line_after(window: &mut Window, keys: &str) -> u64 {
    window.keys(keys);
    current(window).unwrap().0
}

#[test]
fn matches_are_visited_in_order_and_round() {
    let filler = "hay\r\n".repeat(99);
    let mut window = searching(&format!("needle\r\n{filler}").repeat(3), "need");
    assert_eq!(current(&mut window), Some((200, "need".into())));
    assert_eq!(line_after(&mut window, "Enter"), 100);
    assert_eq!(line_after(&mut window, "l e"), 100);
    assert_eq!(line_after(&mut window, "Up"), 0);
    assert!(!window.shows("Wrapped"));
    assert_eq!(line_after(&mut window, "Ctrl+Shift+F"), 200);
    assert!(window.shows("Wrapped around"));
    assert_eq!(line_after(&mut window, "Shift+Enter"), 0);
    assert_eq!(line_after(&mut window, "Down"), 100);

    window.keys("Ctrl+Shift+C Escape");
    assert_eq!(window.selection(Selection::Clipboard), "needle");
    assert_eq!((window.labels(), window.input(0)), (vec![], String::new()));
    assert_eq!(window.ui.deadline(), None);
}

#[test]
fn an_only_match_is_found_again_either_way() {
    let mut window = searching("a\r\nneedle\r\nb", "needle");
    for key in ["Up", "Down"] {
        assert_eq!(line_after(&mut window, key), 1);
        assert!(window.shows("Wrapped around"));
    }
    window.type_text("s");
    assert_eq!(current(&mut window), None);
    assert!(window.shows("No match"));
}

#[test]
fn case_counts_only_with_a_capital() {
    let output = "Été 1\r\nété 2\r\nÉTÉ 3";
    assert_eq!(current(&mut searching(output, "été")), Some((2, "ÉTÉ".into())));
    assert_eq!(current(&mut searching(output, "Été")), Some((0, "Été".into())));
    let mut window = searching(output, r"^ét\S \d$");
    assert_eq!(current(&mut window), None);
    window.keys("Ctrl+R");
    assert_eq!(current(&mut window), Some((2, "ÉTÉ 3".into())));
}

#[test]
fn a_compiled_pattern_may_have_2_mib() {
    // The compiler counts 32 bytes for each letter.
    let is_refused = [65_000, 66_000].map(|letters| {
        let mut window = searching("a", &format!("X{{{letters}}}"));
        window.click(Button::Left, window.label(".*"));
        window.shows("too large")
    });
    assert_eq!(is_refused, [false, true]);
}

#[test]
fn a_bad_pattern_says_why() {
    for (pattern, cause) in [("(a", "unclosed group"), (r"\w{999}{999}", "too large")] {
        let mut window = searching("(a", pattern);
        window.click(Button::Left, window.label(".*"));
        assert!(window.shows(cause), "{:?}", window.labels());
        assert_eq!(current(&mut window), None);
    }
}

#[test]
fn empty_matches_do_not_count() {
    let mut window = searching("axxb\r\nab", "x*");
    window.keys("Ctrl+R");
    assert_eq!(current(&mut window), Some((0, "xx".into())));
}

#[test]
fn a_match_may_cross_any_row_of_an_endless_line() {
    for row in [1, 51, 52, 53, 104, 300] {
        let output = format!("{}ab漢e\u{301}{}", "-".repeat(80 * row - 3), "-".repeat(40_000));
        let mut window = searching(&output, "b漢e");
        assert_eq!(current(&mut window), Some((row as u64 - 1, "b漢e\u{301}".into())));
    }
    let mut window = searching(&format!("x{}", "-".repeat(40_000)), "^-");
    window.keys("Ctrl+R");
    assert_eq!(current(&mut window), None);
}

#[test]
fn all_matches_in_view_are_marked_and_the_current_one_differs() {
    let window = searching("ab ab\r\n-\r\nab", "ab");
    let scene = window.ui.scene();
    let kind_at = |line, column| -> Option<HighlightKind> {
        let mut marks = scene.panes[0].highlights.iter();
        Some(marks.rfind(|it| (it.range.start.line, it.range.start.column) == (line, column))?.kind)
    };
    assert!(kind_at(0, 0).is_some() && kind_at(2, 0).is_some());
    assert_eq!((kind_at(0, 3), kind_at(1, 0)), (kind_at(0, 0), None));
    assert_ne!(kind_at(0, 0), kind_at(2, 0));
}

#[test]
fn a_long_search_takes_input_and_output_between_its_slices() {
    let mut window = Window::with(&["history.lines=2000000"], DESKTOP);
    window.print(0, &format!("needle\r\n{}", "hay\r\n".repeat(1_000_000)));
    window.ui.perform(&rushlight_config::Action::Find("needles".into()));
    assert!(window.shows("Searching"));
    window.keys("Backspace");
    window.print(0, "more\r\n");
    assert_eq!(current(&mut window), Some((0, "needle".into())));

    window.event(Event::Commit("!".into()));
    window.print(0, "\x1b[3J");
    assert_eq!(current(&mut window), None);
}

#[test]
fn a_match_of_4096_cells_is_whole_wherever_it_starts_and_a_far_longer_one_is_cut() {
    for (start, length, is_whole) in [(0, 4096, true), (4159, 4096, true), (0, 13_000, false)] {
        let mut window =
            searching(&format!("{}a{}", "-".repeat(start), "x".repeat(length - 1)), "");
        window.keys("Ctrl+R");
        window.type_text("ax+");
        assert_eq!(current(&mut window).unwrap().1.len() == length, is_whole, "{start} {length}");
    }
}

#[test]
fn the_search_ends_with_its_pane() {
    let mut window = Window::new();
    window.keys("Ctrl+Shift+PageDown Ctrl+Shift+F");
    window.ui.program_ended(window.id(1), 0);
    window.wait(Duration::ZERO);
    window.type_text("ls");
    assert_eq!(window.input(0), "ls");
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_quick_text_of_a_row_is_that_of_its_cells(
        columns in 4..12_usize,
        pieces in prop::collection::vec(prop::sample::select(&[
            "a", "word ", "é", "漢", "e\u{301}", "👩\u{200d}🚀", "\t", "\r\n", "\x1b[2C", "\x1b[2D",
            "\x1b[41m", "\x1b[m", "\x1b[K", "\x1b[2X", "\x1b[P", "\x1b[@", "\x1b#6", "\x1b[A",
        ][..]), 0..200),
    ) {
        let settings = Settings::default();
        let size = Dimensions::of_grid(columns, 3);
        let mut terminal = Terminal::new(size, &settings.terminal_options(&settings.scheme().unwrap()));
        _ = terminal.feed(pieces.concat().as_bytes());
        for line in terminal.lines() {
            let (mut quick, mut slow, mut scratch) = (Vec::new(), String::new(), Row::default());
            terminal.push_row_text(line, &mut quick);
            let row = terminal.row(line, &mut scratch);
            (0..row.line_end()).for_each(|column| row.push_text(column, &mut slow));
            prop_assert_eq!(String::from_utf8(quick), Ok(slow));
        }
    }
}

#[test]
fn a_marking_can_be_finished_without_another_turn() {
    let mut window = Window::new();
    window.print(0, "a word");
    _ = window.ui.feed(window.id(0), b"\x1b]6;72;word\x07");
    window.ui.finish_work();
    assert_eq!(window.ui.scene().panes[0].highlights.len(), 1);
}

#[test]
fn the_bar_counts_the_matches_from_the_newest() {
    let mut window = Window::new();
    window.print(0, &"needle\r\nhay\r\n".repeat(17));
    window.act("find:needle");
    window.keys("Enter Enter");
    assert!(window.shows("3 of 17"));
    window.print(0, "needle");
    window.wait(std::time::Duration::from_secs(1));
    assert!(window.shows("4 of 18") && window.ui.deadline().is_none());
}
