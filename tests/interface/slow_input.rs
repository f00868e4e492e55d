//! Input that lasts or is late: held keys, and pastes from a slow clipboard.

use std::time::Duration;

use rushlight::ui::Effect;
use rushlight_backends::{Event, KeyEvent, KeyState, Request};

use crate::harness::{Window, key_event};

fn press(window: &mut Window, chord: &str) {
    window.event(Event::Key(key_event(chord)));
}

fn repeat(window: &mut Window, chord: &str) {
    window.event(Event::Key(KeyEvent { state: KeyState::Repeated, ..key_event(chord) }));
}

/// Returns the token that the text is to come with.
fn ask_for_paste(window: &mut Window) -> u64 {
    window.ui.handle(Event::Key(key_event("Ctrl+Shift+V")));
    let token = window.ui.take_effects().into_iter().find_map(|effect| match effect {
        Effect::Display(Request::ReadSelection { token, .. }) => Some(token),
        _ => None,
    });
    token.unwrap()
}

fn deliver(window: &mut Window, token: u64, text: &str) {
    window.event(Event::SelectionText { token, text: Ok(text.into()) });
}

#[test]
fn a_held_key_scrolls_on_but_opens_and_closes_once() {
    let mut window = Window::new();
    window.print(0, &"line\r\n".repeat(200));
    let top = window.terminal().view().start;
    for chord in ["Shift+PageUp", "Ctrl+Shift+T", "Ctrl+Shift+End"] {
        press(&mut window, chord);
        (0..2).for_each(|_| repeat(&mut window, chord));
    }
    let hung_up: Vec<_> = window.programs.values().map(|program| program.hung_up).collect();
    assert_eq!((hung_up, window.input(0)), (vec![false, true], String::new()));
    assert_eq!(window.terminal().view().start, top - 3 * 23);
}

#[test]
fn a_held_key_stays_out_of_the_pane_that_inherits_the_focus() {
    let mut window = Window::new();
    window.act("new-tab");
    press(&mut window, "Ctrl+D");
    repeat(&mut window, "Ctrl+D");
    window.ui.program_ended(window.id(1), 0);
    repeat(&mut window, "Ctrl+D");
    assert_eq!([window.input(0), window.input(1)], ["", "\x04\x04"]);
}

#[test]
fn keys_wait_behind_a_paste_and_go_on_if_it_fails() {
    let mut window = Window::new();
    let first = ask_for_paste(&mut window);
    window.keys("Enter");
    let second = ask_for_paste(&mut window);
    window.act("send:b");
    assert_eq!(window.input(0), "");
    deliver(&mut window, first, "secret");
    assert_eq!(window.input(0), "secret\r");
    window.event(Event::SelectionText { token: second, text: Err("no answer".into()) });
    window.keys("c");
    assert!(window.input(0) == "bc" && window.shows("Cannot paste: no answer"));
}

#[test]
fn keys_share_the_fate_of_a_paste_that_is_asked_about() {
    for (answer, expected) in [("Ctrl+Shift+Enter", "a\rb!"), ("Escape", "")] {
        let mut window = Window::new();
        let token = ask_for_paste(&mut window);
        window.type_text("!");
        deliver(&mut window, token, "a\nb");
        window.wait(Duration::from_secs(1));
        window.keys(answer);
        assert_eq!(window.input(0), expected);
    }
}

#[test]
fn keys_wait_half_a_second_for_a_paste_and_no_longer() {
    let mut window = Window::new();
    let token = ask_for_paste(&mut window);
    window.keys("a");
    assert_eq!(window.ui.deadline(), Some(window.now + Duration::from_millis(500)));
    window.wait(Duration::from_millis(499));
    assert_eq!(window.input(0), "");
    window.wait(Duration::from_millis(1));
    window.keys("b");
    assert_eq!((window.input(0).as_str(), window.ui.deadline()), ("ab", None));
    deliver(&mut window, token, "late");
    assert_eq!(window.input(0), "late");
}

#[test]
fn keys_keep_their_order_when_the_wait_for_a_paste_ends_in_a_stall() {
    let mut window = Window::new();
    ask_for_paste(&mut window);
    window.keys("a");
    window.stall(Duration::from_secs(1));
    window.keys("b");
    assert_eq!(window.input(0), "ab");
}

#[test]
fn a_late_paste_goes_only_where_it_was_asked_for() {
    let mut window = Window::new();
    let for_pane = ask_for_paste(&mut window);
    window.act("search");
    let for_field = ask_for_paste(&mut window);
    deliver(&mut window, for_pane, "secret");
    assert!(!window.shows("secret"));
    window.keys("Escape");
    deliver(&mut window, for_field, "needle");
    assert_eq!(window.input(0), "secret");
}
