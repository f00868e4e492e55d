//! What all seven have in common.

use std::os::unix::process::ExitStatusExt;

use nix::sys::signal::Signal;

use crate::pictures::folder_with_flag;
use crate::rig::{Folder, PLAIN, PROGRAMS, Run, SILENT, TERMINOLOGY, ours};

fn with_argument(program: &str) -> String {
    format!("{program} {}", if program == "tyalpha" { "on" } else { "flag.png" })
}

#[test]
fn help_and_version_need_no_terminal() {
    let folder = Folder::new();
    for program in PROGRAMS {
        let version = format!("{program} {}", env!("CARGO_PKG_VERSION"));
        let usage = format!("Usage: {program}");
        for (flag, expected) in [("-h", &usage), ("--help", &usage), ("--version", &version)] {
            let output = folder.command(ours(program)).args(["on", flag]).output().unwrap();
            assert!(output.status.success(), "{program} {flag}");
            assert!(String::from_utf8_lossy(&output.stdout).contains(expected), "{program} {flag}");
        }
    }
}

#[test]
fn only_the_c_library_is_linked() {
    let allowed = ["linux-vdso", "libc.so", "libm.so", "libgcc_s.so", "ld-linux"];
    for program in PROGRAMS {
        let output = Folder::new().command("ldd").arg(ours(program)).output().unwrap();
        let libraries = String::from_utf8(output.stdout).unwrap();
        assert!(libraries.contains("libc.so"), "{program}: {libraries}");
        for line in libraries.lines() {
            assert!(allowed.iter().any(|name| line.contains(name)), "{program} links {line}");
        }
    }
}

#[test]
fn a_bad_command_line_exits_with_2_and_asks_the_terminal_nothing() {
    for (line, complaint) in [
        ("tycat", "name a file"),
        ("tycat -g 40 x", "such as 40x12"),
        ("tyalpha 101", "0 to 100"),
        ("tyalpha of", "expected on, off"),
        ("tybg x -p", "-p goes before"),
        ("typop", "Usage"),
        ("tysend --timeout 0 x", "0.001 to"),
        ("tyls '--\x1b]2;x\x07\u{9b}'", r"--\x1b]2;x\x07\u{9b}"),
    ] {
        let outcome = Folder::new().run(TERMINOLOGY, line).exits(2).says(complaint);
        assert_eq!(outcome.starting("\x1b"), [""; 0], "{line}");
    }
}

#[test]
fn a_silent_terminal_is_given_up_on() {
    for program in PROGRAMS {
        let line = with_argument(program) + " --timeout 0.05";
        let message = format!("{program}: waited 0.05 s for the terminal to answer");
        folder_with_flag().run(SILENT, &line).exits(1).says(&message);
    }
}

#[test]
fn other_terminals_get_no_escape_of_terminology() {
    for program in ["tyalpha", "tybg", "typop", "tyq", "tysend"] {
        let outcome = folder_with_flag().run(PLAIN, &with_argument(program));
        assert_eq!(outcome.exits(1).says("does not speak").starting("\x1b}"), [""; 0]);
    }
    Folder::new().run(PLAIN, "TMUX=x tybg").exits(1).says("tmux and screen");
}

#[test]
fn without_a_terminal_the_cause_is_named() {
    let output = Folder::new().command("setsid").args(["--wait", "tybg"]).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).starts_with("tybg: not running in a terminal"));
}

#[test]
fn redirections_do_not_keep_a_request_from_the_terminal() {
    let outcome = Folder::new().run(TERMINOLOGY, "tyalpha on </dev/null >/dev/null");
    assert_eq!(outcome.exits(0).commands(), ["aton"]);
}

#[test]
fn a_signal_restores_the_terminal_and_is_still_the_cause_of_death() {
    use Signal::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
    let folder = folder_with_flag();
    let signals = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2, SIGALRM];
    let runs: Vec<_> = std::iter::zip(PROGRAMS, signals)
        .map(|(program, signal)| {
            let mut run = folder.start(SILENT, &(with_argument(program) + " --timeout 600"));
            run.wait_for("\x1b[c");
            run.signal(signal);
            (run, signal)
        })
        .collect();
    for (run, signal) in runs {
        assert_eq!(run.finish().status.signal(), Some(signal as i32));
    }
}

#[test]
fn typing_is_not_taken_for_an_answer() {
    // Keys and a focus report come before each answer, and digits on both sides of the size.
    const BUSY: &[(&str, &str)] = &[
        ("\x1b[=c", "c\x1b[I\x1b[A\x1b[?é\x1bP!|7E7E5459\x1b\\"),
        ("\x1b}qs", "80;24;8;16"),
        ("\x1b[c", "\x1b[?64;1c"),
    ];
    let folder = folder_with_flag();
    let mut run = Run::new(&folder, BUSY, "1;1;2;2\n\x1b[?62;4c7", "tycat flag.png");
    run.wait_for("\x1b[c");
    run.reply("12");
    assert!(run.finish().exits(0).commands()[0].starts_with("ic#4;2;"));
}

#[test]
fn programs_that_run_at_once_take_turns() {
    let folder = folder_with_flag();
    folder.write("many", "seq 24 | xargs -P 8 -I_ tycat flag.png");
    assert_eq!(folder.run(TERMINOLOGY, "sh many").exits(0).starting("\x1b}ic").len(), 24);
    folder.write("locked", "flock $(tty) tyalpha on --timeout 0.05");
    folder.run(TERMINOLOGY, "sh locked").exits(1).says("to be unlocked by another program");
}
