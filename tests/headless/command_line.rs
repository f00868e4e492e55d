//! Flags, settings and the saved screen.

use rushlight_backends::Rect;

use crate::run::{Home, finish};
use crate::support::Image;

#[test]
fn the_text_dump_has_one_line_for_each_row() {
    let home = Home::new();
    home.run(&["-g", "10x3+5-5", "--dump-text", "screen.txt", "-e", "printf 'a漢  \\n\\tb'"]);
    assert_eq!(
        std::fs::read_to_string(home.path().join("screen.txt")).unwrap(),
        "a漢\n        b\n\n"
    );
}

#[test]
fn a_screenshot_has_the_cells_where_the_font_and_margin_put_them() {
    let flags =
        ["-g", "20x5", "--font", "DejaVu Sans Mono/16", "--set", "colors.background=#102030"];
    let image = Home::new().screenshot(&flags, r"printf '\e[2;3H\e[48;2;255;0;0m   '");
    assert_eq!((image.width, image.height, image.pixel(0, 0)), (208, 103, 0x102030));
    assert_eq!(image.bounding_box(0xff0000), Some(Rect::new(24, 23, 30, 19)));
}

#[test]
fn twelve_points_are_sixteen_pixels_and_scale_enlarges_everything() {
    let shot = |flags: &[&str]| Home::new().screenshot(flags, "echo text");
    assert!(shot(&["--font-size", "12"]) == shot(&["--font", "monospace/16"]));
    assert!(shot(&["--scale", "2"]) == shot(&["--font-size", "24", "--set", "window.margin=8"]));
}

#[test]
fn text_is_drawn_on_a_system_with_no_fonts() {
    let home = Home::new();
    home.write("fonts.conf", "<fontconfig></fontconfig>");
    let mut command = home.command(&[
        "--screenshot",
        "-",
        "--set",
        "font.size=40",
        "-e",
        r"printf '\e[38;2;1;2;3mH'",
    ]);
    let image = Image::from_png(
        &finish(command.env("FONTCONFIG_FILE", home.path().join("fonts.conf"))).stdout,
    );
    assert!(image.count(0x010203) > 100);
}

#[test]
fn flags_outrank_the_file_and_set_outranks_flags() {
    let home = Home::new();
    home.write(".config/rushlight/config.toml", "[window]\ncolumns = 50\nrows = 10\n");
    assert_eq!(home.screen(&[], "stty size"), "10 50");
    assert_eq!(home.screen(&["-g", "60x12", "--set", "window.rows=14"], "stty size"), "14 60");
}

#[test]
fn faults_name_their_cause_before_anything_runs() {
    let home = Home::new();
    home.write("bad.toml", "[cursor]\n\nshape = \"round\"\n");
    for (flags, code, parts) in [
        (
            &["--config", "bad.toml"][..],
            2,
            &["bad.toml", "3", "cursor.shape", "block", "round"][..],
        ),
        (&["--config", "missing.toml"], 2, &["missing.toml", "No such file"]),
        (&["--set", "font.sise=3"], 2, &["font.sise", "font.size"]),
        (&["-g", "80"], 2, &["80x24"]),
        (&["-g", "0x9999"], 2, &["window.columns", "2000"]),
        (&["-S", "vx"], 2, &["`x`"]),
        (&["-C", "no such"], 2, &["no such"]),
        (&["--font", "./bad.toml"], 2, &["bad.toml"]),
        (&["--screenshot", "nowhere/a.png"], 1, &["nowhere/a.png", "No such file"]),
    ] {
        let outcome = home.run(&[flags, &["-e", "touch ran"]].concat());
        assert!(
            outcome.code == code && parts.iter().all(|part| outcome.stderr.contains(part)),
            "{flags:?}: {}",
            outcome.stderr
        );
    }
    assert!(!home.path().join("ran").exists());
}

#[test]
fn splits_follow_terminologys_notation() {
    let colors = [0xff0000, 0x00ff00, 0x0000ff, 0xffff00];
    let commands = colors.map(|color| format!(r"printf '\e]11;#{color:06x}\a'"));
    let quarters = |steps: &str| {
        let flags = ["--screenshot", "-", "-S", steps, "--set", "shell.program=true", "-e"];
        let arguments: Vec<&str> = flags
            .into_iter()
            .chain(commands.iter().map(String::as_str))
            .take(7 + steps.replace('-', "").len() + 1)
            .collect();
        let image = Image::from_png(&Home::new().run(&arguments).stdout);
        let pane = |(x, y)| {
            colors
                .iter()
                .position(|&color| color == image.pixel(image.width * x / 4, image.height * y / 4))
                .unwrap()
        };
        [(1, 1), (3, 1), (1, 3), (3, 3)].map(pane)
    };
    assert_eq!(["vh", "v-h", "vh--h"].map(quarters), [[0, 1, 2, 1], [0, 1, 0, 2], [0, 1, 2, 3]]);
}

#[test]
fn every_flag_of_terminology_is_accepted() {
    let meaningful = "-d / -C Nord -g 40x10 -n id -T title -f monospace/12 --scale 1 -l true -c false -G=true --active-links=false -m true -I -B -2 -H -s";
    let meaningless = "-t t -r r -i i --no-wizard=true -O -W";
    let flags: Vec<&str> = meaningful
        .split(' ')
        .chain(meaningless.split(' '))
        .chain(["-F", "-M", "-e", "true"])
        .collect();
    let outcome = Home::new().run(&flags);
    assert_eq!(
        (outcome.code, outcome.stderr.lines().filter(|line| line.contains("is ignored")).count()),
        (0, 6),
        "{}",
        outcome.stderr
    );
    for (flag, text) in [
        ("-V", "rushlight 0."),
        ("-L", "MIT License"),
        ("--copyright", "Copyright"),
        ("-h", "--exec"),
        ("--list-schemes", "\nSolarized"),
    ] {
        assert!(Home::new().run(&[flag]).text().contains(text), "{flag}");
    }
}

#[test]
fn a_program_needs_no_flag_and_keeps_its_own() {
    let outcome = Home::new().run(&["--dump-text", "-", "printf", "%s,", "-e", "--hold", "a b"]);
    assert_eq!((outcome.code, outcome.text().as_str()), (0, "-e,--hold,a b,"));
}

#[test]
fn other_terminals_names_for_flags_are_taken() {
    for id in ["--app-id=a", "--class=a"] {
        let outcome =
            Home::new().run(&[id, "--working-directory", "/usr", "--dump-text", "-", "pwd"]);
        assert_eq!((outcome.code, outcome.text().as_str()), (0, "/usr"));
    }
}

#[test]
fn every_scheme_that_terminology_installs_is_found_by_its_name() {
    let folder =
        std::fs::read_dir("/usr/share/terminology/colorschemes").expect("the package terminology");
    for file in folder.map(|entry| entry.unwrap().path()) {
        let name = file.file_stem().unwrap().to_str().unwrap();
        assert!(rushlight_config::Scheme::find(name).is_ok(), "{name}");
    }
    let smyck = rushlight_config::Scheme::find("smyck").unwrap();
    assert_eq!((smyck.license.as_str(), smyck.foreground == smyck.background), ("MIT", false));
}

#[test]
fn a_theme_of_terminologys_gives_its_background_colour() {
    crate::support::require("terminology", "terminology");
    let shot = Home::new().screenshot(&["-t", "default"], "true");
    assert_eq!(shot.pixel(shot.width / 2, shot.height / 2), 0x20_2020);
}

#[test]
fn a_bitmap_font_of_terminologys_is_found_by_its_file_name() {
    crate::support::require("terminology", "terminology");
    let flags = ["-f", "10x20.pcf", "-g", "30x5", "--set", "window.margin=0"];
    let shot = Home::new().screenshot(&flags, "true");
    assert_eq!((shot.width, shot.height), (300, 100));
}

#[test]
fn the_consoles_libraries_are_not_loaded_at_the_start() {
    let home = Home::new();
    home.run(&["-e", "cat /proc/$PPID/maps >maps"]);
    let maps = std::fs::read_to_string(home.path().join("maps")).unwrap();
    assert!(maps.contains("libxkbcommon"));
    assert!(!maps.contains("libinput") && !maps.contains("libgbm"), "{maps}");
}
