//! The interface's rows of `docs/limits.md`, each at its limit and past it.

use std::time::Duration;

use rushlight::ui::{Effect, MAX_WINDOW_PIXELS};
use rushlight_backends::{Event, Request, Size};

use crate::harness::{DESKTOP, Window};
use crate::links::{helpers, showing};

const MOMENT: Duration = Duration::from_millis(1);

#[test]
fn bells_count_apart_from_400_ms_on() {
    for (gap, expected) in [(399, 1), (400, 2)] {
        let mut window = Window::new();
        window.print(0, "\x07");
        window.wait(gap * MOMENT);
        window.print(0, "\x07");
        let beeps = window.effects.iter().filter(|it| matches!(it, Effect::Display(Request::Beep)));
        assert_eq!(beeps.count(), expected);
    }
}

#[test]
fn output_waits_five_seconds_for_a_picture() {
    let mut window = Window::new();
    _ = window.ui.feed(window.id(0), b"\x1b]1337;File=inline=1:YWJj\x07");
    let waits = [4999, 1].map(|time| {
        window.wait(time * MOMENT);
        window.ui.session().pane(window.id(0)).unwrap().awaits_picture()
    });
    assert_eq!(waits, [true, false]);
}

#[test]
fn sixteen_clipboard_reads_may_be_under_way() {
    let mut window = Window::with(&["security.read_clipboard=true"], DESKTOP);
    let asked = [(); 17].map(|()| {
        _ = window.ui.feed(window.id(0), b"\x1b]52;c;?\x07");
        let effects = window.ui.take_effects();
        effects.iter().any(|it| matches!(it, Effect::Display(Request::ReadSelection { .. })))
    });
    assert_eq!(asked[14..], [true, true, false]);
}

#[test]
fn popups_wait_up_to_1024() {
    let mut window = Window::new();
    window.print(0, &"\x1b}pq/missing\0".repeat(1024));
    assert!(!window.shows("At most"));
    window.print(0, "\x1b}pq/missing\0");
    assert!(window.shows("At most 1024 popups"));
}

#[test]
fn a_pane_keeps_only_the_newest_question_on_a_topic() {
    let mut window = Window::new();
    window.print(0, "\x1b}ap40\0\x1b}ap50\0");
    assert!(window.shows("50%"));
    window.keys("Escape");
    assert_eq!(window.labels(), []);
}

#[test]
fn a_window_that_we_size_is_cut_at_16384_pixels() {
    for asked in [MAX_WINDOW_PIXELS, MAX_WINDOW_PIXELS + 1] {
        let mut window = Window::with(&["security.control_window=true"], DESKTOP);
        window.print(0, &format!("\x1b[4;500;{asked}t"));
        let cut = Request::Resize(Size::new(MAX_WINDOW_PIXELS, 500));
        assert!(window.effects.iter().any(|it| matches!(it, Effect::Display(it) if *it == cut)));
    }
}

#[test]
fn a_field_takes_4096_bytes() {
    for (length, has_end) in [(4096, true), (4097, false)] {
        let mut window = Window::new();
        window.act("search");
        window.event(Event::Commit(format!("{}END", "a".repeat(length - 3))));
        assert_eq!((window.shows("aEN"), window.shows("aEND")), (true, has_end));
    }
}

#[test]
fn the_links_furthest_up_get_no_hint_past_676() {
    for (links, furthest) in [(676, "/f0"), (677, "/f1")] {
        let output: String = (0..links).map(|number| format!("/f{number} ")).collect();
        let mut window = showing(&["window.rows=60"], &output);
        window.keys("Ctrl+Shift+O z z");
        assert_eq!(helpers(&mut window), [["xdg-open", furthest]]);
    }
}
