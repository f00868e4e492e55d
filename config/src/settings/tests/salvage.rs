use super::OWN_FILE;
use crate::test_support::Sandbox;
use crate::{Loaded, Settings, Source};

/// With the faults, each without its folder.
fn salvage(contents: impl AsRef<[u8]>) -> (Loaded, Vec<String>) {
    let sandbox = Sandbox::new();
    sandbox.write(OWN_FILE, contents);
    let loaded = Source::default().salvage_from(&sandbox.folders).unwrap();
    let faults = loaded.faults().iter().map(|it| sandbox.message(it).replace(OWN_FILE, ""));
    let faults = faults.collect();
    (loaded, faults)
}

#[test]
fn a_faulty_line_costs_only_itself() {
    let (expected, _) = salvage("[font]\nbold = false\nitalic = false\n[window]\nrows = 7");
    for line in [
        &b"siez = 11"[..],
        b"size = 0",
        b"size = 9,5",
        b"size 11",
        b"size =",
        b"family = Hack",
        b"family = \"Hack",
        b"family = \"\"\"Hack",
        b"family = 'Caf\xe9'",
        b"# caf\xe9",
        b"fallback = ['a',",
        b"fallback = ['a', b,\n  'c',\n]",
        b"fallback = { a = 1",
        b"bold = true",
        b"Bold = true",
        b"<<<<<<< HEAD",
    ] {
        let text = [b"[font]\nbold = false\n", line, b"\nitalic = false\n[window]\nrows = 7\n"];
        let (loaded, faults) = salvage(text.concat());
        let line = String::from_utf8_lossy(line);
        assert_eq!(loaded.settings(), expected.settings(), "{line}");
        assert!(faults.len() == 1 && faults[0].starts_with(":3: "), "{line}: {faults:?}");
    }
}

#[test]
fn a_broken_header_costs_its_section_and_gives_its_keys_to_no_other() {
    for header in ["[colors", "colors]", "[font]"] {
        let text = format!("[font]\nsize = 9\n{header}\nbold = 'no'\n[window]\nrows = 7");
        let (loaded, faults) = salvage(text);
        let settings = loaded.settings();
        assert_eq!((settings.font.size, settings.font.bold, settings.window.rows), (9.0, true, 7));
        assert!(faults.len() == 1 && faults[0].starts_with(":3: "), "{faults:?}");
    }
}

#[test]
fn an_unknown_scheme_gives_way_to_the_default() {
    let (loaded, faults) = salvage("font.size = 9\ncolors.scheme = 'Nrod'");
    assert_eq!(
        (loaded.settings().font.size, &*loaded.settings().colors.scheme),
        (9.0, "Rushlight")
    );
    assert!(faults[0].starts_with(":2: colors.scheme: unknown colour scheme"), "{faults:?}");
}

#[test]
fn no_slip_brings_back_a_laxer_default() {
    let strict = "[font]\nsize = 9\n[security]\nwrite_clipboard = false\n[bell]\nvisual = true\n";
    let mut slips = vec![
        strict.replace("[security]\n", ""),
        strict.replace("[security]\n", "").replace("board", "baord"),
        strict.replace("false", "False"),
        strict.replace("write_clipboard", "osc52"),
        strict.replace("write_clipboard", "write_clipboard = true\nwrite_clipboard"),
        strict.replace("9", "'''9"),
        strict.replace("9\n", "9\0\n"),
        "security = { write_clipboard = false".into(),
        (0..500).map(|number| format!("font.x{number} = 1\n")).collect::<String>() + strict,
        "x = y\n".repeat(500) + strict,
    ];
    slips.extend((0..strict.len()).map(|at| format!("{}{}", &strict[..at], &strict[at + 1..])));
    for text in slips {
        assert!(!salvage(&text).0.settings().security.write_clipboard, "{text}");
    }
}

#[test]
fn every_guard_whose_value_is_faulty_is_at_its_strictest() {
    let guards = Settings::describe().iter().filter(|info| info.key.starts_with("security."));
    for key in guards.map(|info| info.key) {
        let (loaded, _) = salvage(format!("{key} = 'maybe'"));
        assert_eq!(loaded.settings().get(key), Some(key.contains("confirm").to_string()), "{key}");
    }
}

#[test]
fn a_faulty_line_does_not_shrink_the_history() {
    for line in ["lines = 500,000", "lines = '500k'", "lnes = 500000", "size = 500000"] {
        let (loaded, _) = salvage(format!("[history]\n{line}"));
        assert!(loaded.precautions().eq(["history.lines = 1000000"]), "{line}");
        assert_eq!(loaded.settings().history.lines, 1_000_000);
    }
}

#[test]
fn the_command_line_outranks_a_precaution_and_its_own_faults_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write(OWN_FILE, "security.control_socket = maybe");
    let with = |setting: &str| {
        let source = Source { overrides: vec![setting.into()], ..Source::default() };
        source.salvage_from(&sandbox.folders)
    };
    let loaded = with("security.control_socket=true").unwrap();
    assert!(loaded.settings().security.control_socket && loaded.precautions().count() == 0);
    assert!(with("font.siez=9").is_err());
}
