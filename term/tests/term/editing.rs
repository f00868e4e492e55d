use rushlight_term::{Attributes, Color, Position, Selection, Style, Underline};

use crate::rig::{Rig, after, assert_screens, small};

const FILLED: &str = "abcde\r\nfghij\r\nklmno\r\npqrst\x1b[2;3H";

#[test]
fn erasing() {
    assert_screens(
        5,
        4,
        FILLED,
        &[
            ("\x1b[K", "abcde|fg|klmno|pqrst"),
            ("\x1b[1K", "abcde|   ij|klmno|pqrst"),
            ("\x1b[2K", "abcde||klmno|pqrst"),
            ("\x1b[J", "abcde|fg"),
            ("\x1b[1J", "|   ij|klmno|pqrst"),
            ("\x1b[2J", ""),
            ("\x1b[2X", "abcde|fg  j|klmno|pqrst"),
            ("\x1b[999X", "abcde|fg|klmno|pqrst"),
            ("\x1b#8", "EEEEE|EEEEE|EEEEE|EEEEE"),
        ],
    );
}

#[test]
fn inserting_and_deleting() {
    assert_screens(
        5,
        4,
        FILLED,
        &[
            ("\x1b[2@", "abcde|fg  h|klmno|pqrst"),
            ("\x1b[2P", "abcde|fgj|klmno|pqrst"),
            ("\x1b[4hXY", "abcde|fgXYh|klmno|pqrst"),
            ("\x1b[L", "abcde||fghij|klmno"),
            ("\x1b[2M", "abcde|pqrst"),
            ("\x1b['}", "ab cd|fg hi|kl mn|pq rs"),
            ("\x1b[2'~", "abe|fgj|klo|pqt"),
            ("\x1b[ @", "bcde|ghij|lmno|qrst"),
            ("\x1b[ A", " abcd| fghi| klmn| pqrs"),
            ("\r\x1b6", " abcd| fghi| klmn| pqrs"),
            ("\x1b[5G\x1b9", "bcde|ghij|lmno|qrst"),
            ("x\x1b[2b", "abcde|fgxxx|klmno|pqrst"),
        ],
    );
}

#[test]
fn scrolling_stays_within_the_margins() {
    assert_screens(
        5,
        4,
        &format!("{FILLED}\x1b[2;3r"),
        &[
            ("\x1b[S", "abcde|klmno||pqrst"),
            ("\x1b[T", "abcde||fghij|pqrst"),
            ("\x1b[99S", "abcde|||pqrst"),
            ("\x1b[3H\n", "abcde|klmno||pqrst"),
            ("\x1b[2H\x1bM", "abcde||fghij|pqrst"),
            ("\x1b[4H\n\x1b[L", "abcde|fghij|klmno|pqrst"),
            ("\x1b[?69h\x1b[2;4s\x1b[S", "abcde|flmnj|k   o|pqrst"),
            ("\x1b[?69h\x1b[2;4s\x1b[T", "abcde|f   j|kghio|pqrst"),
            ("\x1b[?69h\x1b[2;4s\x1b[2;2H\x1b[P", "abcde|fhi j|klmno|pqrst"),
        ],
    );
}

#[test]
fn rectangles() {
    assert_screens(
        5,
        4,
        FILLED,
        &[
            ("\x1b[2;2;3;4$z", "abcde|f   j|k   o|pqrst"),
            ("\x1b[42;2;2;3;99$x", "abcde|f****|k****|pqrst"),
            ("\x1b[10;2;2;3;4$x", "abcde|fghij|klmno|pqrst"),
            ("\x1b[3;3;2;2$z", "abcde|fghij|klmno|pqrst"),
            ("\x1b[1;1;2;2;1;2;2$v", "abcde|fabij|kfgno|pqrst"),
            ("\x1b[1;1;4;5;1;4;4$v", "abcde|fghij|klmno|pqrab"),
            ("\x1b[1;1;4;5;1;99;99$v", "abcde|fghij|klmno|pqrst"),
            ("\x1b[2;3r\x1b[?6h\x1b[1;1;9;1$z", "abcde| ghij| lmno|pqrst"),
        ],
    );
}

#[test]
fn attributes_change_in_a_stream_or_a_rectangle() {
    let bold = |rig: &Rig| {
        [(0, 0), (0, 4), (1, 0), (1, 2)].map(|(row, at)| rig.style(row, at).has(Attributes::BOLD))
    };
    assert_eq!(bold(small(5, 4, FILLED).print("\x1b[1;2;2;3;1$r")), [false, true, true, true]);
    let mut rig = small(5, 4, FILLED);
    assert_eq!(bold(rig.print("\x1b[2*x\x1b[1;2;2;3;1$r")), [false, false, false, true]);
    assert_eq!(bold(rig.print("\x1b[;;;;1;4$t")), [true, true, true, false]);
    assert_eq!(rig.style(3, 3).underline(), Underline::Single);
    assert_eq!(rig.print("\x1b[$r").style(3, 3), Style::PLAIN);
}

#[test]
fn protection_binds_only_its_own_kind_of_erase() {
    assert_screens(
        5,
        1,
        "a\x1b[1\"qb\x1b[m\x1b[0\"qc\r",
        &[
            ("\x1b[?K", " b"),
            ("\x1b[?2J", " b"),
            ("\x1b[${", " b"),
            ("\x1b[K", ""),
            ("\x1b[$z", ""),
        ],
    );
    assert_screens(
        5,
        1,
        "a\x1bVb\x1bWc\r",
        &[("\x1b[K", " b"), ("\x1b[3X", " b"), ("\x1b[${", "")],
    );
}

#[test]
fn an_edit_that_cuts_a_wide_character_blanks_both_halves() {
    assert_screens(
        6,
        2,
        "ab漢cd",
        &[
            ("\x1b[2G\x1b[2X", "a   cd"),
            ("\x1b[4G\x1b[X", "ab  cd"),
            ("\x1b[3Gx", "abx cd"),
            ("\x1b[4Gx", "ab xcd"),
            ("\x1b[4G字", "ab 字d"),
            ("\x1b[4G\x1b[K", "ab"),
            ("\x1b[3G\x1b[1K", "    cd"),
            ("\x1b[4G\x1b[@", "ab   c"),
            ("\r\x1b[3@", "   ab"),
            ("\x1b[3G\x1b[P", "ab cd"),
            ("\x1b[4G\x1b[P", "ab cd"),
            ("\x1b[1;4;1;4$z", "ab  cd"),
            ("\x1b[42;1;3;1;3$x", "ab* cd"),
            ("\x1b[1;4;1;6;1;2;1$v", "ab漢cd| cd"),
            ("\x1b[?69h\x1b[4;6s\x1b[T", "ab|    cd"),
        ],
    );
}

#[test]
fn erasing_and_scrolling_leave_only_the_background() {
    for edit in ["\x1b[2J", "\x1b[K", "\x1b[X", "\x1b[@", "\x1b[L", "\x1b[T", "\x1b[$z"] {
        let style = after("\x1b[1;4;31;44m").print(edit).style(0, 0);
        let found = (style.background(), style.foreground(), style.attributes(), style.underline());
        assert_eq!(
            found,
            (Color::Ansi(4), Color::Default, Attributes::empty(), Underline::None),
            "{edit:?}"
        );
    }
}

#[test]
fn only_rows_that_leave_the_top_of_the_primary_screen_enter_history() {
    for (output, text) in [
        ("\n\n\n", "1|2|3"),
        ("\x1b[1;2r\x1b[2H\n", "1|2||3"),
        ("\x1b[2;3r\x1b[3H\n", "1|3"),
        ("\x1b[H\x1b[M", "2|3"),
        ("\x1b[?1049hx\n\n\n\x1b[?1049l", "1|2|3"),
        ("\n\x1b[3J", "2|3"),
    ] {
        assert_eq!(small(5, 3, "1\r\n2\r\n3").print(output).all_text(), text, "{output:?}");
    }
}

#[test]
fn the_view_stays_on_its_text_while_output_goes_on() {
    let mut rig = small(5, 2, "1\r\n2\r\n3\r\n4");
    rig.terminal.scroll_by(-1);
    rig.print("\r\n5\r\n6");
    assert_eq!(rig.terminal.view(), 1..3);
    rig.terminal.scroll_by(i64::MIN);
    assert_eq!(rig.terminal.view(), 0..2);
    rig.terminal.scroll_by(i64::MAX);
    assert_eq!(rig.print("\r\n7").terminal.view(), 5..7);
}

#[test]
fn a_selection_follows_scrolling_and_ends_when_overwritten() {
    for (output, expected) in [
        ("\x1b[4H\n\n\n\n", Some("gh")),
        ("\x1b[1;3r\x1b[T", Some("gh")),
        ("\x1b[2;4r\x1b[T", Some("gh")),
        ("\x1b[H\x1b[M", Some("gh")),
        ("\x1b[2;5Hx", Some("gh")),
        ("\x1b[2;3Hx", None),
        ("\x1b[2J", Some("gh")),
        ("\x1b[H\x1b[J", None),
        ("\x1b[?1049h", None),
    ] {
        let selected = small(5, 4, FILLED).select((1, 1), (1, 3)).print(output).selected();
        assert_eq!(selected.as_deref(), expected, "{output:?}");
    }
}

#[test]
fn a_prompt_mark_outlasts_erasing_below_and_ctrl_l() {
    let is_marked = |erase| {
        let rig = crate::rig::after(&format!("\x1b]133;A\x07\r\x1b[{erase}J$ "));
        rig.row(0).flags().contains(rushlight_term::RowFlags::PROMPT)
    };
    assert_eq!([0, 2].map(is_marked), [true, true]);
}

#[test]
fn columns_move_only_while_the_cursor_is_within_the_margins() {
    for output in ["\x1b[ @", "\x1b[ A", "\x1b6", "\x1b[3G\x1b9"] {
        let screen =
            |row| small(3, 3, &format!("a\r\nb\r\nc\x1b[2;3r\x1b[{row}H{output}")).screen();
        assert_eq!(screen(1), "a|b|c", "{output:?}");
        assert_ne!(screen(2), "a|b|c", "{output:?}");
    }
}

#[test]
fn a_repeat_between_side_margins_leaves_what_printing_it_would() {
    let filled = "0123456789ab".repeat(6);
    for (character, right) in [('x', 4), ('x', 9), ('漢', 4), ('漢', 7), ('漢', 8)] {
        for (place, count) in
            ["1;1", "3;4", "5;3", "5;11", "6;3"].into_iter().zip([60, 41, 7, 33, 9])
        {
            let setup =
                format!("{filled}\x1b[?69h\x1b[3;{right}s\x1b[2;5r\x1b[{place}H{character}");
            for count in 1..=count {
                let mut repeated = small(12, 6, &format!("{setup}\x1b[{count}b"));
                let mut printed =
                    small(12, 6, &(setup.clone() + &String::from(character).repeat(count)));
                assert_eq!(
                    (repeated.screen(), repeated.at()),
                    (printed.screen(), printed.at()),
                    "{count} after {setup:?}"
                );
            }
        }
    }
}

#[test]
fn a_list_of_attribute_changes_does_what_each_would_in_turn() {
    let start = "a\x1b[1;4:3mb\x1b[0;5;7;8;31mc\x1b[0;3;4:2md";
    let codes = [0, 1, 4, 5, 7, 8, 22, 24, 25, 27, 28];
    for last in ['r', 't'] {
        for (first, second) in codes.into_iter().flat_map(|first| codes.map(|next| (first, next))) {
            let change = |codes: String| format!("\x1b[1;1;1;4;{codes}${last}");
            let at_once = small(5, 1, &format!("{start}{}", change(format!("{first};{second}"))));
            let mut in_turn = small(5, 1, start);
            in_turn.print(change(first.to_string())).print(change(second.to_string()));
            assert_eq!(at_once.row(0).styles(), in_turn.row(0).styles(), "{first};{second}${last}");
        }
    }
}

#[test]
fn selected_text_is_compared_once_for_a_read_of_costly_sequences() {
    let mut rig = small(5, 2, "abc");
    rig.select((0, 0), (0, 3));
    let fill = |letter: u8| format!("\x1b[{letter};1;1;1;1$x");
    assert_eq!(rig.print(fill(b'x') + &fill(b'a')).selected().as_deref(), Some("abc"));
    assert_eq!(rig.print(fill(b'x') + "\x1b[;;;;1$r").selected(), None);
}

#[test]
fn an_excerpt_read_in_slices_has_the_text_of_its_selection() {
    let mut rig =
        small(6, 3, "a b  \r\n\x1b[31mabcde漢字\x1b[m   \r\n\r\nab\x1b[2Ce\u{301}fghij   \r\nlast");
    rig.print("\r\n\x1b#6wide row");
    let lines = rig.terminal.lines();
    for (start, end) in
        lines.clone().flat_map(|start| (start..=lines.end).map(move |end| (start, end)))
    {
        for (block, spaces) in [(false, false), (false, true), (true, false), (true, true)] {
            let range =
                Selection { start: Position::new(start, 1), end: Position::new(end, 4), block };
            let mut excerpt = rig.terminal.excerpt(range, spaces);
            while !excerpt.is_read() {
                excerpt.read(1);
            }
            assert_eq!(excerpt.into_text(), rig.terminal.text_with(range, spaces), "{range:?}");
        }
    }
}
