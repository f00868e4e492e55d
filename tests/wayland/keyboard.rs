//! Keys, focus and input methods.

use crate::rig::{BACKGROUND, Desktop, GREEN, InputMethod, RED, Session, block};
use crate::support::{Image, wait_until};

#[test]
fn a_typed_command_runs_and_shows() {
    let session = Session::shell();
    session.type_text(&format!("echo 'héllo wörld' > out; printf '{}'\n", block(RED)));
    session.wait_for_file("out", "héllo wörld\n");
    let cell = session.find(RED);
    assert_eq!((cell.x, cell.y), (0, cell.height), "the block starts the second row");
}

#[test]
fn the_shells_exit_code_is_ours() {
    let mut session = Session::shell();
    session.type_text("exit 42\n");
    assert_eq!(session.terminal.wait_for_exit().code(), Some(42));
}

#[test]
fn ctrl_z_stops_a_job_and_ctrl_c_ends_it() {
    let session = Session::shell();
    // While the shell edits a line, Return stays a CR for whoever reads it later.
    session.type_text("cat > heard\n");
    wait_until("cat", || session.path("heard").exists().then_some(()));
    session.type_text("one\n");
    session.wait_for_file("heard", "one\n");
    session.press(&["ctrl+z"]);
    session.wait_for_prompts(2);
    session.type_text("jobs -s | wc -l > stopped; fg\n");
    session.wait_for_file("stopped", "1\n");
    session.type_text("two\n");
    session.wait_for_file("heard", "one\ntwo\n");
    session.press(&["ctrl+c"]);
    session.wait_for_prompts(3);
    session.type_text("echo $? > status\n");
    session.wait_for_file("status", "130\n");
}

#[test]
fn ctrl_c_is_served_during_a_flood() {
    let session = Session::shell();
    session.type_text(&format!("yes \"$(printf '{} flood')\"\n", block(RED)));
    let flooded = |screen: &Image| screen.pixel(1, Desktop::SIZE.height / 2) == RED;
    session.wait_for_screen("the flood", flooded);
    session.press(&["ctrl+c"]);
    session.wait_for_prompts(2);
    // The flood may have been cut off with red as the background.
    session.type_text("tput sgr0; clear\n");
    session.wait_until_gone(RED);
}

#[test]
fn special_keys_and_modifiers_reach_the_program() {
    let session = Session::recording(Desktop::new(""), "");
    session.press(&["Up", "ctrl+Right", "F5", "alt+x", "ctrl+a", "BackSpace", "Return"]);
    session.wait_for_input("\x1b[A\x1b[1;5C\x1b[15~\x1bx\x01\x7f\r");
}

#[test]
fn the_last_key_held_repeats_until_the_focus_goes() {
    let session = Session::recording(Desktop::new("input * repeat_delay 600"), r"\033[?1004h");
    let _held = session.hold_keys(&["-P", "x", "-P", "y", "-p", "x"]);
    wait_until("y to repeat", || session.read("input").contains("xyyyyy").then_some(()));
    session.sway("workspace elsewhere");
    wait_until("the focus to go", || session.read("input").contains("\x1b[O").then_some(()));
    session.sway("workspace 1");
    session.type_text("z");
    let ended = || session.read("input").ends_with("y\x1b[O\x1b[Iz").then_some(());
    wait_until("no y after the focus went", ended);
}

#[test]
fn dead_keys_and_compose_make_one_character() {
    for protocol in ["", r"\033[>1u"] {
        let session = Session::recording(Desktop::new(""), protocol);
        session.press(&["dead_circumflex", "o", "Multi_key", "s", "s", "x"]);
        session.wait_for_input("ôßx");
    }
}

#[test]
fn the_kitty_protocol_reports_releases() {
    let session = Session::recording(Desktop::new(""), r"\033[>3u");
    session.press(&["Escape"]);
    session.wait_for_input("\x1b[27u\x1b[27;1:3u");
}

#[test]
fn history_scrolls_by_key() {
    let lines = format!("printf '{}'; seq $(($(tput lines) + 5))", block(RED));
    let session = Session::script(&format!("read; {lines}; printf '{}'; read", block(GREEN)));
    session.press(&["Return"]);
    session.find(GREEN);
    session.wait_until_gone(RED);
    session.press(&["shift+Prior"]);
    session.find(RED);
    session.press(&["shift+Next"]);
    session.wait_until_gone(RED);
    session.find(GREEN);
}

#[test]
fn an_input_method_shows_its_preedit_and_commits_its_text() {
    let session = Session::recording(Desktop::new(""), r"\033[?25l");
    let blank = |screen: &Image| screen.count(BACKGROUND) == screen.pixels.len();
    session.wait_for_screen("a blank screen", blank);
    let mut method = InputMethod::new(&session);
    method.send("", "nihon");
    session.wait_for_screen("the preedit", |screen| !blank(screen));
    assert_eq!(session.read("input"), "");
    method.send("日本", "");
    session.wait_for_input("日本");
    session.wait_for_screen("the preedit to go", blank);
}
