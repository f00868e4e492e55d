//! A panic in one pane's emulation, in drawing, or in the handling of input.

use rushlight::render::Scene;
use rushlight::term::Dimensions;
use rushlight::ui::Effect;

use crate::harness::Window;

fn two_panes() -> Window {
    let mut window = Window::new();
    window.print(0, "healthy");
    window.act("new-tab");
    window.print(1, &"doomed\r\n".repeat(100));
    window
}

/// Only the second pane has lost its text, and both programs go on.
fn assert_contained(window: &mut Window) {
    assert!(window.shows("A bug in Rushlight"), "{:?}", window.labels());
    assert!(window.programs.values().all(|program| !program.hung_up));
    assert!(!window.effects.iter().any(|effect| matches!(effect, Effect::Quit { .. })));
    window.screenshot();
    window.print(1, "alive");
    assert_eq!(window.terminal().screen_text().trim_end(), "alive");
    assert_eq!(window.terminal().size(), window.program(1).size);
    window.keys("b");
    window.act("tab:1");
    window.keys("a");
    assert_eq!(window.terminal().screen_text().trim_end(), "healthy");
    assert_eq!([window.input(0), window.input(1)], ["a", "b"]);
}

#[test]
fn a_panic_while_output_is_read_costs_only_that_panes_text() {
    let mut window = two_panes();
    // No display has such cells, and reckoning the size of the text area overflows.
    let broken = Dimensions { cell: (u32::MAX, u32::MAX), ..window.terminal().size() };
    window.emulate(1, |terminal| terminal.resize(broken)).unwrap();
    window.print(1, "\x1b[14t");
    assert_contained(&mut window);
}

#[test]
fn whatever_points_into_the_lost_text_does_no_harm() {
    for action in ["search", "keyboard-select", "miniview", "new-tab"] {
        let mut window = two_panes();
        window.drag(window.cell(0, 1), window.cell(3, 4));
        window.act(action);
        window.type_text("oo");
        assert_eq!(window.emulate::<()>(1, |_| panic!("a bug")), None);
        window.keys("Up Down");
        window.screenshot();
        window.keys("Escape Escape");
        window.act("tab:2");
        window.input(1);
        assert_contained(&mut window);
    }
}

#[test]
fn a_panel_that_cannot_be_drawn_is_closed_and_no_text_is_lost() {
    let mut window = two_panes();
    window.act("about");
    let mut has_failed = false;
    window.ui.draw(|_| assert!(std::mem::replace(&mut has_failed, true), "a bug"));
    assert!(
        window.shows("A bug in Rushlight") && window.terminal().screen_text().contains("doomed")
    );
    window.keys("b");
    assert_eq!(window.input(1), "b");
}

#[test]
fn text_that_cannot_be_drawn_costs_only_the_panes_in_sight() {
    let mut window = two_panes();
    window.print(1, "\x1b}pn/a.png\0\x1b}pq/b.png\0\x1b}bthttp://a.example/\0");
    window.ui.draw(|Scene { panes, .. }| {
        assert!(!panes[0].terminal.screen_text().contains("doomed"), "a bug");
    });
    assert!(!window.shows("a.example") && !window.shows("b.png"));
    assert_contained(&mut window);
}

#[test]
fn a_panic_while_a_key_is_handled_costs_only_that_key() {
    let mut window = two_panes();
    // Closing a pane asks for its job, which panics while the answer is borrowed.
    let state = window.program(1).state.clone();
    let borrowed = state.borrow_mut();
    window.keys("Ctrl+Shift+End");
    drop(borrowed);
    window.keys("b");
    assert!(window.shows("A bug in Rushlight") && !window.program(1).hung_up);
    assert_eq!(window.input(1), "b");
}
