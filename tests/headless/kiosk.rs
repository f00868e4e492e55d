//! `--kiosk` with real programs, and `rushlight launch` where there is no display to lend.

use std::os::unix::net::UnixDatagram;

use crate::run::{Home, Running};
use crate::support::patience;

#[test]
fn the_program_is_started_again_even_if_it_was_missing() {
    let home = Home::new();
    let mut command = home.command(&["--kiosk", "-e", "./program", "argument"]);
    let _window = Running(command.stderr(std::process::Stdio::null()).spawn().unwrap());
    crate::support::wait_until("the socket", || {
        (home.run(&["ctl", "list"]).code == 0).then_some(())
    });
    home.write_program(
        "program",
        "#!/bin/sh\necho x >>runs; echo run $(wc -l <runs) $(stty -a | grep -o .ixon); read _",
    );
    home.wait_for_text("run 1 -ixon");
    assert!(home.ctl_error(&["action", "new-tab"]).contains("off in a kiosk"));
    home.ctl(&["send", "--enter", ""]);
    home.wait_for_text("run 2");
}

#[test]
fn a_named_pipe_is_shown_over_each_run_of_the_program() {
    let home = Home::new();
    let pipe = home.path().join("log");
    nix::unistd::mkfifo(&pipe, nix::sys::stat::Mode::S_IRWXU).unwrap();
    let script = "echo >>runs; echo run $(wc -l <runs); read _";
    let _window = home.start(&["--kiosk", "--set", "shell.show_pipe=log", "-e", script]);
    for run in 1..=2 {
        home.wait_for_text(&format!("run {run}"));
        std::fs::write(&pipe, "news").unwrap();
        home.wait_for_text(&format!("run {run}\nnews"));
        home.ctl(&["send", "--enter", ""]);
    }
}

#[test]
fn systemd_hears_that_it_is_ready_and_alive_and_the_program_cannot_speak_for_it() {
    let home = Home::new();
    let path = home.path().join("notify");
    let manager = UnixDatagram::bind(&path).unwrap();
    manager.set_read_timeout(Some(patience())).unwrap();
    let mut command = std::process::Command::new("sh");
    let window = home.command(&[]);
    command.env_clear().envs(window.get_envs().filter_map(|(name, value)| Some((name, value?))));
    command.env("NOTIFY_SOCKET", &path).env("WATCHDOG_USEC", "30000");
    command.args(["-c", "WATCHDOG_PID=$$ exec \"$0\" --kiosk -e 'echo \"[$NOTIFY_SOCKET]\"; cat'"]);
    let _window = Running(command.arg(window.get_program()).spawn().unwrap());
    for expected in ["READY=1\n", "WATCHDOG=1\n", "WATCHDOG=1\n", "WATCHDOG=1\n"] {
        let mut message = [0; 64];
        let length = manager.recv(&mut message).unwrap();
        assert_eq!(&message[..length], expected.as_bytes());
    }
    // A full queue would hold the window up.
    drop(manager);
    home.wait_for_text("[]");
}

#[test]
fn a_kiosk_without_a_program_or_with_a_bad_menu_is_refused() {
    let home = Home::new();
    home.write("main.menu", "\"Title\"\n\"Top\" exec \"top\"");
    for (arguments, message) in [
        (&["--kiosk"][..], "--exec"),
        (&["--menu", "main.menu"], "--kiosk"),
        (&["--kiosk", "--menu", "main.menu"], "main.menu:2: expected"),
    ] {
        let outcome = home.run(arguments);
        assert!(outcome.code == 2 && outcome.stderr.contains(message), "{}", outcome.stderr);
    }
}

#[test]
fn launch_just_runs_the_program_where_there_is_nothing_to_hand_over() {
    let home = Home::new();
    let script = format!(
        "{} launch sh -c 'echo $0; exit 3' --help; echo $?",
        env!("CARGO_BIN_EXE_rushlight")
    );
    assert_eq!(home.screen(&[], &script), "--help\n3");
    let outcome = home.run(&["launch", "no-such-program"]);
    assert!(outcome.code == 127 && outcome.stderr.contains("cannot run no-such-program"));
}

#[test]
fn the_watchdog_replaces_a_silent_program_that_ignores_hang_ups() {
    let home = Home::new();
    let script = "trap '' HUP TERM; sleep 100 & echo $! >>runs; wait";
    let _window = home.start(&["--kiosk", "--set", "kiosk.watchdog=1", "-e", script]);
    let runs = crate::support::wait_until("a second run", || {
        std::fs::read_to_string(home.path().join("runs")).ok().filter(|it| it.lines().count() > 1)
    });
    let first = format!("/proc/{}/cmdline", runs.lines().next().unwrap());
    crate::support::wait_until("the end of the first run", || {
        std::fs::read(&first).unwrap_or_default().is_empty().then_some(())
    });
}
