//! Several windows in one process.

use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::process::{Command, Output, Stdio};

use nix::sys::signal::Signal;
use rushlight_backends::Rect;
use serde_json::Value;

use crate::rig::{Desktop, GREEN, Process, RED, Session, block, rushlight};
use crate::support::hung::HungProgram;
use crate::support::wait_until;

const EXECUTABLE: &str = env!("CARGO_BIN_EXE_rushlight");

/// For `printf`: 40 by 12 pixels of `BLUE`.
const SIXEL: &str = r"\033P9q#1;2;0;0;100#1!40~-!40~\033\\";
const BLUE: u32 = 0x00_00_ff;

/// For a pane's shell: the parent of its keeper.
const WINDOW_PID: &str = "$(/usr/bin/cut -d ' ' -f 4 /proc/$PPID/stat)";

const TO_NEW: &str = "move-tab-to-new-window";
const TO_NEXT: &str = "move-tab-to-next-window";

/// One window with a shell.
fn start(flags: &[&str]) -> Session {
    let desktop = Desktop::new("");
    let terminal = Process::spawn(rushlight(&desktop).args(flags));
    let session = Session { terminal, desktop };
    session.wait_for_windows::<1>();
    session
}

fn two_windows() -> Session {
    let session = start(&[]);
    session.press(&["ctrl+shift+n"]);
    session.wait_for_windows::<2>();
    session
}

/// What `ctl` calls the window that the process has opened as its `number`th.
fn name(session: &Session, number: u32) -> String {
    match number {
        1 => session.terminal.id().to_string(),
        _ => format!("{}-{number}", session.terminal.id()),
    }
}

fn try_ctl(session: &Session, arguments: &[&str]) -> Output {
    let mut command = session.command(EXECUTABLE);
    command.arg("ctl").args(arguments).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.output().unwrap()
}

#[track_caller]
fn ctl(session: &Session, window: u32, arguments: &[&str]) -> String {
    let output = try_ctl(session, &[&["--window", &name(session, window)], arguments].concat());
    assert!(output.status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Has the shell of the window's focused pane run `script`, and waits for the end of that.
#[track_caller]
fn run(session: &Session, window: u32, script: &str) {
    session.write("done", "");
    session.write("script", script);
    // The shell must have closed the script before the next one is written over it.
    ctl(session, window, &["send", "--enter", ". ~/script; echo >~/done"]);
    session.wait_for_file("done", "\n");
}

/// Prints `output` through `printf`, at the top of an empty screen.
#[track_caller]
fn show(session: &Session, window: u32, output: &str) {
    run(session, window, &format!(r"printf '\033[H\033[2J{output}\n'"));
}

#[track_caller]
fn wait_for_text(session: &Session, window: u32, text: &str) {
    let what = format!("{text:?} in window {window}");
    wait_until(&what, || ctl(session, window, &["text"]).contains(text).then_some(()));
}

fn tell_sway(session: &Session, window: &Value, command: &str) {
    session.sway(&format!("[con_id={}] {command}", window["id"]));
}

/// Waits until the colour is in that window of sway's tree and nowhere else, and returns where.
#[track_caller]
fn find_in(session: &Session, window: &Value, colour: u32) -> Rect {
    wait_until(&format!("#{colour:06x} in the window {}", window["id"]), || {
        let now = session.windows().into_iter().find(|it| it["id"] == window["id"])?;
        let [left, width] = ["x", "width"].map(|key| now["rect"][key].as_u64().unwrap() as u32);
        let area = session.try_screenshot()?.bounding_box(colour)?;
        (left <= area.x && area.right() <= left + width).then_some(area)
    })
}

#[test]
fn new_window_opens_in_the_same_process() {
    let session = two_windows();
    let pids = session.wait_for_windows::<2>().map(|window| window["pid"].clone());
    assert_eq!(pids, [session.terminal.id(); 2]);
}

#[test]
fn keys_go_to_the_focused_window() {
    let session = two_windows();
    let windows = session.wait_for_windows::<2>();
    run(&session, 1, "me=first");
    run(&session, 2, "me=second");
    let mut expected = String::new();
    for (place, me) in [(1, "second\n"), (0, "first\n"), (1, "second\n")] {
        tell_sway(&session, &windows[place], "focus");
        session.type_text("echo $me >> typed\n");
        expected += me;
        session.wait_for_file("typed", &expected);
    }
}

fn close_one_and_use_the_other(closed: usize) {
    let session = two_windows();
    let windows = session.wait_for_windows::<2>();
    tell_sway(&session, &windows[closed], "kill");
    let [left] = session.wait_for_windows();
    assert_eq!(left["id"], windows[1 - closed]["id"]);
    session.type_text(&format!("printf '{}'\n", block(RED)));
    session.find(RED);
}

#[test]
fn closing_the_first_window_leaves_the_second() {
    close_one_and_use_the_other(0);
}

#[test]
fn closing_the_second_window_leaves_the_first() {
    close_one_and_use_the_other(1);
}

#[test]
fn closing_a_window_ends_its_program() {
    let session = two_windows();
    run(&session, 2, "echo $$ > pid");
    tell_sway(&session, &session.wait_for_windows::<2>()[1], "kill");
    let folder = format!("/proc/{}", session.read("pid").trim());
    wait_until("the shell to be gone", || (!fs::exists(&folder).unwrap()).then_some(()));
}

#[test]
fn the_process_ends_with_its_last_window() {
    let mut session = two_windows();
    let [first, second] = session.wait_for_windows();
    tell_sway(&session, &first, "kill");
    session.wait_for_windows::<1>();
    assert_eq!(session.terminal.exit_status(), None);
    tell_sway(&session, &second, "kill");
    assert_eq!(session.terminal.wait_for_exit().code(), Some(0));
}

/// Opens a second tab in the first window, prepares it, and moves it to the second window.
fn move_tab(action: &str, prepare: impl Fn(&Session)) -> (Session, Value) {
    let session = if action == TO_NEW { start(&[]) } else { two_windows() };
    ctl(&session, 1, &["action", "new-tab"]);
    // So that the pane's number in the second window is another than in the first.
    ctl(&session, 1, &["action", "new-tab"]);
    prepare(&session);
    ctl(&session, 1, &["action", action]);
    let [_, second] = session.wait_for_windows();
    assert_eq!(ctl(&session, 1, &["list"]).lines().count(), 2);
    (session, second)
}

fn keeps_its_program(action: &str) {
    let (session, _) = move_tab(action, |session| run(session, 1, "kept=yes"));
    run(&session, 2, "echo $kept > kept");
    assert_eq!(session.read("kept"), "yes\n");
}

fn keeps_its_screen(action: &str) {
    let (session, second) = move_tab(action, |session| {
        show(session, 1, &format!("from before {}", block(RED)));
        session.find(RED);
    });
    find_in(&session, &second, RED);
    assert!(ctl(&session, 2, &["text"]).starts_with("from before"));
}

fn keeps_its_picture(action: &str) {
    let (session, second) = move_tab(action, |session| {
        show(session, 1, SIXEL);
        session.find(BLUE);
    });
    let area = find_in(&session, &second, BLUE);
    assert_eq!((area.width, area.height), (40, 12));
}

/// The pane reads its own screen through `ctl`, while another one has the focus.
#[track_caller]
fn expect_ctl_to_reach_own_pane(session: &Session, window: u32) {
    show(session, window, "my own screen");
    wait_for_text(session, window, "my own screen");
    let script = format!(
        "'{EXECUTABLE}' ctl action new-tab; '{EXECUTABLE}' ctl text -p $RUSHLIGHT_PANE > seen 2>&1"
    );
    run(session, window, &script);
    assert!(session.read("seen").starts_with("my own screen"), "{}", session.read("seen"));
}

#[test]
fn a_tab_moved_to_a_new_window_keeps_its_program() {
    keeps_its_program(TO_NEW);
}

#[test]
fn a_tab_moved_to_a_new_window_keeps_its_screen() {
    keeps_its_screen(TO_NEW);
}

#[test]
fn a_tab_moved_to_a_new_window_keeps_its_picture() {
    keeps_its_picture(TO_NEW);
}

#[test]
fn ctl_in_a_tab_moved_to_a_new_window_reaches_its_pane() {
    expect_ctl_to_reach_own_pane(&move_tab(TO_NEW, |_| {}).0, 2);
}

#[test]
fn a_tab_moved_to_the_next_window_keeps_its_program() {
    keeps_its_program(TO_NEXT);
}

#[test]
fn a_tab_moved_to_the_next_window_keeps_its_screen() {
    keeps_its_screen(TO_NEXT);
}

#[test]
fn a_tab_moved_to_the_next_window_keeps_its_picture() {
    keeps_its_picture(TO_NEXT);
}

#[test]
fn ctl_in_a_tab_moved_to_the_next_window_reaches_its_pane() {
    expect_ctl_to_reach_own_pane(&move_tab(TO_NEXT, |_| {}).0, 2);
}

#[test]
fn ctl_in_a_tab_moved_there_and_back_reaches_its_pane() {
    let (session, _) = move_tab(TO_NEXT, |_| {});
    ctl(&session, 2, &["action", TO_NEXT]);
    expect_ctl_to_reach_own_pane(&session, 1);
}

#[test]
fn ctl_in_a_moved_tab_reaches_its_pane_after_its_first_window_has_closed() {
    let session = two_windows();
    ctl(&session, 1, &["action", TO_NEXT]);
    session.wait_for_windows::<1>();
    expect_ctl_to_reach_own_pane(&session, 2);
}

#[test]
fn a_moved_tab_closes_when_its_program_ends() {
    let (session, _) = move_tab(TO_NEW, |_| {});
    ctl(&session, 2, &["send", "--enter", "exit"]);
    session.wait_for_windows::<1>();
}

#[test]
fn moving_the_last_tab_closes_its_window() {
    let session = two_windows();
    let [_, second] = session.wait_for_windows();
    ctl(&session, 1, &["action", TO_NEXT]);
    let [left] = session.wait_for_windows();
    assert_eq!(left["id"], second["id"]);
    assert_eq!(ctl(&session, 2, &["list"]).lines().count(), 2);
}

#[test]
fn moving_a_tab_without_another_window_is_refused() {
    let session = start(&[]);
    let output = try_ctl(&session, &["action", TO_NEXT]);
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("no other window"), "{output:?}");
}

fn instance() -> Session {
    start(&["--single-instance"])
}

fn second_command(session: &Session, arguments: &[&str]) -> Command {
    let mut command = rushlight(session);
    command.arg("--single-instance").args(arguments);
    command
}

#[test]
fn single_instance_opens_the_window_in_the_first_process() {
    let session = instance();
    let _command = Process::spawn(&mut second_command(&session, &[]));
    assert_eq!(session.wait_for_windows::<2>()[1]["pid"], session.terminal.id());
}

#[test]
fn single_instance_gives_the_command_its_programs_exit_code() {
    let session = instance();
    let mut command = order_job(&session);
    ctl(&session, 2, &["send", "--enter", "42"]);
    assert_eq!(command.wait_for_exit().code(), Some(42));
}

#[test]
fn single_instance_gives_the_pane_the_commands_environment() {
    let session = instance();
    let script = &format!("echo {WINDOW_PID} $MINE ${{LANG-unset}} > seen");
    let mut command = second_command(&session, &["-e", "sh", "-c", script]);
    Process::spawn(command.env("MINE", "mine").env_remove("LANG")).wait_for_exit();
    assert_eq!(session.read("seen"), format!("{} mine unset\n", session.terminal.id()));
}

#[test]
fn single_instance_finds_the_program_on_the_commands_path() {
    let session = instance();
    fs::create_dir(session.path("bin")).unwrap();
    symlink("/bin/sh", session.path("bin/only-here")).unwrap();
    let mut command =
        second_command(&session, &["-e", "only-here", "-c", &format!("echo {WINDOW_PID} > seen")]);
    Process::spawn(command.env("PATH", session.path("bin"))).wait_for_exit();
    assert_eq!(session.read("seen"), format!("{}\n", session.terminal.id()));
}

#[test]
fn single_instance_starts_the_pane_in_the_commands_directory() {
    let session = instance();
    let folder = session.path("elsewhere");
    fs::create_dir(&folder).unwrap();
    session.write("elsewhere/empty.toml", "");
    let mut command =
        second_command(&session, &["-e", "sh", "-c", &format!("echo {WINDOW_PID} > seen")]);
    Process::spawn(command.current_dir(folder)).wait_for_exit();
    assert_eq!(session.read("elsewhere/seen"), format!("{}\n", session.terminal.id()));
}

/// Returns the command's exit code and its standard error.
fn order_missing_program(session: &Session) -> (Option<i32>, String) {
    let mut command = second_command(session, &["-e", "no-such-program"]);
    command.stderr(File::create(session.path("said")).unwrap());
    (Process::spawn(&mut command).wait_for_exit().code(), session.read("said"))
}

#[test]
fn single_instance_tells_the_command_of_a_missing_program() {
    let (code, said) = order_missing_program(&instance());
    assert_eq!(code, Some(127));
    assert!(said.contains("cannot run no-such-program"), "{said}");
}

#[test]
fn single_instance_warns_the_command_of_a_missing_font() {
    let session = instance();
    let mut command = second_command(&session, &["--font", "No Such Font", "-e", "true"]);
    command.stderr(File::create(session.path("said")).unwrap());
    Process::spawn(&mut command).wait_for_exit();
    assert!(session.read("said").contains(r#"the font "No Such Font" is not installed"#));
    assert!(!session.read("log").contains("No Such Font"));
}

#[test]
fn single_instance_keeps_its_windows_after_a_missing_program() {
    let session = instance();
    order_missing_program(&session);
    session.wait_for_windows::<1>();
    show(&session, 1, &block(RED));
    session.find(RED);
}

/// A later command, whose job exits with the number that is typed into it.
fn order_job(session: &Session) -> Process {
    let command = Process::spawn(&mut second_command(session, &["-e", "read it; exit $it"]));
    session.wait_for_windows::<2>();
    wait_until("the command to take its signals", || {
        let status = fs::read_to_string(format!("/proc/{}/status", command.id())).unwrap();
        (!status.contains("SigBlk:\t0000000000000000")).then_some(())
    });
    command
}

#[test]
fn a_command_whose_job_has_moved_to_another_window_gets_that_jobs_code() {
    let session = instance();
    let mut command = order_job(&session);
    try_ctl(&session, &["--window", &name(&session, 2), "action", TO_NEXT]);
    session.wait_for_windows::<1>();
    ctl(&session, 1, &["send", "--enter", "4"]);
    assert_eq!(command.wait_for_exit().code(), Some(4));
}

#[test]
fn a_command_without_a_job_returns_when_its_last_tab_moves_away() {
    let session = instance();
    let mut command = Process::spawn(&mut second_command(&session, &[]));
    session.wait_for_windows::<2>();
    try_ctl(&session, &["--window", &name(&session, 2), "action", TO_NEXT]);
    assert_eq!(command.wait_for_exit().code(), Some(0));
}

#[test]
fn sigterm_to_a_later_command_closes_its_window() {
    let session = instance();
    let mut command = order_job(&session);
    command.signal(Signal::SIGTERM);
    assert_eq!(command.wait_for_exit().code(), Some(143));
    session.wait_for_windows::<1>();
}

#[test]
fn sigterm_to_a_command_whose_job_has_moved_closes_only_that_job() {
    let session = instance();
    let command = order_job(&session);
    try_ctl(&session, &["--window", &name(&session, 2), "action", TO_NEXT]);
    session.wait_for_windows::<1>();
    command.signal(Signal::SIGTERM);
    wait_until("one pane", || (ctl(&session, 1, &["list"]).lines().count() == 1).then_some(()));
    show(&session, 1, &block(RED));
}

/// The job of a later command, in a tab of the first window, which has then done `action`.
fn moved_job_after(action: &str) -> (Session, Process) {
    let session = instance();
    let command = order_job(&session);
    try_ctl(&session, &["--window", &name(&session, 2), "action", TO_NEXT]);
    session.wait_for_windows::<1>();
    try_ctl(&session, &["--window", &name(&session, 1), "action", action]);
    (session, command)
}

/// Returns once another process owns the only session.
fn wait_for_detach(session: &Session) {
    wait_until("the detach", || {
        let listed = session.try_run(EXECUTABLE, &["sessions", "--json"])?;
        let listed: Value = serde_json::from_slice(&listed).ok()?;
        (listed["pid"].is_u64() && listed["pid"] != session.terminal.id()).then_some(())
    });
}

#[test]
fn a_moved_jobs_code_outlasts_a_detach() {
    let (session, mut command) = moved_job_after("detach");
    wait_for_detach(&session);
    ctl(&session, 1, &["send", "--enter", "4"]);
    assert_eq!(command.wait_for_exit().code(), Some(4));
}

#[test]
fn a_moved_jobs_code_outlasts_a_restart() {
    let (session, mut command) = moved_job_after("restart");
    wait_until("the restart", || {
        let variables = fs::read(format!("/proc/{}/environ", session.terminal.id())).ok()?;
        String::from_utf8_lossy(&variables).contains("RUSHLIGHT_RESUME=").then_some(())
    });
    ctl(&session, 1, &["send", "--enter", "4"]);
    assert_eq!(command.wait_for_exit().code(), Some(4));
}

#[test]
fn sigterm_after_a_detach_closes_only_the_moved_job() {
    let (session, command) = moved_job_after("detach");
    wait_for_detach(&session);
    command.signal(Signal::SIGTERM);
    wait_until("one pane", || (ctl(&session, 1, &["list"]).lines().count() == 1).then_some(()));
    run(&session, 1, "true");
}

#[test]
fn sigterm_just_as_its_window_detaches_ends_the_job() {
    let session = instance();
    let mut command = order_job(&session);
    // The command then learns of both at once.
    command.signal(Signal::SIGSTOP);
    ctl(&session, 2, &["action", "detach"]);
    session.wait_for_windows::<1>();
    command.signal(Signal::SIGTERM);
    command.signal(Signal::SIGCONT);
    assert_eq!(command.wait_for_exit().code(), Some(143));
    wait_until("the job's session to end", || {
        let listed = String::from_utf8(session.try_run(EXECUTABLE, &["sessions"])?).ok()?;
        (listed.lines().count() == 1).then_some(())
    });
}

#[test]
fn a_moved_job_that_never_starts_has_failed() {
    let session = instance();
    let _hung = HungProgram::new(&session.path("hung"));
    let mut command = Process::spawn(&mut second_command(&session, &["-e", "./hung"]));
    session.wait_for_windows::<2>();
    try_ctl(&session, &["--window", &name(&session, 2), "action", TO_NEXT]);
    session.wait_for_windows::<1>();
    ctl(&session, 1, &["action", "detach"]);
    assert_eq!(command.wait_for_exit().code(), Some(1));
}

#[test]
fn a_first_window_with_a_directory_answers_while_its_program_hangs() {
    let desktop = Desktop::new("");
    let hung = HungProgram::new(&desktop.path("hung"));
    let terminal = Process::spawn(rushlight(&desktop).args(["-d", ".", "-e", "./hung"]));
    let session = Session { terminal, desktop };
    session.wait_for_windows::<1>();
    ctl(&session, 1, &["send", "--enter", "echo $((6 * 7))"]);
    drop(hung);
    wait_for_text(&session, 1, "42");
}

#[test]
fn a_layout_gets_its_own_process() {
    let session = instance();
    session.write("layout.toml", "version = 1\n[[tab]]\n");
    let command = Process::spawn(&mut second_command(&session, &["--layout", "layout.toml"]));
    assert!(session.wait_for_windows::<2>().iter().any(|window| window["pid"] == command.id()));
}

#[test]
fn the_first_commands_moved_job_gives_its_code_after_a_detach() {
    let mut session = start(&["--single-instance", "-e", "read it; exit $it"]);
    let _shell = Process::spawn(&mut second_command(&session, &[]));
    session.wait_for_windows::<2>();
    try_ctl(&session, &["--window", &name(&session, 1), "action", TO_NEXT]);
    session.wait_for_windows::<1>();
    try_ctl(&session, &["--window", &name(&session, 2), "action", "detach"]);
    wait_for_detach(&session);
    ctl(&session, 2, &["send", "--enter", "4"]);
    assert_eq!(session.terminal.wait_for_exit().code(), Some(4));
}

#[test]
fn a_hang_up_of_a_later_command_leaves_its_window() {
    let session = instance();
    let mut command = order_job(&session);
    command.signal(Signal::SIGHUP);
    command.wait_for_exit();
    ctl(&session, 2, &["send", "still here"]);
    wait_for_text(&session, 2, "still here");
}

#[test]
fn sigterm_to_the_first_command_ends_its_detached_job_too() {
    let session = start(&["--single-instance", "-e", "echo $$ >job; exec sleep 600"]);
    let _command = order_job(&session);
    let job = wait_until("the job", || {
        fs::read_to_string(session.path("job")).ok()?.trim().parse::<u32>().ok()
    });
    ctl(&session, 1, &["action", "detach"]);
    session.wait_for_windows::<1>();
    session.terminal.signal(Signal::SIGTERM);
    wait_until("the job's end", || {
        (!fs::exists(format!("/proc/{job}/cwd")).unwrap_or(false)).then_some(())
    });
}

#[test]
fn the_first_windows_code_outlasts_its_restart_beside_another() {
    let mut session = two_windows();
    ctl(&session, 1, &["action", "restart"]);
    let pid = session.terminal.id();
    wait_until("the new process", || {
        let windows = session.windows();
        let own = windows.iter().filter(|window| window["pid"] == pid).count();
        (windows.len() == 2 && own == 1).then_some(())
    });
    for (window, line) in [(2, "exit 4"), (1, "exit 3")] {
        ctl(&session, window, &["send", "--enter", line]);
    }
    assert_eq!(session.terminal.wait_for_exit().code(), Some(3));
}

#[test]
fn a_restart_is_refused_while_the_compositor_is_away() {
    let mut session = start(&[]);
    session.desktop.kill_sway();
    let said = |action| {
        let output = try_ctl(&session, &["--window", &name(&session, 1), "action", action]);
        String::from_utf8(output.stderr).unwrap()
    };
    wait_until("the loss", || said("new-window").contains("is away").then_some(()));
    assert!(said("restart").contains("Cannot restart while the compositor is away"));
}

#[test]
fn single_overrides_single_instance() {
    let session = instance();
    let command = Process::spawn(&mut second_command(&session, &["--single"]));
    assert_eq!(session.wait_for_windows::<2>()[1]["pid"], command.id());
}

#[test]
fn ctl_windows_lists_both() {
    let session = two_windows();
    ctl(&session, 2, &["action", "new-tab"]);
    for (window, title) in [(1, "one"), (2, "two")] {
        show(&session, window, &format!(r"\033]2;{title}\a"));
        session.wait_for_window("the title", |it| it["name"] == title);
    }
    let listed = String::from_utf8(try_ctl(&session, &["windows"]).stdout).unwrap();
    assert_eq!(listed, format!("{}\t1\tone\n{}\t2\ttwo\n", name(&session, 1), name(&session, 2)));
}

#[test]
fn ctl_reaches_the_window_that_it_names() {
    let session = two_windows();
    let [first, second] = session.wait_for_windows();
    show(&session, 1, &block(RED));
    show(&session, 2, &block(GREEN));
    find_in(&session, &first, RED);
    find_in(&session, &second, GREEN);
}

#[test]
fn ctl_refuses_an_unknown_window() {
    let output = try_ctl(&start(&[]), &["--window", "nowhere", "list"]);
    assert_eq!(output.status.code(), Some(1));
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(said.contains("there is no window nowhere; `rushlight ctl windows`"), "{said}");
}

#[test]
fn ctl_without_its_variables_finds_its_own_window() {
    let session = two_windows();
    ctl(&session, 1, &["action", "new-tab"]);
    run(&session, 2, &format!("env -u RUSHLIGHT_SOCKET '{EXECUTABLE}' ctl list > seen"));
    assert_eq!(session.read("seen").lines().count(), 1);
}

#[test]
fn without_keepers_ctl_does_not_guess_among_the_windows_of_its_process() {
    let session = start(&["--set", "session.keep=false"]);
    session.press(&["ctrl+shift+n"]);
    session.wait_for_windows::<2>();
    run(&session, 2, &format!("env -u RUSHLIGHT_SOCKET '{EXECUTABLE}' ctl list > seen 2>&1"));
    assert!(session.read("seen").contains("several windows are open"), "{}", session.read("seen"));
}

#[test]
fn two_windows_come_back_with_their_compositor() {
    let mut session = two_windows();
    let screens = [(1, "one", RED), (2, "two", GREEN)];
    for (window, title, colour) in screens {
        show(&session, window, &format!(r"\033]2;{title}\a{}", block(colour)));
        session.find(colour);
    }
    session.desktop.kill_sway();
    session.desktop.start_sway("", &[]);
    session.wait_for_windows::<2>();
    for (_, title, colour) in screens {
        let window = session.wait_for_window("the title", |it| it["name"] == title);
        find_in(&session, &window, colour);
    }
}

#[test]
fn a_new_window_whose_shell_has_gone_says_so_to_the_caller() {
    let desktop = Desktop::new("");
    symlink("/bin/sh", desktop.path("shell")).unwrap();
    let terminal = Process::spawn(rushlight(&desktop).env("SHELL", desktop.path("shell")));
    let session = Session { terminal, desktop };
    session.wait_for_windows::<1>();
    ctl(&session, 1, &["send", "--enter", "rm shell; echo >gone"]);
    session.wait_for_file("gone", "\n");
    let output = try_ctl(&session, &["action", "new-window"]);
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(message.contains("Cannot open a window"), "{message}");
}

#[test]
fn a_window_that_is_detached_before_its_keeper_is_ready_keeps_its_session() {
    let desktop = Desktop::new("");
    let program = desktop.path("rushlight");
    fs::hard_link(EXECUTABLE, &program)
        .or_else(|_| fs::copy(EXECUTABLE, &program).map(drop))
        .unwrap();
    let keeper = std::path::Path::new(EXECUTABLE).with_file_name("rushlight-keeper");
    // This keeper starts only once the window has been told to detach.
    let gate = desktop.path("gate");
    let script = format!("#!/bin/sh\nuntil [ -e {gate:?} ]; do sleep 0.01; done; exec {keeper:?}");
    desktop.write("script", script);
    desktop.try_run("install", &["script", "rushlight-keeper"]).unwrap();
    let mut command = desktop.command(program.to_str().unwrap());
    let terminal = Process::spawn(command.args(["-e", "sh", "-c", "echo >ran; read line"]));
    let session = Session { terminal, desktop };
    session.wait_for_windows::<1>();
    ctl(&session, 1, &["action", "detach"]);
    session.write("gate", "");
    session.wait_for_file("ran", "\n");
    let listed = || String::from_utf8(session.try_run(EXECUTABLE, &["sessions"])?).ok();
    wait_until("the session", || listed().filter(|it| it.contains("\tdetached\t")));
}
