//! Typing what the keyboard has no key for: by code point, by name, and with an input method.

use rushlight::ui::{CandidatePage, Candidates, Effect, InputMethodRequest};
use rushlight_backends::{Button, Event};

use crate::harness::{CONSOLE, Window, key_event};

fn typed_after(keys: &str, text: &str) -> String {
    let mut window = Window::new();
    window.keys(keys);
    window.type_text(text);
    window.keys("Enter");
    window.input(0)
}

#[test]
fn a_code_point_types_its_character() {
    assert_eq!(typed_after("Ctrl+Shift+U", "20AC"), "€");
}

#[test]
fn a_code_point_types_no_control_character() {
    assert_eq!(typed_after("Ctrl+Shift+U", "1b"), "");
}

#[test]
fn a_character_is_picked_by_its_name() {
    assert_eq!(typed_after("Ctrl+Shift+E", "thumbs up"), "👍");
}

#[test]
fn the_name_with_no_other_word_comes_first() {
    assert_eq!(typed_after("Ctrl+Shift+E", "arrow right"), "→");
}

fn committed_under(flags: u8) -> String {
    let mut window = Window::new();
    window.print(0, &format!("\x1b[>{flags}u"));
    window.event(Event::Commit("你好".into()));
    window.input(0)
}

#[test]
fn composed_text_is_an_event_without_a_key_for_a_program_that_asks_for_text() {
    assert_eq!(committed_under(8 + 16), "\x1b[0;;20320:22909u");
}

#[test]
fn composed_text_is_plain_for_any_other_program() {
    assert_eq!([1, 8, 16].map(committed_under), ["你好"; 3]);
}

fn with_candidates() -> Window {
    let mut window = Window::with(&[], CONSOLE);
    let items = [("1.", "你好"), ("2.", "拟好")].map(|(key, text)| (key.into(), text.into()));
    let page = CandidatePage { items: items.into(), chosen: Some(0), ..CandidatePage::default() };
    window.ui.show_candidates(Candidates { heading: "ni hao".into(), page });
    window
}

fn chose_the_second(window: &Window) -> bool {
    window.effects.iter().any(|it| matches!(it, Effect::InputMethod(InputMethodRequest::Choose(1))))
}

#[test]
fn a_click_chooses_a_candidate() {
    let mut window = with_candidates();
    window.click(Button::Left, window.label("拟好"));
    assert!(chose_the_second(&window));
}

#[test]
fn a_tap_chooses_a_candidate() {
    let mut window = with_candidates();
    window.touch(window.label("拟好"));
    assert!(chose_the_second(&window));
}

#[test]
fn a_password_passes_the_input_method_by() {
    let mut window = Window::with(&[], CONSOLE);
    assert!(window.ui.may_compose(&key_event("a")));
    window.program(0).state.borrow_mut().reads_secret = true;
    assert!(!window.ui.may_compose(&key_event("a")));
}

#[test]
fn the_login_prompt_passes_the_input_method_by() {
    assert!(!Window::at_login(&[]).ui.may_compose(&key_event("a")));
}
