//! `rushlight import`, on files that Debian's Terminology ships or writes.

use std::fs;
use std::process::Command;

use rushlight_config::{Action, Rgb, Settings, Source};

use crate::run::{Home, finish};
use crate::support::require;
use crate::widget::{compile_widget, keep_efl_within};

const SCHEMES: &str = "/usr/share/terminology/colorschemes";
const NORD: &str = "/usr/share/terminology/colorschemes/Nord.eet";
const STORED: &str = ".config/terminology/config/standard/base.cfg";

fn home() -> Home {
    require("terminology", "terminology");
    Home::new()
}

/// The settings as they load from the result, and the notes.
#[track_caller]
pub fn import(home: &Home, file: &str) -> (Settings, String) {
    let outcome = home.run(&["import", file]);
    assert_eq!(outcome.code, 0, "{}", outcome.stderr);
    home.write("imported.toml", &outcome.stdout);
    let source = Source { file: Some(home.path().join("imported.toml")), ..Source::default() };
    (source.load().unwrap(), outcome.stderr)
}

#[track_caller]
fn refusal(home: &Home, arguments: &[&str]) -> String {
    let outcome = home.run(&[&["import"], arguments].concat());
    assert_eq!((outcome.code, outcome.text().as_str()), (1, ""), "{}", outcome.stderr);
    outcome.stderr
}

pub fn let_terminology_save(home: &Home) {
    // Both escapes make it save, and it exits once it has answered the query after them.
    let script = r"stty -echo; printf '\033}bp/walls/a b.png\0\033}ap70\0\033}qs\0'; read size";
    home.write("script", script);
    let mut terminology = Command::new("sh");
    keep_efl_within(&mut terminology, home.path()).env("ELM_DISPLAY", "buffer");
    terminology.env("ELM_ENGINE", "buffer").current_dir(home.path());
    // It sometimes crashes on a busy machine.
    let attempts = "for _ in 1 2 3; do terminology --no-wizard=true -e 'sh script' && break; done";
    finish(terminology.args(["-c", attempts]));
}

#[test]
fn the_settings_that_terminology_saved_are_read() {
    let home = home();
    let_terminology_save(&home);
    let (settings, notes) = import(&home, STORED);
    assert_eq!(
        (&*settings.background.picture, settings.background.opacity),
        ("/walls/a b.png", 70)
    );
    assert_eq!((&*settings.font.family, settings.font.size), ("DejaVu Sans Mono", 7.5));
    assert_eq!((&*settings.colors.scheme, settings.history.lines), ("Terminology", 2000));
    let action = |chord: &str| settings.keys.get(&chord.parse().unwrap());
    assert_eq!(action("Shift+Insert"), Some(&Action::PastePrimary));
    assert_eq!(action("Ctrl+PageUp"), Some(&Action::PreviousPane));
    assert_eq!(action("Ctrl+Shift+F"), Some(&Action::Search));
    assert!(notes.contains("left out tab_zoom = 0.5: there is no such setting"), "{notes}");
    assert!(!notes.contains("the key") && !notes.contains("scrollback"), "{notes}");

    // A scheme of the user's own outranks ours.
    home.write(".config/terminology/colorschemes/Default.eet", fs::read(NORD).unwrap());
    assert_eq!(import(&home, STORED).0.colors, import(&home, NORD).0.colors);
}

#[test]
fn every_compiled_scheme_is_read() {
    let home = home();
    let (nord, notes) = import(&home, NORD);
    assert_eq!(nord.colors.background, Some(Rgb::from_hex(0x2e3440)));
    assert_eq!(nord.colors.foreground, Some(Rgb::from_hex(0xd8dee9)));
    assert_eq!(nord.colors.palette[1], Rgb::from_hex(0xbf616a));
    assert_eq!(nord.colors.palette[15], Rgb::from_hex(0xeceff4));
    assert!(notes.contains("left out the faint and inverse colours"), "{notes}");
    let files: Vec<_> = fs::read_dir(SCHEMES).unwrap().map(|it| it.unwrap().path()).collect();
    assert!(files.len() > 20);
    for file in files {
        assert_eq!(import(&home, file.to_str().unwrap()).0.colors.palette.len(), 16, "{file:?}");
    }
}

#[test]
fn an_ini_scheme_needs_no_efl_and_a_compiled_one_says_that_it_does() {
    let home = home();
    let names = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
    let block: String = names.map(|name| format!("{name} = {name}\n")).concat();
    home.write(
        "mine",
        format!("[Colors]\nbg = #123\n[Normal]\ndef = #eee\n{block}[Bright]\n{block}"),
    );
    let colors = import(&home, "mine").0.colors;
    assert_eq!(colors.background, Some(Rgb::from_hex(0x112233)));
    assert_eq!(colors.palette[9], Rgb::from_hex(0xff0000));

    home.write("libeet.so.1", "");
    let run = |file| finish(home.command(&["import", file]).env("LD_LIBRARY_PATH", home.path()));
    assert_eq!(run("mine").code, 0);
    assert!(run(NORD).stderr.contains("Needs EFL: libeet.so.1 is not installed"));
}

#[test]
fn a_file_is_replaced_only_by_force() {
    let home = home();
    let printed = home.run(&["import", NORD]).stdout;
    let saved = |name| fs::read(home.path().join(name)).unwrap();
    assert!(home.run(&["import", NORD, "--output", "new.toml"]).stdout.is_empty());
    assert_eq!(saved("new.toml"), printed);
    home.write("old.toml", "# mine");
    assert!(refusal(&home, &[NORD, "--output", "old.toml"]).contains("only --force replaces it"));
    assert_eq!(saved("old.toml"), b"# mine");
    assert_eq!(home.run(&["import", NORD, "-o", "old.toml", "--force"]).code, 0);
    assert_eq!(saved("old.toml"), printed);
}

#[test]
fn force_keeps_the_old_file() {
    let home = home();
    home.write("old.toml", "# mine");
    assert!(
        home.run(&["import", NORD, "-o", "old.toml", "--force"]).stderr.contains("old.toml.bak")
    );
    assert_eq!(fs::read(home.path().join("old.toml.bak")).unwrap(), b"# mine");
}

#[test]
fn other_files_are_refused_with_the_cause() {
    let home = home();
    compile_widget(home.path());
    home.write("cut.eet", &fs::read(NORD).unwrap()[..100]);
    home.write("notes.txt", "hello\n");
    for (file, cause) in [
        ("none", "no such file or Eterm theme"),
        ("foot", "cannot import foot: there is no /"),
        (".", "it is not a regular file"),
        ("cut.eet", "Truncated or damaged EFL data file"),
        ("widget.edj", "neither a colour scheme nor Terminology's settings"),
        ("notes.txt", "notes.txt: it holds no setting of any terminal"),
    ] {
        let message = refusal(&home, &[file]);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn an_imported_eterm_theme_looks_as_it_did() {
    require("Eterm", "eterm");
    let home = Home::new();
    let (settings, notes) = import(&home, "Eterm");
    assert!(settings.background.shuffle && settings.background.slides.len() == 2);
    assert!(notes.contains("theme.cfg:") && notes.contains("`term_name` is ignored"), "{notes}");
    let same = ["--set=background.slides=tile/circuit.jpg@0+0:tile", "--set=shell.utmp=false"];
    let shots = [["--eterm", "-tEterm"], ["--config", "imported.toml"]]
        .map(|flags| home.screenshot(&[&flags[..], &same].concat(), r"printf '\e[1mbold'"));
    assert!(shots[0] == shots[1]);
    home.write("theme.cfg", "begin color");
    assert!(refusal(&home, &["theme.cfg"]).contains("expected a first line such as <Eterm-"));
}

#[test]
fn notes_past_their_limits_are_counted_and_cut() {
    let home = Home::new();
    let notes = |name: &str, faults| {
        home.write(name, format!("<Eterm-0.9.6>\n{}", "x\n".repeat(faults)));
        import(&home, name).1
    };
    assert!(!notes("theme.cfg", 200).contains(" more"));
    assert!(notes("theme.cfg", 201).ends_with("left out 1 more\n"));
    let long = notes(&format!("{}theme.cfg", "folder/".repeat(50)), 1);
    assert_eq!(long.trim_end().split_once("left out ").unwrap().1.chars().count(), 300);
}

#[test]
fn the_outputs_folder_is_made_and_a_result_that_would_not_load_is_refused() {
    let home = Home::new();
    let import = |bindings: u32| {
        let bind = |key| format!("bind anymod F{key} to string {}\n", "a".repeat(2000));
        let lines: String = (1..=bindings).map(bind).collect();
        home.write("a.cfg", format!("<Eterm-1>\nbegin actions\n{lines}end"));
        home.run(&["import", "a.cfg", "--force", "--output", "new/config.toml"])
    };
    assert_eq!(import(1).code, 0);
    assert!(import(12).stderr.contains("would not load: it is larger than 256 KiB"));
    assert_eq!(home.run(&["--config", "new/config.toml", "-e", "true"]).code, 0);
}

#[test]
fn a_theme_whose_background_may_not_run_gives_its_colours_without_a_warning() {
    let home = home();
    let plain = home.screenshot(&["-C", "/usr/share/terminology/themes/default.edj"], "true");
    let themed = home.screenshot(&["-t", "default"], "true");
    assert!(themed.pixels == plain.pixels);
}
