//! `rushlight doctor`, as far as it needs no display.
#![cfg(feature = "doctor")]

use crate::run::{Home, finish};
use crate::support::require;

/// Checks the exit code, that each problem has its fix, and that `expected` are in the report.
#[track_caller]
fn examine(home: &Home, variables: &[(&str, &str)], flags: &[&str], code: i32, expected: &[&str]) {
    let mut command = home.command(&[&["doctor"], flags].concat());
    let outcome = finish(command.envs(variables.iter().copied()));
    let report = outcome.text();
    assert_eq!((outcome.code, outcome.stderr.as_str()), (code, ""), "{report}");
    for (line, next) in report.lines().zip(report.lines().skip(1)) {
        let is_problem = line.starts_with("  error") || line.starts_with("  warning");
        assert_eq!(is_problem, next.trim_start().starts_with("Fix: "), "{line}");
    }
    expected.iter().for_each(|text| assert!(report.contains(text), "no {text:?} in\n{report}"));
}

#[test]
fn the_choice_of_backend_is_explained() {
    let home = Home::new();
    let unnamed = ("RUSHLIGHT_BACKEND", "");
    examine(&home, &[], &[], 0, &["headless, because RUSHLIGHT_BACKEND names it"]);
    examine(&home, &[], &["--backend", "headless"], 0, &["because --backend names it"]);
    examine(&home, &[unnamed, ("ELM_DISPLAY", "buffer")], &[], 0, &["because ELM_DISPLAY"]);
    let over_ssh = [unnamed, ("SSH_TTY", "a pty")];
    examine(&home, &over_ssh, &[], 1, &["error    no display", "an ssh session"]);
}

#[test]
#[cfg(feature = "wayland")]
fn a_compositor_that_is_missing_or_silent_is_an_error() {
    let home = Home::new();
    let socket = home.path().join("compositor");
    let variables = [("RUSHLIGHT_BACKEND", ""), ("WAYLAND_DISPLAY", socket.to_str().unwrap())];
    let expected = ["wayland, because WAYLAND_DISPLAY is set", "error    cannot connect"];
    examine(&home, &variables, &[], 1, &expected);
    let _silent = std::os::unix::net::UnixListener::bind(&socket).unwrap();
    examine(&home, &variables, &[], 1, &["error    the compositor has not answered"]);
}

#[test]
#[cfg(all(feature = "drm", feature = "fbdev"))]
fn faults_of_the_console_are_errors_only_where_it_is_chosen() {
    let home = Home::new();
    home.write("plain", "");
    let card = ["--backend", "drm", "--device", "plain"];
    examine(&home, &[], &card, 1, &["error    plain is not a graphics card"]);
    let flags = ["--backend", "fbdev", "--device", "absent", "--set", "keyboard.layout=xx"];
    let expected = ["error    cannot open absent", "error    cannot load the keymap"];
    examine(&home, &[], &flags, 1, &expected);
    examine(&home, &[], &flags[2..], 0, &["warning  cannot load the keymap"]);
    examine(&home, &[], &["--set", "keyboard.layout=fr,de"], 0, &["ok       French, German"]);
}

#[test]
fn bad_settings_and_missing_fonts_are_found() {
    let home = Home::new();
    examine(&home, &[], &[], 0, &["ok       a font has colour emoji", "a font has Chinese"]);
    examine(&home, &[], &["--font", "No Such"], 0, &["warning  the font \"No Such\""]);
    examine(&home, &[], &["--font", "absent.ttf"], 1, &["error    cannot read the font"]);
    examine(&home, &[], &["--set", "links.url_helper=a\x1bb"], 0, &["there is no a\u{fffd}b"]);
    examine(&home, &[], &["--set", "shell.program=absent"], 1, &["error    the shell absent"]);

    home.write("fonts.conf", "<fontconfig></fontconfig>");
    home.write(".config/rushlight/config.toml", "font.size = 0");
    let no_fonts = home.path().join("fonts.conf");
    let expected = ["config.toml:1: font.size", "the built-in", "fonts-noto-cjk", "-color-emoji"];
    examine(&home, &[("FONTCONFIG_FILE", no_fonts.to_str().unwrap())], &[], 1, &expected);
}

#[test]
fn it_agrees_with_a_start_about_the_files_and_the_program() {
    let home = Home::new();
    home.write_program("folder/script", "#!/bin/sh\n");
    for (flags, starts, expected) in [
        (&["-e", "absent"][..], false, "error    there is no program absent"),
        (&["-d", "absent", "-e", "true"], false, "error    cannot start in absent"),
        (&["--layout", "absent.toml"], false, "absent.toml"),
        (&["--kiosk", "--menu", "absent.toml"], false, "absent.toml"),
        (&["--screenshot", "absent/a.png", "-e", "true"], false, "error    cannot write absent/"),
        (&["--socket", "absent/a", "-e", "true"], false, "error    cannot make absent/a"),
        (&["--screen", "twin://"], false, "twin is not supported"),
        (&["-b", "absent.png", "-e", "true"], true, "warning  there is no background picture"),
        (&["--eterm", "-e", "absent"], false, "error    there is no program absent"),
        (&["--set", "shell.program=absent", "-e", "true"], true, "/true"),
        (&["-d", "folder", "-e", "./script"], true, "it would run folder/"),
    ] {
        examine(&home, &[], flags, i32::from(!starts), &[expected]);
        assert_eq!(home.run(flags).code == 0, starts, "{flags:?}");
    }
    examine(&home, &[("PATH", "/absent")], &["--screen", "screen://"], 1, &["no program screen"]);
    examine(&home, &[], &["--kiosk", "-e", "absent"], 0, &["warning  there is no program"]);
}

#[test]
#[cfg(feature = "media")]
fn ffmpeg_is_found_missing_or_broken() {
    require("ffmpeg", "ffmpeg");
    let home = Home::new();
    let report = home.run(&["doctor"]).text();
    let is_found = |line: &str| line.starts_with("  ok") && line.contains("/ffmpeg ");
    assert!(report.lines().any(is_found), "{report}");

    home.write_program("ffmpeg", "#!/bin/sh\nexit 1\n");
    let expected = ["/ffmpeg does not run", "there is no ffprobe", "Install the package ffmpeg"];
    examine(&home, &[("PATH", home.path().to_str().unwrap())], &[], 0, &expected);
}

#[test]
fn the_report_describes_the_machine_and_leaves_out_the_home_folder() {
    let home = Home::new();
    home.write("own.toml", "");
    let file = home.path().join("own.toml");
    let report = home.run(&["doctor", "--report", "--config", file.to_str().unwrap()]).text();
    assert!(report.starts_with("```\nMachine\n") && report.contains("Linux "), "{report}");
    assert!(
        report.contains("~/own.toml") && !report.contains(home.path().to_str().unwrap()),
        "{report}"
    );
}
