//! What a real pane is running when it is asked to close.

use crate::run::{Home, Running};

/// A window whose pane is an interactive bash that has run `command`.
fn after(home: &Home, command: &str) -> Running {
    let window = home.start(&["-e", "bash", "--norc"]);
    home.ctl(&["send", "--enter", command]);
    home.ctl(&["send", "--enter", "echo $((6*7))done"]);
    home.wait_for_text("42done");
    window
}

#[track_caller]
fn assert_asks_about(home: &Home, name: &str) {
    let message = home.ctl_error(&["action", "close-pane"]);
    assert!(message.contains("still running") && message.contains(name), "{message}");
}

#[test]
fn a_program_in_place_of_the_shell_is_asked_about() {
    let home = Home::new();
    let _window = home.start(&["-e", "cat", "-"]);
    assert_asks_about(&home, "cat");
}

#[test]
fn a_stopped_job_is_asked_about() {
    let home = Home::new();
    let _window = after(&home, "perl -e 'kill STOP => $$'");
    assert_asks_about(&home, "perl");
}

#[test]
fn a_background_job_is_asked_about() {
    let home = Home::new();
    let _window = after(&home, "mkfifo f; perl -e 'open F, q(>f); close F; sleep 60' & cat f");
    assert_asks_about(&home, "perl");
}

#[test]
fn an_idle_shell_closes_unasked() {
    let home = Home::new();
    let _window = after(&home, "true");
    home.ctl(&["action", "new-tab"]);
    home.ctl(&["action", "-p", "1", "close-pane"]);
    assert_eq!(home.ctl(&["list"]).lines().count(), 1);
}
