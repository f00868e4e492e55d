//! The one rule for questions: keys that were typed for the shell answer none.

use std::time::Duration;

use rushlight_backends::{Button, Event, Selection};

use crate::harness::Window;

const TYPING: &str = "Space Enter y Shift+Y Tab Enter Right Enter KP_Enter";

fn asked_to_close() -> Window {
    let mut window = Window::new();
    window.set_job(0, Some("vim"));
    window.keys("Ctrl+Shift+End");
    window
}

fn asked_to_paste() -> Window {
    let mut window = Window::new();
    window.selections[Selection::Clipboard as usize] = "one\ntwo\n".into();
    window.keys("Ctrl+Shift+V");
    window
}

#[test]
fn typing_does_not_agree_to_closing() {
    let mut window = asked_to_close();
    window.wait(Duration::from_secs(5));
    window.keys(TYPING);
    assert!(window.shows("vim") && !window.program(0).hung_up);
}

#[test]
fn typing_does_not_agree_to_a_paste() {
    let mut window = asked_to_paste();
    window.wait(Duration::from_secs(5));
    window.keys(TYPING);
    assert!(window.shows("Paste 2 lines"));
    assert_eq!(window.input(0), "");
}

#[test]
fn a_yes_counts_only_once_the_question_could_have_been_read() {
    let mut window = asked_to_close();
    window.keys("Ctrl+Shift+Enter");
    window.click(Button::Left, window.label("Close"));
    assert!(!window.program(0).hung_up);
    window.agree();
    assert!(window.program(0).hung_up);
}

#[test]
fn a_no_counts_at_once() {
    let mut window = asked_to_paste();
    window.keys("Escape");
    assert_eq!((window.labels(), window.input(0)), (vec![], String::new()));
}

#[test]
fn closing_the_window_names_the_jobs_of_every_pane() {
    let mut window = Window::new();
    window.program(0).state.borrow_mut().other_jobs = vec!["make".into()];
    window.keys("Ctrl+Shift+T");
    window.set_job(1, Some("vim"));
    window.event(Event::CloseRequested);
    assert!(window.shows("make") && window.shows("vim"));
}

#[test]
fn the_quit_action_asks_too() {
    let mut window = Window::new();
    window.set_job(0, Some("vim"));
    window.act("quit:0");
    assert!(window.shows("A job is still running"));
}
