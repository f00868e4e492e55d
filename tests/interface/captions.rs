//! What a tab says of its pane.

use std::time::Duration;

use crate::harness::Window;

/// The second tab is on show.
fn two_tabs(output: &str) -> Window {
    let mut window = Window::new();
    window.print(0, output);
    window.act("new-tab");
    window
}

fn has_dot(window: &Window) -> bool {
    window.ui.session().pane(window.id(0)).unwrap().missed().output
}

#[test]
fn a_tab_without_a_title_has_its_job_and_the_end_of_its_directory() {
    let mut window = two_tabs("");
    window.program(0).state.borrow_mut().directory =
        Some("/srv/many/levels/of/folders/project".into());
    window.set_job(0, Some("make"));
    window.print(0, "\r\n");
    window.wait(Duration::from_secs(1));
    window.label("make · …olders/project");
    assert_eq!(window.ui.deadline(), None);
}

#[test]
fn a_title_loses_the_end_that_matters_least() {
    for (title, shown) in [
        ("me@far-away-host: ~/src/project", "…y-host: ~/src/project"),
        ("notes.txt (~/src/project) - VIM", "notes.txt (~/src/proj…"),
    ] {
        let mut window = two_tabs(&format!("\x1b]2;{title}\x07"));
        window.run_effects();
        window.label(shown);
    }
}

#[test]
fn output_that_changes_no_text_lights_no_dot() {
    let mut window = two_tabs("hello");
    window.wait(Duration::from_secs(5));
    window.print(0, "\x1b[?25l\x1b]2;title\x07\rhello");
    assert!(!has_dot(&window));
}

#[test]
fn the_answer_to_a_resize_lights_no_dot() {
    for (before, redraw) in
        [("\x1b[?2004h$ 12:00", "\r\x1b[K$ 12:01"), ("\x1b[?1049hold", "\x1b[2Jnew")]
    {
        let mut window = two_tabs(before);
        window.print(0, redraw);
        assert!(!has_dot(&window), "{before:?}");
    }
}

#[test]
fn new_output_lights_the_dot_even_right_after_a_resize() {
    let mut window = two_tabs("");
    window.print(0, "news");
    assert!(has_dot(&window));
}
