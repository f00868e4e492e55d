//! Nothing that output provokes may run as a command in a real shell.

use crate::run::{Home, Running};
use crate::support::wait_until;
use crate::widget::{ON, compile_widget, object};

fn shell(home: &Home, flags: &[&str]) -> Running {
    let window = home.start(&[flags, &["-e", "env", "PS1=ready:", "bash", "--norc"]].concat());
    home.wait_for_text("ready:");
    window
}

/// Throws away the line that is being typed, and has the shell run another.
fn settle(home: &Home) {
    home.ctl(&["send", "--enter", "\x15echo $((6*7))done"]);
    home.wait_for_text("42done");
}

#[test]
fn no_answer_to_a_false_offer_submits_a_line() {
    let home = Home::new();
    let _window = shell(&home, &[]);
    // `script` puts a pty between us and the shell, as ssh does.
    home.ctl(&["send", "--enter", "tty >tty; script -qc 'PS1=far: bash --norc' /dev/null"]);
    home.wait_for_text("\nfar:");
    let tty = std::fs::read_to_string(home.path().join("tty")).unwrap();
    home.ctl(&["send", "touch ran "]);
    home.wait_for_text("touch ran");
    std::fs::write(tty.trim(), "\x1b}frx\0\x1b}fs1\0").unwrap();
    wait_until("the question", || {
        (home.run(&["ctl", "action", "dismiss"]).code == 0).then_some(())
    });
    settle(&home);
    assert!(!home.path().join("ran").exists());
}

#[test]
fn a_killed_jobs_bracketed_paste_does_not_guard_dash() {
    let home = Home::new();
    let _window = home.start(&["-e", "env", "PS1=ready:", "dash", "-i"]);
    home.ctl(&[
        "send",
        "--enter",
        r#"sh -c 'printf "\033[?2004h%s" $((6*7))set; read x; kill -9 $$'"#,
    ]);
    home.wait_for_text("42set");
    home.ctl(&["send", "--enter", ""]);
    home.wait_for_text("Killed");
    home.ctl(&["action", "interpret:\x1b]52;c;YQpiCg==\x07"]);
    assert!(home.ctl_error(&["action", "paste-clipboard"]).contains("Paste 2 lines?"));
}

#[test]
fn an_edje_objects_replies_do_not_reach_the_shell() {
    let home = Home::new();
    let object = object(compile_widget(home.path()), "widget\nchid\nw");
    home.write("hostile", format!("\x1b}}qj+w\0{object}\x1b}}iCw\nmessage\n1\nint\n21\0"));
    let _window = shell(&home, &["--set", ON]);
    home.ctl(&["send", "--enter", "cat hostile"]);
    wait_until("the object", || {
        home.ctl(&["screenshot", "shot.png"]);
        let shot = std::fs::read(home.path().join("shot.png")).unwrap();
        (crate::support::Image::from_png(&shot).count(crate::samples::RED) > 0).then_some(())
    });
    settle(&home);
    let screen = home.ctl(&["text"]);
    assert!(!screen.contains("not found"), "{screen}");
}
