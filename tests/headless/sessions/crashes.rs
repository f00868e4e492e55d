//! What is left after the owner has been killed.

use std::io::Write;
use std::os::unix::net::{UnixListener, UnixStream};
use std::time::Duration;

use nix::sys::signal::Signal;
use rushlight_keeper::RECORD_KEY;
use serde_json::Value;

use super::{Work, exit_code, signal};
use crate::samples::{base64, quarters};
use crate::support::hung::HungProgram;
use crate::support::{Image, require, wait_until};

fn screenshot(work: &Work) -> Image {
    Image::from_png(&work.run(&["ctl", "--session", "work", "screenshot", "-"]).stdout)
}

/// The output must look the same after each of two crashes, and after an attach.
#[track_caller]
fn assert_survives(output: &str) -> Work {
    let script = format!("stty -echo; printf '{output}done'; exec cat");
    let work = Work::start(&["--set", "cursor.blink=false"], &script);
    work.wait_for_text("done");
    let state = || (work.ctl(&["text", "--json"]), work.history());
    // Saving the history shows a notice.
    let picture = screenshot(&work).pixels;
    let before = state();
    for _ in 0..2 {
        work.crash();
        wait_until("the same picture", || (screenshot(&work).pixels == picture).then_some(()));
        assert_eq!(state(), before);
    }
    let window = work.attach(&[]);
    wait_until("the same picture", || (screenshot(&work).pixels == picture).then_some(()));
    assert_eq!(state(), before);
    drop(window);
    work
}

#[test]
fn history_title_colours_and_links_survive() {
    let lines: String = (0..100).map(|number| format!(r"line {number}\n")).collect();
    assert_survives(&format!(
        r"{lines}\033]2;mine\a\033]11;#204060\a\033[1;31mred\033]8;;http://a.example\alink\033]8;;\a"
    ));
}

#[test]
fn both_screens_survive() {
    let work = assert_survives(r"underneath\033[?1049h\033[5;5H");
    work.ctl(&["send", "--enter", "\x1b[?1049l"]);
    work.wait_for_text("underneath");
}

#[test]
fn a_sixel_survives() {
    assert_survives(r"\033Pq#1;2;0;0;100#1!40~-!40~\033\\");
}

#[test]
fn a_decoded_picture_survives() {
    let folder = tempfile::tempdir().unwrap();
    quarters(40, 40).save(folder.path().join("a.png"));
    let png = base64(std::fs::read(folder.path().join("a.png")).unwrap());
    assert_survives(&format!(r"\033_Ga=T,f=100;{png}\033\\"));
}

#[test]
fn tabs_splits_titles_and_the_focus_survive() {
    let work = Work::shell(&[]);
    for action in ["split-right", "split-down", "new-tab", "tab:1"] {
        work.ctl(&["action", action]);
    }
    work.ask(r"printf '\033]2;mine\a' >/dev/tty");
    let before =
        wait_until("the title", || Some(work.ctl(&["list"])).filter(|it| it.contains("mine")));
    work.crash();
    assert_eq!(work.ctl(&["list"]), before);
    assert_eq!(before.lines().count(), 4);
}

#[test]
fn the_shell_is_the_same_and_its_ctl_still_works() {
    let work = Work::shell(&[]);
    let pid = work.ask("echo $$");
    work.crash();
    let program = env!("CARGO_BIN_EXE_rushlight");
    assert_eq!(work.ask(&format!("echo $$; {program} ctl list | wc -l")), format!("{pid}\n1"));
}

#[test]
fn bracketed_paste_is_still_on() {
    let work = Work::start(&[], r"stty raw -echo; printf '\033[?2004hready'; exec cat -v");
    work.wait_for_text("ready");
    work.crash();
    work.ctl(&["send", "--paste", "text"]);
    work.wait_for_text("^[[200~text^[[201~");
}

#[test]
fn cleared_history_does_not_come_back() {
    let work = Work::start(&[], "echo secret; seq 100; exec cat");
    work.wait_for_text("100");
    work.ctl(&["action", "clear-history"]);
    work.ctl(&["list"]);
    work.crash();
    assert!(!work.history().contains("secret"));
}

#[test]
fn a_held_pane_keeps_its_text() {
    let work = Work::start(&["--hold"], "echo last words; read");
    work.crash();
    work.ctl(&["send", "--enter", ""]);
    wait_until("the program's end", || {
        work.listing().filter(|it| it["programs"].as_array().unwrap().is_empty())
    });
    work.crash();
    work.wait_for_text("last words");
}

#[test]
fn a_detached_program_never_blocks_and_is_answered() {
    let script = format!(
        "{}read; seq 300000; ask '\\033[6n' R; echo \"${{REPLY#*[}}\" >a; mv a reply; cat",
        crate::run::ASK
    );
    let work = Work::start(&[], &script);
    work.crash();
    work.ctl(&["send", "--enter", ""]);
    assert_eq!(work.wait_for_file("reply"), "24;1\n");
}

#[test]
fn an_owner_that_has_hung_is_replaced() {
    let mut work = Work::shell(&[]);
    signal(work.owner(), Signal::SIGSTOP);
    let _window = work.attach(&["work"]);
    assert_eq!(work.ask("echo alive"), "alive");
    assert_eq!(exit_code(&mut work.first), None);
}

/// Returns once the process has stopped.
fn stop(pid: u32) {
    // A keeper continues if a message is still on its way to it.
    wait_until("the process to stop", || {
        signal(pid, Signal::SIGSTOP);
        let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap();
        status.contains("State:\tT").then_some(())
    });
}

#[test]
fn a_keeper_that_was_stopped_starts_a_new_tab() {
    let work = Work::shell(&[]);
    let keeper = work.ask("echo $PPID");
    stop(keeper.parse().unwrap());
    // `--session` would ask the keeper first, and so wake it.
    work.home.ctl(&["--window", &work.first.0.id().to_string(), "new-tab"]);
    assert_eq!(work.ask("echo $PPID"), keeper);
}

#[test]
fn a_keeper_that_was_stopped_is_listed() {
    let work = Work::shell(&[]);
    stop(work.ask("echo $PPID").parse().unwrap());
    assert_eq!(work.listing().unwrap()["name"], "work");
}

#[test]
fn ctl_finds_a_window_by_name_between_two_owners() {
    let work = Work::shell(&[]);
    let name = work.first.0.id().to_string();
    for _ in 0..5 {
        let owner = work.owner();
        signal(owner, Signal::SIGKILL);
        wait_until("the owner's end", || {
            (work.link().status().unwrap().owner != Some(owner)).then_some(())
        });
        work.home.ctl(&["--window", &name, "list"]);
    }
}

#[test]
fn a_window_that_goes_tells_each_client_whether_it_was_served() {
    let work = Work::shell(&[]);
    let window = work.owner();
    let socket = work.ask("echo $RUSHLIGHT_SOCKET");
    let mut clients = [0; 2].map(|_| UnixStream::connect(&socket).unwrap());
    // Once this is answered, the window has accepted the two before it.
    work.ctl(&["list"]);
    stop(window);
    for client in &mut clients {
        writeln!(client, r#"{{"action":{{"pane":null,"action":"new-tab"}}}}"#).unwrap();
    }
    signal(window, Signal::SIGHUP);
    signal(window, Signal::SIGCONT);
    let mut answers = clients.map(|client| std::io::read_to_string(client).unwrap());
    answers.sort();
    assert_eq!(answers, ["\"unserved\"\n", "{\"text\":{\"bytes\":0}}\n"]);
    assert_eq!(work.ctl(&["list"]).lines().count(), 2);
}

#[test]
fn the_next_owner_gets_a_socket_that_the_last_has_yet_to_close() {
    let work = Work::shell(&[]);
    let socket = work.ask("echo $RUSHLIGHT_SOCKET");
    // This test takes the place of an owner that dies slowly.
    let mut link = super::upgrades::take_over(&work);
    let _listener = UnixListener::bind(&socket).unwrap();
    let mut record: Value = serde_json::from_slice(&link.status().unwrap().record).unwrap();
    record["summary"]["owner"] = std::process::id().into();
    link.store(RECORD_KEY, record.to_string().as_bytes(), &[]).unwrap();
    drop(link);
    wait_until("the next owner's record", || {
        let record: Value = serde_json::from_slice(&work.link().status().ok()?.record).ok()?;
        (record["summary"]["owner"] != std::process::id()).then_some(())
    });
    assert_eq!(work.ask("echo alive"), "alive");
}

#[test]
fn a_pane_that_waits_to_start_keeps_its_input_and_directory_through_detaches() {
    let work = Work::shell(&[]);
    let hung = HungProgram::new(&work.path().join("hung"));
    work.ctl(&["new-tab", "./hung"]);
    work.ctl(&["send", "--enter", "echo typed >early"]);
    work.detach();
    let _window = work.attach(&["work"]);
    drop(hung);
    wait_until("the input", || {
        std::fs::read_to_string(work.path().join("early")).ok().filter(|it| it == "typed\n")
    });
}

#[test]
fn a_pane_that_waits_to_start_outlasts_crashes_and_starts_once() {
    let work = Work::shell(&[]);
    let hung = HungProgram::new(&work.path().join("hung"));
    work.ctl(&["new-tab", "--", "./hung", "-c", "echo >>runs; exec sh"]);
    // The keeper has heard of the pane by the time that this is answered.
    work.ctl(&["list"]);
    work.crash();
    drop(hung);
    work.wait_for_file("runs");
    work.ctl(&["list"]);
    work.crash();
    assert_eq!(work.ask("wc -l <runs"), "1");
}

#[test]
fn a_keeper_that_is_killed_is_replaced() {
    let work = Work::shell(&[]);
    let shell = work.ask("echo $$");
    let keeper = work.ask("echo $PPID");
    signal(keeper.parse().unwrap(), Signal::SIGKILL);
    super::wait_for_death(&keeper);
    work.wait_for_state("attached");
    work.crash();
    assert_eq!(work.ask("echo $$"), shell);
    work.ctl(&["send", "--enter", "exit"]);
    work.wait_for_end();
}

#[test]
fn a_hang_up_just_as_the_keeper_dies_does_not_cost_the_shell() {
    let mut work = Work::shell(&[]);
    let shell = work.ask("echo $$");
    let keeper = work.ask("echo $PPID");
    // The window then learns of both in one turn.
    let window = work.owner();
    stop(window);
    signal(keeper.parse().unwrap(), Signal::SIGKILL);
    super::wait_for_death(&keeper);
    signal(window, Signal::SIGHUP);
    signal(window, Signal::SIGCONT);
    assert_eq!(exit_code(&mut work.first), Some(129));
    let _window = work.attach(&["work"]);
    assert_eq!(work.ask("echo $$"), shell);
}

#[test]
fn a_settings_file_that_has_gone_does_not_cost_the_session() {
    let home = crate::run::Home::new();
    home.write("mine.toml", "shell.program = 'sh'");
    let command = home.command(&["--session", "work", "--config", "mine.toml"]);
    let work = Work::of(home, command);
    std::fs::remove_file(work.path().join("mine.toml")).unwrap();
    work.crash();
    let _window = work.attach(&[]);
    assert_eq!(work.ask("echo alive"), "alive");
}

/// Prints numbered lines until there is a file `stop`. After each burst it asks a question that
/// has a number of its own, and it keeps all the answers.
const COUNTER: &str = r#"
    system 'stty -echo -icanon';
    $| = 1;
    exec 'cat >answers' unless fork;
    until (-e 'stop') {
        print ++$line . "\n" for 1 .. 50;
        print "\e[?" . (10000 + ++$question) . "\$p";
        select undef, undef, undef, 0.002;
    }
    print "end $line\n\e[5n";
    sleep;
"#;

#[test]
fn two_hundred_kills_lose_and_repeat_nothing() {
    require("perl", "perl-base");
    let home = crate::run::Home::new();
    let command = home.command(&[
        "--session",
        "work",
        "--save-lines",
        "10000000",
        "-e",
        "perl",
        "-e",
        COUNTER,
    ]);
    let work = Work::of(home, command);
    let mut random = fastrand::Rng::with_seed(17);
    let mut link = work.link();
    let mut dead = None;
    for _ in 0..200 {
        let owner = wait_until("another owner", || {
            link.status().unwrap().owner.filter(|&it| Some(it) != dead)
        });
        // This chooses the moment, which may be while the owner is still starting.
        std::thread::sleep(Duration::from_micros(random.u64(..30_000)));
        signal(owner, Signal::SIGKILL);
        dead = Some(owner);
    }
    work.write("stop", "");
    work.wait_for_text("end ");

    let history = work.history();
    let (numbers, last) = history.trim_end().rsplit_once("\nend ").unwrap();
    assert_eq!(numbers.lines().count().to_string(), last);
    assert_eq!(numbers.lines().zip(1..).find(|(line, number)| *line != number.to_string()), None);

    let answers = wait_until("the last answer", || {
        Some(work.wait_for_file("answers")).filter(|it| it.ends_with("[0n"))
    });
    let number = |answer: &str| answer.split_once(';').unwrap().0.parse::<u32>().unwrap();
    let answered: Vec<u32> = answers.split("\x1b[?").skip(1).map(number).collect();
    assert!(answered.len() > 200);
    assert_eq!(answered.windows(2).find(|pair| pair[0] >= pair[1]), None);
}

#[test]
fn a_folder_whose_name_is_not_text_is_kept_too() {
    let work = Work::shell(&[]);
    work.ctl(&["send", "--enter", r"mkdir $(printf '\351'); cd $(printf '\351')"]);
    work.ask("true");
    work.ctl(&["action", "new-tab"]);
    work.crash();
    assert_eq!(work.ask("pwd | tail -c 2 | od -An -to1"), " 351 012");
}

#[test]
fn a_scheme_that_was_named_by_a_relative_path_is_still_found() {
    let home = crate::run::Home::new();
    let colors = "black red green yellow blue magenta cyan white ".replace(' ', " = #808080\n");
    home.write(
        "mine.ini",
        format!("[Colors]\nbg = #204060\n[Normal]\ndef = #ffffff\n{colors}[Bright]\n{colors}"),
    );
    let command = home.command(&["--session", "work", "-C", "./mine.ini", "-e", "cat"]);
    let work = Work::of(home, command);
    work.crash();
    assert_eq!(screenshot(&work).pixel(400, 200), 0x20_40_60);
}

#[test]
fn a_low_limit_on_open_files_binds_only_the_programs() {
    let home = crate::run::Home::new();
    let flags = format!("--session work -S {} -e sh", "v".repeat(15));
    let script = format!("ulimit -Sn 48; exec {} {flags}", env!("CARGO_BIN_EXE_rushlight"));
    let command = home.command_of("sh", &["-c", &script]);
    let work = Work::of(home, command);
    work.crash();
    assert_eq!(work.ctl(&["list"]).lines().count(), 16);
    assert_eq!(work.ask("ulimit -n"), "48");
}
