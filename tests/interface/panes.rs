//! Tabs and splits.

use rushlight::session::MAX_PANES;
use rushlight::ui::{Effect, Redraw};
use rushlight_backends::{Button, Event, Request};

use crate::harness::{DESKTOP, Window};

/// The pane that gets a typed key.
fn focused(window: &mut Window) -> usize {
    window.keys("x");
    let typed: Vec<usize> =
        (0..window.programs.len()).filter(|&pane| window.input(pane).ends_with('x')).collect();
    assert_eq!(typed.len(), 1, "{typed:?}");
    typed[0]
}

/// Pane 0 on the left, 1 above 2 on the right.
fn three_panes() -> Window {
    let mut window = Window::new();
    window.keys("ctrl+shift+pagedown ctrl+shift+pageup");
    window
}

fn three_tabs() -> Window {
    let mut window = Window::new();
    window.keys("ctrl+shift+t ctrl+shift+t");
    for (pane, title) in ["one", "two", "three"].into_iter().enumerate() {
        window.print(pane, &format!("\x1b]2;{title}\x07"));
    }
    window
}

#[test]
fn splits_nest_and_each_program_is_told_its_size() {
    let mut window = three_panes();
    let sizes =
        [0, 1, 2].map(|pane| window.program(pane).size).map(|size| (size.columns, size.rows));
    assert_eq!(sizes, [(39, 24), (39, 11), (39, 11)]);
    window.keys("ctrl+shift+end");
    assert!(window.program(2).hung_up);
    assert_eq!((focused(&mut window), window.program(1).size.rows), (1, 24));
}

#[test]
fn the_focus_moves_by_direction_in_order_and_by_click() {
    let mut window = three_panes();
    for (keys, pane) in [
        ("alt+up", 1),
        ("alt+left", 0),
        ("alt+right", 1),
        ("alt+down", 2),
        ("ctrl+pagedown", 0),
        ("shift+left", 2),
    ] {
        window.keys(keys);
        assert_eq!(focused(&mut window), pane, "{keys}");
    }
    window.keys("alt+right");
    assert_eq!(window.input(2), "\x1b[1;3C");
    window.click(Button::Left, window.cell(3, 3));
    assert_eq!(focused(&mut window), 0);
}

#[test]
fn programs_hear_of_the_focus_moving_between_panes() {
    let mut window = three_panes();
    (1..=2).for_each(|pane| window.print(pane, "\x1b[?1004h"));
    window.keys("alt+up");
    window.event(Event::Focus(false));
    assert_eq!([window.input(1), window.input(2)], ["\x1b[I\x1b[O", "\x1b[O"]);
}

#[test]
fn a_divider_drags_but_leaves_each_pane_some_room() {
    let mut window = three_panes();
    let grip = |window: &Window| (f64::from(window.areas()[0].right()), 20.0);
    window.drag(grip(&window), (200.0, 20.0));
    assert_eq!(window.areas()[0].width, 200);
    window.drag(grip(&window), (-500.0, 20.0));
    assert_eq!(window.program(0).size.columns, 6);
    let inner = window.areas()[1];
    window.drag((400.0, inner.bottom().into()), (400.0, 100.0));
    assert_eq!(window.areas()[1].height, 100);
}

#[test]
fn zoom_fills_the_tab_and_gives_it_back() {
    let mut window = three_panes();
    let before = window.areas();
    window.keys("ctrl+shift+z");
    assert!(
        window.shows("Zoomed") && window.areas().len() == 1 && window.program(2).size.columns == 80
    );
    window.keys("ctrl+shift+z");
    assert_eq!(window.areas(), before);
}

#[test]
fn new_panes_start_where_the_focused_one_is() {
    let mut window = Window::new();
    window.program(0).state.borrow_mut().directory = Some("/srv".into());
    window.keys("ctrl+shift+pagedown ctrl+shift+t ctrl+shift+n");
    assert_eq!(
        [1, 2].map(|pane| window.program(pane).launch.directory.clone().unwrap()),
        ["/srv"; 2].map(std::path::PathBuf::from)
    );
    assert!(window.effects.contains(&Effect::NewWindow { directory: Some("/srv".into()) }));
}

#[test]
fn closing_asks_while_a_job_runs() {
    let mut window = three_panes();
    window.program(2).state.borrow_mut().job = Some("vim".into());
    window.keys("ctrl+shift+end");
    assert!(window.shows("vim"));
    window.keys("a escape");
    assert!(!window.program(2).hung_up && window.input(2).is_empty());
    window.event(Event::CloseRequested);
    assert!(!window.effects.contains(&Effect::Quit { code: 0 }));
    window.agree();
    assert!(
        window.programs.values().all(|program| program.hung_up)
            && window.effects.contains(&Effect::Quit { code: 0 })
    );
}

#[test]
fn the_window_ends_with_its_last_program_unless_held() {
    let mut window = three_tabs();
    for (pane, code) in [(2, 1), (0, 2), (1, 3)] {
        window.ui.program_ended(window.id(pane), code);
    }
    window.run_effects();
    assert_eq!(
        window
            .effects
            .iter()
            .filter(|effect| matches!(effect, Effect::Quit { .. }))
            .collect::<Vec<_>>(),
        [&Effect::Quit { code: 3 }]
    );

    let mut window = Window::with(&["shell.hold=true"], DESKTOP);
    window.ui.program_ended(window.id(0), 7);
    window.keys("a");
    assert!(window.shows("Ended with 7") && !window.effects.contains(&Effect::Quit { code: 7 }));
    window.keys("enter");
    assert!(window.effects.contains(&Effect::Quit { code: 7 }));
}

#[test]
fn tabs_are_chosen_reordered_and_closed() {
    let mut window = three_tabs();
    window.keys("ctrl+1");
    assert_eq!(focused(&mut window), 0);
    window.click(Button::Left, window.label("two"));
    assert_eq!(focused(&mut window), 1);
    window.drag(window.label("three"), window.label("one"));
    window.keys("ctrl+2");
    assert_eq!(focused(&mut window), 0);
    window.click(Button::Middle, window.label("two"));
    let close_button = (window.label("2").0 - 25.0, window.label("2").1);
    window.click(Button::Left, close_button);
    assert_eq!([0, 1, 2].map(|pane| window.program(pane).hung_up), [false, true, true]);
    assert_eq!((window.labels().len(), window.program(0).size.rows), (0, 24));
}

#[test]
fn a_hidden_tab_gets_a_mark_once_and_then_draws_nothing() {
    let mut window = three_tabs();
    window.keys("ctrl+1 ctrl+3");
    let red = window.terminal().palette().indexed(1).to_hex();
    let quiet = window.screenshot();
    window.print(0, "output");
    let marked = window.screenshot();
    assert!(marked != quiet && marked.count(red) == 0);
    window.ui.drawn(false);
    window.print(0, &"more\n".repeat(100));
    assert_eq!(window.ui.redraw(), Redraw::No);
    window.print(0, "\x07");
    assert!(window.screenshot().count(red) > 0);
    window.keys("ctrl+1 ctrl+3");
    assert!(window.screenshot() == quiet);
}

#[test]
fn the_users_title_outranks_the_programs() {
    let mut window = three_tabs();
    window.keys("ctrl+alt+t");
    window.type_text("mine!");
    window.keys("backspace enter");
    window.print(2, "\x1b]2;theirs\x07");
    window.ui.drawn(false);
    window.run_effects();
    assert!(
        window.shows("mine")
            && window.effects.contains(&Effect::Display(Request::Title("mine".into())))
    );
    window.keys("ctrl+alt+t ctrl+u enter");
    assert!(window.shows("theirs") && window.input(2).is_empty());
}

#[test]
fn grouped_input_is_shown_and_encoded_for_each_program() {
    let mut window = Window::new();
    window.keys("ctrl+shift+t ctrl+shift+pagedown");
    window.print(1, "\x1b[?1h");
    window.keys("ctrl+alt+shift+g up");
    assert!(window.shows("Typing in all panes"));
    assert_eq!([0, 1, 2].map(|pane| window.input(pane)), ["", "\x1bOA", "\x1b[A"]);
    window.keys("ctrl+alt+shift+a a ctrl+alt+shift+a b");
    assert_eq!([0, 1, 2].map(|pane| window.input(pane)), ["a", "a", "ab"]);
    assert!(!window.shows("Typing"));
}

#[test]
fn there_is_an_end_to_panes_and_the_active_tab_stays_in_sight() {
    let mut window = Window::new();
    window.resize(320, 240, 1.0);
    window.keys(&"ctrl+shift+pageup ".repeat(5));
    assert!(window.shows("too small"));
    window.keys(&"ctrl+shift+t ".repeat(MAX_PANES));
    assert!(window.programs.len() == MAX_PANES && window.shows("at most"));
    window.label(&(MAX_PANES - 2).to_string());
}

#[test]
fn every_surface_survives_a_window_of_any_size() {
    let mut window = three_panes();
    window.keys("ctrl+shift+t ctrl+1 ctrl+alt+shift+g ctrl+alt+t");
    window.ui.warn("a notice");
    window.program(0).state.borrow_mut().job = Some("job".into());
    for (width, height) in [(1, 1), (3, 200), (200, 3), (40, 40), (320, 240)] {
        window.resize(width, height, 1.5);
        assert_eq!(window.screenshot().pixels.len(), (width * height) as usize);
        window.event(Event::CloseRequested);
        window.drag((0.0, 0.0), (2.0, 2.0));
    }
}

#[test]
fn a_press_on_a_tabs_cross_that_moves_away_closes_nothing() {
    let mut window = three_tabs();
    let cross = (window.label("2").0 - 25.0, window.label("2").1);
    window.drag(cross, window.cell(5, 5));
    assert_eq!([0, 1, 2].map(|pane| window.program(pane).hung_up), [false; 3]);
}
