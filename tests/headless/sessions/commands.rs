//! `--session`, `sessions`, `attach` and `detach`.

use std::os::unix::net::UnixListener;

use super::{Work, exit_code};
use crate::run::{Home, Running};
use crate::support::{session_sockets, wait_until};

#[test]
fn the_list_has_name_place_age_and_jobs() {
    let work = Work::shell(&[]);
    work.ctl(&["action", "split-right"]);
    work.ctl(&["send", "--enter", "cat"]);
    let line = wait_until("the job", || {
        Some(work.run(&["sessions"]).text()).filter(|it| it.contains("cat"))
    });
    let [name, place, age, jobs] = line.split('\t').collect::<Vec<_>>()[..] else {
        panic!("{line}")
    };
    assert_eq!([name, place, jobs], ["work", "attached on headless", "sh, cat"]);
    assert!(age.trim_end_matches('s').parse::<u32>().is_ok(), "{age}");
}

#[test]
fn the_list_tells_a_detach_from_an_accident() {
    let work = Work::shell(&[]);
    let state = || work.run(&["sessions"]).text().split('\t').nth(1).unwrap().to_owned();
    work.detach();
    work.crash();
    assert_eq!(state(), "detached");
    let _window = work.attach(&[]);
    work.crash();
    assert_eq!(state(), "detached by accident");
}

#[test]
fn detaching_ends_the_command_and_not_the_shell() {
    let mut work = Work::shell(&[]);
    let pid = work.ask("echo $$");
    work.detach();
    assert_eq!(exit_code(&mut work.first), Some(0));
    assert_eq!(work.ask("echo $$"), pid);
}

#[test]
fn attaching_takes_the_session_from_its_window() {
    let mut work = Work::shell(&[]);
    let pid = work.ask("echo $$");
    let _window = work.attach(&["work"]);
    assert_eq!(exit_code(&mut work.first), Some(0));
    assert_eq!(work.ask("echo $$"), pid);
}

#[test]
fn the_flag_attaches_to_a_session_that_exists() {
    let work = Work::shell(&[]);
    let pid = work.ask("echo $$");
    let _window = work.attach_with(work.command(&["--session", "work", "-e", "false"]));
    assert_eq!(work.ask("echo $$"), pid);
}

#[test]
fn commands_that_start_together_make_one_session() {
    let home = Home::new();
    let start = |_| {
        Running(home.command(&["--session", "a", "-e", "echo >>started; cat"]).spawn().unwrap())
    };
    let mut windows = [0; 4].map(start);
    let mut ended =
        || windows.iter_mut().filter_map(|it| it.0.try_wait().unwrap()).collect::<Vec<_>>();
    let ended = wait_until("one window to be left", || Some(ended()).filter(|it| it.len() == 3));
    assert!(ended.iter().all(|status| status.success()), "{ended:?}");
    let started = wait_until("the program", || {
        std::fs::read(home.path().join("started")).ok().filter(|it| !it.is_empty())
    });
    assert_eq!(started, b"\n");
}

#[test]
fn the_name_may_follow_the_flags() {
    let work = Work::shell(&[]);
    let _window = work.attach(&["--backend", "headless", "work"]);
}

#[test]
fn another_size_reflows_and_reaches_the_program() {
    let work = Work::shell(&[]);
    work.ctl(&["send", "--enter", "clear; printf %050d 0; echo"]);
    work.wait_for_text(&"0".repeat(50));
    let _window = work.attach(&["work", "-g", "30x20"]);
    work.wait_for_text(&format!("{}\n{}\n", "0".repeat(30), "0".repeat(20)));
    assert_eq!(work.ask("stty size"), "20 30");
}

#[test]
fn a_session_without_a_window_keeps_its_size() {
    let work = Work::shell(&["-g", "50x10"]);
    work.ctl(&["action", "font-bigger"]);
    let size = work.ask("stty size");
    work.detach();
    assert_eq!(work.ask("stty size"), size);
}

#[test]
fn the_sessions_flags_still_hold_after_an_attach() {
    let work = Work::shell(&["--set", "shell.term=vt100"]);
    let _window = work.attach(&["work"]);
    work.ctl(&["action", "new-tab"]);
    assert_eq!(work.ask("echo $TERM"), "vt100");
}

#[test]
fn new_panes_get_the_new_environment() {
    let work = Work::shell(&[]);
    let mut command = work.command(&["attach", "work"]);
    command.env("WHERE", "elsewhere");
    let _window = work.attach_with(command);
    assert_eq!(work.ask("echo in $WHERE"), "in");
    work.ctl(&["action", "new-tab"]);
    assert_eq!(work.ask("echo in $WHERE"), "in elsewhere");
}

#[test]
fn old_panes_reach_the_new_ssh_agent() {
    let home = Home::new();
    let agents = ["first", "second"].map(|name| home.path().canonicalize().unwrap().join(name));
    let _listeners = agents.each_ref().map(|path| UnixListener::bind(path).unwrap());
    let mut command = home.command(&["--session", "work", "-e", "sh"]);
    command.env("SSH_AUTH_SOCK", &agents[0]);
    let work = Work::of(home, command);
    assert_eq!(work.ask("realpath $SSH_AUTH_SOCK"), agents[0].to_str().unwrap());
    let mut command = work.command(&["attach", "work"]);
    command.env("SSH_AUTH_SOCK", &agents[1]);
    let _window = work.attach_with(command);
    assert_eq!(work.ask("realpath $SSH_AUTH_SOCK"), agents[1].to_str().unwrap());
}

#[test]
fn ctl_in_an_old_pane_follows_a_new_socket() {
    let work = Work::shell(&[]);
    let _window = work.attach(&["work", "--socket", "new"]);
    let program = env!("CARGO_BIN_EXE_rushlight");
    assert_eq!(work.ask(&format!("{program} ctl list | cut -f1")), "1");
    assert_eq!(work.home.ctl(&["--socket", "new", "list"]), work.ctl(&["list"]));
}

#[test]
fn input_that_waits_is_not_lost_at_a_detach() {
    let work = Work::start(
        &[],
        "stty raw -echo; echo ready; until [ -e go ]; do sleep 0.02; done; head -c 100000 | tr -d x | wc -c >n; mv n count; cat",
    );
    work.wait_for_text("ready");
    work.ctl(&["send", &("x".repeat(99_999) + "y")]);
    work.detach();
    work.write("go", "");
    assert_eq!(work.wait_for_file("count"), "1\n");
}

#[test]
fn a_pane_cannot_attach_its_own_session() {
    let work = Work::shell(&[]);
    let answer = work.ask(&format!("{} attach work", env!("CARGO_BIN_EXE_rushlight")));
    assert_eq!(answer, "rushlight: this pane is in the session work already");
}

#[test]
fn a_detached_session_is_not_taken_for_the_only_window() {
    let work = Work::shell(&[]);
    work.detach();
    work.ctl(&["list"]);
    let _other = work.home.start(&["-T", "other", "-e", "cat"]);
    assert_eq!(work.home.ctl(&["windows"]).lines().count(), 1);
    assert_eq!(work.home.ctl(&["text"]), "");
}

fn two_detached() -> Work {
    let work = Work::shell(&[]);
    work.detach();
    let mut other = Running(work.command(&["--session", "play", "-e", "cat"]).spawn().unwrap());
    wait_until("the other", || {
        (work.run(&["ctl", "--session", "play", "action", "detach"]).code == 0).then_some(())
    });
    assert_eq!(exit_code(&mut other), Some(0));
    work
}

#[test]
fn with_several_and_no_terminal_attach_lists_them() {
    let outcome = two_detached().run(&["attach"]);
    assert_eq!(outcome.code, 1);
    let names: Vec<_> =
        outcome.stderr.lines().map(|line| line.split('\t').next().unwrap()).collect();
    assert_eq!(names, ["rushlight: name the session to attach:", "play", "work"]);
}

#[test]
fn with_several_on_a_terminal_attach_asks() {
    let work = two_detached();
    let _asking = Running(
        work.command(&["--socket", "asking", "-e", env!("CARGO_BIN_EXE_rushlight"), "attach"])
            .spawn()
            .unwrap(),
    );
    wait_until("the question", || {
        work.run(&["ctl", "--socket", "asking", "text"])
            .text()
            .contains("Attach which session?")
            .then_some(())
    });
    work.home.ctl(&["--socket", "asking", "send", "--enter", "2"]);
    wait_until("the attach", || {
        work.run(&["sessions"]).text().contains("work\tattached").then_some(())
    });
}

#[test]
fn mistakes_are_named() {
    let home = Home::new();
    for (arguments, code, message) in [
        (&["attach"][..], 1, "there is no session to attach"),
        (&["attach", "config"], 1, "there is no session config"),
        (&["attach", "a", "-e", "true"], 2, "attach starts no program"),
        (&["sessions", "--kill", "a"], 1, "there is no session a"),
        (&["ctl", "--session", "a", "list"], 1, "there is no session a"),
        (&["--session", "../a"], 2, "a session's name has letters"),
        (&["--session", &"a".repeat(41)], 2, "1 to 40 bytes"),
        (&["--session", "a", "--kiosk", "-e", "true"], 2, "cannot be used with"),
        (&["--session", "a", "-e", "absent"], 127, "cannot run absent"),
    ] {
        let outcome = home.run(arguments);
        assert!(
            outcome.code == code && outcome.stderr.contains(message),
            "{arguments:?}: {}",
            outcome.stderr
        );
    }
    assert_eq!(home.run(&["sessions"]).text(), "");
}

#[test]
fn a_headless_run_without_a_name_has_no_keeper() {
    let home = Home::new();
    let _window = home.start(&["-e", "cat"]);
    assert!(session_sockets(home.path()).is_empty());
    assert!(home.ctl_error(&["action", "detach"]).contains("detach"));
}

#[test]
fn no_file_holds_what_is_on_the_screen() {
    let work = Work::start(&[], "echo hunter$((1+1)); exec cat");
    work.wait_for_text("hunter2");
    work.detach();
    work.wait_for_text("hunter2");
    let mut search = std::process::Command::new("grep");
    assert_eq!(
        crate::run::finish(search.args(["-rD", "skip", "hunter2"]).arg(work.path())).code,
        1
    );
}

#[test]
fn a_link_of_the_users_to_the_agent_can_still_be_moved() {
    let home = Home::new();
    let mine = home.path().join("mine");
    let point = |name: &str| {
        home.write(name, name);
        _ = std::fs::remove_file(&mine);
        std::os::unix::fs::symlink(name, &mine).unwrap();
    };
    point("first");
    let mut command = home.command(&["--session", "work", "-e", "sh"]);
    command.env("SSH_AUTH_SOCK", &mine);
    let _window = Running(command.spawn().unwrap());
    wait_until("the session", || {
        (home.run(&["ctl", "--session", "work", "list"]).code == 0).then_some(())
    });
    point("second");
    home.ctl(&["send", "--enter", "cat $SSH_AUTH_SOCK"]);
    home.wait_for_text("second");
}
