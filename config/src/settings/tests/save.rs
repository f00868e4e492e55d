use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

use super::{OWN_FILE, SYSTEM_FILE};
use crate::test_support::{Sandbox, encodings};
use crate::{Settings, Source};

fn save(sandbox: &Sandbox, key: &str, value: &str) -> Result<(), String> {
    let mut settings = Settings::default();
    settings.set(key, value).unwrap();
    let saved = Source::default().save_to(&sandbox.folders, &[key.into()], &settings);
    saved.map_err(|error| sandbox.message(&error))?;
    let loaded =
        Source::default().salvage_from(&sandbox.folders).and_then(crate::Loaded::whole).unwrap();
    assert_eq!(loaded.get(key), settings.get(key));
    Ok(())
}

#[test]
fn only_the_one_value_changes() {
    for (before, after) in [
        ("", "[font]\nsize = 9.1\n"),
        ("# a\n[Font] # b\n# c\n Size  =  8 # d\n", "# a\n[Font] # b\n# c\n Size  =  9.1 # d\n"),
        ("font = {size=8}", "font = {size=9.1}"),
        ("font.hinting = true\n", "font.hinting = true\nfont.size = 9.1\n"),
        (
            "[FONT]\nhinting = true # a\n\n# b\n[bell]\n# c\n",
            "[FONT]\nhinting = true # a\nsize = 9.1\n\n# b\n[bell]\n# c\n",
        ),
        ("[bell]\n# visual = false", "[bell]\n# visual = false\n\n[font]\nsize = 9.1\n"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write(OWN_FILE, before);
        save(&sandbox, "font.size", "9.1").unwrap();
        assert_eq!(sandbox.read(OWN_FILE), after);
    }
}

#[test]
fn a_chord_is_found_however_it_was_spelt() {
    let sandbox = Sandbox::new();
    sandbox.write(OWN_FILE, "[keys]\n'shift+control+pgup' = 'font-big'\n");
    save(&sandbox, "keys.Ctrl+Shift+PageUp", "none").unwrap();
    save(&sandbox, "keys.ctrl+.", "send:x").unwrap();
    let expected = "[keys]\n'shift+control+pgup' = \"none\"\n\"Ctrl+.\" = \"send:x\"\n";
    assert_eq!(sandbox.read(OWN_FILE), expected);
}

#[test]
fn every_setting_can_be_saved_into_a_new_file() {
    let sandbox = Sandbox::new();
    for info in Settings::describe() {
        save(&sandbox, info.key, &Settings::default().get(info.key).unwrap()).unwrap();
    }
    let assignments = sandbox.read(OWN_FILE).lines().filter(|line| line.contains(" = ")).count();
    assert_eq!(assignments, Settings::describe().len());
}

#[test]
fn the_encoding_and_line_ends_stay() {
    let [before, after] = ["# é\n[font]\n", "# é\n[font]\nsize = 9\n"].map(encodings);
    for (before, after) in before.iter().zip(after) {
        let sandbox = Sandbox::new();
        let path = sandbox.write(OWN_FILE, before);
        save(&sandbox, "font.size", "9").unwrap();
        assert_eq!(fs::read(path).unwrap(), after);
    }
}

#[test]
fn the_file_behind_a_link_is_replaced_whole_and_keeps_its_permissions() {
    let sandbox = Sandbox::new();
    let link = sandbox.write(OWN_FILE, "");
    fs::remove_file(&link).unwrap();
    symlink("../../dotfiles/r.toml", &link).unwrap();
    save(&sandbox, "font.size", "8").unwrap();

    let target = sandbox.path("home/dotfiles/r.toml");
    fs::set_permissions(&target, Permissions::from_mode(0o660)).unwrap();
    let old = fs::File::open(&target).unwrap();
    save(&sandbox, "font.size", "9").unwrap();

    assert!(link.is_symlink());
    assert_eq!(fs::metadata(&target).unwrap().mode() & 0o777, 0o660);
    assert_eq!(std::io::read_to_string(old).unwrap(), "[font]\nsize = 8\n");
    assert_eq!(fs::read_dir(target.parent().unwrap()).unwrap().count(), 1);
}

#[test]
fn the_users_file_begins_as_a_copy_of_the_systems() {
    let sandbox = Sandbox::new();
    sandbox.write(SYSTEM_FILE, "[font]\nfamily = 'Hack'\n");
    save(&sandbox, "font.size", "9").unwrap();
    assert_eq!(sandbox.read(SYSTEM_FILE), "[font]\nfamily = 'Hack'\n");
    assert_eq!(sandbox.read(OWN_FILE), "[font]\nfamily = 'Hack'\nsize = 9\n");
}

#[test]
fn a_broken_or_read_only_file_is_left_alone() {
    for (text, mode, cause) in [
        ("[font", 0o644, ":1: `[font`: "),
        ("font = 1", 0o644, ": cannot save: `font` is not a section"),
        ("# mine", 0o444, ": cannot save: it is read-only"),
    ] {
        let sandbox = Sandbox::new();
        fs::set_permissions(sandbox.write(OWN_FILE, text), Permissions::from_mode(mode)).unwrap();
        let found = save(&sandbox, "font.size", "9").unwrap_err();
        assert!(found.starts_with(&format!("{OWN_FILE}{cause}")), "{found}");
        assert_eq!(sandbox.read(OWN_FILE), text);
    }
}

#[test]
fn a_value_that_would_not_load_is_not_saved() {
    let sandbox = Sandbox::new();
    let mut settings = Settings::default();
    settings.font.size = 1000.0;
    let error =
        Source::default().save_to(&sandbox.folders, &["font.size".into()], &settings).unwrap_err();
    assert_eq!(error.to_string(), "font.size: expected a number from 2 to 400, found 1000");
    assert!(!sandbox.path(OWN_FILE).exists());
}

#[test]
fn changes_written_as_a_file_read_back_the_same() {
    let defaults = Settings::default();
    assert_eq!(crate::Changes::between(&defaults, &defaults).to_string(), "version = 1\n");
    for awkward in ["12", "true", "\"quoted\"", " padded ", "[1]", "two\nlines", "a # b", "é\\"] {
        let mut settings = Settings::default();
        (settings.window.title, settings.shell.args) = (awkward.into(), vec![awkward.into()]);
        for assignment in [
            "font.size=10.5",
            "console.rotate=90",
            "colors.palette=red, #123456",
            "keys.F11=none",
            "keys.Ctrl+.=['send:a', 'next-tab']",
            "menus.a.b c=[{}, { label = 'x', right = true }]",
            "skin.grip_hover={ tint = 'red', levels = 50, geometry = 0 }",
        ] {
            settings.assign(assignment).unwrap();
        }
        assert_eq!(
            super::load(crate::Changes::between(&defaults, &settings).to_string(), &[]),
            Ok(settings)
        );
    }
}

#[test]
fn windows_that_save_at_once_lose_no_change() {
    let sandbox = Sandbox::new();
    let bind = |first: usize| {
        for number in (first..=32).step_by(4) {
            save(&sandbox, &format!("keys.Super+F{number}"), "new-tab").unwrap();
        }
    };
    std::thread::scope(|scope| _ = [1, 2, 3, 4].map(|first| scope.spawn(move || bind(first))));
    assert_eq!(sandbox.read(OWN_FILE).matches("new-tab").count(), 32);
    assert_eq!(fs::read_dir(sandbox.path(OWN_FILE).parent().unwrap()).unwrap().count(), 1);
}

#[test]
fn a_lock_that_is_never_given_back_costs_only_the_save() {
    let sandbox = Sandbox::new();
    let folder = fs::File::open(sandbox.write(OWN_FILE, "").parent().unwrap()).unwrap();
    folder.lock().unwrap();
    assert!(save(&sandbox, "font.size", "9").unwrap_err().contains("keeps its folder locked"));
}
