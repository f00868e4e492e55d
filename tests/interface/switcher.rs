//! The tab switcher.

use std::time::Duration;

use rushlight_backends::Button;
use rushlight_config::Action;

use crate::harness::Window;

/// Each tab is titled `tab N`; the last is on show.
fn switching(tabs: usize) -> Window {
    let mut window = Window::with(&["look.effects=none"], crate::harness::DESKTOP);
    (1..tabs).for_each(|_| window.keys("Ctrl+Shift+T"));
    (0..tabs).for_each(|tab| window.print(tab, &format!("\x1b]2;tab {}\x07", tab + 1)));
    window.wait(Duration::from_secs(1));
    window.keys("Ctrl+Shift+Home");
    (0..tabs).for_each(|_| window.wait(Duration::ZERO));
    window
}

#[test]
fn keys_and_the_pointer_choose_a_tab() {
    for (keys, title) in [
        ("Left Enter", "tab 3"),
        ("Up Space", "tab 2"),
        ("Tab Down Enter", "tab 3"),
        ("1", "tab 1"),
        ("Home x 7 Escape", "tab 4"),
    ] {
        let mut window = switching(4);
        window.keys(keys);
        assert_eq!(window.terminal().title(), title, "{keys}");
        assert!(!window.shows("Esc back") && window.input(3).is_empty());
    }
    let mut window = switching(4);
    window.click(Button::Left, window.label("tab 2"));
    assert_eq!(window.terminal().title(), "tab 2");
}

#[test]
fn with_one_tab_nothing_opens() {
    assert_eq!(switching(1).labels(), []);
}

#[test]
fn a_thumbnail_is_redrawn_only_after_a_change_and_not_at_once() {
    let mut window = switching(2);
    assert_eq!(window.ui.deadline(), None);
    window.print(0, "\x1b[48;2;0;255;0m\x1b[2J");
    window.wait(Duration::from_millis(100));
    assert_eq!(window.screenshot().count(0x00ff00), 0);
    window.wait(Duration::from_millis(150));
    let (picture, title) =
        (window.screenshot().bounding_box(0x00ff00).unwrap(), window.label("tab 1"));
    assert!(picture.has_point(title.0, title.1 - 50.0), "{picture:?}");
    assert_eq!(window.ui.deadline(), None);

    window.keys("Escape");
    window.print(0, "more");
    assert_eq!(window.ui.deadline(), None);
}

#[test]
fn tabs_that_do_not_fit_are_on_further_pages_and_may_close() {
    let mut window = switching(9);
    window.resize(320, 240, 1.0);
    assert!(window.shows("Esc back") && window.shows("tab 9") && !window.shows("tab 1"));
    (1..9).for_each(|tab| window.ui.program_ended(window.id(tab), 0));
    window.wait(Duration::from_secs(1));
    window.click(Button::Left, window.label("tab 1"));
    assert_eq!(window.labels(), []);
}

#[test]
fn every_surface_survives_any_size() {
    for action in [Action::Search, Action::KeyboardSelect, Action::Miniview, Action::TabSwitcher] {
        let mut window = Window::new();
        window.keys("Ctrl+Shift+T Ctrl+Shift+PageDown");
        window.print(2, &"some 漢字\r\n".repeat(300));
        assert!(window.ui.perform(&action));
        for (width, height) in [(1, 1), (30, 500), (500, 30), (320, 240), (1500, 900)] {
            window.resize(width, height, 1.0);
            window.wait(Duration::ZERO);
            window.keys("e Up");
            assert_eq!(window.screenshot().width, width);
        }
    }
}
