//! Each block of shell commands in the manual, run in a pane of a new user's home.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use crate::run::{Home, finish};
use crate::samples::{flashing_clip, quarters};
use crate::support::require;
use crate::widget::compile_widget;

/// A block that has one of these is left to the check beside it.
const CHECKED_ELSEWHERE: [(&str, &str); 14] = [
    ("scripts/", "the script itself"),
    ("cargo ", "scripts/check-install, the tests and the benchmarks"),
    ("makepkg", "Arch's own tools"),
    ("BR2_EXTERNAL", "Buildroot's own tools"),
    ("sudo ", "the console tests and scripts/check-deb"),
    ("loginctl", "the console tests"),
    ("brltty", "the console tests"),
    ("XDG_VTNR", "the console tests"),
    ("rushlight launch", "the console tests"),
    ("ctl dim", "the console tests"),
    ("calibrate-touch", "the interface's tests"),
    ("button.edj", "the Wayland tests, since it waits for a click"),
    ("tysend report", "the transfer tests, since it waits for a yes"),
    ("tybg -p", "the popups' tests, since it waits for a yes"),
];

/// Nothing else is on the `PATH`, so that no new example can change this machine.
const SYSTEM_PROGRAMS: [&str; 12] =
    ["awk", "bash", "cat", "cp", "diff", "grep", "ls", "mkdir", "sh", "sleep", "timeout", "tr"];
/// They would wait for a user or reach another machine, so these end at once.
const STAND_INS: [&str; 9] =
    ["emacs", "journalctl", "make", "scp", "shell", "ssh", "tail", "vim", "draw-table"];
/// A kiosk would start it again for ever, so it ends the kiosk.
const HTOP: &str = "#!/bin/sh\nif grep -qe --kiosk /proc/$PPID/cmdline; then kill $PPID; fi";
const KILLED_CODE: i32 = 143;
/// A detached session, which ends once it has been attached again.
const DETACHED: &str = r#"rushlight --session work -e sh -c 'rushlight ctl action detach
    until rushlight sessions | grep -q detached; do sleep 0.05; done; : >detached
    until rushlight sessions | grep -q "attached on"; do sleep 0.05; done' || true
until [ -e detached ]; do sleep 0.05; done
"#;

fn project_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn blocks(page: &Path, language: &str) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap();
    let blocks = text.split("```").filter_map(|it| it.strip_prefix(language)?.strip_prefix('\n'));
    blocks.map(String::from).collect()
}

fn commands(page: &Path) -> Vec<String> {
    let mut blocks = blocks(page, "sh");
    blocks.retain(|block| CHECKED_ELSEWHERE.iter().all(|(mark, _)| !block.contains(mark)));
    blocks
}

fn install_programs(home: &Home) {
    for name in STAND_INS {
        home.write_program(&format!("bin/{name}"), "#!/bin/sh\n");
    }
    home.write_program("bin/htop", HTOP);
    home.write_program("bin/less", "#!/bin/sh\ncat");
    home.write_program("bin/screen", "#!/bin/sh\nprintf '\\t1.work\\t(Detached)\\n'");
    home.write_program("bin/curl", "#!/bin/sh\ncat photo.jpg");
    let bin = home.path().join("bin");
    for name in SYSTEM_PROGRAMS {
        symlink(Path::new("/usr/bin").join(name), bin.join(name)).unwrap();
    }
    for name in ["rushlight", "tyalpha", "tybg", "tycat", "tyls", "typop", "tyq", "tysend"] {
        let program = Path::new(env!("CARGO_BIN_EXE_rushlight")).with_file_name(name);
        symlink(program, bin.join(name)).unwrap();
    }
    symlink("bin/draw-table", home.path().join("draw-table")).unwrap();
}

/// Makes the files that the examples take for granted. The slow ones are made only if named.
fn furnish(home: &Home, block: &str) {
    for name in ["photo.jpg", "dunes.jpg", "Pictures/photo.jpg"] {
        quarters(16, 16).save(home.path().join(name));
    }
    home.write("src/app/build.log", "");
    home.write("song.mp3", "");
    home.write("expected.txt", "\n".repeat(24));
    home.write("work.toml", &blocks(&project_file("docs/layouts.md"), "toml")[0]);
    home.write(".config/foot/foot.ini", "font=monospace:size=11\n");
    home.write(".Eterm/themes/mytheme/theme.cfg", "<Eterm-0.9.6>\nbegin color\nend color\n");
    home.write("dist/rushlight.pot", fs::read(project_file("dist/rushlight.pot")).unwrap());
    let level = |name| format!("<key>{name} Component</key><real>0.5</real>");
    let grey = ["Red", "Green", "Blue"].map(level).concat();
    let names = (0..16).map(|number| format!("Ansi {number}"));
    let names = names.chain(["Foreground".into(), "Background".into()]);
    let colors: String =
        names.map(|name| format!("<key>{name} Color</key><dict>{grey}</dict>")).collect();
    home.write("Downloads/Zenburn.itermcolors", format!("<plist><dict>{colors}</dict></plist>"));

    if block.contains("clip.mp4") {
        flashing_clip(&home.path().join("clip.mp4"), 1);
    }
    if block.contains("wallpaper.edj") {
        fs::rename(compile_widget(home.path()), home.path().join("wallpaper.edj")).unwrap();
    }
    if block.contains("base.cfg") {
        crate::import::let_terminology_save(home);
    }
}

fn run_page(name: &str) {
    require("Eterm", "eterm");
    let blocks = commands(&project_file("docs").join(name.replace('_', "-") + ".md"));
    assert!(!blocks.is_empty());
    for block in blocks {
        let home = Home::new();
        install_programs(&home);
        furnish(&home, &block);
        let before = if block.contains("rushlight attach") { DETACHED } else { "" };
        let script = block.replace("/tmp/", &format!("{}/", home.path().display()));
        home.write("example", format!("set -e -o pipefail\n{before}{script}\nwait"));

        let mut pane = home.command(&["--dump-text", "-", "-e", "bash", "example"]);
        pane.env("PATH", home.path().join("bin")).env("SHELL", home.path().join("bin/shell"));
        let outcome = finish(&mut pane);
        let expected = if block.contains("--kiosk") { KILLED_CODE } else { 0 };
        assert_eq!(outcome.code, expected, "{block}\n{}\n{}", outcome.text(), outcome.stderr);
    }
}

macro_rules! pages {
    ($($page:ident),+) => {
        const PAGES: &[&str] = &[$(stringify!($page)),+];
        $(
            #[test]
            fn $page() {
                run_page(stringify!($page));
            }
        )+
    };
}

pages!(
    color_schemes,
    command_line,
    console,
    control,
    edje,
    eterm,
    first_steps,
    fonts,
    interface,
    kiosk,
    languages,
    layouts,
    migrating,
    pictures,
    popups_and_backgrounds,
    screen,
    sessions,
    settings,
    shells,
    tools
);

#[test]
fn no_page_with_commands_is_left_out() {
    let pages = fs::read_dir(project_file("docs")).unwrap().map(|it| it.unwrap().path());
    for page in pages.filter(|page| page.is_file() && !commands(page).is_empty()) {
        let name = page.file_stem().unwrap().to_str().unwrap().replace('-', "_");
        assert!(PAGES.contains(&name.as_str()), "{name}");
    }
}
