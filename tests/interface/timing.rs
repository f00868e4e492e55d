//! Blinking, bells and synchronized updates, against a pretend clock.

use std::time::Duration;

use rushlight::ui::{Effect, Redraw};
use rushlight_backends::{Event, Request};

use crate::harness::{DESKTOP, Window};

const HALF_SECOND: Duration = Duration::from_millis(500);

fn requests(window: &Window, request: Request) -> usize {
    window.effects.iter().filter(|&effect| *effect == Effect::Display(request.clone())).count()
}

#[test]
fn at_rest_nothing_is_due() {
    let mut window = Window::new();
    window.keys("a");
    window.print(0, "a");
    assert_eq!(window.ui.deadline(), None);
}

#[test]
fn the_cursor_blinks_until_the_timeout_and_only_with_the_focus() {
    let mut window = Window::new();
    window.print(0, "\x1b[5 q");
    let mut lit = Vec::new();
    while window.ui.deadline().is_some() {
        window.wait(HALF_SECOND);
        lit.push(window.ui.scene().panes[0].cursor.is_some());
    }
    assert_eq!(lit, [false, true].repeat(10));
    window.keys("a");
    assert!(window.ui.deadline().is_some());
    window.event(Event::Focus(false));
    assert_eq!(window.ui.deadline(), None);
}

#[test]
fn text_blinks() {
    let mut window = Window::new();
    window.print(0, "\x1b[5;38;2;1;2;3m█");
    window.ui.drawn(true);
    let shown = [0; 3].map(|_| {
        window.wait(HALF_SECOND);
        window.screenshot().count(0x010203) > 0
    });
    assert_eq!(shown, [false, true, false]);
}

#[test]
fn bells_flash_sound_and_call_for_attention_at_a_limited_rate() {
    let mut window = Window::new();
    let quiet = window.screenshot();
    (0..50).for_each(|_| window.print(0, "\x07"));
    assert!(window.screenshot() != quiet);
    window.wait(HALF_SECOND);
    assert!(window.screenshot() == quiet);
    assert_eq!([requests(&window, Request::Beep), requests(&window, Request::Attention)], [1, 0]);
    window.event(Event::Focus(false));
    window.print(0, "\x07");
    assert_eq!([requests(&window, Request::Beep), requests(&window, Request::Attention)], [2, 1]);
}

#[test]
fn the_bell_can_be_a_program() {
    let mut window = Window::with(&[r#"bell.command=["play", "a b.wav"]"#], DESKTOP);
    window.print(0, "\x07");
    assert!(window.effects.contains(&Effect::RunHelper(vec!["play".into(), "a b.wav".into()])));
}

#[test]
fn a_synchronized_update_holds_the_pane_until_it_ends_or_times_out() {
    let mut window = Window::new();
    window.ui.drawn(false);
    window.print(0, "\x1b[?2026hhalf");
    assert!(window.ui.redraw() == Redraw::No && window.ui.scene().panes[0].frozen);
    window.print(0, "\x1b[?2026l");
    assert!(window.ui.redraw() == Redraw::Whole && !window.ui.scene().panes[0].frozen);
    window.ui.drawn(false);
    for _ in 0..2 {
        window.print(0, "\x1b[?2026hagain");
        window.wait(HALF_SECOND);
    }
    assert!(window.ui.redraw() == Redraw::Soon && !window.ui.scene().panes[0].frozen);
}

#[test]
fn only_the_echo_of_a_key_is_urgent() {
    let mut window = Window::new();
    window.keys("a");
    let urgency = [0; 2].map(|_| {
        window.ui.drawn(false);
        window.print(0, "a");
        window.ui.redraw()
    });
    assert_eq!(urgency, [Redraw::Now, Redraw::Soon]);
}

#[test]
fn an_echo_is_drawn_at_once_only_when_all_of_it_is_in() {
    let mut window = Window::new();
    window.keys("a");
    window.ui.drawn(false);
    let mut output: &[u8] = b"\x1b_Ga=d\x1b\\a";
    let is_urgent = [(); 2].map(|()| {
        output = &output[window.ui.feed(window.id(0), output)..];
        window.ui.redraw() == Redraw::Now
    });
    assert_eq!(is_urgent, [false, true]);
}
