//! The child's world: its terminal, environment and end.

use std::io::{Seek, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::run::{ASK, Home, Running, finish, screen};
use crate::support::wait_until;

#[test]
fn the_exit_code_is_the_childs() {
    let home = Home::new();
    assert_eq!(
        ["exit 0", "exit 42", "kill -KILL $$"].map(|script| home.run(&["-e", script]).code),
        [0, 42, 137]
    );
}

#[test]
fn a_program_that_cannot_start_is_named_with_the_cause() {
    let home = Home::new();
    home.write("data", "");
    for (arguments, code, message) in [
        (&["-e", "no-such-program"][..], 127, "cannot run no-such-program: No such file"),
        (&["-e", "./data"], 126, "cannot run ./data: Permission denied"),
        (&["-d", "nowhere", "-e", "true"], 1, "cannot start in nowhere: No such file"),
    ] {
        let outcome = home.run(arguments);
        assert!(outcome.code == code && outcome.stderr.contains(message), "{}", outcome.stderr);
    }
}

#[test]
fn one_word_that_names_a_file_in_the_panes_directory_is_that_program() {
    let home = Home::new();
    home.write("there/file", "");
    std::os::unix::fs::symlink("/bin/uname", home.path().join("there/a b")).unwrap();
    assert_eq!(home.run(&["--dump-text", "-", "-d", "there", "-e", "./a b"]).text(), "Linux");
}

#[test]
fn one_word_is_a_shell_line_and_several_are_untouched() {
    let home = Home::new();
    assert_eq!(home.run(&["--dump-text", "-", "-e", "echo $((1 + 2))"]).text(), "3");
    assert_eq!(
        home.run(&["--dump-text", "-", "-e", "printf", "<%s>", "$HOME", "a b", "--help", "--", ""])
            .text(),
        "<$HOME><a b><--help><--><>"
    );
}

#[test]
fn the_shell_is_the_users_and_may_be_a_login_shell() {
    let home = Home::new();
    let name = |flag| {
        home.run(&[
            flag,
            "--dump-text",
            "-",
            "--set",
            r#"shell.args=["--noprofile", "-c", "echo $0"]"#,
        ])
        .text()
    };
    assert_eq!([name("--login=false"), name("--login")], ["/bin/bash", "-bash"]);
}

#[test]
fn the_child_has_a_controlling_terminal_and_a_clean_slate() {
    let script = r#"echo $TERM $COLORTERM $TERM_PROGRAM "[$TMUX]"; stty size </dev/tty; stty -a | grep -o .iutf8
        awk '/^Sig(Blk|Ign)/ { print $1, substr($2, 10) }' /proc/self/status; ls -1 /proc/self/fd"#;
    // What we were given is passed on, so that `-e diff <(a) <(b)` works. Nothing of ours is.
    let inherited = finish(Command::new("ls").arg("/proc/self/fd")).text();
    let home = Home::new();
    let outcome = finish(
        home.command(&["-g", "70x20", "--dump-text", "-", "-e", script]).env("TMUX", "outer"),
    );
    assert_eq!(
        outcome.text(),
        format!(
            "xterm-256color truecolor rushlight []\n20 70\n iutf8\nSigBlk: 0000000\nSigIgn: 0000000\n{inherited}"
        )
    );
}

#[test]
fn all_output_is_in_before_the_screen_is_saved() {
    assert!(screen("seq 300000").ends_with("299999\n300000"));
}

#[test]
fn a_process_left_behind_does_not_keep_the_terminal_open() {
    assert_eq!(Home::new().run(&["-e", "trap '' HUP; yes & exit 3"]).code, 3);
}

#[test]
fn the_child_may_close_and_reopen_its_terminal() {
    assert_eq!(screen("tty=$(tty); exec <&- >&- 2>&-; /bin/true; echo back > $tty"), "back");
}

#[test]
fn a_resize_reaches_the_child_before_the_next_answer() {
    let script = format!(
        r#"{ASK} trap 'echo winch' WINCH; ask '\e[8;30;100t\e[18t' t; echo "${{REPLY:2}}"; stty size"#
    );
    assert_eq!(
        Home::new().screen(&["--set", "security.control_window=true"], &script),
        "winch\n8;30;100\n30 100"
    );
    assert_eq!(screen(&script), "8;24;80\n24 80");
}

#[test]
fn the_clipboard_reads_back_only_with_permission() {
    let script =
        format!(r#"{ASK} ask '\e]52;c;aGk=\a\e]52;c;?\a\e[5n' n; echo "${{REPLY//[^ -~]}}""#);
    assert_eq!(screen(&script), "[0");
    assert_eq!(
        Home::new().screen(&["--set", "security.read_clipboard=true"], &script),
        "]52;c;aGk=[0"
    );
}

#[test]
fn a_signal_ends_the_terminal_and_hangs_up_on_the_child() {
    let home = Home::new();
    let outcome = home
        .run(&["-e", "trap 'echo > hung-up; exit' HUP; kill -TERM $PPID; while :; do read; done"]);
    assert_eq!(outcome.code, 128 + 15);
    wait_until("the hang-up", || home.path().join("hung-up").exists().then_some(()));
}

#[test]
fn standard_input_is_never_read() {
    let (home, mut input) = (Home::new(), tempfile::tempfile().unwrap());
    input.write_all(b"not for the terminal\n").and_then(|()| input.rewind()).unwrap();
    let outcome = finish(home.command(&["-e", "true"]).stdin(input.try_clone().unwrap()));
    assert_eq!((outcome.code, input.stream_position().unwrap()), (0, 0));
}

#[test]
fn the_size_reply_ends_a_line_only_for_a_reader_of_lines_without_echo() {
    // The status report marks the end of the reply, and shows that it has been sent.
    let reply = |modes: &str| {
        screen(&format!(
            r#"stty {modes}; printf '\e}}qs\0\e[5n'; until read -t 0; do :; done
            stty -echo -icanon; IFS= read -r -d n; printf '\ec%q' "${{REPLY//[0-9]/}}""#
        ))
    };
    assert_eq!(reply("-echo icanon"), r"$';;;\n\E['");
    assert_eq!(reply("-echo -icanon"), r"$';;;\E['");
    // With echo on, a reply that ended a line would be ready to read by the time it shows.
    let home = Home::new();
    let script = r"printf '\e}qs\0\e[5n'; until [ -e shown ]; do sleep .02; done; read -t 0; echo ready=$?; sleep 600";
    let _window = home.start(&["-e", script]);
    home.wait_for_text("[0n");
    home.write("shown", "");
    home.wait_for_text("ready=1");
}

#[test]
fn the_environment_names_terminology_while_its_escapes_are_on() {
    assert_eq!(screen("echo $TERMINOLOGY"), "1");
    let flags = ["--set", "terminal.terminology_escapes=false"];
    assert_eq!(Home::new().screen(&flags, "echo x$TERMINOLOGY"), "x");
}

#[test]
fn a_signal_that_was_ignored_at_the_start_stays_so() {
    let script = format!(r"{ASK}kill -HUP $PPID; kill -INT $PPID; ask '\e[5n' n; ask '\e[5n' n");
    for (disposition, ends_us) in [("--ignore-signal", false), ("--default-signal", true)] {
        let home = Home::new();
        let ours = home.command(&["-e", "bash", "-c", &script]);
        let mut command = Command::new("env");
        command.envs(ours.get_envs().filter_map(|(name, value)| Some((name, value?))));
        command.arg(disposition).arg(ours.get_program()).args(ours.get_args());
        assert_eq!(finish(&mut command).code > 128, ends_us, "{disposition}");
    }
}

#[test]
fn a_signal_ends_a_last_write_that_nobody_reads() {
    let home = Home::new();
    nix::unistd::mkfifo(&home.path().join("pipe"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    let mut command = home.command(&["--dump-text", "pipe", "-e", "touch", "ran"]);
    let mut window = Running(command.spawn().unwrap());
    wait_until("the program", || home.path().join("ran").exists().then_some(()));
    let status = wait_until("the end", || {
        kill(Pid::from_raw(window.0.id() as i32), Signal::SIGTERM).unwrap();
        window.0.try_wait().unwrap()
    });
    assert_eq!(status.signal(), Some(Signal::SIGTERM as i32));
}

#[test]
fn a_script_that_has_just_become_another_program_is_no_interactive_shell() {
    use std::process::{Command, Stdio};

    use rushlight::pty::Process;

    let mut command = Command::new("sh");
    command.args(["-c", "read line; exec cat"]).stdin(Stdio::piped());
    let mut script = crate::run::Running(command.spawn().unwrap());
    let pid = script.0.id();
    let wait_for_name = |name: &str| {
        let is_named =
            || std::fs::read_to_string(format!("/proc/{pid}/comm")).unwrap().trim() == name;
        crate::support::wait_until(name, || is_named().then_some(()));
    };
    wait_for_name("sh");
    let seen_before = Process::of(pid).unwrap();
    std::io::Write::write_all(script.0.stdin.as_mut().unwrap(), b"\n").unwrap();
    wait_for_name("cat");
    assert!(!seen_before.is_interactive_shell());
}
