//! Terminology's own tools, with a real compositor and keyboard.

use crate::rig::{BACKGROUND, Desktop, Process, RED, Session, block, rushlight};
use crate::support::{require, wait_until};

/// Repeats the chord, which counts only once the question has been up for a moment.
fn agree_until(session: &Session, file: &str, contents: &str) {
    wait_until(file, || {
        session.press(&["ctrl+shift+Return"]);
        session.read(file).contains(contents).then_some(())
    });
}

#[test]
fn the_desktop_shows_through_the_background_but_not_through_coloured_cells() {
    require("/usr/bin/tyalpha", "terminology");
    let desktop = Desktop::new("for_window [app_id=upper] floating enable");
    let mut lower = rushlight(&desktop);
    lower.args(["--set", "colors.background=#f0f0f0", "-e", "sleep", "infinity"]);
    let _lower = Process::spawn(&mut lower);
    desktop.wait_for_screen("the lower window", |screen| screen.count(0xf0f0f0) > 0);
    let mut upper = rushlight(&desktop);
    upper.args(["--name", "upper"]);
    let script = format!(
        r"printf '{}'; for words in 25 off '-p 25'; do read -s; /usr/bin/tyalpha $words; done; read",
        block(RED)
    );
    let session = Session::start(desktop, upper, &script);
    let (window, cell) = (session.find(BACKGROUND), session.find(RED));
    // A quarter of 102030 and three quarters of f0f0f0.
    for expected in [0xb8bcc0, BACKGROUND, 0xb8bcc0] {
        session.press(&["Return"]);
        let screen = session.wait_for_screen(&format!("#{expected:06x}"), |screen| {
            screen.pixel(window.right() - 1, window.bottom() - 1) == expected
        });
        assert_eq!(screen.bounding_box(RED), Some(cell));
    }
    assert_eq!(session.read("empty.toml"), "");
    agree_until(&session, "empty.toml", "opacity = 25");
}

#[test]
fn a_file_arrives_once_the_user_agrees() {
    require("/usr/bin/tysend", "terminology");
    let session = Session::script("seq 50000 > numbers; /usr/bin/tysend numbers; read");
    // Without a question the chord is a Return, which tysend would take for the answer.
    session.wait_for_screen("the question", |screen| {
        screen.pixels.len() - screen.count(BACKGROUND) > 10_000
    });
    agree_until(&session, "Downloads/numbers", "50000");
    assert!(session.read("Downloads/numbers") == session.read("numbers"));
}
