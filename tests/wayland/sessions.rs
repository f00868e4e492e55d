//! Windows whose programs outlive them.

use std::process::Stdio;

use nix::sys::signal::Signal;

use crate::rig::{Desktop, GREEN, Process, RED, Session, block, rushlight};
use crate::support::{session_sockets, wait_until};

const EXECUTABLE: &str = env!("CARGO_BIN_EXE_rushlight");

fn run(desktop: &Desktop, arguments: &[&str]) -> String {
    let output = desktop.command(EXECUTABLE).args(arguments).stdout(Stdio::piped()).output();
    String::from_utf8(output.unwrap().stdout).unwrap()
}

#[track_caller]
fn wait_for_listing(desktop: &Desktop, text: &str) {
    wait_until(text, || run(desktop, &["sessions"]).contains(text).then_some(()));
}

fn attach(desktop: &Desktop) -> Process {
    Process::spawn(desktop.command(EXECUTABLE).arg("attach"))
}

/// A red block, and a green one and the exit code 7 after a line each.
fn waiting_job() -> Session {
    let session = Session::script(&format!(
        "printf '{}'; read x; printf '{}'; read x; exit 7",
        block(RED),
        block(GREEN)
    ));
    session.find(RED);
    wait_for_listing(&session, "attached on");
    session
}

#[test]
fn an_ordinary_window_survives_sigkill() {
    let session = waiting_job();
    let place = session.find(RED);
    session.terminal.signal(Signal::SIGKILL);
    session.wait_for_windows::<0>();
    let _window = attach(&session);
    assert_eq!(session.find(RED), place);
    session.type_text("\n");
    session.find(GREEN);
}

#[test]
fn a_script_gets_the_code_of_a_job_that_was_detached() {
    let mut session = waiting_job();
    session.press(&["ctrl+shift+d"]);
    session.wait_for_windows::<0>();
    let mut window = attach(&session);
    session.find(RED);
    session.type_text("\n\n");
    assert_eq!(window.wait_for_exit().code(), Some(7));
    assert_eq!(session.terminal.wait_for_exit().code(), Some(7));
}

#[test]
fn the_close_question_offers_to_detach() {
    let session = waiting_job();
    let before = session.try_screenshot().unwrap();
    session.sway("kill");
    session.wait_for_screen("the question", |image| image.pixels != before.pixels);
    session.press(&["ctrl+shift+d"]);
    wait_for_listing(&session, "\tdetached\t");
}

#[test]
fn a_session_counts_as_detached_while_its_compositor_is_away() {
    let mut session = waiting_job();
    session.desktop.kill_sway();
    wait_for_listing(&session, "detached by accident");
    session.desktop.start_sway("", &[]);
    wait_for_listing(&session, "attached on");
}

#[test]
fn a_new_window_mentions_an_orphan_and_takes_keys_all_the_same() {
    let session = waiting_job();
    session.terminal.signal(Signal::SIGKILL);
    session.wait_for_windows::<0>();
    let name = run(&session, &["sessions"]).split('\t').next().unwrap().to_owned();
    run(&session, &["ctl", "--session", &name, "list"]);
    let _new = Process::spawn(
        rushlight(&session).args(["-e", "stty -echo; printf '\\033[?25l'; cat >typed"]),
    );
    session.wait_for_windows::<1>();
    let has_notice = |image: &crate::support::Image| {
        image.pixels.iter().any(|&it| it != image.pixels[image.pixels.len() / 2 + 700])
    };
    session.wait_for_screen("the notice", has_notice);
    session.type_text("a\n");
    session.wait_for_file("typed", "a\n");
}

#[test]
fn a_moved_tab_survives_in_its_new_session() {
    let desktop = Desktop::new("");
    let terminal = Process::spawn(&mut rushlight(&desktop));
    let session = Session { terminal, desktop };
    session.wait_for_windows::<1>();
    session.press(&["ctrl+shift+t"]);
    session.write("script", format!("printf '{}'; read x; printf '{}'", block(RED), block(GREEN)));
    session.type_text(". ./script\n");
    session.find(RED);
    run(&session, &["ctl", "action", "move-tab-to-new-window"]);
    session.wait_for_windows::<2>();
    session.terminal.signal(Signal::SIGKILL);
    session.wait_for_windows::<0>();

    let listing = run(&session, &["sessions"]);
    let names: Vec<_> = listing.lines().map(|line| line.split('\t').next().unwrap()).collect();
    let panes = |name: &&str| run(&session, &["ctl", "--session", name, "list"]).lines().count();
    assert_eq!(Vec::from_iter(names.iter().map(panes)), [1, 1]);
    let _windows: Vec<_> = names
        .iter()
        .map(|name| Process::spawn(session.command(EXECUTABLE).args(["attach", name])))
        .collect();
    session.find(RED);
    for name in names {
        run(&session, &["ctl", "--session", name, "send", "--enter", ""]);
    }
    session.find(GREEN);
}

#[test]
fn restart_brings_the_window_back() {
    let mut session = waiting_job();
    let [before] = session.wait_for_windows();
    run(&session, &["ctl", "action", "restart"]);
    session.wait_for_window("another window", |window| window["id"] != before["id"]);
    session.find(RED);
    session.type_text("\n\n");
    assert_eq!(session.terminal.wait_for_exit().code(), Some(7));
}

#[test]
fn the_setting_and_a_kiosk_do_without_a_keeper() {
    for flag in ["--set=session.keep=false", "--kiosk"] {
        let desktop = Desktop::new("");
        let mut command = rushlight(&desktop);
        command.arg(flag);
        let session = Session::start(desktop, command, &format!("printf '{}'; read x", block(RED)));
        session.find(RED);
        assert!(session_sockets(&session.path("")).is_empty());
    }
}

#[test]
fn sigterm_after_the_compositors_death_leaves_the_programs() {
    let mut session = waiting_job();
    session.desktop.kill_sway();
    wait_for_listing(&session, "detached by accident");
    session.terminal.signal(Signal::SIGTERM);
    assert_eq!(session.terminal.wait_for_exit().code(), Some(143));
    session.desktop.start_sway("", &[]);
    let _window = attach(&session);
    session.find(RED);
}

#[test]
fn sigterm_to_a_command_that_waits_for_its_job_ends_the_job() {
    let mut session = waiting_job();
    session.press(&["ctrl+shift+d"]);
    let status = format!("/proc/{}/status", session.terminal.id());
    let holds_signals =
        || !std::fs::read_to_string(&status).unwrap().contains("SigBlk:\t0000000000000000");
    wait_until("the wait", || {
        (session.read("log").contains("waiting for the job") && holds_signals()).then_some(())
    });
    session.terminal.signal(Signal::SIGTERM);
    assert_eq!(session.terminal.wait_for_exit().code(), Some(143));
    assert_eq!(run(&session, &["sessions"]), "");
}
