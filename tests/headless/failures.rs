//! Failures that must be told, and must cost nothing more.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use nix::sys::resource::{Resource, setrlimit};
use std::os::unix::process::CommandExt;

use crate::run::{Home, Running};
use crate::support::wait_until;

fn limit(command: &mut Command, resource: Resource, most: u64) -> &mut Command {
    // SAFETY: between fork and exec this makes one system call.
    unsafe { command.pre_exec(move || Ok(setrlimit(resource, most, most)?)) }
}

fn names(home: &Home) -> Vec<String> {
    let entries = fs::read_dir(home.path()).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.filter(|name| !name.starts_with("rushlight-") && name != ".cache").collect()
}

#[test]
fn a_save_that_fails_says_so_and_can_be_tried_again() {
    let home = Home::new();
    home.write("settings.toml", "");
    let _window = home.start(&["--config", "settings.toml", "-e", "cat"]);
    home.ctl(&["action", "set:font.size=15"]);
    home.write("settings.toml", "[font");
    assert!(home.ctl_error(&["action", "save-settings"]).contains("not saved"));
    home.write("settings.toml", "");
    home.ctl(&["action", "save-settings"]);
    assert!(fs::read_to_string(home.path().join("settings.toml")).unwrap().contains("size = 15"));
}

#[test]
fn a_tab_whose_shell_cannot_start_is_a_failure() {
    let home = Home::new();
    let _window = home.start(&["--set", "shell.program=/no/shell", "-e", "cat", "-"]);
    assert!(home.ctl_error(&["action", "new-tab"]).contains("/no/shell"));
}

#[test]
fn sending_to_a_program_that_has_ended_is_a_failure() {
    let home = Home::new();
    let _window = home.start(&["--dump-text", "out", "-S", "v", "-e", "true", "cat"]);
    let message = wait_until("the program's end", || {
        Some(home.run(&["ctl", "send", "--pane", "1", "x"])).filter(|outcome| outcome.code == 1)
    });
    assert!(message.stderr.contains("has ended"), "{}", message.stderr);
}

#[test]
fn running_out_of_descriptors_costs_only_the_new_tab() {
    let home = Home::new();
    let mut command = home.command(&["-e", "cat"]);
    let _window = Running(limit(&mut command, Resource::RLIMIT_NOFILE, 64).spawn().unwrap());
    wait_until("the socket", || (home.run(&["ctl", "list"]).code == 0).then_some(()));
    let mut tries = (0..64).map(|_| home.run(&["ctl", "action", "new-tab"]));
    let refusal = tries.find(|outcome| outcome.code != 0).unwrap();
    assert!(refusal.stderr.contains("Too many open files"), "{}", refusal.stderr);
    home.ctl(&["send", "--pane", "1", "alive"]);
    wait_until("the echo", || home.ctl(&["text", "--pane", "1"]).contains("alive").then_some(()));
}

#[test]
fn a_font_that_is_cut_while_in_use_ends_nothing() {
    let home = Home::new();
    home.write(
        "font.ttf",
        fs::read("/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf").unwrap(),
    );
    let font = format!("font.family={}", home.path().join("font.ttf").display());
    let _window = home.start(&["--set", &font, "-e", "cat"]);
    home.ctl(&["screenshot", "before.png"]);
    home.write("font.ttf", "");
    home.ctl(&["send", "new glyphs: ЖЯΩ"]);
    home.wait_for_text("ЖЯΩ");
    home.ctl(&["screenshot", "after.png"]);
}

#[test]
fn a_screenshot_that_cannot_be_written_whole_leaves_the_old_file_and_no_other() {
    let home = Home::new();
    home.write("shot.png", "old");
    let mut command = home.command(&["--screenshot", "shot.png", "-e", "ls /usr/bin"]);
    let outcome = crate::run::finish(limit(&mut command, Resource::RLIMIT_FSIZE, 1000));
    assert!(outcome.code == 1 && outcome.stderr.contains("cannot write"), "{}", outcome.stderr);
    assert_eq!(fs::read(home.path().join("shot.png")).unwrap(), b"old");
    assert_eq!(names(&home), ["shot.png"]);
}

#[test]
fn a_vast_screenshot_is_refused_with_its_limit() {
    let outcome = Home::new().run(&["-g", "2000x1000", "--screenshot", "shot.png", "-e", "true"]);
    assert!(outcome.code != 0 && outcome.stderr.contains("at most"), "{}", outcome.stderr);
}

#[test]
fn a_typo_in_the_settings_stops_a_headless_run() {
    let home = Home::new();
    home.write(".config/rushlight/config.toml", "[font]\nsiez = 11\n");
    let outcome = home.run(&["-e", "true"]);
    assert!(outcome.code == 2 && outcome.stderr.contains("config.toml:2"), "{}", outcome.stderr);
}

#[test]
fn copies_of_the_screen_are_private() {
    let home = Home::new();
    home.run(&["--screenshot", "a.png", "--dump-text", "b.txt", "-e", "true"]);
    let _window = home.start(&["-e", "cat"]);
    home.ctl(&["screenshot", "c.png"]);
    home.ctl(&["action", "write-history:d.txt"]);
    for name in ["a.png", "b.txt", "c.png", "d.txt"] {
        let mode = home.path().join(name).metadata().unwrap().permissions().mode();
        assert_eq!(mode & 0o777, 0o600, "{name}");
    }
}

#[test]
fn a_program_that_cannot_start_leaves_no_recording() {
    let home = Home::new();
    assert_eq!(home.run(&["--record", "r", "-e", "no-such-program"]).code, 127);
    assert_eq!(home.run(&["--record", "r", "-e", "true"]).code, 0);
    assert!(home.path().join("r").exists());
}

#[test]
fn the_recording_of_a_program_that_has_printed_nothing_stays() {
    let home = Home::new();
    let mut window = home.start(&["--record", "r", "-e", "cat"]);
    let pid = nix::unistd::Pid::from_raw(window.0.id() as i32);
    nix::sys::signal::kill(pid, nix::sys::signal::Signal::SIGTERM).unwrap();
    crate::support::wait_until("its end", || window.0.try_wait().unwrap());
    assert!(home.path().join("r").exists());
}
