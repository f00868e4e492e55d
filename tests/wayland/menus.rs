//! Links, the menus, command mode and the settings, by real keys and a real pointer.

use crate::rig::{
    BACKGROUND, Desktop, GREEN, LEFT_BUTTON, Mouse, RED, RIGHT_BUTTON, Session, block, rushlight,
};
use crate::selection::wait_for_selection;

/// A red cell that is a link to `URI`, with the pointer on it. `helper` is a shell script.
fn on_a_link(helper: &str) -> (Session, Mouse) {
    let desktop = Desktop::new("");
    let (mut mouse, mut terminal) = (Mouse::new(&desktop), rushlight(&desktop));
    desktop.write("helper", helper);
    terminal.args(["--set", "links.url_helper=sh helper", "--set", "links.plain_click=true"]);
    terminal.args(["--set", &format!("colors.palette=#000,#{GREEN:06x}")]);
    let script = format!(r"printf '\n  \033]8;;{URI}\a{}\033]8;;\a'; read", block(RED));
    let session = Session::start(desktop, terminal, &script);
    mouse.move_to(session.middle_of(RED));
    (session, mouse)
}

const URI: &str = "https://a.example/$HOME;x";

#[test]
fn a_click_hands_the_link_to_the_helper_whose_failure_is_shown() {
    let (session, mut mouse) = on_a_link(r#"printf '%s|' "$@" > opened; exit 3"#);
    mouse.click(LEFT_BUTTON);
    session.wait_for_file("opened", &format!("{URI}|"));
    // A warning's frame is the palette's second colour.
    session.find(GREEN);
}

#[test]
fn a_links_menu_copies_it() {
    let (session, mut mouse) = on_a_link("");
    mouse.click(RIGHT_BUTTON);
    session.press(&["c", "Return"]);
    wait_for_selection(&session, &[], URI);
}

#[test]
fn the_controls_menu_opens_a_tab_and_command_mode_comes_back() {
    let desktop = Desktop::new("");
    let mut mouse = Mouse::new(&desktop);
    let session = Session::recording(desktop, &block(RED));
    session.find(RED);
    mouse.move_to((100, 50));
    mouse.click(RIGHT_BUTTON);
    mouse.move_to((140, 66));
    mouse.click(LEFT_BUTTON);
    session.wait_until_gone(RED);
    for command in ["prevtab", "send:back"] {
        session.press(&["alt+Home"]);
        session.type_text(command);
        session.press(&["Return"]);
    }
    session.wait_for_input("back");
}

#[test]
fn the_file_applies_live_survives_a_broken_edit_and_is_saved_with_its_comments() {
    let desktop = Desktop::new("");
    let file = |background: u32| {
        format!(
            "[colors] # mine\nbackground = '#{background:06x}'\npalette = ['#000', '#{RED:06x}']\n"
        )
    };
    desktop.write("live.toml", file(BACKGROUND));
    let mut terminal = desktop.command(env!("CARGO_BIN_EXE_rushlight"));
    terminal.args(["--config", "live.toml"]);
    let session = Session::start(desktop, terminal, "read");

    session.write("live.toml", file(GREEN) + "oops");
    let warned = session.wait_for_screen("the warning", |screen| screen.count(RED) > 0);
    assert_eq!(warned.count(GREEN), 0);
    session.write("live.toml", file(GREEN));
    session.wait_for_screen("the edit", |screen| screen.count(GREEN) > 0 && screen.count(RED) == 0);

    session.press(&["ctrl+shift+comma", "Down", "Right"]);
    session.wait_for_file("live.toml", &(file(GREEN) + "\n[font]\nsize = 13\n"));
}
