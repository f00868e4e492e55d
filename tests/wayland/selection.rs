//! The clipboard, the primary selection and dropped files.

use std::fs::File;

use nix::sys::signal::Signal;

use crate::rig::{Desktop, DragSource, Mouse, Process, Session};
use crate::support::{require, wait_until};

pub fn wait_for_selection(desktop: &Desktop, flags: &[&str], text: &str) {
    require("wl-paste", "wl-clipboard");
    let flags = [flags, &["--no-newline"]].concat();
    let holds_text = || desktop.try_run("wl-paste", &flags).filter(|got| got == text.as_bytes());
    wait_until("the selection to hold the text", holds_text);
}

/// Returns the program that owns the selection.
fn copy(desktop: &Desktop, flags: &[&str], text: &str) -> Process {
    require("wl-copy", "wl-clipboard");
    desktop.write("copied", text);
    let mut command = desktop.command("wl-copy");
    command.args(["--foreground", "--type", "text/plain"]).args(flags);
    let owner = Process::spawn(command.stdin(File::open(desktop.path("copied")).unwrap()));
    wait_for_selection(desktop, flags, text);
    owner
}

#[test]
fn a_paste_cannot_end_bracketed_paste() {
    let session = Session::recording(Desktop::new(""), r"\033[?2004h");
    let _owner = copy(&session, &[], "A\x1b[20\x1b[201~1~B");
    session.press(&["ctrl+shift+v"]);
    let input = wait_until("the paste", || {
        Some(session.read("input")).filter(|got| got.ends_with("B\x1b[201~"))
    });
    assert!(input.starts_with("\x1b[200~A"), "{input:?}");
    assert_eq!(input.matches('\x1b').count(), 2, "{input:?}");
}

#[test]
fn the_primary_selection_is_pasted_apart_from_the_clipboard() {
    let session = Session::recording(Desktop::new(""), "");
    let _owners = [copy(&session, &[], "clipboard"), copy(&session, &["--primary"], "prímary")];
    session.press(&["ctrl+shift+Insert"]);
    session.wait_for_input("prímary");
}

#[test]
fn fifty_megabytes_are_pasted_whole() {
    let session = Session::recording(Desktop::new(""), "");
    let text: String = (0..5_000_000).map(|word| format!("{word:9} ")).collect();
    let _owner = copy(&session, &[], &text);
    session.press(&["ctrl+shift+v"]);
    let length = || session.path("input").metadata().unwrap().len() as usize;
    wait_until("the whole paste", || (length() >= text.len()).then_some(()));
    assert!(session.read("input") == text);
}

#[test]
fn keys_are_served_while_the_clipboards_owner_hangs() {
    let session = Session::recording(Desktop::new(""), "");
    let owner = copy(&session, &[], "late");
    owner.signal(Signal::SIGSTOP);
    session.press(&["ctrl+shift+v", "k"]);
    session.wait_for_input("k");
    owner.signal(Signal::SIGCONT);
    session.wait_for_input("klate");
}

#[test]
fn osc_52_sets_both_selections() {
    let set = r#"set_to() { printf '\033]52;%s;%s\a' $1 "$(printf $2 | base64)"; }"#;
    let script =
        format!("{set}; read; set_to c clïp; set_to p prim; read -N 4 x; echo $x > pasted; read");
    let session = Session::script(&script);
    session.press(&["Return"]);
    wait_for_selection(&session, &[], "clïp");
    wait_for_selection(&session, &["--primary"], "prim");
    // Our own text comes back to us through the compositor.
    session.press(&["ctrl+shift+v"]);
    let _owner = copy(&session, &["--primary"], "theirs");
    session.wait_for_file("pasted", "clïp\n");
}

#[test]
fn dropped_files_are_typed_as_shell_words() {
    let desktop = Desktop::new("");
    let mut mouse = Mouse::new(&desktop);
    let script = r#"read -r line; eval "printf '[%s]' $line" > words; read"#;
    let session = Session::script_on(desktop, script);
    let files = "file:///tmp/a%20b\r\nfile:///tmp/it%27s\r\n";
    DragSource::new(&session).drag(&mut mouse, files, (100, 100));
    session.press(&["Return"]);
    session.wait_for_file("words", "[/tmp/a b][/tmp/it's]");
}

#[test]
fn a_dropped_link_is_typed_as_one_shell_word() {
    let desktop = Desktop::new("");
    let mut mouse = Mouse::new(&desktop);
    let session = Session::recording(desktop, "");
    DragSource::new(&session).drag(&mut mouse, "https://example.org/?a&b\r\n", (100, 100));
    session.wait_for_input("'https://example.org/?a&b' ");
}
