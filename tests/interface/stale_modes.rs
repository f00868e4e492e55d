//! Modes that a job has left on, because it was killed or lost its connection.

use rushlight_backends::{Button, Selection};

use crate::harness::Window;

/// A job sets `modes`, and is then gone.
fn after_a_job_that_set(modes: &str) -> Window {
    let mut window = Window::new();
    window.set_job(0, Some("ssh"));
    window.print(0, modes);
    window.set_job(0, None);
    window
}

fn paste_two_lines(window: &mut Window) {
    window.selections[Selection::Clipboard as usize] = "one\ntwo".into();
    window.keys("Ctrl+Shift+V");
}

#[test]
fn bracketed_paste_ends_with_its_job() {
    let mut window = after_a_job_that_set("\x1b[?2004h");
    paste_two_lines(&mut window);
    assert_eq!(window.input(0), "");
    window.agree();
    assert_eq!(window.input(0), "one\rtwo");
}

#[test]
fn mouse_reports_end_with_their_job() {
    let mut window = after_a_job_that_set("\x1b[?1003h\x1b[?1006h");
    window.click(Button::Left, window.cell(3, 3));
    assert_eq!(window.input(0), "");
}

#[test]
fn kittys_keyboard_flags_end_with_their_job() {
    let mut window = after_a_job_that_set("\x1b[>31u");
    window.keys("a Ctrl+C");
    assert_eq!(window.input(0), "a\x03");
}

#[test]
fn a_shell_that_asks_for_brackets_afterwards_gets_them() {
    let mut window = after_a_job_that_set("\x1b[?2004h");
    window.print(0, "\x1b[?2004h");
    paste_two_lines(&mut window);
    assert_eq!(window.input(0), "\x1b[200~one\rtwo\x1b[201~");
}

#[test]
fn a_stopped_job_gets_its_modes_back() {
    let mut window = after_a_job_that_set("\x1b[>1u");
    window.program(0).state.borrow_mut().other_jobs = vec!["ssh".into()];
    window.keys("Escape");
    window.set_job(0, Some("ssh"));
    window.keys("Escape");
    assert_eq!(window.input(0), "\x1b\x1b[27u");
}

#[test]
fn a_script_that_reads_lines_is_not_guarded_by_its_dead_childs_brackets() {
    let mut window = Window::new();
    window.set_job(0, Some("script"));
    window.print(0, "\x1b[?2004h");
    window.program(0).state.borrow_mut().reads_whole_lines = true;
    paste_two_lines(&mut window);
    assert!(window.shows("Paste 2 lines"));
}

#[test]
fn modes_end_when_their_job_becomes_a_shell() {
    let mut window = Window::new();
    window.program(0).state.borrow_mut().is_shell = false;
    window.print(0, "\x1b[>31u");
    window.program(0).state.borrow_mut().is_shell = true;
    window.keys("a");
    assert_eq!(window.input(0), "a");
}
