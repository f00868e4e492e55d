use crate::rig::{Rig, after, assert_cursors, assert_screens, small};

#[test]
fn wide_characters_at_the_margin() {
    let mut rig = after("\x1b[1;80H漢");
    assert_eq!((rig.at(), rig.screen()), ("2;3".into(), "|漢".into()));
    let mut rig = after("\x1b[?7l\x1b[1;80H漢");
    assert_eq!((rig.at(), rig.screen()), ("1;80".into(), String::new()));
    assert_eq!(small(3, 3, "ab漢c").all_text(), "ab漢c");
}

#[test]
fn a_mark_never_wraps() {
    let mut rig = after("\x1b[1;80He\u{301}");
    assert_eq!(rig.at(), "1;80");
    assert_eq!(rig.screen().trim_start(), "e\u{301}");
}

#[test]
fn a_grapheme_cluster_is_one_cell() {
    for (cluster, width) in [
        ("👩\u{200d}🚀", 2),
        ("👨\u{200d}👩\u{200d}👧\u{200d}👦", 2),
        ("👍🏽", 2),
        ("🇫🇷", 2),
        ("🏴\u{e0067}\u{e0062}\u{e0073}\u{e0063}\u{e0074}\u{e007f}", 2),
        ("❤\u{fe0f}", 2),
        ("1\u{fe0f}\u{20e3}", 2),
        ("⌚\u{fe0e}", 1),
        ("a\u{fe0f}", 1),
        ("e\u{301}\u{323}", 1),
        ("漢\u{301}", 2),
        ("\u{1112}\u{1161}\u{11ab}", 2),
        ("\u{915}\u{93f}", 2),
    ] {
        let mut rig = after(cluster);
        let row = rig.row(0);
        assert_eq!(row.cluster(row.contents()[0]), cluster);
        assert_eq!(rig.at(), format!("1;{}", 1 + width), "{cluster}");
        assert_eq!(
            rig.print("x\n".repeat(30)).row(-7).text_end(),
            width + 1,
            "{cluster} in history"
        );
        assert!(rig.all_text().starts_with(&format!("{cluster}x|")));
    }
}

#[test]
fn clusters_end_where_unicode_says() {
    assert_cursors(
        "",
        &[
            ("🇫🇷🇩🇪🇫", "1;7"),
            ("a🏽", "1;4"),
            ("〰\u{fe0e}", "1;2"),
            ("ក្ខ", "1;3"),
            ("ꦏ꧀", "1;2"),
            ("😀😀", "1;5"),
            ("a\u{200d}😀", "1;4"),
            ("👩\u{200d}a", "1;4"),
            ("\u{301}", "1;1"),
            ("a\u{200b}b", "1;3"),
        ],
    );
}

#[test]
fn a_cluster_that_widens_at_the_margin_wraps_whole() {
    assert_screens(
        3,
        2,
        "ab",
        &[("❤\u{fe0f}", "ab|❤\u{fe0f}"), ("\x1b[?7l❤\u{fe0f}", "ab❤\u{fe0f}")],
    );
    assert_screens(
        6,
        1,
        "abc\r\x1b[4h",
        &[("❤\u{fe0f}", "❤\u{fe0f}abc"), ("⌚\u{fe0e}", "⌚\u{fe0e}abc")],
    );
}

#[test]
fn without_mode_2027_widths_add_up_as_wcwidth_does() {
    assert_cursors(
        "\x1b[?2027l",
        &[("👩\u{200d}🚀", "1;5"), ("❤\u{fe0f}", "1;2"), ("e\u{301}", "1;2"), ("👍🏽", "1;5")],
    );
    assert_eq!(Rig::new(80, 24, &["terminal.graphemes=false"]).print("\x1bc👍🏽").at(), "1;5");
}

#[test]
fn invalid_utf8_shows_as_the_standard_library_would_show_it() {
    for bytes in [
        &b"a\xffb"[..],
        b"\xc3(",
        b"\xe2\x82x",
        b"\xf0\x9f\x98x",
        b"\xc0\xaf",
        b"\xed\xa0\x80",
        b"\xf4\x90\x80\x80",
        b"\x80\x80",
        b"\xe0\x80\x80",
    ] {
        assert_eq!(after("").print(bytes).screen(), String::from_utf8_lossy(bytes), "{bytes:x?}");
    }
    assert_eq!(after("").print(b"\xe2\x82\x1b[2Cx").screen(), "\u{fffd}  x");
}

#[test]
fn a_character_split_between_reads_loses_nothing() {
    assert_eq!(after("").print(b"\xc3").print(b"\xa9a\xc3\xa9").screen(), "éaé");
}

#[test]
fn strings_and_broken_sequences_print_nothing() {
    assert_screens(
        20,
        1,
        "a",
        &[
            ("\x1b_G;data\x1b\\b", "ab"),
            ("\x1b^pm\x1b\\b", "ab"),
            ("\x1bXsos\x07\x1b\\b", "ab"),
            ("\x1bP1;2|dcs\x1b\\b", "ab"),
            ("\x1b}is#1;1;x\n\0b", "ab"),
            ("\x1b]999;x\x07b", "ab"),
            ("\x1b]0;never\x18b", "ab"),
            ("\x1b[3\x18b", "ab"),
            ("\x1b[1;?2Cb", "ab"),
            ("\x1b[1 !\"Cb", "ab"),
            ("\x1b]0;never\x1b[Cb", "a b"),
            ("\x7f\0\u{9b}b", "ab"),
            ("\x1b[2\rCb", "a b"),
            ("\x1b[éb", "aéb"),
        ],
    );
    assert_eq!(after("\x1b]0;cancelled\x18\x1b]2;abandoned\x1b[m").terminal.title(), "");
}

#[test]
fn character_sets() {
    assert_screens(
        20,
        1,
        "",
        &[
            ("\x1b(0lqk`~A\x1b(Bq", "┌─┐◆·Aq"),
            ("\x1b)0q\x0eq\x0fq", "q─q"),
            ("\x1b*0\x1bNqq", "─q"),
            ("\x1b+A\x1bo#", "£"),
            ("\x1b.A\x1bnA", "Á"),
            ("\x1b(%5W", "Œ"),
            ("\x1b(K[", "["),
            ("\x1b[?42h\x1b(K[~", "Äß"),
            ("\x1b(0\x1bcq", "q"),
        ],
    );
}

#[test]
fn vt52_mode() {
    let mut rig = after("\x1b[?2l\x1bY!#x\x1bA\x1bDy\x1bH\x1bCz");
    assert_eq!(rig.screen(), " z y|   x");
    assert_eq!(rig.ask("\x1bZ"), "\x1b/Z");
    assert_eq!(rig.print("\x1b<").at(), "1;3");
}

#[test]
fn spacing_vowel_signs_take_the_cell_that_wcwidth_gives_them() {
    for mode in ["\x1b[?2027h", "\x1b[?2027l"] {
        assert_cursors(mode, &[("লা", "1;3"), ("தமிழா", "1;6"), ("ಕೂ", "1;3"), ("\u{3164}", "1;3")]);
    }
    assert_cursors("\x1b[?2027l", &[("বাংলা", "1;6")]);
}

#[test]
fn a_character_set_does_not_outlast_its_use() {
    assert_screens(9, 2, "", &[("\x1b[?2l\x1bF\x1b<abc", "abc"), ("\x1b*0\x1bNéq", "éq")]);
}

#[test]
fn a_long_repeat_leaves_the_screen_as_its_text_would() {
    for (character, count) in [("a", 149), ("a", 65_535), ("漢", 1234)] {
        let mut rig = small(21, 5, &format!("{character}\x1b[{count}bX"));
        let mut written = small(21, 5, &format!("{}X", character.repeat(count + 1)));
        assert_eq!((rig.screen(), rig.at()), (written.screen(), written.at()));
    }
}
