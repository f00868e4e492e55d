//! Started with Eterm's flags.

use std::os::unix::fs::symlink;
use std::process::Command;

use crate::run::{Home, finish};
use crate::samples::{RED, find_quarters, quarters};
use crate::support::{Image, require, wait_until};

/// With an empty theme in place of any that is installed.
fn home() -> Home {
    let home = Home::new();
    home.write(".Eterm/themes/Eterm/theme.cfg", "<Eterm-0.9.6>\n");
    home
}

fn wait_for_file(home: &Home, name: &str, contents: &str) {
    wait_until(name, || {
        std::fs::read_to_string(home.path().join(name)).ok().filter(|it| it == contents)
    });
}

#[test]
fn the_name_or_the_flag_makes_the_flags_eterms() {
    let home = home();
    let flags = ["-g", "30x2", "--term-name", "vt100", "-b", "red", "-w0", "--scrollbar=off"];
    assert_eq!(
        home.screen(&[&["--eterm"], &flags[..]].concat(), "echo $TERM $(stty size)"),
        "vt100 2 30"
    );

    let link = home.path().join("Eterm");
    symlink(env!("CARGO_BIN_EXE_rushlight"), &link).unwrap();
    let mut command = Command::new(link);
    command.env("HOME", home.path()).args(flags).args([
        "--backend",
        "headless",
        "--screenshot",
        "-",
        "-e",
        "exit 4",
    ]);
    let outcome = finish(&mut command);
    assert_eq!((outcome.code, Image::from_png(&outcome.stdout).pixel(50, 20)), (4, RED));

    assert!(home.run(&["--eterm", "-h"]).text().contains("-P, --background-pixmap PICTURE"));
    let refusal = home.run(&["--eterm", "-U", "twin://"]);
    assert!(
        refusal.code == 2 && refusal.stderr.contains("twin is not supported"),
        "{}",
        refusal.stderr
    );
}

#[test]
fn debians_theme_has_the_window_and_the_colours_of_the_real_eterm() {
    require("Eterm", "eterm");
    let flags = [
        "--eterm",
        "--utmp-logging=off",
        "-F",
        "6x13",
        "-P",
        "tile/circuit.jpg",
        "--screenshot",
        "-",
    ];
    let outcome = Home::new().run(&[&flags[..], &["-e", r"printf '\e[41m \e[5m \e[m'"]].concat());
    assert_eq!(outcome.stderr, "");
    let shot = Image::from_png(&outcome.stdout);
    // Measured on Eterm 0.9.6 under Xvfb.
    assert_eq!((shot.width, shot.height), (504, 342));
    assert_eq!([8, 14, 20].map(|x| shot.pixel(x, 30)), [0xcc_0000, 0xff_0000, 0xff_ff00]);
    for (x, y) in [(250, 8), (497, 150)] {
        let [_, red, _, blue] = shot.pixel(x, y).to_be_bytes();
        assert!(red > 100 && red.abs_diff(blue) < 16, "no grey bar at {x},{y}");
    }
}

#[test]
fn a_theme_command_is_named_and_not_run_until_that_is_allowed() {
    let home = home();
    home.write(".Eterm/user.cfg", "<Eterm-0.9>\nbegin misc\nterm_name `echo vt52`\nend\n");
    let outcome = home.run(&["--eterm", "--dump-text", "-", "-e", "echo $TERM"]);
    assert!(outcome.stderr.contains("user.cfg:3: `echo vt52` is not run"), "{}", outcome.stderr);
    assert_eq!(outcome.text(), "xterm-256color");
    assert_eq!(
        home.screen(&["--eterm", "--set", "security.theme_commands=true"], "echo $TERM"),
        "vt52"
    );
}

#[test]
fn debians_etbg_and_etsearch_work() {
    require("Etbg", "eterm");
    let home = home();
    quarters(40, 20).save(home.path().join("pictures/a.png"));
    let shot =
        home.screenshot(&["--eterm", "-p", "pictures", "--scrollbar=0"], "Etbg -scale a.png");
    assert_eq!(find_quarters(&shot).width, shot.width);
    let shots =
        ["", "word"].map(|text| home.screenshot(&[], &format!("echo a word; Etsearch {text}")));
    assert!(shots[0] != shots[1]);
}

#[test]
fn a_named_pipe_is_shown_from_one_writer_after_another() {
    let home = home();
    let pipe = home.path().join("log");
    nix::unistd::mkfifo(&pipe, nix::sys::stat::Mode::S_IRWXU).unwrap();
    let _window = home.start(&["--eterm", "-q", "--pipe-name", "log", "-e", "cat"]);
    for (line, screen) in [("one\n", "one\n"), ("two\n", "one\ntwo")] {
        std::fs::write(&pipe, line).unwrap();
        home.wait_for_text(screen.trim_end());
    }
    // Each of these may open the pipe just as the one before it is seen to have gone.
    (0..1000).for_each(|_| std::fs::write(&pipe, "x").unwrap());
    wait_until("every x", || (home.ctl(&["text"]).matches('x').count() == 1000).then_some(()));
    let outcome = home.run(&["--eterm", "--pipe-name", "/etc/passwd", "-e", "true"]);
    assert_eq!(outcome.stderr, "rushlight: Cannot show /etc/passwd: it is not a named pipe\n");
}

#[test]
fn actions_print_run_signal_save_and_quit() {
    let home = home();
    let script = "trap 'echo got it' USR1; seq 3; while :; do sleep 0.1; done";
    let mut window = home.start(&[
        "--eterm",
        "-g",
        "20x3",
        "--print-pipe",
        "cat >printed",
        "-e",
        "sh",
        "-c",
        script,
    ]);
    home.wait_for_text("3");
    wait_until("the last line end", || (home.ctl(&["cursor"]) == "3 1").then_some(()));
    for (action, file, contents) in [
        ("print-screen", "printed", "2\n3\n"),
        ("print-history", "printed", "1\n2\n3\n"),
        ("write-history:saved", "saved", "1\n2\n3\n"),
        ("run:rushlight --version | cut -c1-9 >ran", "ran", "rushlight\n"),
        (
            "several:['set:history.lines=7', 'save-settings']",
            ".config/rushlight/eterm/Eterm.toml",
            "[history]\nlines = 7\n",
        ),
    ] {
        home.ctl(&["action", action]);
        wait_for_file(&home, file, contents);
    }
    home.ctl(&["action", "signal:10"]);
    home.wait_for_text("got it");
    _ = home.run(&["ctl", "action", "quit:5"]);
    assert_eq!(window.0.wait().unwrap().code(), Some(5));
}

#[test]
fn each_pane_is_given_to_libutempter_and_taken_back() {
    let home = home();
    home.write(
        "stand_in.c",
        "#include <stdio.h>\n#include <unistd.h>\n#include <sys/wait.h>\n\
         /* The real one resets SIGCHLD too, and here the child has always ended by then. */\n\
         static void lose_signal(void) { siginfo_t ended; waitid(P_ALL, 0, &ended, WEXITED | WNOWAIT); signal(SIGCHLD, SIG_DFL); }\n\
         static int say(const char *what, int fd) { return fprintf(stderr, \"%s %d\\n\", what, isatty(fd)); }\n\
         int utempter_add_record(int fd, const char *host) { lose_signal(); return say(\"add\", fd); }\n\
         int utempter_remove_record(int fd) { return say(\"remove\", fd); }\n",
    );
    let compiled = Command::new("cc")
        .current_dir(home.path())
        .args(["-shared", "-fPIC", "-o", "libutempter.so.0", "stand_in.c"])
        .status();
    assert!(compiled.unwrap().success());
    for (flag, calls) in [("-u", "add 1\nremove 1\n"), ("-l", "")] {
        let outcome = finish(
            home.command(&["--eterm", flag, "-e", "true"]).env("LD_LIBRARY_PATH", home.path()),
        );
        assert_eq!(outcome.stderr, calls);
    }
}
