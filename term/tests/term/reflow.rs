use rushlight_term::{Color, Dimensions, Options, PictureId, Row, RowFlags, Terminal};

use crate::rig::{Rig, after, small};

#[test]
fn lines_wrap_anew_and_the_cursor_goes_with_its_text() {
    let mut rig = small(6, 4, "abcdefgh\r\nij\x1b[2;2H");
    assert_eq!((rig.resize(10, 4).screen(), rig.at()), ("abcdefgh|ij".into(), "1;8".into()));
    assert_eq!((rig.resize(3, 4).screen(), rig.at()), ("abc|def|gh|ij".into(), "3;2".into()));
    assert_eq!((rig.resize(6, 4).screen(), rig.at()), ("abcdef|gh|ij".into(), "2;2".into()));
}

#[test]
fn the_saved_cursor_goes_with_its_text() {
    let mut rig = after(&format!("{}\x1b7#\x1b[H", "-".repeat(94)));
    assert_eq!(rig.resize(120, 24).print("\x1b8").at(), "1;95");
}

#[test]
fn typing_goes_on_where_it_was_at_any_width() {
    for columns in 2..12 {
        assert_eq!(
            small(6, 4, "abcdef").resize(columns, 4).print("g").all_text(),
            "abcdefg",
            "{columns}"
        );
    }
}

#[test]
fn wide_characters_and_gaps_survive_any_widths() {
    let mut rig = small(7, 3, "a漢字b👩\u{200d}🚀 e\u{301}漢\r\nx\x1b[3Cy\r\n");
    for columns in [2, 3, 9, 4, 30, 5, 7] {
        assert_eq!(
            rig.resize(columns, 3).all_text(),
            "a漢字b👩\u{200d}🚀 e\u{301}漢|x   y",
            "{columns}"
        );
    }
}

#[test]
fn styles_links_marks_and_the_selection_move_with_their_text() {
    let mut rig =
        small(4, 6, "123456\r\n\x1b]133;A\x07abcd\x1b[31m\x1b]8;;u:x\x07e\x1b]8;;\x07\x1b[mfg");
    rig.select((2, 2), (3, 2)).resize(10, 6);
    assert_eq!(
        (rig.style(1, 4).foreground(), rig.link(1, 4).as_deref()),
        (Color::Ansi(1), Some("u:x"))
    );
    assert_eq!([0, 1].map(|row| rig.row(row).flags().contains(RowFlags::PROMPT)), [false, true]);
    assert_eq!(rig.selected().unwrap(), "cdef");
    assert_eq!(rig.resize(2, 6).selected().unwrap(), "cdef");
}

#[test]
fn coloured_blanks_make_no_rows() {
    let mut rig = small(10, 3, "a\x1b[44m\x1b[K\x1b[m\r\nb");
    assert_eq!(
        (rig.resize(4, 3).screen(), rig.style(0, 3).background()),
        ("a|b".into(), Color::Ansi(4))
    );
}

#[test]
fn height_trades_rows_with_history() {
    let mut rig = small(5, 3, "1\r\n2\r\n3\r\n4");
    assert_eq!(rig.resize(5, 2).screen(), "3|4");
    assert_eq!((rig.resize(5, 6).screen(), rig.at()), ("1|2|3|4".into(), "4;2".into()));
    assert_eq!(small(5, 3, "1\r\n2\r\n3\r\n4\x1b[H\x1b[2J$").resize(9, 6).screen(), "$");
}

#[test]
fn shrinking_with_the_cursor_at_the_top_loses_no_text() {
    assert_eq!(
        small(6, 3, "abcdef\r\nghijkl\r\nmn\x1b[H").resize(3, 2).all_text(),
        "abcdef|ghijkl|mn"
    );
}

#[test]
fn narrowing_and_widening_again_loses_no_history() {
    let mut rig = Rig::new(20, 3, &["history.lines=600"]);
    (0..700).for_each(|line| _ = rig.print(format!("line number {line}\r\n")));
    let before = rig.all_text();
    assert_eq!(rig.resize(3, 3).resize(20, 3).all_text(), before);
}

#[test]
fn the_view_stays_on_its_text() {
    let mut rig = small(4, 2, "aaaaaa\r\nbb\r\ncc\r\ndd\r\nee");
    rig.terminal.scroll_to(2);
    assert_eq!(rig.resize(8, 2).terminal.view().start, 1);
}

#[test]
fn the_alternate_screen_is_cut_while_the_primary_reflows_behind_it() {
    let mut rig = after(&format!("{}\x1b[?1049h\x1b[1;79H漢", "-".repeat(80)));
    rig.resize(79, 24).select((0, 0), (0, 79)).print("\x1b[1;79Hx");
    assert_eq!(rig.screen(), format!("{}x", " ".repeat(78)));
    assert_eq!(rig.print("\x1b[?1049l").at(), "2;2");
}

#[test]
fn plain_lines_wrap_as_those_with_a_style_do() {
    let log = crate::workloads::ALL[0].lines(300).replace('\n', "\r\n").replace(" of ", "\t");
    let [mut plain, mut bold] = ["", "\x1b[1m"].map(|style| small(40, 5, &format!("{style}{log}")));
    for columns in [13, 80, 7, 40] {
        let [plain, bold] = [&mut plain, &mut bold].map(|rig| {
            let terminal = &rig.resize(columns, 5).terminal;
            let row = |line| {
                let mut text = Vec::new();
                terminal.push_row_text(line, &mut text);
                (text, terminal.row_flags(line))
            };
            terminal.lines().map(row).collect::<Vec<_>>()
        });
        assert!(plain == bold, "at {columns} columns");
    }
}

#[test]
fn a_row_of_double_width_hides_no_text() {
    let mut rig = small(8, 6, "\x1b#6abcdefg\r\n\x1b#6hijk\r\n");
    assert_eq!(rig.resize(9, 6).screen(), "abcd|efg|hijk");
    assert_eq!(rig.resize(4, 9).screen(), "ab|cd|efg|hi|jk");
    assert_eq!(rig.all_text(), "abcdefg|hijk");
}

#[test]
fn a_line_whose_continuation_was_erased_ends_at_a_resize() {
    let mut rig = small(4, 4, "\r\nabcde\x1b[2K\x1b[H");
    assert_eq!(rig.resize(8, 4).print("\x1b[3Hx").all_text(), "|abcd|x");
}

#[test]
fn a_row_does_not_go_on_in_other_text_that_has_come_below_it() {
    let in_history = "abcde\r\n2\r\n3";
    let on_screen = "abcde\r\nnext";
    for (before, output, expected) in [
        (in_history, "\x1b[H\x1b[J$", "abcd|$"),
        (in_history, "\x1bc$", "abcd|$"),
        (in_history, "\x1b[H\x1bM$", "abcd|$|e|2"),
        (in_history, "\x1b[?1049h\x1b[2J\x1bM\x1b[?1049l", "abcde|2|3"),
        (on_screen, "\x1b[2H\x1b[M", "abcd|next"),
        (on_screen, "\x1b[2H\x1b[L$", "abcd|$|e"),
        (on_screen, "\x1b[2;3r\x1b[S", "abcd|next"),
        (on_screen, "\x1b[1;2r\x1b[T", "|abcd|next"),
        // A line editor erases a row to write it again.
        (on_screen, "\x1b[2H\x1b[JE", "abcdE"),
    ] {
        assert_eq!(
            small(4, 3, before).print(output).resize(9, 3).all_text(),
            expected,
            "{output:?}"
        );
    }
    // The newest row of history is the last of a full block.
    let mut rig = small(4, 1, &format!("{}abcde", "\n".repeat(255)));
    assert!(rig.print("\x1b[H\x1b[J$").all_text().ends_with("|abcd|$"));
}

#[test]
fn a_wrap_that_is_pending_before_the_last_column_outlasts_a_resize() {
    assert_eq!(small(8, 3, "\x1b#60123").resize(8, 4).print("X").screen(), "0123|X");
    assert_eq!(small(8, 3, "\x1b#60123").resize(12, 3).print("X").screen(), "0123X");
    let mut rig = small(20, 3, "\x1bPq#1!9~\x1b\\");
    let expected = small(20, 4, "\x1bPq#1!9~\x1b\\X").picture_map();
    assert_eq!(rig.resize(20, 4).print("X").picture_map(), expected);
}

#[test]
fn blank_rows_below_the_text_keep_their_colour() {
    let mut rig = small(6, 3, "\x1b[44m\x1b[2Jhi");
    let blue = rig.style(2, 3);
    assert_ne!(blue, Default::default());
    assert_eq!([rig.resize(4, 3).style(2, 3), rig.resize(4, 5).style(1, 0)], [blue; 2]);
}

#[test]
fn blank_rows_behind_the_alternate_screen_push_no_text_out() {
    let mut rig = small(20, 6, "one\r\ntwo\r\n\x1b[?47h");
    assert_eq!(rig.resize(20, 3).print("\x1b[?47lX").screen(), "one|two|X");
}

#[test]
fn history_holds_its_lines_at_any_width() {
    let lines: Vec<String> = (0..7300).map(|number| format!("{number:-<70}")).collect();
    for columns in [39, 2] {
        let mut rig = after(&(lines[..7000].join("\r\n") + "\r\n"));
        rig.resize(columns, 24).print(lines[7000..].join("\r\n"));
        assert!(rig.all_text() == lines.join("|"), "lines are missing at {columns} columns");
    }
}

#[test]
fn wrapped_lines_leave_history_whole_and_at_its_limit() {
    let mut rig = Rig::new(10, 1, &["history.lines=300"]);
    let lines: Vec<String> =
        (0..1000).map(|number| format!("{number:-<0$}", number % 35)).collect();
    for (part, columns) in lines.chunks(250).zip([4, 30, 7, 10]) {
        rig.resize(columns, 1).print(part.join("\r\n") + "\r\n");
    }
    assert_eq!(rig.all_text(), lines[700..].join("|"));
}

/// Lines of many lengths and kinds, and more of them than are wrapped at once.
fn long_history(limit: usize) -> Terminal {
    let mut terminal = Terminal::new(
        Dimensions::of_grid(20, 5),
        &Options { history_lines: limit, ..Options::default() },
    );
    let kinds = ["", "\x1b[31mred\x1b[m", "漢字"];
    for line in 0..30_000 {
        feed(&mut terminal, &format!("{line}{}{}\r\n", "x".repeat(line % 37), kinds[line % 3]));
    }
    terminal
}

fn feed(terminal: &mut Terminal, text: &str) {
    let mut rest = text.as_bytes();
    while !rest.is_empty() {
        rest = &rest[terminal.feed(rest)..];
    }
}

fn rows_of(terminal: &Terminal) -> Vec<String> {
    let mut scratch = Row::default();
    let text = |line| {
        let row = terminal.row(line, &mut scratch);
        let mut text = String::new();
        (0..row.text_end()).for_each(|column| row.push_text(column, &mut text));
        text
    };
    terminal.lines().map(text).collect()
}

#[test]
fn wrapping_in_slices_gives_the_rows_of_wrapping_at_once() {
    let [mut sliced, mut whole] = [(); 2].map(|()| long_history(100_000));
    for (step, columns) in [7, 33, 12, 12, 50, 9].into_iter().enumerate() {
        sliced.resize_recent(Dimensions::of_grid(columns, 5));
        whole.resize(Dimensions::of_grid(columns, 5));
        assert!(sliced.is_rewrapping());
        assert_eq!(sliced.screen_text(), whole.screen_text());
        (0..step % 3).for_each(|_| sliced.rewrap_more());
        feed(&mut sliced, "more output\r\n");
        feed(&mut whole, "more output\r\n");
    }
    let top = sliced.screen_top();
    sliced.finish_rewrap();
    assert_eq!(sliced.screen_top(), top);
    assert!(rows_of(&sliced) == rows_of(&whole));
}

#[test]
fn a_checkpoint_has_the_lines_that_wait_to_be_wrapped() {
    let mut terminal = long_history(100_000);
    terminal.resize_recent(Dimensions::of_grid(9, 5));
    let mut saved = Vec::new();
    terminal.checkpoint(&mut saved);
    let restored =
        Terminal::restore(&saved, &Options::default(), &mut |_| PictureId::new()).unwrap();
    terminal.finish_rewrap();
    assert!(rows_of(&restored) == rows_of(&terminal));
}

#[test]
fn a_history_that_was_cleared_does_not_come_back_with_the_waiting_lines() {
    let mut terminal = long_history(100_000);
    terminal.resize_recent(Dimensions::of_grid(9, 5));
    feed(&mut terminal, "\x1b[3J");
    terminal.finish_rewrap();
    assert_eq!(terminal.lines().count(), 5);
}

#[test]
fn the_limit_holds_once_the_waiting_lines_are_back() {
    for added in [10, 40_000] {
        let [mut sliced, mut whole] = [(); 2].map(|()| long_history(30_000));
        sliced.resize_recent(Dimensions::of_grid(70, 5));
        whole.resize(Dimensions::of_grid(70, 5));
        feed(&mut sliced, &"new\r\n".repeat(added));
        feed(&mut whole, &"new\r\n".repeat(added));
        sliced.finish_rewrap();
        assert!(rows_of(&sliced) == rows_of(&whole), "{added}");
    }
}
