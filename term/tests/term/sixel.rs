//! Decoding and placing sixel pictures. Cells are 8 by 16 pixels.

use rushlight_term::Material;

use crate::rig::{after, assert_cursors, small};

const RED: u32 = 0xffff_0000;
const BLUE: u32 = 0xff00_00ff;

/// The picture as rows of `r` for red, `b` for blue and `.` for unset.
fn decoded(data: &str) -> String {
    let rig = after(&format!("\x1bP9q#2;2;0;0;100#1;2;100;0;0{data}\x1b\\"));
    let Material::Pixels(picture) = rig.first_material() else { panic!("no pixels") };
    let letter =
        |pixel: &u32| ['r', 'b', '.'][[RED, BLUE, 0].iter().position(|it| it == pixel).unwrap()];
    let rows = picture.pixels.chunks(picture.size.width as usize);
    rows.map(|row| row.iter().map(letter).collect::<String>()).collect::<Vec<_>>().join("|")
}

#[test]
fn sixels_repeat_overprint_and_stack_in_bands() {
    for (data, expected) in [
        ("@AB", "r.r|.rr"),
        ("!3@!0@#2!2?@", "rrrr..b"),
        ("!3B$#2?@", "rbr|rrr"),
        ("_-#2@@@", "...|...|...|...|...|r..|bbb"),
        ("\"1;1;4;1@", "r..."),
        ("\"1;1;1;1@@A", "rr.|..r"),
        ("!1\r\n2@", "rrrrrrrrrrrr"),
        ("@#1;2;0;0;100@", "rb"),
        ("#5;1;120;50;100@#6;1;0;50;100@", "rb"),
        ("#1025@é@", "rr"),
    ] {
        assert_eq!(decoded(data), expected, "{data}");
    }
}

#[test]
fn the_cursor_ends_on_the_last_row_and_text_starts_below() {
    let picture = "\x1b[2;3H\x1bPq\"1;1;20;33~------\x1b\\";
    assert_cursors(picture, &[("", "4;3"), ("\r\n", "5;1"), ("x", "5;2")]);
    assert_eq!(after(picture).print("x").picture_map(), "|  012|  012|  012|x");
    assert!(!after(picture).print("x").row(3).is_wrapped());
    assert_cursors("\x1b[?8452h", &[(picture, "4;6")]);
    assert_cursors("", &[("\x1bPq\"2;1;8;16~--\x1b\\", "2;1"), ("\x1bPq\x1b\\x", "1;2")]);
}

#[test]
fn decsdm_draws_in_the_corner_without_scrolling() {
    let mut rig = small(6, 2, "\x1b[?80h\x1b[2;4Hx\x1bPq\"1;1;16;99~\x1b\\");
    assert_eq!((rig.picture_map(), rig.at()), ("01|01 x".into(), "2;5".into()));
    assert_eq!(rig.ask("\x1b[?80$p"), "\x1b[?80;1$y");
}

#[test]
fn only_a_transparent_picture_keeps_what_lies_under_it() {
    for (head, text, pictures) in [("0;1", "abc", 2), ("0;0", "  c", 1)] {
        let picture = format!("\x1b[H\x1bP{head}q\"1;1;16;6!15@A\x1b\\");
        let rig = after(&format!("abc{picture}{picture}"));
        assert_eq!((rig.screen().as_str(), rig.placements(0).len()), (text, pictures));
    }
}

#[test]
fn a_picture_that_is_broken_off_shows_what_has_come() {
    assert_eq!(after("\x1bPq\"1;1;2;6~~\x18a\x1bPq\"1;1;2;6~~\x1b[mb").picture_map(), "0|a0|b");
}

#[test]
fn characters_without_a_meaning_do_not_end_a_number() {
    assert_eq!(decoded("!1%\x7f2#<2!+2@"), "bb");
}

#[test]
fn a_row_that_becomes_double_width_loses_its_pictures() {
    assert!(after("\x1bPq~\x1b\\\x1b#6").placements(0).is_empty());
}

#[test]
fn huge_counts_are_cut_off_and_the_next_question_answered() {
    let mut rig = after("\x1bPq#1;2;0;100;0#1!2000000000~!2000000000~\x1b\\");
    assert_eq!((rig.placements(0)[0].columns, rig.at()), (256, "1;1".into()));
    rig.print(format!("\x1bPq\"9999;1;99999999999;99999999999{}~\x1b\\", "-".repeat(5000)));
    assert_eq!(rig.at(), "24;1");
    assert!(rig.terminal.screen_top() <= 1024);
}

#[test]
fn programs_can_ask_for_sixel_and_its_limits() {
    assert!(after("").ask("\x1b[c").split(';').any(|feature| feature == "4"));
    for (question, answer) in [
        ("1;1", "1;0;1024"),
        ("2;1", "2;0;640;384"),
        ("2;4", "2;0;2048;8192"),
        ("1;9", "1;2;0"),
        ("3;1", "3;1;0"),
    ] {
        assert_eq!(after("").ask(&format!("\x1b[?{question}S")), format!("\x1b[?{answer}S"));
    }
}

#[test]
fn between_side_margins_a_tall_picture_scrolls_as_it_does_without() {
    for height in [1, 3, 5, 40] {
        let rows = |margins: &str| {
            let mut rig = small(9, 5, &format!("{margins}a\r\nb\r\n"));
            let pixels = rig.terminal.size().cell.1 * height;
            rig.print(format!("\x1bPq\"1;1;1;{pixels}#1~\x1b\\X"));
            let offsets = (0..5)
                .map(|row| rig.terminal.pictures_on(&rig.row(row)).first().map(|it| it.0.offset()));
            (offsets.collect::<Vec<_>>(), rig.screen(), rig.at())
        };
        assert_eq!(rows("\x1b[?69h\x1b[1;8s"), rows(""), "{height} rows");
    }
}

#[test]
fn a_pixel_is_as_high_as_on_a_vt340() {
    for (start, height) in [
        ("q", 12),
        ("2q", 30),
        ("4q", 18),
        ("9q", 6),
        ("2q\"0;0", 30),
        ("q\"37;4", 60),
        ("q\"1;3", 6),
    ] {
        let rig = after(&format!("\x1bP{start}~\x1b\\"));
        let rushlight_term::Layout::Exact { target, .. } = rig.placements(0)[0].layout else {
            panic!()
        };
        assert_eq!(target.size.height, height, "{start}");
    }
}

#[test]
fn the_pixels_shape_can_change_within_a_picture() {
    assert_eq!(decoded("\"3;1@@$\"1;1#2?A"), "rr|rb|rr");
    assert_eq!(decoded("@\"2;1@-@").replace("..|", ""), "rr|.r|r.|r.");
}

#[test]
fn the_pixels_shape_changes_at_most_four_times() {
    assert_eq!(decoded("@\"1;1\"1;1\"1;1\"2;1\"3;1@"), "rr|.r");
}

#[test]
fn a_declared_height_is_not_stretched() {
    assert_eq!(after("\x1bPq\"2;1;40;300~\x1b\\").placements(0)[0].rows, 19);
}

#[test]
fn the_cursor_ends_at_the_top_of_the_last_band() {
    assert_cursors("", &[("\x1bP9q~-~-~\x1b\\", "1;1"), ("\x1bP9q~-~-~-\x1b\\", "2;1")]);
}

#[test]
fn a_count_is_forgotten_at_another_command() {
    assert_eq!(after("\x1bPq!100#1~\x1b\\").placements(0)[0].columns, 1);
}

#[test]
fn text_after_a_picture_for_a_dec_terminal_starts_within_it() {
    assert_cursors("\x1b[2;3H\x1bP2;1q~-~\x1b\\", &[("x", "3;4")]);
}

#[test]
fn a_picture_for_a_dec_terminal_without_a_size_erases_to_the_edges() {
    let rig = small(4, 3, "abcdefghijkl\x1b[2;3H\x1bPq~\x1b\\");
    assert_eq!(rig.screen(), "abcd|ef|ij");
}

#[test]
fn an_empty_picture_erases_nothing() {
    assert_eq!(small(4, 3, "abcd\r\x1bPq\x1b\\").screen(), "abcd");
}

#[test]
fn a_picture_for_a_dec_terminal_erases_its_declared_area_from_the_first_sixel() {
    let rig = small(4, 3, "abcdefghijkl\x1b[H\x1bPq\"3;1;16;16-?\x1b\\");
    assert_eq!(rig.screen(), "abcd|  gh|ijkl");
}

#[test]
fn only_a_picture_for_a_dec_terminal_is_dropped_below_the_margin() {
    for (size, count) in [("", 0), ("\"1;1;1;6", 1)] {
        let rig = small(4, 4, &format!("\x1b[1;2r\x1b[3H\x1bPq{size}~\x1b\\"));
        assert_eq!(rig.placements(2).len(), count);
    }
}

#[test]
fn a_tall_band_that_scrolls_gets_room_for_one_more_pixel() {
    // The band is three rows high.
    for (row, lines) in [(2, 0), (3, 2)] {
        let rig = small(4, 4, &format!("\x1b[4Hx\x1b[{row};3H\x1bP;1q\"8;1~\x1b\\"));
        assert_eq!(rig.screen().split('|').position(|it| it == "x"), Some(3 - lines));
    }
}

#[test]
fn square_pixels_without_a_size_erase_only_their_own_cells() {
    let rig = small(4, 3, "abcdefghijkl\x1b[2;3H\x1bPq\"1;1~\x1b\\");
    assert_eq!(rig.screen(), "abcd|ef h|ijkl");
}
