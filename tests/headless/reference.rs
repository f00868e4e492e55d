//! `rushlight config`, and the man pages and completions as `man` and the shells take them.
#![cfg(feature = "reference")]

use std::fs;
use std::process::Command;

use rushlight_config::{Action, Settings};

use crate::run::{Home, finish};
use crate::support::require;

const OWN_FILE: &str = ".config/rushlight/config.toml";

#[test]
fn the_default_file_is_valid_and_takes_effect_once_edited() {
    let home = Home::new();
    let file = home.run(&["config", "--default"]).text();
    home.write(OWN_FILE, file.replace("#columns = 80", "columns = 33"));
    home.write("examples.toml", file.replace("# For example: ", ""));
    assert_eq!(home.run(&["config", "--check", "examples.toml"]).stderr, "");
    let checked = home.run(&["config", "--check"]);
    let expected = format!("{} is valid", home.path().join(OWN_FILE).display());
    assert_eq!((checked.code, checked.text()), (0, expected));
    assert_eq!(home.screen(&[], "stty size"), "24 33");
}

#[test]
fn a_check_names_the_fault() {
    let home = Home::new();
    home.write("typo.toml", "[font]\nsiez = 3\n");
    home.write("scheme.toml", "colors.scheme = 'Nowhere'\n");
    for (text, message) in [
        ("font.family = '/absent.ttf'", "/absent.ttf"),
        ("button_bar.top = 'A'", "button_bar.top: there is no menu `A`"),
        ("keys.F5 = ['new-tab', 'open-menu:A']", "keys.F5: there is no menu `A`"),
        ("keys.F6 = 'toggle:font.size'", "keys.F6: `font.size` is no setting that is on or off"),
        ("menus.A = [{ label = 'a', action = 'set:font.siez=3' }]", "menus.A: unknown setting"),
    ] {
        home.write("names.toml", text);
        let outcome = home.run(&["config", "--check", "names.toml"]);
        assert!(outcome.code == 2 && outcome.stderr.contains(message), "{}", outcome.stderr);
    }
    for (arguments, message) in [
        (&["--check", "typo.toml"][..], "typo.toml:2: unknown setting `font.siez`"),
        (&["--check", "scheme.toml"], "scheme.toml:1: colors.scheme"),
        (&["--check", "absent.toml"], "absent.toml"),
        (&["--check", "--default"], "cannot be used with"),
        (&[], "--default"),
    ] {
        let outcome = home.run(&[&["config"], arguments].concat());
        assert_eq!(outcome.code, 2, "{arguments:?}");
        assert!(outcome.stderr.contains(message), "{}", outcome.stderr);
    }
}

fn home_with_reference() -> Home {
    let home = Home::new();
    let outcome = home.run(&["reference", ".local/share"]);
    assert_eq!((outcome.code, outcome.stderr.as_str()), (0, ""));
    home
}

/// What a program that must not complain prints.
#[track_caller]
fn output(home: &Home, program: &str, arguments: &[&str]) -> String {
    let mut command = Command::new(program);
    command.env_clear().env("PATH", "/usr/bin:/bin").env("LANG", "C.UTF-8");
    command.env("HOME", home.path()).current_dir(home.path().join(".local/share"));
    let outcome = finish(command.args(arguments));
    assert_eq!((outcome.code, outcome.stderr.as_str()), (0, ""), "{program} {arguments:?}");
    outcome.text()
}

fn page(home: &Home, section: &str, name: &str) -> String {
    require("man", "man-db");
    let words = ["MANWIDTH=1000", "man", "--warnings", "--nh", "--nj", "-M", "man", section, name];
    output(home, "env", &words)
}

#[test]
fn the_man_pages_hold_every_flag_setting_action_and_key() {
    let home = home_with_reference();
    let command_line = page(&home, "1", "rushlight");
    let help = home.run(&["--help"]).text();
    let flags = help.split([' ', '\n', ',', ';', ']']).filter(|word| word.starts_with("--"));
    assert!(flags.clone().count() > 30);
    flags.for_each(|flag| assert!(command_line.contains(flag), "{flag}"));

    let settings = page(&home, "5", "rushlight");
    let names = Settings::describe().iter().map(|it| format!(" {} = ", it.name()));
    let actions = Action::all().into_iter().map(|it| it.description().replace('`', ""));
    let defaults = Settings::default();
    for text in names.chain(actions).chain(defaults.keys.iter().map(|it| it.0.to_string())) {
        assert!(settings.contains(&text), "{text}");
    }

    assert!(page(&home, "1", "rushlight-ctl-send").contains("--paste"));
    assert!(command_line.contains("RUSHLIGHT_BACKEND") && command_line.contains("EXIT STATUS"));
    assert!(settings.contains("[menus]") && settings.contains("[skin]"));
    for name in ["Eterm", "Escreen"] {
        assert!(page(&home, "1", name).contains("--scrollbar-type"));
    }
    let programs = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tools/src/bin")).unwrap();
    for source in programs.map(|entry| entry.unwrap().path()) {
        let program = source.file_stem().unwrap().to_str().unwrap();
        assert!(page(&home, "1", program).contains("--timeout"), "{program}");
    }
}

#[test]
fn the_shells_complete_flags_settings_and_actions() {
    require("fish", "fish");
    require("zsh", "zsh");
    let home = home_with_reference();
    let bash = r#"COMP_WORDS=($1); COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        . bash-completion/completions/$COMP_WORDS.bash
        _$COMP_WORDS $COMP_WORDS "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}""#;
    let fish =
        "source fish/vendor_completions.d/(string split ' ' $argv)[1].fish; complete -C $argv";
    for (typed, completed) in [
        ("rushlight --scree", "--screenshot"),
        ("rushlight --backend hea", "headless"),
        ("rushlight --set font.lig", "font.ligatures"),
        ("rushlight ctl send --pas", "--paste"),
        ("tycat --protocol six", "sixel"),
    ] {
        assert!(output(&home, "bash", &["-c", bash, "bash", typed]).contains(completed), "{typed}");
        assert!(output(&home, "fish", &["-Nc", fish, typed]).contains(completed), "{typed}");
    }
    let action = "rushlight ctl action split-r";
    assert_eq!(output(&home, "bash", &["-c", bash, "bash", action]), "split-right");
    let zsh = "fpath=($PWD/zsh/site-functions); autoload +X _rushlight _tyls; functions _rushlight";
    assert!(output(&home, "zsh", &["-fc", zsh]).contains("split-right"));
}

#[test]
fn a_folder_that_cannot_be_written_is_named() {
    let home = Home::new();
    home.write("file", "");
    let outcome = home.run(&["reference", "file"]);
    assert_eq!(outcome.code, 1);
    assert!(outcome.stderr.contains("cannot write file/man/"), "{}", outcome.stderr);
}

#[test]
fn every_test_that_the_trust_rules_name_exists() {
    let root = env!("CARGO_MANIFEST_DIR");
    let page = fs::read_to_string(format!("{root}/docs/testing.md")).unwrap();
    let rows =
        page.lines().filter_map(|line| line.strip_prefix("| ")?.strip_prefix(char::is_numeric));
    let names: Vec<_> = rows.filter_map(|row| row.rsplit('`').nth(1)).collect();
    assert!(names.len() > 30);
    for name in names {
        let mut grep = Command::new("grep");
        grep.current_dir(root).args(["-rqF", "--include=*.rs", &format!("fn {name}(")]);
        let folders =
            ["src", "tests", "backends", "config", "eterm", "fonts", "media", "term", "tools"];
        assert_eq!(finish(grep.args(folders)).code, 0, "{name}");
    }
}
