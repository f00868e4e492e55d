//! Terminology's table of keys, and the settings that change how the interface behaves.

use std::time::Duration;

use rushlight::ui::Effect;
use rushlight_backends::{PointerKind, PointerShape, Request, Selection};

use crate::harness::{DESKTOP, Window};

#[test]
fn the_keys_for_the_text_size() {
    let mut window = Window::new();
    for (keys, points) in [
        ("Shift+KP_Plus Ctrl+Alt+Equal", 14.0),
        ("Shift+KP_Multiply", 12.0),
        ("Shift+KP_Minus Ctrl+Alt+Minus", 10.0),
        ("Ctrl+Alt+9", 24.0),
        ("Ctrl+Alt+0", 12.0),
    ] {
        window.keys(keys);
        assert_eq!((window.ui.font_options(1.0).pixels * 0.75).round(), points, "{keys}");
    }
}

#[test]
fn the_keys_that_copy_and_paste() {
    for (copy, paste, selection) in [
        ("Ctrl+Shift+C", "Ctrl+Shift+V", Selection::Clipboard),
        ("Shift+KP_Divide", "Ctrl+Shift+V", Selection::Clipboard),
        ("Alt+W", "Shift+Insert", Selection::Primary),
        ("Alt+W", "Ctrl+Shift+Insert", Selection::Primary),
        ("Alt+W", "Alt+Enter", Selection::Primary),
    ] {
        let mut window = Window::new();
        window.print(0, "some text");
        window.drag(window.cell(0, 0), window.cell(4, 0));
        window.selections = Default::default();
        window.keys(&format!("{copy} {paste}"));
        assert_eq!((window.input(0).as_str(), window.selection(selection)), ("some", "some"));
    }
}

#[test]
fn the_keys_that_scroll() {
    let mut window = Window::new();
    window.print(0, &"\n".repeat(123));
    for (key, lines_back) in
        [("Up", 1), ("PageUp", 24), ("Down", 23), ("Home", 100), ("PageDown", 77), ("End", 0)]
    {
        window.keys(&format!("Shift+{key}"));
        assert_eq!(window.terminal().screen_top() - window.terminal().view().start, lines_back);
    }
}

#[test]
fn the_keys_that_reach_ten_tabs() {
    let mut window = Window::new();
    (1..10).for_each(|_| window.keys("Ctrl+Shift+T"));
    let numbered = (0..9).map(|tab| (format!("Ctrl+{}", tab + 1), tab));
    let stepped = [
        ("Ctrl+Tab", 9),
        ("Shift+Right", 0),
        ("Ctrl+PageDown", 1),
        ("Shift+Left", 0),
        ("Ctrl+PageUp", 9),
    ];
    for (key, tab) in numbered.chain(stepped.map(|(key, tab)| (key.into(), tab))) {
        window.keys(&format!("{key} x"));
        assert_eq!(window.input(tab), "x", "{key}");
    }
}

#[test]
fn the_tab_bar_and_the_focus_frame_can_be_turned_off() {
    let mut window = Window::with(&["window.tab_bar=false", "window.focus_frame=false"], DESKTOP);
    window.keys("Ctrl+Shift+T Ctrl+Shift+PageDown");
    assert_eq!((window.ui.scene().layers, window.program(0).size.rows), (vec![], 24));
}

#[test]
fn new_panes_can_have_a_miniview_and_leave_the_directory() {
    let mut window =
        Window::with(&["history.miniview=true", "shell.inherit_directory=false"], DESKTOP);
    window.program(0).state.borrow_mut().directory = Some("/srv".into());
    window.keys("Ctrl+Shift+T");
    assert!(window.program(1).size.columns < 80 && window.program(1).launch.directory.is_none());
}

#[test]
fn backspace_can_send_ctrl_h() {
    let mut window = Window::with(&["terminal.backspace_sends_del=false"], DESKTOP);
    window.keys("Backspace");
    assert_eq!(window.input(0), "\x08");
}

#[test]
fn bold_and_italic_can_be_drawn_plain() {
    let picture = |setting, output| {
        let mut window = Window::with(&[setting], DESKTOP);
        window.print(0, output);
        window.screenshot()
    };
    for (setting, plain, styled) in [
        ("font.bold=false", "\x1b[1mtext", "\x1b[3mtext"),
        ("font.italic=false", "\x1b[3mtext", "\x1b[1mtext"),
    ] {
        let regular = picture(setting, "text");
        assert!(picture(setting, plain) == regular && picture(setting, styled) != regular);
    }
}

#[test]
fn a_pointer_at_rest_can_hide_until_it_moves() {
    let mut window = Window::with(&["mouse.hide_after=5"], DESKTOP);
    let is_hidden_after = |window: &mut Window, seconds| {
        window.wait(Duration::from_secs(seconds));
        window.ui.drawn(false);
        window.run_effects();
        let mut shapes = window.effects.iter().filter_map(|effect| match effect {
            Effect::Display(Request::Pointer(shape)) => Some(*shape),
            _ => None,
        });
        shapes.next_back() == Some(PointerShape::Hidden)
    };
    for _ in 0..2 {
        window.pointer(PointerKind::Moved, window.cell(3, 3));
        assert!(!is_hidden_after(&mut window, 4));
        assert!(is_hidden_after(&mut window, 1));
        assert_eq!(window.ui.deadline(), None);
    }
}

#[test]
fn a_badge_keeps_clear_of_the_line_that_is_being_typed() {
    let mut window = Window::new();
    window.keys("Ctrl+Shift+PageDown Ctrl+Alt+Shift+G");
    let middle = window.cell(0, 12).1;
    assert!(window.label("Typing in all panes").1 > middle);
    window.print(1, "\x1b[24H");
    assert!(window.label("Typing in all panes").1 < middle);
}
