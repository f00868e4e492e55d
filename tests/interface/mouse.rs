//! What programs receive for the pointer.

use rushlight_backends::{Button, Modifiers, PointerKind, Selection};

use crate::harness::Window;

fn after(setup: &str) -> Window {
    let mut window = Window::new();
    window.print(0, setup);
    window
}

fn wheel(window: &mut Window, down: f64) {
    window.pointer(PointerKind::Scrolled { right: 0.0, down }, window.cell(0, 0));
}

#[test]
fn each_tracking_mode_reports_more() {
    for (mode, expected) in [
        (9, "\x1b[<0;2;2M"),
        (1000, "\x1b[<0;2;2M\x1b[<0;4;3m"),
        (1002, "\x1b[<0;2;2M\x1b[<32;4;3M\x1b[<0;4;3m"),
        (1003, "\x1b[<35;2;2M\x1b[<0;2;2M\x1b[<32;4;3M\x1b[<0;4;3m"),
    ] {
        let mut window = after(&format!("\x1b[?{mode};1006h"));
        window.drag(window.cell(1, 1), window.cell(3, 2));
        window.pointer(PointerKind::Moved, window.cell(3, 2));
        assert_eq!(window.input(0), expected);
    }
}

#[test]
fn each_encoding() {
    let half_cell = Window::new().ui.geometry().cell.height / 2 + 1;
    for (mode, expected) in [
        (0, "\x1b[M2!!\x1b[M3!!".to_owned()),
        (1015, "\x1b[50;1;1M\x1b[51;1;1M".to_owned()),
        (1016, format!("\x1b[<18;2;{half_cell}M\x1b[<18;2;{half_cell}m")),
    ] {
        let mut window = after(&format!("\x1b[?1000;{mode}h"));
        window.modifiers = Modifiers::CTRL | Modifiers::NUM_LOCK;
        window.click(Button::Right, window.cell(0, 0));
        assert_eq!(window.input(0), expected);
    }
}

#[test]
fn a_column_that_one_byte_cannot_hold_is_not_reported_wrongly() {
    let mut window = after("\x1b[?9h");
    window.resize(4000, 400, 1.0);
    window.click(Button::Left, window.cell(250, 0));
    window.print(0, "\x1b[?1005h");
    window.click(Button::Left, window.cell(250, 0));
    assert_eq!(window.input(0), "\x1b[M \u{11b}!");
}

#[test]
fn shift_takes_the_pointer_from_the_program() {
    let mut window = after("hello\x1b[?1003h");
    window.modifiers = Modifiers::SHIFT;
    window.drag(window.cell(0, 0), window.cell(4, 0));
    assert_eq!((window.input(0).as_str(), window.selection(Selection::Primary)), ("", "hell"));
}

#[test]
fn the_wheel_reports_sends_arrows_scrolls_or_zooms() {
    for (setup, expected) in [
        ("\x1b[?1000;1006h", "\x1b[<64;1;1M"),
        ("\x1b[?1049;1h", "\x1bOA\x1bOA\x1bOA"),
        ("\x1b[?1049h\x1b[?1007l", ""),
    ] {
        let mut window = after(setup);
        (0..4).for_each(|_| wheel(&mut window, -0.25));
        assert_eq!(window.input(0), expected);
    }
    let mut window = after(&"\n".repeat(33));
    wheel(&mut window, -2.0);
    assert_eq!(window.terminal().view().start, 4);
    window.modifiers = Modifiers::CTRL;
    wheel(&mut window, -3.0);
    assert_eq!(window.ui.font_options(1.0).pixels, 20.0);
    assert!(window.program(0).size.columns < 80);
}

#[test]
fn a_drag_that_is_cut_short_ends_with_a_release() {
    let interruptions: [fn(&mut Window); 3] = [
        |window| window.ui.program_ended(window.id(1), 0),
        |window| window.act("search"),
        |window| window.pointer(PointerKind::Left, (0.0, 0.0)),
    ];
    for interrupt in interruptions {
        let mut window = after("\x1b[?1000;1006h");
        ["split-right", "focus-left"].into_iter().for_each(|action| window.act(action));
        window.pointer(PointerKind::Pressed(Button::Left), window.cell(1, 1));
        let press = window.input(0);
        interrupt(&mut window);
        window.run_effects();
        assert!(press.ends_with('M') && window.input(0) == press.replace('M', "m"), "{press:?}");
    }
}

#[test]
fn a_drag_outlasts_a_program_in_another_tab() {
    let mut window = after("\x1b[?1002;1006h");
    ["new-tab", "new-tab", "tab:1"].into_iter().for_each(|action| window.act(action));
    window.pointer(PointerKind::Pressed(Button::Left), window.cell(1, 1));
    window.ui.program_ended(window.id(1), 0);
    window.pointer(PointerKind::Moved, window.cell(3, 2));
    assert_eq!(window.input(0), "\x1b[<0;2;2M\x1b[<32;4;3M");
}
