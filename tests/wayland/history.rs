//! Search, keyboard selection, the miniview, the tab switcher and saving.

use crate::rig::{Desktop, GREEN, LEFT_BUTTON, Mouse, RED, Session, block};
use crate::selection::wait_for_selection;
use crate::support::{Image, wait_until};

/// For `printf`: a whole row of this colour.
fn bar(colour: u32) -> String {
    block(colour).replace(' ', r"\033[K") + r"\n"
}

fn has_wide(screen: &Image, colour: u32) -> bool {
    screen.bounding_box(colour).is_some_and(|area| area.width > Desktop::SIZE.width / 3)
}

#[test]
fn a_match_is_found_extended_and_copied() {
    let (red, green) = (block(RED), block(GREEN));
    let script = format!("printf '{red}Needle and thread\\n'; seq 500; printf '{green}'; read");
    let session = Session::script(&script);
    session.find(GREEN);
    session.press(&["ctrl+shift+f"]);
    session.type_text("needle");
    session.find(RED);
    session.press(&["Escape", "ctrl+shift+space", "e", "y"]);
    wait_for_selection(&session, &[], "Needle and");
}

#[test]
fn a_click_in_the_miniview_goes_to_that_line() {
    let desktop = Desktop::new("");
    let mut mouse = Mouse::new(&desktop);
    let script = format!("seq 99; printf '{}'; seq 200; printf '{}'; read", bar(RED), block(GREEN));
    let session = Session::script_on(desktop, &script);
    session.find(GREEN);
    session.press(&["ctrl+shift+h"]);
    mouse.move_to(session.middle_of(RED));
    mouse.click(LEFT_BUTTON);
    session.wait_for_screen("the red line in the view", |screen| has_wide(screen, RED));
}

#[test]
fn a_click_on_a_thumbnail_shows_its_tab() {
    let desktop = Desktop::new("");
    let mut mouse = Mouse::new(&desktop);
    let session = Session::script_on(desktop, &format!("printf '{}'; read", bar(RED)));
    session.find(RED);
    session.press(&["ctrl+shift+t"]);
    session.wait_until_gone(RED);
    session.press(&["ctrl+shift+Home"]);
    mouse.move_to(session.middle_of(RED));
    mouse.click(LEFT_BUTTON);
    session.wait_for_screen("the first tab", |screen| has_wide(screen, RED));
}

#[test]
fn the_history_and_the_layout_are_saved() {
    let desktop = Desktop::new("");
    let mut terminal = crate::rig::rushlight(&desktop);
    terminal.args(["--set", "keys.F2=save-layout"]).env("HOME", desktop.path(""));
    let script = format!("seq 200; printf '{}'; read", block(GREEN));
    let session = Session::start(desktop, terminal, &script);
    session.find(GREEN);
    session.press(&["ctrl+shift+s", "Return", "F2", "Return"]);
    let numbers: String = (1..=200).map(|number| format!("{number}\n")).collect();
    session.wait_for_file("rushlight-history.txt", &numbers);
    let has_command = |layout: &String| layout.contains("\ncommand = [");
    wait_until("the layout", || Some(session.read("rushlight-layout.toml")).filter(has_command));
}
