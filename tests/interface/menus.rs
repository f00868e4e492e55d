//! The controls menu and the context menus.

use rushlight_backends::{Button, Event, KeyEvent, KeyState, PointerKind, Selection};

use crate::harness::{CONSOLE, Window, key_event};
use crate::links::{helpers, showing};

fn choose(window: &mut Window, column: u32, label: &str) {
    window.click(Button::Right, window.cell(column, 0));
    window.click(Button::Left, window.label(label));
}

#[test]
fn each_control_does_what_it_says() {
    type Check = fn(&mut Window) -> bool;
    let controls: [(&str, Check); 11] = [
        ("New tab", |window| window.programs.len() == 2 && window.areas().len() == 1),
        ("Split right", |window| window.areas()[1].x > 0),
        ("Split down", |window| window.areas()[1].y > 0),
        ("Paste", |window| window.input(0) == "pasted"),
        ("Miniview", |window| window.program(0).size.columns < 80),
        ("Set title", |window| window.shows("Title")),
        ("Save layout", |window| window.shows("rushlight-layout.toml")),
        ("Command", |window| window.shows("scroll-page-up")),
        ("Settings", |window| window.shows("Font family")),
        ("About", |window| window.shows(env!("CARGO_PKG_VERSION"))),
        ("Close pane", |window| window.program(0).hung_up),
    ];
    for (label, check) in controls {
        let mut window = Window::new();
        window.selections[0] = "pasted".into();
        choose(&mut window, 5, label);
        assert!(check(&mut window) && !window.shows("New window"), "{label}");
    }
}

#[test]
fn the_keyboard_alone_works_the_menu_and_nothing_reaches_the_program() {
    for (keys, panes) in [
        ("Menu Down Down Enter", 2),
        ("Ctrl+Shift+M s Space", 2),
        ("Menu End Home Enter", 2),
        ("Menu Ctrl+Shift+PageUp", 2),
        ("Menu x Escape", 1),
        ("Menu Menu", 1),
    ] {
        let mut window = Window::new();
        window.keys(keys);
        assert_eq!((window.programs.len(), window.input(0)), (panes, "".into()), "{keys}");
        assert!(!window.shows("About"), "{keys}");
    }
}

#[test]
fn a_held_key_acts_once() {
    let mut window = Window::new();
    for (chord, is_open) in [("Menu", true), ("Enter", false)] {
        window.event(Event::Key(key_event(chord)));
        window.tap(KeyEvent { state: KeyState::Repeated, ..key_event(chord) });
        assert_eq!(window.shows("About"), is_open);
    }
    assert_eq!((window.programs.len(), window.input(1)), (2, "".into()));
}

#[test]
fn entries_follow_the_keys_the_state_and_the_display() {
    let mut window = Window::with(&["keys.Ctrl+Shift+T=none", "keys.F2=new-tab"], CONSOLE);
    choose(&mut window, 5, "Grouped input");
    assert!(window.shows("F2") && !window.shows("New window"));
    window.keys("Ctrl+Shift+PageDown");
    choose(&mut window, 5, "Grouped input");
    assert!(window.shows("Typing in all panes"));
    choose(&mut window, 5, "End grouped input");
    assert_eq!(window.labels(), []);
}

#[test]
fn the_opening_button_chooses_only_after_a_drag() {
    let mut window = Window::new();
    let corner = window.cell(78, 22);
    window.click(Button::Right, corner);
    assert!(window.shows("About"));
    window.click(Button::Left, window.cell(0, 0));
    assert_eq!(window.labels(), []);
    window.pointer(PointerKind::Pressed(Button::Right), corner);
    let entry = window.label("Split down");
    window.pointer(PointerKind::Moved, entry);
    window.pointer(PointerKind::Released(Button::Right), entry);
    assert_eq!(window.areas().len(), 2);
}

#[test]
fn in_a_small_window_the_wheel_reaches_the_last_entry() {
    let mut window = Window::new();
    window.resize(320, 240, 1.0);
    window.keys("Menu");
    assert!(!window.shows("Close pane"));
    window.pointer(PointerKind::Scrolled { right: 0.0, down: 9.0 }, window.label("New tab"));
    window.click(Button::Left, window.label("Close pane"));
    assert!(window.program(0).hung_up);
}

#[test]
fn a_tab_has_the_controls_for_itself() {
    let mut window = showing(&[], "\x1b]2;first\x07");
    window.keys("Ctrl+Shift+T");
    window.click(Button::Right, window.label("first"));
    window.click(Button::Left, window.label("Close pane"));
    assert!(window.program(0).hung_up && !window.program(1).hung_up);
}

#[test]
fn links_and_colours_have_menus_of_their_own() {
    for (text, label, copied) in [
        ("https://a.example", "Copy", "https://a.example"),
        ("\x1b]8;;https://b.example\x07here", "Copy", "https://b.example"),
        ("./a/b", "Copy relative path", "./a/b"),
        ("./a/b", "Copy full path", "/srv/app/a/b"),
        ("hsl(0, 100%, 50%)", "Copy as hex", "#ff0000"),
    ] {
        let mut window = showing(&[], text);
        choose(&mut window, 1, label);
        assert_eq!(window.selection(Selection::Clipboard), copied);
    }
    let mut window = showing(&[], "https://a.example");
    choose(&mut window, 1, "Open");
    assert_eq!(helpers(&mut window), [["xdg-open", "https://a.example"]]);
    choose(&mut window, 1, "More");
    assert!(window.shows("Split right"));
}

#[test]
fn a_selection_is_copied_or_opened_as_a_url() {
    let mut window = showing(&[], "a.example/x and more");
    window.drag(window.cell(0, 0), window.cell(11, 0));
    choose(&mut window, 1, "Copy");
    assert_eq!(window.selection(Selection::Clipboard), "a.example/x");
    choose(&mut window, 1, "Open as URL");
    assert_eq!(helpers(&mut window), [["xdg-open", "http://a.example/x"]]);
    window.drag(window.cell(0, 0), window.cell(15, 0));
    choose(&mut window, 1, "Open as URL");
    assert!(helpers(&mut window).is_empty());
}
