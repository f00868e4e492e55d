//! Terminology's commands, and actions by name.

use rushlight::ui::{Effect, window_size};
use rushlight_backends::Request;
use rushlight_config::Action;

use crate::harness::{CONSOLE, Window};

fn run(window: &mut Window, line: &str) {
    window.keys("Alt+Home");
    window.type_text(line);
    window.keys("Enter");
}

#[test]
fn f_changes_the_text_size_by_terminologys_steps() {
    let mut window = Window::new();
    for (line, points) in
        [("f+", 17.0), ("F++", 34.0), ("f-", 23.0), ("f", 12.0), ("fb", 24.0), ("f------", 2.0)]
    {
        run(&mut window, line);
        let pixels = window.ui.font_options(1.0).pixels;
        assert_eq!((pixels * 0.75).round(), points, "{line}");
    }
}

#[test]
fn g_asks_for_a_grid_where_there_is_a_window() {
    let mut window = Window::new();
    for (line, grid) in [("g1", (80, 40)), ("G8", (120, 120)), ("g100x30", (100, 30))] {
        run(&mut window, line);
        let size =
            window_size(grid, window.ui.geometry().cell, rushlight_backends::Size::new(8, 8));
        assert!(window.effects.contains(&Effect::Display(Request::Resize(size))), "{line}");
    }
    let mut console = Window::with(&[], CONSOLE);
    run(&mut console, "g1");
    assert!(console.shows("fills the screen"));
}

#[test]
fn a_search_starts_in_each_spelling() {
    for line in ["/hay", "shay", "search hay"] {
        let mut window = Window::new();
        window.print(0, "a haystack");
        run(&mut window, line);
        window.wait(std::time::Duration::ZERO);
        let terminal = window.terminal();
        assert_eq!(terminal.selection().map(|it| terminal.text(it)).unwrap(), "hay", "{line}");
    }
}

#[test]
fn every_action_comes_first_for_its_name_with_its_key() {
    let mut window = Window::new();
    let keys = window.ui.settings().keys.clone();
    for action in Action::all().into_iter().filter(|action| action.argument_label().is_none()) {
        window.keys("Alt+Home");
        window.type_text(action.name());
        let first_words: Vec<_> = action.description().split(' ').take(4).collect();
        assert!(window.shows(&first_words.join(" ")), "{action}");
        let key = keys.chords_for(&action).next().map(ToString::to_string);
        let key = key.map(|key| key.replace("PageUp", "PgUp").replace("PageDown", "PgDn"));
        assert!(key.is_none_or(|key| window.shows(&key)), "{action}");
        window.keys("Escape");
    }
}

#[test]
fn a_few_letters_find_an_action_and_tab_completes_it() {
    let mut window = Window::new();
    run(&mut window, "spld");
    assert!(window.areas()[1].y > 0);
    window.keys("Alt+Home s e n Tab");
    window.type_text("echo a:b");
    window.keys("Enter");
    assert_eq!(window.input(1), "echo a:b");
    run(&mut window, "new tab");
    run(&mut window, "tab 1");
    assert_eq!(window.areas().len(), 2);
}

#[test]
fn a_command_that_cannot_run_says_why() {
    for (line, reason) in [
        ("g9", "Expected g0 to g8"),
        ("g0x5", "Expected g0 to g8"),
        ("tab:x", "expected `tab:NUMBER`"),
        ("focus-left", "nothing to act on"),
        ("qqq", "No command matches"),
    ] {
        let mut window = Window::new();
        run(&mut window, line);
        assert!(window.shows(reason) && window.input(0).is_empty(), "{line}");
    }
}

#[test]
fn the_palette_of_a_desktop_leaves_out_the_consoles_actions() {
    let mut window = Window::new();
    window.act("command-palette");
    window.type_text("restart");
    assert!(window.shows("Restart") && !window.shows("Reboot"), "{:?}", window.labels());
}
