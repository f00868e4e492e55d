//! Splits, tabs and selection, by real keys and a real pointer.

use crate::rig::{
    Desktop, GREEN, LEFT_BUTTON, MIDDLE_BUTTON, Mouse, Process, RED, Session, block, rushlight,
};
use crate::selection::wait_for_selection;
use crate::support::wait_until;

fn drag(mouse: &mut Mouse, from: (u32, u32), to: (u32, u32)) {
    mouse.move_to(from);
    mouse.press(LEFT_BUTTON);
    mouse.move_to(to);
    mouse.release(LEFT_BUTTON);
}

#[test]
fn a_drag_selects_and_the_middle_button_pastes() {
    let desktop = Desktop::new("");
    let mut mouse = Mouse::new(&desktop);
    let output = format!(r"\n {}some text{}", block(RED), block(GREEN));
    let session = Session::recording(desktop, &output);
    let (before, after) = (session.find(RED), session.find(GREEN));
    drag(&mut mouse, (before.right(), before.y + 2), (after.x, after.y + 2));
    wait_for_selection(&session, &["--primary"], "some text");
    mouse.click(MIDDLE_BUTTON);
    session.wait_for_input("some text");
}

/// Drags `text` from one window into another, with Ctrl held.
fn drag_across(text: &str, select: bool) {
    let desktop = Desktop::new("");
    let mut mouse = Mouse::new(&desktop);
    let target = Session::recording(desktop, &block(GREEN));
    let program = env!("CARGO_BIN_EXE_rushlight");
    let action = if select { format!("{program} ctl action select-all") } else { ":".into() };
    let script = format!("printf '{} {text}'; read -sn1; {action}; echo >held; read", block(RED));
    let _source = Process::spawn(rushlight(&target).args(["-e", "bash", "-c", &script]));
    let start = target.find(RED);
    let link = (start.right() + 4 * start.width, start.y + 2);
    let _control = target.hold_keys(&["-M", "ctrl", "-k", "a"]);
    target.wait_for_file("held", "\n");

    // Nothing shows that the compositor has begun the drag, so one that came too late is repeated.
    wait_until("the drop", || {
        mouse.move_to(link);
        mouse.press(LEFT_BUTTON);
        mouse.move_to((link.0, link.1 + 100));
        let end = target.middle_of(GREEN);
        mouse.move_to(end);
        mouse.move_to(target.middle_of(GREEN));
        mouse.release(LEFT_BUTTON);
        target.read("input").contains(text).then_some(())
    });
}

#[test]
fn a_link_is_dragged_into_another_program() {
    drag_across("/usr/bin/env", false);
}

#[test]
fn a_selection_is_dragged_into_another_program() {
    drag_across("some words", true);
}

#[test]
fn a_split_is_made_resized_and_left_by_direction() {
    let desktop = Desktop::new("");
    let mut mouse = Mouse::new(&desktop);
    // The rows are cut to the pane, and so show where it ends.
    let session = Session::recording(desktop, &format!(r"\033[?1049h\n{}", block(RED).repeat(200)));
    let width = Desktop::SIZE.width;
    let ends_before = |edge: u32| {
        session.wait_for_screen(&format!("the first pane to end at {edge}"), |screen| {
            screen.bounding_box(RED).is_some_and(|row| (edge - 20..=edge).contains(&row.right()))
        })
    };
    session.find(RED);
    session.press(&["ctrl+shift+Next"]);
    ends_before(width / 2);
    drag(&mut mouse, (width / 2, 200), (width / 4, 200));
    ends_before(width / 4);
    // The second press finds no pane, and goes to the program.
    session.press(&["alt+Left", "alt+Left"]);
    session.wait_for_input("\x1b[1;3D");
}

#[test]
fn a_pane_that_cannot_start_takes_no_other_with_it() {
    let desktop = Desktop::new("");
    let second = format!("printf '{}'; cat", block(RED));
    let mut terminal = rushlight(&desktop);
    let _terminal = Process::spawn(terminal.args(["-S", "v", "-e", "no-such-program", &second]));
    desktop.wait_for_screen("the second pane", |screen| screen.count(RED) > 0);
}

#[test]
fn another_window_goes_by_our_name() {
    let session = Session::script("cat");
    let first = session.terminal.id();
    session.press(&["ctrl+shift+n"]);
    let second = session.wait_for_window("another window", |window| window["pid"] != first);
    let read = |name| std::fs::read_to_string(format!("/proc/{}/{name}", second["pid"])).unwrap();
    assert_eq!(
        (&*read("comm"), read("cmdline").split('\0').next()),
        ("rushlight\n", Some("rushlight"))
    );
    assert!(read("cmdline").contains("--set=shell.screen=\0"), "it takes no session from us");
}
