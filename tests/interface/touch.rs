//! Gestures, and the keyboard on the screen.

use std::time::Duration;

use rushlight_backends::TouchKind::{Cancelled, Down, Moved, Up};
use rushlight_backends::{Button, Event, PointerKind, Selection};

use crate::harness::{CONSOLE, Point, Window};

fn swipe(window: &mut Window, from: Point, to: Point) {
    for (kind, at) in [(Down, from), (Moved, to), (Up, to)] {
        window.finger(kind, 0, at);
    }
}

fn press(window: &mut Window, labels: &[&str]) {
    labels.iter().for_each(|label| window.touch(window.label(label)));
}

#[test]
fn a_tap_clicks_and_a_cancelled_touch_does_not() {
    let mut window = Window::new();
    window.print(0, "\x1b[?1000;1006h");
    let (x, y) = window.cell(4, 2);
    swipe(&mut window, (x, y), (x + 5.0, y + 5.0));
    assert_eq!(window.input(0), "\x1b[<0;5;3M\x1b[<0;5;3m");
    window.finger(Down, 0, (x, y));
    window.finger(Cancelled, 0, (x, y));
    assert_eq!((window.input(0), window.ui.deadline()), (String::new(), None));
}

#[test]
fn the_text_follows_a_dragging_finger() {
    let mut window = Window::new();
    window.print(0, &"line\r\n".repeat(99));
    let (top, from, to) = (window.terminal().view().start, window.cell(9, 2), window.cell(9, 12));
    swipe(&mut window, from, (to.0, to.1 + 1.0));
    assert_eq!((window.terminal().view().start, window.terminal().selection()), (top - 10, None));
}

#[test]
fn a_finger_drags_a_divider() {
    let mut window = Window::new();
    window.ui.perform(&rushlight_config::Action::SplitRight);
    let edge = f64::from(window.areas()[0].right());
    swipe(&mut window, (edge, 99.0), (edge - 100.0, 99.0));
    assert!((f64::from(window.areas()[0].right()) - (edge - 100.0)).abs() <= 1.0);
}

#[test]
fn a_long_press_selects_by_words_even_where_the_program_takes_the_pointer() {
    let mut window = Window::new();
    window.print(0, "\x1b[?1000hone two three four");
    window.finger(Down, 0, window.cell(5, 0));
    window.wait(Duration::from_millis(500));
    window.finger(Moved, 0, window.cell(9, 0));
    window.finger(Up, 0, window.cell(9, 0));
    press(&mut window, &["Copy"]);
    assert_eq!(
        (window.input(0).as_str(), window.selection(Selection::Clipboard)),
        ("", "two three")
    );
}

#[test]
fn a_finger_lifted_during_a_stall_has_tapped() {
    let mut window = Window::new();
    window.print(0, "\x1b[?1000;1006hone two");
    window.finger(Down, 0, window.cell(5, 0));
    window.stall(Duration::from_secs(2));
    window.finger(Up, 0, window.cell(5, 0));
    window.wait(Duration::ZERO);
    assert_eq!(window.input(0), "\x1b[<0;6;1M\x1b[<0;6;1m");
}

#[test]
fn a_pinch_zooms_and_the_finger_left_over_does_nothing() {
    let mut window = Window::new();
    window.print(0, "\x1b[?1000h");
    window.finger(Down, 0, (100.0, 100.0));
    window.finger(Down, 1, (200.0, 100.0));
    window.finger(Moved, 1, (250.0, 100.0));
    window.finger(Up, 1, (250.0, 100.0));
    window.finger(Moved, 0, (100.0, 300.0));
    window.finger(Up, 0, (100.0, 300.0));
    assert_eq!((window.ui.font_options(1.0).pixels, window.input(0)), (24.0, String::new()));
}

#[test]
fn the_keyboard_comes_at_a_tap_only_where_there_is_no_other() {
    let mut window = Window::with(&[], CONSOLE);
    window.touch((50.0, 50.0));
    window.event(Event::HasKeyboard(false));
    assert!(!window.shows("Esc"));
    window.touch((150.0, 50.0));
    assert!(window.shows("Esc") && window.program(0).size.rows < 13);
    press(&mut window, &["▾"]);
    assert_eq!(window.program(0).size.rows, 24);
    window.touch((250.0, 50.0));
    window.event(Event::HasKeyboard(true));
    assert!(!window.shows("Esc"));
}

#[test]
fn the_keyboard_types_with_modifiers_symbols_and_repeat() {
    let mut window = Window::with(&["keyboard.on_screen=always"], CONSOLE);
    window.resize(480, 320, 1.0);
    press(
        &mut window,
        &["l", "⇧", "S", "123", "|", "⇧", "!", "abc", "Ctrl", "c", "Alt", "b", "↑", "Enter"],
    );
    window.click(Button::Left, window.label("Tab"));
    assert_eq!(window.input(0), "lS|!\x03\x1bb\x1b[A\r\t");

    let backspace = window.label("⌫");
    window.finger(Down, 0, backspace);
    [400, 34].into_iter().for_each(|time| window.wait(Duration::from_millis(time)));
    window.finger(Up, 0, backspace);
    window.wait(Duration::from_secs(1));
    assert_eq!(window.input(0), "\x7f\x7f\x7f");

    window.pointer(PointerKind::Pressed(Button::Left), backspace);
    window.pointer(PointerKind::Left, backspace);
    window.wait(Duration::from_secs(1));
    assert_eq!(window.input(0), "\x7f");

    window.keys("Ctrl+Shift+F");
    press(&mut window, &["q", "w"]);
    assert!(window.shows("qw") && window.input(0).is_empty());
}

#[test]
fn three_fingers_bring_the_keyboard_over_a_program_that_takes_clicks() {
    let mut window = Window::with(&[], CONSOLE);
    window.print(0, "\x1b[?1000h");
    (0..3).for_each(|id| window.finger(Down, id, (50.0 + 40.0 * f64::from(id), 50.0)));
    assert!(window.shows("Esc"));
}

#[test]
fn the_keyboard_has_the_layouts_letters_and_then_the_latin_ones() {
    let mut window = Window::with(&["keyboard.on_screen=always"], CONSOLE);
    window.event(Event::Letters([vec![('й', 'Й')], vec![('ф', 'Ф')], vec![('я', 'Я')]]));
    press(&mut window, &["й", "⇧", "Я", "abc", "q"]);
    assert_eq!(window.input(0), "йЯq");
}

#[test]
fn a_pin_pad_has_only_digits_and_two_keys() {
    let mut window =
        Window::with(&["keyboard.on_screen=always", "keyboard.on_screen_page=pin"], CONSOLE);
    press(&mut window, &["4", "0", "⌫", "Enter"]);
    assert_eq!((window.input(0).as_str(), window.labels().len()), ("40\x7f\r", 12));
}

#[test]
fn a_narrow_keyboard_has_short_labels() {
    let mut window = Window::with(&["keyboard.on_screen=always"], CONSOLE);
    window.resize(240, 320, 1.0);
    assert!(window.shows("⎋") && !window.shows("Esc"));
}
