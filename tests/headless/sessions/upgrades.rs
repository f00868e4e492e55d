//! Sessions that pass between two releases.

use std::fs;
use std::os::fd::AsFd;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use rushlight_keeper::{Journal, Link, Notice, RECORD_KEY};

use super::{Work, exit_code};
use crate::run::{Home, finish};
use crate::support::wait_until;

const PROGRAM: &str = env!("CARGO_BIN_EXE_rushlight");

/// Makes the test itself the session's owner, in the part of another release.
pub(super) fn take_over(work: &Work) -> Link {
    let mut link = work.link();
    link.claim(true).unwrap();
    assert_eq!(link.next_notice().unwrap(), Notice::Granted);
    link
}

#[test]
fn a_session_of_format_1_is_attached_whole() {
    let work = Work::shell(&[]);
    let pid = work.ask("echo $$");
    let mut link = take_over(&work);
    let pane = link.items().unwrap().remove(&2).unwrap();
    let journal = Journal::new(include_bytes!("checkpoint-1.bin"), b"later", 0).unwrap();
    let fds = [journal.as_fd(), pane.fds[1].as_fd(), pane.fds[2].as_fd(), pane.fds[3].as_fd()];
    let label = format!("{{\"has_album\":false,\"pid\":{pid},\"forward\":null}}\n");
    link.store(2, label.as_bytes(), &fds).unwrap();
    link.store(RECORD_KEY, include_bytes!("record-1.json"), &[]).unwrap();
    drop((link, pane));

    let _window = work.attach(&["work"]);
    work.wait_for_text("from format 1 later");
    assert_eq!(work.ctl(&["list"]), "1\t1\t80x24\t*\tnamed by the user");
    assert_eq!(work.ask("echo $$"), pid);
}

#[test]
fn a_newer_session_is_listed_and_left_alone() {
    let work = Work::shell(&[]);
    let mut link = take_over(&work);
    let mut record: serde_json::Value =
        serde_json::from_slice(&link.status().unwrap().record).unwrap();
    record["summary"]["version"] = 1000.into();
    record["window"] = "something else".into();
    link.store(RECORD_KEY, record.to_string().as_bytes(), &[]).unwrap();
    link.status().unwrap();

    assert!(work.run(&["sessions"]).text().starts_with("work\t"));
    for arguments in [["attach", "work"], ["--session", "work"]] {
        let outcome = work.run(&arguments);
        assert!(
            outcome.code == 1 && outcome.stderr.contains("a newer Rushlight"),
            "{}",
            outcome.stderr
        );
    }
    assert_eq!(link.notice_within(Duration::ZERO).unwrap(), None);
}

/// A copy of the programs in `bin`, as a package manager would put them there.
fn install(home: &Home) {
    let keeper = Path::new(PROGRAM).with_file_name("rushlight-keeper");
    let mut install = Command::new("install");
    install.current_dir(home.path()).args(["-D", "-t", "bin", PROGRAM]).arg(keeper);
    assert_eq!(finish(&mut install).code, 0);
}

fn installed_session() -> Work {
    let home = Home::new();
    install(&home);
    let command = home.command_of("bin/rushlight", &["--session", "work", "-e", "sh"]);
    Work::of(home, command)
}

fn runs_a_replaced_file(pid: u32) -> bool {
    fs::read_link(format!("/proc/{pid}/exe")).unwrap().to_str().unwrap().ends_with("(deleted)")
}

#[test]
fn restart_runs_the_installed_program_and_keeps_everything() {
    let mut work = installed_session();
    let shell = work.ask("echo $$");
    let first = work.first.0.id();
    install(&work);
    assert!(runs_a_replaced_file(first));
    work.ctl(&["action", "restart"]);
    wait_until("the new program", || {
        (!runs_a_replaced_file(first) && work.owner() == first).then_some(())
    });
    work.wait_for_text("echo $$");
    assert_eq!(work.ask("echo $$"), shell);
    work.ctl(&["send", "--enter", "exit 7"]);
    assert_eq!(exit_code(&mut work.first), Some(7));
}

#[test]
fn restart_without_an_installed_program_changes_nothing() {
    let work = installed_session();
    fs::remove_file(work.path().join("bin/rushlight")).unwrap();
    assert!(
        work.ctl_error(&["--session", "work", "action", "restart"]).contains("there is no program")
    );
    assert_eq!(work.owner(), work.first.0.id());
}

#[test]
fn a_locked_session_gives_nothing_away() {
    let work = Work::start(&[], "echo hunter2; exec cat");
    work.wait_for_text("hunter2");
    let mut link = take_over(&work);
    let record = String::from_utf8(link.status().unwrap().record).unwrap();
    let locked = record.replace("\"is_locked\":false", "\"is_locked\":true");
    link.store(RECORD_KEY, locked.as_bytes(), &[]).unwrap();
    drop(link);
    assert!(work.ctl_error(&["--session", "work", "text"]).contains("locked"));

    let mut window = work.attach(&["work", "--dump-text", "dump"]);
    assert!(work.ctl_error(&["--session", "work", "text"]).contains("locked"));
    super::signal(window.0.id(), nix::sys::signal::Signal::SIGHUP);
    assert_eq!(exit_code(&mut window), Some(1));
    assert_eq!(fs::read_to_string(work.path().join("dump")).unwrap_or_default(), "");
}
