use super::{OWN_FILE, SYSTEM_FILE, load};
use crate::test_support::{Sandbox, encodings};
use crate::{Action, CursorShape, Rgb, Settings, Source};

const CLEAN: &str = r##"version = 1
[font]
size = 10.5 # points
fallback = ["Noto Sans", "Café Mono"]
[colors]
background = "#123"
bold_is_bright = true
[cursor]
shape = "bar"
[console]
rotate = 270
[keys]
"ctrl+x" = "send:\u001bx"
f11 = "none"
"##;

fn clean() -> Settings {
    let mut settings = Settings::default();
    settings.font.size = 10.5;
    settings.font.fallback = vec!["Noto Sans".into(), "Café Mono".into()];
    settings.colors.background = Some(Rgb::from_hex(0x112233));
    settings.colors.bold_is_bright = true;
    settings.cursor.shape = CursorShape::Bar;
    settings.console.rotate = 270;
    settings.keys.bind("Ctrl+X".parse().unwrap(), Action::Send("\x1bx".into()));
    settings.keys.unbind(&"F11".parse().unwrap());
    settings
}

#[test]
fn an_empty_file_gives_the_defaults() {
    assert_eq!(load("", &[]), Ok(Settings::default()));
}

#[test]
fn every_encoding_gives_the_same_settings() {
    for bytes in encodings(CLEAN) {
        assert_eq!(load(bytes, &[]), Ok(clean()));
    }
    assert_eq!(load(CLEAN.replace('\n', "\r"), &[]), Ok(clean()));
}

#[test]
fn case_spaces_and_notation_do_not_matter() {
    let untidy = r##"
        Version = "1"
        Cursor.Shape = " BAR "
        console = { rotate = "270" }
        [ FONT ]
          Size="10.5"
          fallback = [" Noto  Sans ", "Café\u00a0Mono",]
        [Colors]
          Background = " #112233 "
          bold-is-bright = "Yes"
        [Keys]
          "Control + X" = "Send:\ex"
          F11 = " None "
    "##;
    assert_eq!(load(untidy, &[]), Ok(clean()));
}

#[test]
fn faults_name_the_file_line_key_and_what_is_allowed() {
    for (text, message) in [
        ("[font]\nsize = 0 # no", "2: font.size: expected a number from 2 to 400, found 0"),
        ("font.size = nan", "1: font.size: expected a number from 2 to 400, found nan"),
        ("window.rows = 2.5", "1: window.rows: expected a whole number from 1 to 2000, found 2.5"),
        ("console.rotate = -90", "1: console.rotate: expected one of 0, 90, 180, 270, found -90"),
        ("bell.visual = 2", "1: bell.visual: expected true or false, found 2"),
        ("window.title = 5", "1: window.title: expected text in quotes, found 5"),
        (r#"shell.term = "\u0000""#, "1: shell.term: expected text in quotes, found a NUL"),
        ("bell.command = 'aplay a'", "1: bell.command: expected a list in brackets of up to 256"),
        ("colors.cursor = 'rd'", "1: colors.cursor: expected a colour (\"#rrggbb\", \"#rgb\" or"),
        (
            "\ncolors.scheme = 'Nrod'",
            "2: colors.scheme: unknown colour scheme `Nrod`; did you mean",
        ),
        ("[font]\n\nsiez = 9", "3: unknown setting `font.siez`; did you mean `font.size`?"),
        ("family = 'x'", "1: unknown setting `family`; did you mean `font.family`?"),
        ("[bell]\nrotate = 0", "2: unknown setting `bell.rotate`; did you mean `console.rotate`?"),
        ("qqq.zzz = 1", "1: unknown setting `qqq.zzz`; `man 5 rushlight` lists them all"),
        ("font = 'x'", "1: `font` is a section; write `[font]`"),
        ("[[font]]\nsize = 9", "1: `font` is a section; write `[font]`"),
        ("[font]\nsize = 9\nSize = 8", "3: font.size is also set on line 2"),
        ("[keys]\npgup = 'none'\nprior = 'none'", "3: keys.PageUp is also set on line 2"),
        ("[keys]\n'crtl+x' = 'none'", "2: keys: unknown modifier `crtl`; did you mean `Ctrl`?"),
        ("keys.f1 = 'paste'", "1: keys.F1: unknown action `paste`; did you mean `paste-link`?"),
        ("keys.f1 = false", "1: keys.F1: expected an action in quotes, or \"none\""),
        ("new = 1\nversion = 2", "2: version 2 is for a newer Rushlight; this one reads version 1"),
        ("version = 'one'", "1: version: expected the number 1"),
        (r#""\e[2J" = 1"#, r"1: unknown setting `\u{1b}[2J`"),
    ] {
        let found = load(text, &[]).unwrap_err();
        assert!(found.starts_with(&format!("c.toml:{message}")), "{found}");
    }
}

#[test]
fn syntax_errors_show_the_line_and_name_the_cause() {
    for (line, cause) in [
        ("family = Hack", "must be quoted"),
        ("[font]", "this heading is in the file already"),
        ("family = “Hack”", "typographic quotes"),
        ("size =\u{a0}9", "U+00A0 is a no-break or invisible space"),
        ("size = 9,5", "its decimal mark is a point"),
        ("hinting = True", "lower case"),
        ("background = #102030", "a colour needs quotes"),
        ("ctrl+x = 'none'", "a chord needs quotes"),
    ] {
        let found = load(format!("[font]\n{line}\n"), &[]).unwrap_err();
        assert!(found.starts_with(&format!("c.toml:2: `{line}`: ")), "{found}");
        assert!(found.contains(cause), "{found}");
    }
}

#[test]
fn files_that_are_not_settings_are_refused_with_the_cause() {
    for (bytes, message) in [
        (&b"\r\n# caf\xe9"[..], "c.toml:2: byte 0xe9 is not UTF-8, perhaps Latin-1"),
        (b"\xff\xfe#\0a", "c.toml: this is damaged UTF-16"),
        (b"\xff\xfe\0\0#\0\0\0", "c.toml: it holds NUL bytes"),
        (&[b'#'; 256 * 1024 + 1], "c.toml: cannot read: it is larger than 256 KiB"),
        (&[b"a = ", &[b'['; 100_000][..]].concat(), "c.toml:1: "),
    ] {
        let found = load(bytes, &[]).unwrap_err();
        assert!(found.starts_with(message), "{found}");
    }
}

#[test]
fn a_named_file_must_exist_and_be_regular() {
    let sandbox = Sandbox::new();
    sandbox.write("folder/inside", "");
    let fault = |name| {
        let source = Source { file: Some(sandbox.path(name)), ..Source::default() };
        sandbox.message(
            &source.salvage_from(&sandbox.folders).and_then(crate::Loaded::whole).unwrap_err(),
        )
    };
    assert!(fault("absent").starts_with("absent: cannot read: No such file"));
    assert_eq!(fault("folder"), "folder: cannot read: it is not a regular file");
}

#[test]
fn the_first_default_file_that_exists_is_the_only_one_read() {
    let mut sandbox = Sandbox::new();
    let size = |sandbox: &Sandbox| {
        let window = Source::default()
            .salvage_from(&sandbox.folders)
            .and_then(crate::Loaded::whole)
            .unwrap()
            .window;
        (window.columns, window.rows)
    };
    assert_eq!(size(&sandbox), (80, 24));
    sandbox.write(SYSTEM_FILE, "window.columns = 1");
    assert_eq!(size(&sandbox), (1, 24));
    sandbox.write(OWN_FILE, "window.rows = 2");
    assert_eq!(size(&sandbox), (80, 2));
    sandbox.write("xdg/rushlight/config.toml", "window.rows = 3");
    sandbox.folders = crate::Folders::within(&sandbox.path(""), Some(sandbox.path("xdg")));
    assert_eq!(size(&sandbox), (80, 3));
}

#[test]
fn any_cut_or_deletion_gives_settings_or_a_located_fault() {
    for (at, character) in CLEAN.char_indices() {
        let (before, after) = (&CLEAN[..at], &CLEAN[at + character.len_utf8()..]);
        for text in [before.to_owned(), format!("{before}{after}")] {
            if let Err(message) = load(&text, &[]) {
                let line = message.split(':').nth(1).unwrap().parse::<usize>().unwrap();
                assert!(line <= text.split('\n').count(), "{message}");
            }
        }
    }
}

#[test]
fn faults_in_menus_and_skins_name_the_entry_and_the_key() {
    let many = format!("menus.M = [{}]", "{},".repeat(crate::settings::MAX_MENU_ENTRIES + 1));
    for (text, message) in [
        (
            "[[menus.M]]\n[[menus.M]]\nlable = 'a'",
            "menus.M: entry 2: unknown key `lable`; did you mean `label`?",
        ),
        ("menus.M = [{ action = 'fly' }]", "menus.M: entry 1: action: unknown action `fly`"),
        ("skin.thump = {}", "unknown skin `thump`; did you mean `thumb`?"),
        ("[skin.thumb]\nborder = [1, 2]", "skin.thumb: border: expected pixels up to 1000"),
        ("skin.menu = { geometry = 'big' }", "skin.menu: geometry: expected a geometry"),
        (&many, "menus.M: expected a list of up to 1000 entries"),
    ] {
        let found = load(text, &[]).unwrap_err();
        assert!(found.starts_with(&format!("c.toml:1: {message}")), "{found}");
    }
}
