//! What is built on a shell's marks, and on what programs report of themselves.

use std::time::Duration;

use rushlight::session::Machine;
use rushlight::term::CursorIcon;
use rushlight::ui::Effect;
use rushlight_backends::{Button, Event, PointerKind, PointerShape, Request, Selection};

use crate::harness::{CONSOLE, DESKTOP, Window};

const PROMPT: &str = "\x1b]133;A\x07$ \x1b]133;B\x07\x1b[?2004h";
const START: &str = "\x1b[?2004l\r\n\x1b]133;C\x07";
const SECOND: Duration = Duration::from_secs(1);

fn after_command(output: &str, code: u8) -> Window {
    let mut window = Window::new();
    window.print(0, &format!("{PROMPT}make{START}{output}\x1b]133;D;{code}\x07{PROMPT}"));
    window.wait(SECOND);
    window
}

fn notifications(window: &mut Window) -> Vec<String> {
    let text = |effect| match effect {
        Effect::Notify(_, it) => Some(format!("{}: {}", it.title, it.body)),
        _ => None,
    };
    window.effects.drain(..).filter_map(text).collect()
}

#[test]
fn the_last_output_is_copied() {
    let mut window = after_command("one\r\ntwo\r\n", 0);
    window.keys("Ctrl+Alt+Shift+C");
    assert_eq!(window.selection(Selection::Clipboard), "one\ntwo");
}

#[test]
fn the_last_output_is_selected() {
    let mut window = after_command("one\r\n", 0);
    window.act("select-output");
    assert_eq!(window.terminal().text(window.terminal().selection().unwrap()), "one");
}

#[test]
fn the_last_output_opens_in_the_pager() {
    let mut window = after_command("one\r\n", 0);
    let machine = Machine { pager: vec!["most".into()], ..Machine::default() };
    window.ui.change_session(|session| session.set_machine(machine));
    window.keys("Ctrl+Shift+G");
    let launch = &window.program(1).launch;
    assert_eq!(
        (&launch.command[..], launch.input.as_deref()),
        (&["most".into()][..], Some("one\n"))
    );
}

#[test]
fn without_marks_the_user_is_told_why_there_is_no_output() {
    let mut window = Window::new();
    window.act("copy-output");
    assert!(window.shows("No command's output is known"));
}

#[test]
fn only_a_failed_command_is_marked() {
    let marks = [0, 2].map(|code| {
        let mut window = after_command("", code);
        let red = window.ui.session().scheme().ansi[1].to_hex();
        window.screenshot().bounding_box(red).map(|mark| (mark.x, mark.y))
    });
    assert_eq!(marks, [None, Some((1, 4))]);
}

#[test]
fn a_click_in_the_command_line_moves_the_cursor_by_characters() {
    for (typed, column, keys) in [
        ("ab漢cd", 3, "\x1b[D".repeat(4)),
        ("abcd", 0, "\x1b[D".repeat(4)),
        ("abcd\x08\x08\x08", 40, "\x1b[C".repeat(3)),
    ] {
        let mut window = after_command("", 0);
        window.print(0, typed);
        window.click(Button::Left, window.cell(column, 1));
        assert_eq!(window.input(0), keys, "{typed:?}");
    }
}

#[test]
fn a_shell_that_takes_clicks_gets_one() {
    let mut window = after_command("", 0);
    window.print(0, "\r\x1b]133;A;click_events=1\x07$ abc");
    window.click(Button::Left, window.cell(3, 1));
    assert_eq!(window.input(0), "\x1b[<0;4;2M");
}

#[test]
fn a_click_elsewhere_or_during_a_command_sends_nothing() {
    let mut window = after_command("", 0);
    window.print(0, "abcd");
    window.click(Button::Left, window.cell(3, 0));
    window.print(0, &format!("{START}name: "));
    window.wait(SECOND);
    window.click(Button::Left, window.cell(1, 2));
    assert_eq!(window.input(0), "");
}

#[test]
fn a_line_editor_learns_its_size_once_the_resizing_pauses() {
    let mut window = after_command("", 0);
    for width in [700, 600, 500] {
        window.resize(width, 400, 1.0);
    }
    assert_eq!(window.program(0).size.columns, 80);
    window.wait(SECOND);
    assert_eq!(window.terminal().size(), window.program(0).size);
}

#[test]
fn a_key_does_not_overtake_the_new_size() {
    let mut window = after_command("", 0);
    window.resize(500, 400, 1.0);
    window.keys("Enter");
    assert_eq!(window.terminal().size(), window.program(0).size);
}

#[test]
fn a_long_command_that_ends_out_of_sight_is_told_of() {
    for (seconds, has_focus, expected) in [
        (75, false, &["make has failed with code 2: It took 1 min 15 s"][..]),
        (75, true, &[]),
        (3, false, &[]),
    ] {
        let mut window = Window::new();
        window.print(0, &format!("{PROMPT}make TOKEN=secret{START}"));
        window.set_job(0, Some("make"));
        window.event(Event::Focus(has_focus));
        window.wait(seconds * SECOND);
        window.print(0, "\x1b]133;D;2\x07");
        assert_eq!(notifications(&mut window), expected);
    }
}

#[test]
fn a_flood_of_notifications_is_cut_to_a_few() {
    let mut window = Window::new();
    window.print(0, &"\x1b]777;notify;a;b\x07".repeat(100));
    assert_eq!(notifications(&mut window).len(), 5);
    window.wait(5 * SECOND);
    window.print(0, &"\x1b]777;notify;a;b\x07".repeat(100));
    assert_eq!(notifications(&mut window), ["a: b"]);
}

#[test]
fn notifications_can_be_turned_off() {
    let mut window = Window::with(&["notifications.from_programs=false"], DESKTOP);
    window.print(0, "\x1b]9;hello\x07");
    assert_eq!(notifications(&mut window), [""; 0]);
}

#[test]
fn on_the_console_a_notification_is_a_card_that_takes_no_keys_and_goes() {
    let mut window = Window::with(&[], CONSOLE);
    window.print(0, "\x1b]777;notify;Backup;<b>done</b>\x07");
    window.keys("Enter");
    assert!(window.shows("Backup") && window.shows("<b>done</b>"));
    assert_eq!(window.input(0), "\r");
    window.wait(10 * SECOND);
    assert!(!window.shows("Backup") && window.ui.deadline().is_none());
}

#[test]
fn progress_shows_with_and_without_a_tab_bar() {
    for tabs in [1, 2] {
        let mut window = Window::new();
        (1..tabs).for_each(|_| window.act("new-tab"));
        let red = window.ui.session().scheme().ansi[1].to_hex();
        let widths = [25, 50].map(|percent| {
            window.print(0, &format!("\x1b]9;4;2;{percent}\x07"));
            window.screenshot().bounding_box(red).unwrap().width
        });
        assert_eq!(widths[0], widths[1] / 2);
    }
}

#[test]
fn a_program_chooses_the_pointers_shape() {
    let mut window = Window::new();
    window.print(0, "\x1b]22;crosshair\x07");
    window.pointer(PointerKind::Moved, window.cell(5, 5));
    assert!(
        window.effects.contains(&Effect::Display(Request::Pointer(PointerShape::Named(
            CursorIcon::Crosshair
        ))))
    );
}
