//! What a real pane is running when it is asked to close.

use crate::run::{Home, Running};
use crate::support::wait_until;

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
fn a_shell_that_reads_for_a_command_is_asked_about() {
    let home = Home::new();
    let _window = after(&home, "true");
    home.ctl(&["send", "--enter", "read -p $((6*7))name"]);
    home.wait_for_text("42name");
    assert_asks_about(&home, "bash");
}

#[test]
fn an_orphan_that_would_get_the_hang_up_is_asked_about() {
    let home = Home::new();
    let _window =
        after(&home, "set +m; mkfifo f; (perl -e 'open F, q(>f); close F; sleep 60' &); cat f");
    assert_asks_about(&home, "perl");
}

/// The shell prints its prompt a moment before it falls asleep.
#[track_caller]
fn assert_closes_unasked(home: &Home) {
    home.ctl(&["action", "new-tab"]);
    wait_until("no question", || {
        home.run(&["ctl", "action", "dismiss"]);
        (home.run(&["ctl", "action", "-p", "1", "close-pane"]).code == 0).then_some(())
    });
    assert_eq!(home.ctl(&["list"]).lines().count(), 1);
}

#[test]
fn an_idle_shell_closes_unasked() {
    let home = Home::new();
    let _window = after(&home, "true");
    assert_closes_unasked(&home);
}

#[test]
fn an_idle_shell_within_a_shell_closes_unasked() {
    let home = Home::new();
    let _window = after(&home, "bash --norc");
    assert_closes_unasked(&home);
}
