//! Finding fonts, and doing without them.

use std::path::Path;
use std::process::Command;

use rushlight_fonts::{FontOptions, Fonts, families};

use crate::support::*;

/// Runs the calling test again, alone in a process whose `variable` is `value`. True in that process.
fn rerun_with(variable: &str, value: &Path) -> bool {
    const MARKER: &str = "RUSHLIGHT_FONTS_RERUN";
    if std::env::var_os(MARKER).is_some() {
        return true;
    }
    let mut command = Command::new(std::env::current_exe().unwrap());
    command
        .args(["--exact", std::thread::current().name().unwrap()])
        .env(MARKER, "1")
        .env(variable, value);
    let output = String::from_utf8(command.output().unwrap().stdout).unwrap();
    assert!(output.contains(" 1 passed"), "{output}");
    false
}

/// Like [`rerun_with`], on a system whose only fonts are `fonts`.
fn rerun_with_only(fonts: &[&str]) -> bool {
    let folder = tempfile::tempdir().unwrap();
    let (root, config) = (folder.path().display(), folder.path().join("fonts.conf"));
    std::fs::create_dir(folder.path().join("fonts")).unwrap();
    for font in fonts.iter().map(Path::new) {
        std::os::unix::fs::symlink(
            font,
            folder.path().join("fonts").join(font.file_name().unwrap()),
        )
        .unwrap();
    }
    std::fs::write(
        &config,
        format!("<fontconfig><dir>{root}/fonts</dir><cachedir>{root}</cachedir></fontconfig>"),
    )
    .unwrap();
    rerun_with("FONTCONFIG_FILE", &config)
}

fn assert_built_in_font_is_used() {
    let mut fonts = Fonts::new(&FontOptions::default()).unwrap();
    assert_eq!(fonts.notice(), None);
    assert_eq!((fonts.metrics().width, fonts.metrics().height), (10, 19));
    let [regular, bold, italic, _] = STYLES.map(|style| fonts.glyph('l', style, 1).clone());
    assert!(ink(&regular) > 10.0 && ink(&bold) > ink(&regular) && italic != regular);
    assert_eq!(missing(&mut fonts, 2), *fonts.glyph('漢', REGULAR, 2));
    let notice = "the font \"Iosevka\" is not installed; using the built-in DejaVu Sans Mono";
    assert_eq!(open("Iosevka", 16.0).notice(), Some(notice));
    assert_eq!(families(), [""; 0]);
}

#[test]
fn starts_without_fontconfig() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("libfontconfig.so.1"), "not a library").unwrap();
    if rerun_with("LD_LIBRARY_PATH", folder.path()) {
        assert_built_in_font_is_used();
    }
}

#[test]
fn starts_without_fonts() {
    if rerun_with_only(&[]) {
        assert_built_in_font_is_used();
    }
}

#[test]
fn starts_with_only_an_emoji_font() {
    if rerun_with_only(&[EMOJI.path()]) {
        assert_built_in_font_is_used();
    }
}

#[test]
fn a_bitmap_family_is_found_by_name_at_each_size() {
    let named = |name: &str| PCF.path().replace("ter-u16n_unicode", name);
    let files = ["ter-u16n_iso-8859-1", "ter-u16n_unicode", "ter-u16b_unicode", "ter-u24n_unicode"]
        .map(named);
    if rerun_with_only(&files.each_ref().map(String::as_str)) {
        assert_eq!(families(), ["Terminus"]);
        let mut fonts = open("Terminus", 16.0);
        assert_eq!(fonts.glyph('Ж', REGULAR, 1), open(&files[1], 16.0).glyph('Ж', REGULAR, 1));
        assert_eq!(fonts.glyph('m', BOLD, 1), open(&files[2], 16.0).glyph('m', REGULAR, 1));
        for (pixels, height) in [(24.0, 24), (48.0, 48), (17.0, 16)] {
            fonts.set_pixels(pixels);
            assert_eq!(fonts.metrics().height, height);
        }
    }
}

#[test]
fn cjk_and_emoji_add_under_15_mb() {
    let resident_kib = || -> u32 {
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        status
            .lines()
            .find_map(|line| line.strip_prefix("RssAnon:")?.split_whitespace().next()?.parse().ok())
            .unwrap()
    };
    if rerun_with("LANG", Path::new("C.UTF-8")) {
        let mut fonts = dejavu(16.0);
        let before = resident_kib();
        let unknown = missing(&mut fonts, 2);
        for ch in ('一'..).step_by(20).take(1000).chain(('🐀'..).take(60)) {
            assert_ne!(fonts.glyph(ch, REGULAR, 2), &unknown);
        }
        assert!(is_color(fonts.cluster("👩\u{200D}🚀", REGULAR, 2)));
        assert!(resident_kib() - before < 14_000, "{} KiB", resident_kib() - before);
    }
}

#[test]
fn an_unknown_family_gives_a_monospace_font_and_a_notice() {
    let mut usual = Fonts::new(&FontOptions::default()).unwrap();
    assert_eq!(usual.notice(), None);
    for name in ["No Such-Font 12", "nul\0name", "x:weight=nonsense:::="] {
        let mut fonts = open(name, 16.0);
        assert!(
            fonts
                .notice()
                .unwrap()
                .starts_with(&format!("the font \"{name}\" is not installed; using "))
        );
        assert_eq!(fonts.glyph('i', REGULAR, 1), usual.glyph('i', REGULAR, 1));
    }
    let fallback = vec!["No Such Font".into(), "/no/such.ttf".into()];
    let fonts = Fonts::new(&FontOptions { fallback, ..FontOptions::default() }).unwrap();
    assert!(
        fonts
            .notice()
            .unwrap()
            .contains("\"No Such Font\" is not installed; cannot read the font /no/such.ttf")
    );
}

#[test]
fn names_ignore_case_and_take_properties() {
    let mut fonts = open("dejavusansmono:bold", 16.0);
    assert_eq!(fonts.notice(), None);
    assert_eq!(fonts.glyph('a', REGULAR, 1), open(DEJAVU_BOLD.path(), 16.0).glyph('a', REGULAR, 1));
}

#[test]
fn families_are_the_monospace_ones_in_order() {
    for font in [DEJAVU, FIRA, EMOJI] {
        font.path();
    }
    let names = families();
    let has = |name: &str| names.iter().filter(|listed| *listed == name).count();
    assert_eq!(
        ["DejaVu Sans Mono", "Fira Code", "DejaVu Sans", "Noto Color Emoji"].map(has),
        [1, 1, 0, 0]
    );
    assert!(names.is_sorted_by_key(|name| name.to_lowercase()));
}

#[test]
fn fonts_can_be_opened_on_another_thread() {
    let mut fonts = std::thread::spawn(|| dejavu(16.0)).join().unwrap();
    assert!(ink(fonts.glyph('漢', REGULAR, 2)) > 0.0);
}
