//! `rushlight ctl`.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;

use nix::sys::socket::{self as net, AddressFamily, SockFlag, SockType, UnixAddr};
use serde_json::{Value, json};

use crate::run::{Home, Running, finish};
use crate::support::hung::HungProgram;
use crate::support::{Image, patience, require, wait_until};

const EXECUTABLE: &str = env!("CARGO_BIN_EXE_rushlight");

fn socket(home: &Home, window: &Running) -> PathBuf {
    home.path().join(format!("rushlight-{}/{}.sock", nix::unistd::geteuid(), window.0.id()))
}

fn ask(home: &Home, window: &Running, request: &str) -> BufReader<UnixStream> {
    let mut stream = UnixStream::connect(socket(home, window)).unwrap();
    stream.set_read_timeout(Some(patience())).unwrap();
    _ = stream.write_all(request.as_bytes());
    BufReader::new(stream)
}

fn next(reader: &mut impl BufRead) -> Value {
    let mut line = String::new();
    reader.read_line(&mut line).unwrap();
    serde_json::from_str(&line).unwrap()
}

#[test]
fn text_goes_in_and_the_screen_comes_out() {
    let home = Home::new();
    let script = r"printf '\e[48;2;1;2;3m \e[m\n\e]2;Job\a'; read line; printf '%s漢' $line; cat";
    let _window = home.start(&["-g", "20x4", "-e", script]);
    wait_until("the title", || (home.ctl(&["list"]) == "1\t1\t20x4\t*\tJob").then_some(()));
    home.ctl(&["send", "--enter", "hé"]);
    home.wait_for_text("\nhé\nhé漢");
    assert_eq!(home.ctl(&["cursor"]), "3 5");
    let screen = next(&mut home.ctl(&["text", "--json"]).as_bytes());
    assert_eq!(screen["lines"], json!(["", "hé", "hé漢", ""]));
    assert_eq!(screen["cursor"], json!({"row": 3, "column": 5, "offset": 3, "visible": true}));
    home.ctl(&["send", "--paste", "a\x03b"]);
    home.wait_for_text("漢ab");
    home.ctl(&["screenshot", "shot.png"]);
    assert!(Image::from_png(&fs::read(home.path().join("shot.png")).unwrap()).count(0x010203) > 99);
}

#[test]
fn actions_and_reloads_work_or_say_why_not() {
    let home = Home::new();
    home.write("settings.toml", "");
    let mut window = home.start(&["--config", "settings.toml", "-e", "cat"]);
    home.ctl(&["action", "new-tab"]);
    home.ctl(&["send", "--pane", "1", "first"]);
    home.ctl(&["action", "tab:1"]);
    home.wait_for_text("first");
    assert_eq!(next(&mut home.ctl(&["list", "--json"]).as_bytes())["focused"], true);
    assert!(home.ctl_error(&["action", "new-tabb"]).contains("did you mean `new-tab`"));
    assert!(home.ctl_error(&["action", "tab:7"]).contains("nothing to act on"));
    assert!(home.ctl_error(&["action", "set:font.size=0"]).contains("font.size: expected"));
    assert!(home.ctl_error(&["action", "open-menu:Nope"]).contains("There is no menu"));
    assert!(home.ctl_error(&["text", "-p", "9"]).contains("there is no pane 9"));
    home.ctl(&["action", "-p", "2", "close-pane"]);

    home.write("settings.toml", "[font]\nsize = []");
    assert!(home.ctl_error(&["reload"]).contains("settings.toml:2"));
    home.write("settings.toml", "[font]\nsize = 24");
    home.ctl(&["reload"]);
    assert!(!home.ctl(&["list"]).contains("80x24"));
    home.write("settings.toml", "[security]\ncontrol_socket = false");
    home.ctl(&["reload"]);
    wait_until("the socket to go", || (!socket(&home, &window).exists()).then_some(()));
    assert_eq!(window.0.try_wait().unwrap(), None);
}

/// Opens a tab for the program `name`, which cannot be opened until the window has answered twice.
fn assert_only_its_tab_waits(name: &str, word: &str) {
    let home = Home::new();
    let path = format!("PATH={}:/usr/bin:/bin", home.path().display());
    let mut command = home.command_of("env", &[&path, EXECUTABLE, "--backend", "headless", "cat"]);
    let _window = Running(command.spawn().unwrap());
    wait_until("the socket", || (home.run(&["ctl", "list"]).code == 0).then_some(()));
    let hung = HungProgram::new(&home.path().join(name));
    home.ctl(&["new-tab", word]);
    home.ctl(&["send", "--enter", "echo $((6 * 7))"]);
    drop(hung);
    home.wait_for_text("42");
}

#[test]
fn a_program_on_the_path_that_hangs_holds_up_only_its_tab() {
    assert_only_its_tab_waits("hung", "hung");
}

#[test]
fn a_program_with_a_space_in_its_name_that_hangs_holds_up_only_its_tab() {
    assert_only_its_tab_waits("hung one", "./hung one");
}

#[test]
fn a_tab_opens_beside_a_pane_whose_directory_is_gone() {
    let home = Home::new();
    home.write("gone/file", "");
    let _window = home.start(&["-d", "gone", "-e", "rm -r ../gone; echo removed; cat"]);
    home.wait_for_text("removed");
    home.ctl(&["action", "new-tab"]);
    assert_eq!(home.ctl(&["list"]).lines().count(), 2);
}

#[test]
fn a_watcher_gets_only_what_has_changed_and_costs_nothing_at_rest() {
    let home = Home::new();
    // One write with no line feed, which the kernel passes on in one piece.
    let script = r"stty -echo; printf 'a\nb\nc'; read; printf '\eEnew'; read";
    let window = home.start(&["-g", "20x3", "-e", script]);
    home.wait_for_text("c");
    let mut changes = ask(&home, &window, "{\"watch\":{}}\n");
    assert_eq!(next(&mut changes), "stream");
    assert_eq!(next(&mut changes)["changed"].as_array().unwrap().len(), 3);
    home.ctl(&["send", "\r"]);
    let change = next(&mut changes);
    assert_eq!(change["scrolled"], 1);
    assert_eq!(change["changed"], json!([{"row": 3, "text": "new"}]));

    let status = || fs::read_to_string(format!("/proc/{}/schedstat", window.0.id())).unwrap();
    let (mut last, mut quiet) = (status(), 0);
    wait_until("ten polls without a wake-up", || {
        quiet = if std::mem::replace(&mut last, status()) == last { quiet + 1 } else { 0 };
        (quiet == 10).then_some(())
    });
}

#[test]
fn stuck_and_confused_clients_hold_nothing_up() {
    let home = Home::new();
    let window = home.start(&["-e", "read; seq 200000; echo finished; cat"]);
    let stuck = ["{\"watch\":{}}\n", "\"screenshot\"\n", "{\"te"].map(|it| ask(&home, &window, it));
    for (request, cause) in [("ls\n".into(), "not understood"), ("x".repeat(8 << 20), "too long")] {
        assert!(next(&mut ask(&home, &window, &request)).to_string().contains(cause));
    }
    home.ctl(&["send", "\r"]);
    home.wait_for_text("finished");
    let crowd: Vec<_> = (stuck.len()..32).map(|_| ask(&home, &window, "")).collect();
    assert!(home.ctl_error(&["list"]).contains("32 clients"));
    drop(crowd);
    let [_, mut screenshot, _] = stuck;
    let size = &next(&mut screenshot)["pixels"];
    let expected = 4 * size["width"].as_u64().unwrap() * size["height"].as_u64().unwrap();
    assert_eq!(screenshot.read_to_end(&mut Vec::new()).unwrap() as u64, expected);
    home.wait_for_text("finished");
}

#[test]
fn a_socket_that_does_not_listen_yet_is_left_to_its_process() {
    let home = Home::new();
    let window = home.start(&["-e", "cat"]);
    let early = socket(&home, &window).with_file_name(format!("{}.sock", std::process::id()));
    let bound =
        net::socket(AddressFamily::Unix, SockType::Stream, SockFlag::SOCK_CLOEXEC, None).unwrap();
    net::bind(bound.as_raw_fd(), &UnixAddr::new(&early).unwrap()).unwrap();
    assert_eq!(home.ctl(&["list"]).lines().count(), 1);
    assert!(early.exists());
}

#[test]
fn the_socket_is_private_and_leaves_nothing_behind() {
    let home = Home::new();
    let window = home.start(&["-e", "cat"]);
    let path = socket(&home, &window);
    let mode = |path: &std::path::Path| path.metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!((mode(&path), mode(path.parent().unwrap())), (0o600, 0o700));
    let taken = home.run(&["--socket", path.to_str().unwrap(), "-e", "true"]);
    assert!(taken.code == 1 && taken.stderr.contains("in use"), "{}", taken.stderr);

    // A pane's program finds its own window among several.
    let script = format!("{EXECUTABLE} ctl list; RUSHLIGHT_SOCKET= {EXECUTABLE} ctl list; :");
    let screen = home.screen(&["-g", "99x9"], &script);
    assert_eq!(screen.matches("99x9").count(), 2, "{screen}");
    let other = Running(home.command(&["-e", "touch up; cat"]).spawn().unwrap());
    wait_until("its program", || home.path().join("up").exists().then_some(()));
    assert!(home.ctl_error(&["list"]).contains("several windows"));
    drop(other);

    drop(window);
    assert!(home.ctl_error(&["list"]).contains("found no window"));
    assert_eq!(crate::support::leftovers(path.parent().unwrap()), [""; 0]);

    fs::set_permissions(path.parent().unwrap(), fs::Permissions::from_mode(0o777)).unwrap();
    let outcome = home.run(&["--dump-text", "-", "-e", "echo ${RUSHLIGHT_SOCKET-none}"]);
    assert_eq!(outcome.text(), "none");
    assert!(outcome.stderr.contains("closed to others"), "{}", outcome.stderr);
}

#[test]
fn texts_requests_and_clients_may_reach_their_limits_and_not_pass_them() {
    let home = Home::new();
    let window = home.start(&["-e", "stty raw -echo; echo ready; cat >/dev/null"]);
    home.wait_for_text("ready");
    for past in [0, 1] {
        home.write("text", "x".repeat((1 << 20) + past));
        let text = fs::File::open(home.path().join("text")).unwrap();
        let sent = finish(home.command(&["ctl", "send"]).stdin(text));
        assert_eq!((sent.code, sent.stderr.contains("over 1 MiB")), (past as i32, past == 1));
        let request = " ".repeat((7 << 20) - 13 + past) + "{\"watch\":{}}\n";
        let answer = next(&mut ask(&home, &window, &request));
        assert_eq!(answer == "stream", past == 0, "{answer}");
    }
    let home = Home::new();
    let window = home.start(&["-e", "cat"]);
    let mut watchers = [(); 33].map(|()| ask(&home, &window, "{\"watch\":{}}\n"));
    let served = watchers.each_mut().map(|watcher| next(watcher) == "stream");
    assert_eq!(served[30..], [true, true, false]);
}

#[test]
fn launch_just_runs_its_program_in_another_terminal() {
    for (terminal, code) in [("tmux", 7), ("rushlight", 1)] {
        let home = Home::new();
        let mut launch = home.command(&["launch", "sh", "-c", "exit 7"]);
        assert_eq!(finish(launch.env("TERM_PROGRAM", terminal)).code, code);
    }
}

#[test]
fn a_client_that_finds_no_descriptor_is_served_once_there_is_one() {
    require("prlimit", "util-linux");
    let home = Home::new();
    let log = home.path().join("log");
    let mut command = home.command(&["-e", "cat"]);
    command.env("RUSHLIGHT_LOG", "warn").stderr(fs::File::create(&log).unwrap());
    let window = Running(command.spawn().unwrap());
    wait_until("the socket", || (home.run(&["ctl", "list"]).code == 0).then_some(()));
    let set_limit = |soft: &str| {
        let arguments = ["--pid", &window.0.id().to_string(), &format!("--nofile={soft}:")];
        assert_eq!(finish(&mut home.command_of("prlimit", &arguments)).code, 0);
    };
    // Fewer than it has open, but enough for its poll.
    set_limit("6");
    let mut answer = ask(&home, &window, "\"reload\"\n");
    wait_until("the complaint", || {
        fs::read_to_string(&log).unwrap().contains("Too many open files").then_some(())
    });
    set_limit("256");
    assert_eq!(next(&mut answer), json!({"text": {"bytes": 0}}));
}
