//! How a session ends, and with what code.

use nix::sys::signal::Signal;

use super::{Work, exit_code, signal, wait_for_death};
use crate::run::Home;
use crate::support::{session_sockets, wait_until};

/// After `end` there is no shell, no keeper and no socket.
#[track_caller]
fn assert_ends_all(end: impl FnOnce(&mut Work)) {
    let mut work = Work::shell(&[]);
    let pids = work.ask("echo $$ $PPID");
    end(&mut work);
    pids.split(' ').for_each(wait_for_death);
    let folder = work.path().join(format!("rushlight-{}", nix::unistd::Uid::effective()));
    wait_until("an empty folder", || crate::support::leftovers(&folder).is_empty().then_some(()));
}

#[test]
fn the_programs_code_is_the_commands() {
    let home = Home::new();
    assert_eq!(home.run(&["--session", "work", "-e", "exit 7"]).code, 7);
    assert_eq!(home.run(&["--session", "work", "-e", "kill -9 $$"]).code, 137);
    assert!(session_sockets(home.path()).is_empty());
}

#[test]
fn an_attached_window_gets_the_programs_code() {
    let work = Work::shell(&[]);
    work.crash();
    let mut window = work.attach(&[]);
    work.ctl(&["send", "--enter", "exit 7"]);
    assert_eq!(exit_code(&mut window), Some(7));
}

#[test]
fn sigterm_ends_all_with_143() {
    assert_ends_all(|work| {
        signal(work.owner(), Signal::SIGTERM);
        assert_eq!(exit_code(&mut work.first), Some(143));
    });
}

#[test]
fn sigterm_to_a_programs_parent_does_the_same() {
    assert_ends_all(|work| {
        work.ctl(&["send", "--enter", "kill $PPID"]);
        assert_eq!(exit_code(&mut work.first), Some(143));
    });
}

#[test]
fn sighup_leaves_the_programs() {
    let mut work = Work::shell(&[]);
    signal(work.owner(), Signal::SIGHUP);
    assert_eq!(exit_code(&mut work.first), Some(129));
    assert_eq!(work.ask("echo alive"), "alive");
}

#[test]
fn quitting_ends_all() {
    assert_ends_all(|work| _ = work.ctl(&["action", "quit:0"]));
}

#[test]
fn kill_ends_an_attached_session() {
    assert_ends_all(|work| {
        assert_eq!(work.run(&["sessions", "--kill", "work"]).code, 0);
        assert_eq!(exit_code(&mut work.first), Some(143));
    });
}

#[test]
fn kill_ends_a_detached_session() {
    assert_ends_all(|work| {
        work.crash();
        assert_eq!(work.run(&["sessions", "--kill", "work"]).code, 0);
    });
}

#[test]
fn a_detached_session_ends_with_its_last_pane() {
    assert_ends_all(|work| {
        work.detach();
        work.ctl(&["send", "--enter", "exit"]);
    });
}

#[test]
fn closing_a_pane_hangs_up_on_its_program() {
    let work = Work::shell(&[]);
    work.ctl(&["action", "split-right"]);
    let pid = work.ask("echo $$");
    work.crash();
    work.ctl(&["action", "close-pane"]);
    wait_for_death(&pid);
}

#[test]
fn an_orphan_of_idle_shells_ends_by_itself() {
    let work = Work::shell(&["--set", "session.orphan_timeout=1"]);
    let pid = work.ask("echo $$");
    signal(work.owner(), Signal::SIGKILL);
    work.wait_for_end();
    wait_for_death(&pid);
}

/// Returns once an orphan that began after `work` lost its window has timed out.
fn outwait_the_timeout() {
    let idle = Work::shell(&["--set", "session.orphan_timeout=2"]);
    signal(idle.owner(), Signal::SIGKILL);
    idle.wait_for_end();
}

#[test]
fn an_orphan_with_a_job_stays() {
    let work = Work::shell(&["--set", "session.orphan_timeout=1"]);
    work.ctl(&["send", "--enter", "cat"]);
    wait_until("the job", || work.listing().filter(|it| it["programs"][0] == "cat"));
    work.crash();
    outwait_the_timeout();
    work.wait_for_state("orphaned");
}

#[test]
fn a_session_that_was_detached_on_purpose_stays() {
    let work = Work::shell(&["--set", "session.orphan_timeout=1"]);
    work.detach();
    outwait_the_timeout();
    assert_eq!(work.ask("echo alive"), "alive");
}
