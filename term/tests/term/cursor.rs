use rushlight_term::Attributes;

use crate::rig::{after, assert_cursors, assert_screens};

#[test]
fn movement_stops_at_the_edges() {
    assert_cursors(
        "\x1b[5;10H",
        &[
            ("\x1b[A", "4;10"),
            ("\x1b[0A", "4;10"),
            ("\x1b[99A", "1;10"),
            ("\x1b[3B", "8;10"),
            ("\x1b[99B", "24;10"),
            ("\x1b[99C", "5;80"),
            ("\x1b[99D", "5;1"),
            ("\x1b[2E", "7;1"),
            ("\x1b[2F", "3;1"),
            ("\x1b[30G", "5;30"),
            ("\x1b[30`", "5;30"),
            ("\x1b[7d", "7;10"),
            ("\x1b[2a\x1b[3e", "8;12"),
            ("\x1b[H", "1;1"),
            ("\x1b[;7f", "1;7"),
            ("\x1b[99999999;99999999H", "24;80"),
            ("\x08", "5;9"),
            ("\r", "5;1"),
            ("\n", "6;10"),
            ("\x1b[20h\n", "6;1"),
            ("\x1bD", "6;10"),
            ("\x1bM", "4;10"),
            ("\x1bE", "6;1"),
        ],
    );
}

#[test]
fn margins_stop_the_cursor_only_from_inside() {
    assert_cursors(
        "\x1b[5;10r\x1b[?69h\x1b[20;30s",
        &[
            ("", "1;1"),
            ("\x1b[7;25H\x1b[99A\x1b[99D", "5;20"),
            ("\x1b[7;25H\x1b[99B\x1b[99C", "10;30"),
            ("\x1b[3;5H\x1b[99A\x1b[99D", "1;1"),
            ("\x1b[12;40H\x1b[99B\x1b[99C", "24;80"),
            ("\x1b[7;25H\r", "7;20"),
            ("\x1b[7;25H\t", "7;30"),
            ("\x1b[7;29Habc", "8;21"),
        ],
    );
}

#[test]
fn origin_mode_counts_from_the_margins() {
    let mut rig = after("\x1b[2;4r\x1b[?69h\x1b[3;6s\x1b[?6hx\x1b[99;99H");
    assert_eq!((rig.at(), rig.screen()), ("3;4".into(), "|  x".into()));
}

#[test]
fn tab_stops_can_be_set_and_cleared() {
    assert_cursors(
        "",
        &[
            ("\t\t", "1;17"),
            ("\x1b[65535I", "1;80"),
            ("\x1b[20G\x1b[2Z", "1;9"),
            ("\x1b[3g\x1b[5G\x1bH\r\t", "1;5"),
            ("\x1b[9G\x1b[g\r\t", "1;17"),
            ("\x1b[3g\t", "1;80"),
            ("\x1b[3g\x1b[?5W\t", "1;9"),
        ],
    );
    assert_eq!(after("").resize(100, 24).print("\x1b[82G\t").at(), "1;89");
}

#[test]
fn a_pending_wrap_ends_with_every_control_that_moves_or_edits() {
    for control in ["[K", "[1K", "[J", "[X", "[P", "[@", "[C", "[A", "[80G", "[?K", "[1;80H"] {
        assert_eq!(after("\x1b[1;80HA\x1b").print(control).print("B").at(), "1;80", "{control}");
    }
    assert_cursors(
        "\x1b[1;80HA",
        &[
            ("", "1;80"),
            ("B", "2;2"),
            ("\x1b[1mB", "2;2"),
            ("\x07B", "2;2"),
            ("\tB", "2;2"),
            ("\x08B", "1;80"),
            ("\nB", "2;80"),
            ("\rB", "1;2"),
            ("\x1b7\x1b[H\x1b8B", "2;2"),
            ("\x1b[?7lBC", "1;80"),
            ("\x1b[?41h\t", "2;9"),
        ],
    );
}

#[test]
fn reverse_wrap_goes_up_only_within_a_line() {
    assert_cursors(
        "\x1b[?45h",
        &[
            ("\x1b[3H\x08", "3;1"),
            ("\x1b[2;80Hab\x08\x08", "2;80"),
            ("\x1b[2;80Hab\x1b[200D", "2;1"),
        ],
    );
}

#[test]
fn extended_reverse_wrap_goes_up_and_round() {
    assert_cursors(
        "\x1b[?1045h",
        &[
            ("\x1b[3H\x08", "2;80"),
            ("\x08", "24;80"),
            ("\x1b[3;5H\x1b[85D", "1;80"),
            ("\x1b[2;5r\x1b[2H\x08", "5;80"),
            ("\x1b[1;80HA\x08", "1;80"),
            ("\x1b[?7l\x1b[3H\x08", "3;1"),
        ],
    );
}

#[test]
fn the_saved_cursor_keeps_style_and_character_set_for_each_screen() {
    let mut rig =
        after("\x1b[2;2H\x1b[1m\x1b(0\x1b7\x1b[m\x1b(B\x1b[?47h\x1b[9;9H\x1b7\x1b[?47l\x1b8q");
    assert_eq!(rig.screen(), "| ─");
    assert!(rig.style(1, 1).has(Attributes::BOLD));
    assert_eq!(rig.print("\x1b[?47h\x1b8").at(), "9;9");
    assert_eq!(after("\x1b[5;5H\x1b8").at(), "1;1");
}

#[test]
fn a_double_width_line_has_half_the_columns() {
    assert_cursors(
        "\x1b#6",
        &[("\x1b[1;70H", "1;40"), (&"x".repeat(41), "2;2"), ("\x1b#5\x1b[70G", "1;70")],
    );
}

#[test]
fn mode_1048_is_saved_as_the_cursor_and_colons_are_for_renditions_only() {
    assert_cursors("ab", &[("\x1b[?1048s\x1b[3;3H\x1b[?1048r", "1;3"), ("\x1b[2:3H", "1;3")]);
}

#[test]
fn no_wrap_is_pending_on_a_cleared_alternate_screen() {
    assert_screens(3, 2, "abc\x1b[?1049h", &[("x", "  x"), ("\x1b[?1049lx", "abc|x")]);
}
