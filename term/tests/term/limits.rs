use rushlight_term::Event;
use rushlight_term::limits::*;

use crate::rig::{Rig, after};

#[test]
fn a_pile_of_marks_stays_in_one_cell() {
    let mut rig = after(&format!("o{}", "\u{308}".repeat(5000)));
    assert_eq!((rig.at(), rig.screen().len()), ("1;2".into(), MAX_CLUSTER_BYTES - 1));
}

#[test]
fn history_keeps_exactly_its_limit() {
    for limit in [0, 1, 255, 256, 257, 1000] {
        let mut rig = Rig::new(10, 1, &[&format!("history.lines={limit}")]);
        (0..2000).for_each(|line| _ = rig.print(format!("\r\n{line}")));
        let expected: Vec<String> = (1999 - limit..2000).map(|line| line.to_string()).collect();
        assert_eq!(rig.all_text(), expected.join("|"));
    }
}

#[test]
fn a_title_is_cut_between_characters() {
    let title = |text: &str| after(&format!("\x1b]2;{text}\x07")).terminal.title().len();
    assert_eq!(title(&"x".repeat(MAX_TITLE_BYTES)), MAX_TITLE_BYTES);
    assert_eq!(title(&"漢".repeat(MAX_TITLE_BYTES)), MAX_TITLE_BYTES / 3 * 3);
}

#[test]
fn the_title_stack_forgets_its_oldest() {
    let mut rig = after("");
    (0..=MAX_TITLE_STACK).for_each(|title| _ = rig.print(format!("\x1b]2;{title}\x07\x1b[22t")));
    assert_eq!(rig.print("\x1b[23t".repeat(100)).terminal.title(), "1");
}

#[test]
fn a_string_past_its_limit_is_dropped_whole() {
    let copy = |bytes: usize| {
        after(&format!("\x1b]52;cccc;{}\x07", "QUFB".repeat((bytes - 8) / 4))).events
    };
    assert!(
        matches!(&copy(MAX_OSC_BYTES)[..], [Event::SetSelection { text, .. }] if text.len() > 12_000_000)
    );
    assert_eq!(copy(MAX_OSC_BYTES + 4), []);
    let query = |bytes: usize| after("").ask(&format!("\x1bP$q{}\x1b\\\x1b[5n", "x".repeat(bytes)));
    assert_eq!(
        [query(MAX_DCS_BYTES), query(MAX_DCS_BYTES + 1)],
        ["\x1bP0$r\x1b\\\x1b[0n", "\x1b[0n"]
    );
}

#[test]
fn too_many_parameters_drop_the_sequence() {
    let moved = |count: usize| after(&format!("\x1b[5{}H", ";5".repeat(count - 1))).at();
    assert_eq!([moved(32), moved(33)], ["5;5", "1;1"]);
}

#[test]
fn a_link_has_8_kib() {
    let link = |length: usize| format!("\x1b]8;;{}\x07", "u".repeat(length));
    assert!(after(&(link(MAX_LINK_BYTES - 1) + "x")).link(0, 0).is_some());
    assert!(after(&(link(MAX_LINK_BYTES) + "x")).link(0, 0).is_none());
}

#[test]
fn uncollected_replies_stop_between_two() {
    let replies = after("").ask(&"\x1b[5n".repeat(MAX_REPLY_BYTES));
    assert_eq!(replies, "\x1b[0n".repeat(MAX_REPLY_BYTES / 4));
}

#[test]
fn no_count_makes_more_work_than_a_screenful() {
    let rig = after("x\x1b[65535b\x1b[65535S");
    assert_eq!(rig.terminal.screen_top(), 1 + 24);
}

#[test]
fn a_sequence_that_can_cost_a_screenful_offers_a_pause() {
    for costly in [
        "\x1bc",
        "\x1b#8",
        "\x1b6",
        "x\x1b[81b",
        "\x1b[ @",
        "\x1b[ A",
        "\x1b[65$x",
        "\x1b_Ga=d\x1b\\",
    ] {
        let taken = after("").terminal.feed(costly.repeat(2).as_bytes());
        assert_eq!(taken, costly.len(), "{costly:?}");
    }
    for costly in ["\n", "\r\n", "\x1b[S", "\x1b[J"] {
        let mut rig = after("\x1b[?69h\x1b[2;79s\x1b[24;2H\x1b[44m");
        assert_eq!(rig.terminal.feed(costly.repeat(2).as_bytes()), costly.len(), "{costly:?}");
    }
}

#[test]
fn links_may_fill_their_table() {
    // Each counts for 96 bytes more than its text.
    let link = |number: usize| format!("\x1b]8;;{number:04000}\x07");
    let mut rig = after(&(link(0) + "x"));
    (1..MAX_LINK_TABLE_BYTES / 4096).for_each(|number| _ = rig.print(link(number)));
    assert!(rig.link(0, 0).is_some());
    rig.print("\x1b]8;;last\x07x");
    assert_eq!((rig.link(0, 0), rig.link(0, 1)), (None, Some("last".into())));
}

#[test]
fn a_grid_is_clamped() {
    for (asked, given) in [
        ((2, 1), (2, 1)),
        ((1, 0), (2, 1)),
        ((2000, 1), (2000, 1)),
        ((2001, 1), (2000, 1)),
        ((2, 2000), (2, 2000)),
        ((2, 2001), (2, 2000)),
    ] {
        let size = Rig::new(asked.0, asked.1, &[]).terminal.size();
        assert_eq!((size.columns, size.rows), given);
    }
}

#[test]
fn a_parameter_is_clamped() {
    let reply = |mode: u32| after("").ask(&format!("\x1b[?{mode}$p"));
    assert_eq!([reply(65_535), reply(65_536)], ["\x1b[?65535;0$y"; 2]);
}

#[test]
fn heavy_lines_leave_history_before_its_count_is_reached() {
    let mut rig = Rig::new(2000, 1, &["history.lines=4000"]);
    // Over 50 KB a line, so one block of 256 fits in 16 MiB and two do not.
    let line = format!("o{}", "\u{308}".repeat(30)).repeat(900) + "\r\n";
    let mut kept_after = |lines| {
        (0..lines).for_each(|_| _ = rig.print(&line));
        rig.terminal.screen_top() - rig.terminal.lines().start
    };
    assert_eq!([kept_after(256), kept_after(256)], [256, 256]);
}

#[test]
fn a_line_that_never_ends_keeps_512_cells_for_each_line_of_history() {
    for columns in [8, 64] {
        let mut rig = Rig::new(columns, 1, &["history.lines=100"]);
        rig.print("x".repeat(200_000));
        let rows = rig.terminal.screen_top() - rig.terminal.lines().start;
        assert_eq!(rows as usize * columns, 100 * 512);
    }
}
