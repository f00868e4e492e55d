//! Effects, handles, tabs within a split, and dragging things about.
//!
//! With `GALLERY=DIR` the effects' frames are written there.

use std::time::Duration;

use rushlight::ui::Effect;
use rushlight_backends::{Button, Modifiers, PointerKind, Request, Selection, TouchKind};

use crate::harness::{DESKTOP, Point, Window};

const FRAME: Duration = Duration::from_millis(40);

/// Plays what has been started, and returns the most pixels that the layers of a frame covered.
fn play(window: &mut Window, name: &str) -> u32 {
    let mut most = 0;
    for frame in 0..60 {
        let layers = window.ui.scene().layers;
        most = most.max(layers.iter().map(|it| it.bounds.width * it.bounds.height).sum());
        if let Some(folder) = std::env::var_os("GALLERY").filter(|_| frame < 12) {
            window
                .screenshot()
                .save(std::path::Path::new(&folder).join(format!("{name}-{frame:02}.png")));
        }
        window.wait(FRAME);
    }
    assert_eq!(window.ui.deadline(), None, "{name} has not come to rest");
    most
}

fn with_all_effects(more: &[&str]) -> Window {
    let mut window =
        Window::with(&[&["look.effects=full", "cursor.blink=false"], more].concat(), DESKTOP);
    window.print(0, "\r\n\r\n$ make lantern");
    window
}

#[test]
fn sparks_stay_near_the_cursor_and_end() {
    let mut window = with_all_effects(&[]);
    let at_rest = play(&mut window, "glow");
    window.type_text("s");
    window.print(0, "s");
    assert!((at_rest + 1..20 * at_rest).contains(&play(&mut window, "sparks")));
}

#[test]
fn the_siren_outlasts_the_flash_and_ends() {
    let mut window = with_all_effects(&[]);
    let at_rest = window.ui.scene().layers.len();
    window.print(0, "\x07");
    window.wait(Duration::from_millis(200));
    assert_eq!(window.ui.scene().layers.len(), at_rest + 1);
    play(&mut window, "siren");
}

#[test]
fn the_switcher_zooms_out_and_comes_to_rest() {
    let mut window = with_all_effects(&[]);
    window.keys("Ctrl+Shift+T Ctrl+1 Ctrl+Shift+Home");
    let first = window.screenshot();
    play(&mut window, "zoom");
    assert!(first != window.screenshot());
}

#[test]
fn reduced_motion_has_no_effects() {
    let mut window = with_all_effects(&["accessibility.motion=reduced"]);
    window.type_text("s");
    assert_eq!(play(&mut window, "reduced"), 0);
}

#[test]
fn a_finger_moves_the_end_of_a_selection_by_its_handle() {
    let mut window = Window::new();
    window.print(0, "\r\n\r\none two three");
    window.finger(TouchKind::Down, 0, window.cell(1, 2));
    window.wait(Duration::from_secs(1));
    window.finger(TouchKind::Up, 0, window.cell(1, 2));
    window.keys("Escape");
    window.finger(TouchKind::Down, 0, window.cell(3, 3));
    window.finger(TouchKind::Moved, 0, window.cell(7, 3));
    window.finger(TouchKind::Up, 0, window.cell(7, 3));
    assert_eq!(window.selection(Selection::Primary), "one two");
}

fn shown(window: &Window) -> Vec<u64> {
    window.ui.session().shown().map(|pane| pane.id().number()).collect()
}

fn with_a_tab_in_the_right_split() -> Window {
    let mut window = Window::new();
    window.act("split-right");
    window.print(1, "\x1b]2;behind\x07");
    window.act("new-tab-in-split");
    window
}

#[test]
fn a_tab_in_a_split_takes_only_that_splits_room() {
    assert_eq!(shown(&with_a_tab_in_the_right_split()), [1, 3]);
}

#[test]
fn a_tab_of_a_split_is_dragged_into_a_split_of_its_own() {
    for (column, order) in [(1, [2, 1, 3]), (78, [1, 3, 2])] {
        let mut window = with_a_tab_in_the_right_split();
        window.drag(window.label("behind"), window.cell(column, 11));
        assert_eq!(shown(&window), order);
    }
}

#[test]
fn a_click_shows_a_tab_of_a_split() {
    let mut window = with_a_tab_in_the_right_split();
    window.click(Button::Left, window.label("behind"));
    assert_eq!(shown(&window), [1, 2]);
}

#[test]
fn closing_a_tab_of_a_split_gives_its_room_to_the_other() {
    let mut window = with_a_tab_in_the_right_split();
    window.act("close-pane");
    assert_eq!((shown(&window), window.areas()[1].y), (vec![1, 2], 0));
}

#[test]
fn a_layout_keeps_the_panes_behind_a_splits_tab() {
    assert_eq!(with_a_tab_in_the_right_split().ui.session().layout().tabs.len(), 2);
}

#[test]
fn a_tab_that_is_dragged_onto_a_pane_becomes_a_split() {
    let mut window = Window::new();
    window.act("new-tab");
    window.print(1, "\x1b]2;dragged\x07");
    window.drag(window.label("dragged"), window.cell(2, 12));
    assert_eq!((shown(&window), window.areas()[1].y), (vec![2, 1], 0));
}

/// Presses Escape at the end of the path, and lets go there.
fn drag_and_cancel(window: &mut Window, tab: &str, path: &[Point]) {
    let from = window.label(tab);
    window.pointer(PointerKind::Pressed(Button::Left), from);
    for &point in path {
        window.pointer(PointerKind::Moved, point);
    }
    window.keys("Escape");
    window.pointer(PointerKind::Released(Button::Left), path[path.len() - 1]);
}

#[test]
fn escape_cancels_the_drag_of_a_splits_tab() {
    let mut window = with_a_tab_in_the_right_split();
    let to = window.cell(1, 11);
    drag_and_cancel(&mut window, "behind", &[to]);
    assert_eq!((shown(&window), window.input(1)), (vec![1, 2], String::new()));
    window.keys("Escape");
    assert_eq!(window.input(1), "\x1b");
}

#[test]
fn escape_puts_a_dragged_tab_of_the_bar_back() {
    for leaves_the_bar in [false, true] {
        let mut window = Window::new();
        window.act("new-tab");
        window.print(1, "\x1b]2;dragged\x07");
        let mut path = vec![window.label("1")];
        path.extend(leaves_the_bar.then(|| window.cell(2, 12)));
        drag_and_cancel(&mut window, "dragged", &path);
        assert_eq!((shown(&window), window.ui.session().tabs().active_index()), (vec![2], 1));
        assert_eq!(window.input(0) + &window.input(1), "");
    }
}

#[test]
fn escape_moves_no_tab_but_the_dragged_one() {
    let mut window = Window::new();
    window.act("new-tab");
    window.print(1, "\x1b]2;dragged\x07");
    window.pointer(PointerKind::Pressed(Button::Left), window.label("dragged"));
    window.act("tab:1");
    window.keys("Escape");
    assert_eq!((shown(&window), window.ui.session().tabs().active_index()), (vec![1], 0));
}

fn dragged_with_ctrl(window: &mut Window) -> Option<(String, Option<String>)> {
    window.modifiers = Modifiers::CTRL;
    window.pointer(PointerKind::Moved, window.cell(2, 0));
    window.drag(window.cell(2, 0), window.cell(9, 5));
    window.effects.drain(..).find_map(|effect| match effect {
        Effect::Display(Request::StartDrag { text, uri }) => Some((text, uri)),
        _ => None,
    })
}

#[test]
fn a_selection_is_dragged_out_as_text() {
    let mut window = Window::new();
    window.print(0, "one two");
    window.act("select-all");
    assert_eq!(dragged_with_ctrl(&mut window), Some(("one two".into(), None)));
}

#[test]
fn a_path_is_dragged_out_as_a_file() {
    let mut window = Window::new();
    window.print(0, "/usr/bin/env");
    assert_eq!(dragged_with_ctrl(&mut window).unwrap().1.unwrap(), "file:///usr/bin/env");
}
