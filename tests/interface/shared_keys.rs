//! Which chords are ours and which a program's, and the keys that arrange panes.

use rushlight_config::Bindings;

use crate::harness::{DESKTOP, Window};

const FULL_SCREEN: &str = "\x1b[?1049h";
const KITTY_KEYS: &str = "\x1b[>1u";

/// Two tabs. The second is split, and an editor in its last pane has printed `output`.
fn editor(settings: &[&str], output: &str) -> Window {
    let mut window = Window::with(settings, DESKTOP);
    window.act("new-tab");
    window.act("split-right");
    window.set_job(2, Some("editor"));
    window.print(2, output);
    window
}

fn focus(window: &Window) -> u64 {
    window.ui.session().focused_id().unwrap().number()
}

#[test]
fn a_program_that_wants_all_keys_gets_every_default_chord_without_ctrl_shift() {
    for output in [FULL_SCREEN, KITTY_KEYS] {
        let mut window = editor(&[], output);
        let before = (window.areas(), window.labels());
        for (chord, _) in Bindings::default().iter().filter(|(it, _)| !(it.ctrl && it.shift)) {
            window.keys(&chord.to_string());
            assert_eq!((window.areas(), window.labels()), before, "{chord}");
            assert_eq!(focus(&window), 3, "{chord}");
        }
        window.input(2);
        for chord in
            ["Alt+Enter", "Alt+Home", "Alt+W", "Ctrl+Alt+T", "Shift+Left", "Alt+Left", "Ctrl+2"]
        {
            window.keys(chord);
            assert_ne!(window.input(2), "", "{chord}");
        }
    }
}

#[test]
fn the_chords_are_ours_again_when_it_has_left() {
    let mut window = editor(&[], &format!("{FULL_SCREEN}\x1b[?1049l"));
    window.keys("Alt+Left");
    assert_eq!((focus(&window), window.input(2)), (2, String::new()));
}

#[test]
fn a_shell_that_uses_kittys_keys_leaves_us_ours() {
    let mut window = Window::new();
    window.act("new-tab");
    window.print(1, KITTY_KEYS);
    window.keys("Ctrl+1");
    assert_eq!(focus(&window), 1);
}

#[test]
fn a_binding_of_the_users_holds_even_if_it_repeats_a_default() {
    let mut window = editor(&["keys.Alt+Left=focus-left"], FULL_SCREEN);
    window.keys("Alt+Left");
    assert_eq!((focus(&window), window.input(2)), (2, String::new()));
}

#[test]
fn chords_with_ctrl_shift_stay_ours() {
    let mut window = editor(&[], FULL_SCREEN);
    window.keys("Ctrl+Shift+]");
    assert_eq!((focus(&window), window.input(2)), (1, String::new()));
}

#[test]
fn ctrl_tab_goes_round_the_tabs() {
    let mut window = editor(&[], "");
    window.keys("Ctrl+Tab");
    assert_eq!(focus(&window), 1);
    window.keys("Ctrl+Shift+Tab");
    assert_eq!(focus(&window), 3);
}

#[test]
fn the_palette_names_actions_in_words_and_runs_them_over_any_program() {
    let mut window = editor(&[], FULL_SCREEN);
    window.keys("Ctrl+Shift+P");
    window.type_text("focus l");
    assert!(window.shows("Focus left") && window.shows("Alt+Left"), "{:?}", window.labels());
    window.keys("Enter");
    assert_eq!((focus(&window), window.input(2)), (2, String::new()));
}

#[test]
fn the_palette_asks_for_an_argument() {
    let mut window = editor(&[], "");
    window.keys("Ctrl+Shift+P");
    window.type_text("tab");
    window.keys("Enter 1 Enter");
    assert_eq!(focus(&window), 1);
}

#[test]
fn a_divider_moves_by_two_columns_from_either_side_and_back() {
    for focusing in ["focus-left", "focus-right"] {
        let mut window = editor(&[], "");
        window.act(focusing);
        let before = window.areas();
        let columns = window.program(1).size.columns;
        window.keys("Ctrl+Alt+Shift+L");
        assert_eq!(window.program(1).size.columns, columns + 2);
        window.keys("Ctrl+Alt+Shift+H");
        assert_eq!(window.areas(), before);
    }
}

#[test]
fn the_divider_that_moves_is_the_one_across_that_direction() {
    let mut window = editor(&[], "");
    window.act("split-down");
    let before = [1, 2].map(|pane| window.program(pane).size);
    window.keys("Ctrl+Alt+Shift+K");
    assert_eq!(window.program(1).size, before[0]);
    assert_eq!(window.program(2).size.rows, before[1].rows - 1);
}

#[test]
fn a_divider_stops_short_of_the_edge() {
    let mut window = editor(&[], "");
    window.keys(&["Ctrl+Alt+Shift+H"; 50].join(" "));
    assert!(window.program(1).size.columns > 1);
}

#[test]
fn a_swapped_pane_takes_the_others_place_and_keeps_the_focus() {
    let mut window = editor(&[], "");
    let area = |window: &Window, pane| window.ui.session().pane(window.id(pane)).unwrap().area();
    let before = [area(&window, 1), area(&window, 2)];
    window.keys("Ctrl+Alt+Shift+P");
    assert_eq!([area(&window, 2), area(&window, 1)], before);
    assert_eq!(focus(&window), 3);
}

#[test]
fn ctrl_c_that_is_bound_to_copying_copies_once_and_then_interrupts() {
    let mut window = Window::with(&["keys.Ctrl+C=copy-clipboard"], DESKTOP);
    window.print(0, "word");
    window.act("select-all");
    window.keys("Ctrl+C");
    assert_eq!((window.selections[0].clone(), window.input(0)), ("word".into(), String::new()));
    window.keys("Ctrl+C");
    assert_eq!(window.input(0), "\x03");
}
