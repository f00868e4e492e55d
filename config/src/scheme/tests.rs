use super::{Scheme, builtin};
use crate::test_support::{Sandbox, check_generated, encodings, example};
use crate::{Rgb, Settings};

const OURS: &str = "home/.config/rushlight/colorschemes";
const TERMINOLOGYS: &str = "home/.config/terminology/colorschemes";

/// The manual's example, which is named Harbour.
fn harbour() -> String {
    example("color-schemes.md", "ini")
}

fn find(sandbox: &Sandbox, name: &str) -> Result<Scheme, String> {
    Scheme::find_in(&sandbox.folders, name).map_err(|error| sandbox.message(&error))
}

fn read(contents: impl AsRef<[u8]>) -> Result<Scheme, String> {
    let sandbox = Sandbox::new();
    sandbox.write("home/s.ini", contents);
    find(&sandbox, "~/s.ini")
}

#[test]
fn a_file_gives_its_colours_and_credits() {
    let scheme = read(harbour()).unwrap();
    assert_eq!([scheme.name, scheme.author, scheme.license], ["Harbour", "Zoë Example", "MIT"]);
    let Scheme { foreground, background, cursor, accent, selection, ansi, .. } = scheme;
    assert_eq!(
        [foreground, background, cursor, accent, selection, ansi[1], ansi[15]].map(Rgb::to_hex),
        [0xd0d8e0, 0x101820, 0x60b0e0, 0x60b0e0, 0x28465a, 0xe07070, 0xffffff]
    );
}

#[test]
fn untidy_files_give_the_same_scheme() {
    let clean = read(harbour()).unwrap();
    let mut variants = encodings(&harbour());
    for (from, to) in [
        ("\n", " \t\n\u{a0} "),
        (" = ", ":"),
        ("[Normal]\ndef = #d0d8e0", "[ NORMAL ] ; text\nDef = \"#D0D8E0\" ; grey"),
        ("= Harbour", "= \" Harbour \""),
        ("#ffffff", "#ffff # opaque"),
        ("version = 1", "version = 1\t# of the format"),
        ("[Bright]", "[Faint]\nred = #000\n[Bright]\ninverse_fg = #000"),
        ("[Colors]", "[Colors]\nhl = #fff\ntab_missed_1 = #f93"),
    ] {
        assert!(harbour().contains(from));
        variants.push(harbour().replace(from, to).into_bytes());
    }
    for variant in variants {
        assert_eq!(read(variant), Ok(clean.clone()));
    }
}

#[test]
fn translucent_colours_are_blended_into_the_background() {
    let text = harbour().replace("bg = #101820", "bg = #00000080\nselection = #ff000080");
    let scheme = read(text).unwrap();
    assert_eq!([scheme.background, scheme.selection].map(Rgb::to_hex), [0, 0x800000]);
}

#[test]
fn names_cannot_carry_escape_sequences() {
    assert_eq!(read(harbour().replace("Harbour", "a\x1b[2J\x07")).unwrap().name, "a [2J");
}

#[test]
fn faults_name_the_line_and_the_cause() {
    for (from, to, message) in [
        ("version = 1", "version = 2", ":2: expected version 1 of the format, found `2`"),
        ("[Main]", "Main", ":1: expected a section like [Main], found `Main`"),
        ("[Colors]", "[Colours]", ":9: unknown section `Colours`; did you mean `Colors`?"),
        ("main =", "mian =", ":11: unknown key `mian`; did you mean `main`?"),
        ("main =", "BG =", ":11: `BG` is also set on line 10"),
        ("main =", "main", ":11: expected `key = value`, found `main #60b0e0`"),
        ("#101820", "#10182", ":10: [Colors] bg: expected a colour such as"),
        ("#101820", "#1éa", ":10: [Colors] bg: expected a colour such as"),
        ("white = #ffffff", "", ": [Bright] has no `white`"),
    ] {
        let found = read(harbour().replace(from, to)).unwrap_err();
        assert!(found.starts_with(&format!("home/s.ini{message}")), "{found}");
    }
    let latin1: Vec<_> = harbour().chars().map(|character| character as u8).collect();
    assert!(read(latin1).unwrap_err().starts_with("home/s.ini:6: byte 0xeb is not UTF-8"));
}

#[test]
fn our_folder_wins_over_terminologys_and_both_over_the_built_in() {
    let sandbox = Sandbox::new();
    let author = || find(&sandbox, " tokyo-NIGHT").unwrap().author;
    assert_eq!(author(), "Folke Lemaitre");
    sandbox.write(&format!("{TERMINOLOGYS}/Tokyo Night.ini"), harbour().replace("Zoë", "A"));
    assert_eq!(author(), "A Example");
    sandbox.write(&format!("{OURS}/tokyo_night.INI"), harbour().replace("Zoë", "B"));
    assert_eq!(author(), "B Example");
}

#[test]
fn the_list_holds_findable_schemes_and_reports_broken_files() {
    let sandbox = Sandbox::new();
    sandbox.write(&format!("{OURS}/h.ini"), harbour());
    sandbox.write(&format!("{OURS}/My Nord.ini"), harbour().replace("Harbour", "Nord"));
    sandbox.write(&format!("{OURS}/broken.ini"), "[Main]");
    sandbox.write(&format!("{OURS}/._h.ini"), [0xff]);
    sandbox.write(&format!("{TERMINOLOGYS}/Nord.eet"), [0xff]);

    let all = Scheme::all_in(&sandbox.folders);
    let errors: Vec<_> =
        all.iter().filter_map(|s| Some(sandbox.message(s.as_ref().err()?))).collect();
    assert_eq!(errors, [format!("{OURS}/broken.ini: [Normal] has no `def`")]);
    let schemes: Vec<_> = all.into_iter().flatten().collect();
    assert_eq!(schemes.len(), builtin::all().count() + 2);
    for name in ["Harbour", "My Nord", "Nord"] {
        assert!(schemes.iter().any(|scheme| scheme.name == name), "{name}");
    }
    for scheme in schemes {
        assert_eq!(find(&sandbox, &scheme.name).unwrap().ansi, scheme.ansi, "{}", scheme.name);
    }
}

#[test]
fn a_scheme_that_is_not_there_is_explained() {
    let sandbox = Sandbox::new();
    sandbox.write(&format!("{TERMINOLOGYS}/Mine.eet"), [0xff]);
    for (name, ending) in [
        ("drakula", "unknown colour scheme `drakula`; did you mean `Dracula`?"),
        ("", "--list-schemes shows them all"),
        ("mine", "it is damaged, or packed with LZ4"),
        ("~/.config", "home/.config: cannot read: it is not a regular file"),
    ] {
        let found = find(&sandbox, name).unwrap_err();
        assert!(found.ends_with(ending), "{found}");
    }
}

#[test]
fn settings_are_laid_over_the_scheme() {
    let mut settings = Settings::default();
    let plain = find(&Sandbox::new(), &settings.colors.scheme).unwrap();
    assert_eq!(plain.clone().recolored(&settings.colors), Scheme::default());

    settings.set("colors.palette", "#000001, #000002").unwrap();
    settings.set("colors.foreground", "black").unwrap();
    settings.set("colors.background", "white").unwrap();
    let scheme = plain.clone().recolored(&settings.colors);
    assert_eq!(scheme.ansi[..3], [Rgb::from_hex(1), Rgb::from_hex(2), plain.ansi[2]]);
    assert_eq!([scheme.cursor, scheme.selection].map(Rgb::to_hex), [0, 0xfce7c9]);

    settings.set("colors.cursor", "red").unwrap();
    settings.set("colors.selection", "blue").unwrap();
    let scheme = plain.recolored(&settings.colors);
    assert_eq!([scheme.cursor, scheme.selection].map(Rgb::to_hex), [0xff0000, 0x0000ff]);
}

#[test]
fn our_schemes_are_legible() {
    let [night, day] =
        ["Rushlight", "Rushlight Day"].map(|name| find(&Sandbox::new(), name).unwrap());
    let as_text =
        |text: usize, behind: Rgb| night.ansi[text].legible_on(behind, 4.5).contrast(behind);
    // Black is mostly text on the other colours, as in the bars of htop and tmux.
    for index in 1..8 {
        assert!(as_text(0, night.ansi[index]) >= 3.0, "{index}");
        assert!(day.ansi[0].contrast(day.ansi[index]) >= 2.5, "{index}");
    }
    // Midnight Commander and dialog write in the two whites on blue and on cyan.
    for (text, behind, least) in [(7, 4, 4.5), (15, 4, 4.5), (15, 6, 3.5)] {
        assert!(night.ansi[text].contrast(night.ansi[behind]) >= least, "{text} on {behind}");
    }
    for index in 0..16 {
        let least = if index < 7 { 4.5 } else { 3.0 };
        assert!(day.ansi[index].contrast(day.background) >= least, "{index}");
    }
}

#[test]
fn every_built_in_scheme_shows_its_cursor_and_selected_text() {
    for scheme in builtin::all().map(builtin::Builtin::to_scheme) {
        assert!(scheme.cursor.contrast(scheme.background) >= 2.0, "{}", scheme.name);
        assert!(scheme.accent.contrast(scheme.background) >= 3.0, "{}", scheme.name);
        assert!(scheme.foreground.contrast(scheme.selection) >= 3.0, "{}", scheme.name);
    }
}

#[test]
fn the_manual_lists_the_built_in_schemes() {
    let mut page = String::from("\n| Name | Kind | Author | Licence |\n|---|---|---|---|\n");
    for scheme in builtin::all().map(builtin::Builtin::to_scheme) {
        let Scheme { name, author, license, website, .. } = scheme;
        let kind = if scheme.background.is_dark() { "dark" } else { "light" };
        let author = if website.is_empty() { author } else { format!("[{author}]({website})") };
        page += &format!("| {name} | {kind} | {author} | {license} |\n");
    }
    check_generated("color-schemes.md", &page);
}

#[test]
fn only_so_many_entries_of_a_folder_are_looked_at() {
    let sandbox = Sandbox::new();
    let first = sandbox.write(&format!("{OURS}/.0"), "");
    let faults_after = |entries: std::ops::Range<u32>| {
        entries.for_each(|it| {
            std::fs::hard_link(&first, first.with_file_name(format!(".{it}"))).unwrap()
        });
        Scheme::all_in(&sandbox.folders).iter().filter(|scheme| scheme.is_err()).count()
    };
    assert_eq!([faults_after(1..4096), faults_after(4096..4097)], [0, 1]);
}

#[test]
fn the_schemes_text_stays_legible_on_a_background_of_the_users() {
    let mut settings = Settings::default();
    settings.set("colors.background", "#101820").unwrap();
    assert!(Scheme::default().recolored(&settings.colors).lightens_text);
}
