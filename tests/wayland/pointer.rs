//! Buttons, the wheel and the touchpad.

use crate::rig::{Desktop, GREEN, LEFT_BUTTON, Mouse, RED, RIGHT_BUTTON, Session, block};
use crate::support::Image;

/// Reports are on, and the pointer is over a red cell at 5;10. A green one is at 7;20.
fn reporting(settings: &str, mode: u32) -> (Session, Mouse) {
    let desktop = Desktop::new(settings);
    let mut mouse = Mouse::new(&desktop);
    let (red, green) = (block(RED), block(GREEN));
    let output = format!(r"\033[?{mode};1006h\033[5;10H{red}\033[7;20H{green}");
    let session = Session::recording(desktop, &output);
    mouse.move_to(session.middle_of(RED));
    (session, mouse)
}

#[test]
fn clicks_are_reported_at_their_cell_at_every_scale() {
    for scale in ["1", "1.5", "2"] {
        let (session, mut mouse) = reporting(&format!("output * scale {scale}"), 1000);
        mouse.click(LEFT_BUTTON);
        mouse.click(RIGHT_BUTTON);
        session.wait_for_input("\x1b[<0;10;5M\x1b[<0;10;5m\x1b[<2;10;5M\x1b[<2;10;5m");
    }
}

#[test]
fn a_drag_is_reported() {
    let (session, mut mouse) = reporting("", 1002);
    mouse.press(LEFT_BUTTON);
    mouse.move_to(session.middle_of(GREEN));
    mouse.release(LEFT_BUTTON);
    session.wait_for_input("\x1b[<0;10;5M\x1b[<32;20;7M\x1b[<0;20;7m");
}

#[test]
fn small_swipes_add_up_to_a_notch_of_the_wheel() {
    let (session, mut mouse) = reporting("", 1000);
    mouse.turn_wheel(-1);
    (0..4).for_each(|_| mouse.swipe(3.75));
    session.wait_for_input("\x1b[<64;10;5M\x1b[<65;10;5M");
}

#[test]
fn history_scrolls_by_wheel() {
    let desktop = Desktop::new("");
    let mut mouse = Mouse::new(&desktop);
    let script = format!("seq 500; printf '{}'; seq 10; read", block(RED));
    let session = Session::script_on(desktop, &script);
    let at_bottom = |screen: &Image| {
        screen.bounding_box(RED).is_some_and(|cell| cell.y > Desktop::SIZE.height * 2 / 3)
    };
    let live = session.wait_for_screen("the last lines", at_bottom).bounding_box(RED).unwrap();
    mouse.move_to((100, 100));
    for (notches, rows) in [(-2, 6), (1, 3)] {
        mouse.turn_wheel(notches);
        session.wait_for_screen(&format!("the text to be {rows} rows lower"), |screen| {
            screen.bounding_box(RED).is_some_and(|cell| cell.y == live.y + rows * live.height)
        });
    }
}

#[test]
fn a_second_mouse_works_after_the_first_is_unplugged() {
    let (session, mouse) = reporting("", 1000);
    drop(mouse);
    let mut mouse = Mouse::new(&session);
    // The terminal has bound the new pointer by the time that it has passed on two keys.
    for typed in ["a", "aa"] {
        session.type_text("a");
        session.wait_for_input(typed);
    }
    mouse.move_to(session.middle_of(GREEN));
    mouse.click(LEFT_BUTTON);
    session.wait_for_input("aa\x1b[<0;20;7M\x1b[<0;20;7m");
}
