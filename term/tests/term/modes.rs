use rushlight_term::{Event, KeyboardFlags, Modes, RowFlags, Style};

use crate::rig::{after, assert_screens};

#[test]
fn the_three_alternate_screens() {
    assert_screens(
        10,
        2,
        "main",
        &[
            ("\x1b[?1049h", ""),
            ("\x1b[?1049halt\r\n\x1b[?1049l!", "main!"),
            ("\x1b[?1049h\ralt\x1b[?1049l\x1b[?1049h", ""),
            ("\x1b[?47h\ralt\x1b[?47l\x1b[?47h", "alt"),
            ("\x1b[?1047h\ralt\x1b[?1047l\x1b[?47h", ""),
            ("\x1b[?1047l", "main"),
        ],
    );
}

#[test]
fn modes_report_their_state() {
    for mode in [
        1, 5, 6, 7, 9, 12, 25, 45, 66, 67, 69, 1000, 1002, 1003, 1004, 1006, 1007, 1015, 1016,
        1049, 2004, 2026, 2027, 2031,
    ] {
        let replies =
            after("").ask(&format!("\x1b[?{mode}h\x1b[?{mode}$p\x1b[?{mode}l\x1b[?{mode}$p"));
        assert_eq!(replies, format!("\x1b[?{mode};1$y\x1b[?{mode};2$y"));
    }
    assert_eq!(
        after("").ask("\x1b[?2027$p\x1b[?7777$p\x1b[4$p\x1b[2h\x1b[2$p"),
        "\x1b[?2027;1$y\x1b[?7777;0$y\x1b[4;2$y\x1b[2;4$y"
    );
}

#[test]
fn one_way_of_tracking_and_one_encoding_hold_at_a_time() {
    let mouse =
        |output| after(output).terminal.modes() & (Modes::MOUSE_TRACKING | Modes::MOUSE_ENCODING);
    assert_eq!(mouse("\x1b[?1000;1002;1015;1006h"), Modes::MOUSE_DRAGS | Modes::MOUSE_SGR);
    assert_eq!(mouse("\x1b[?1002;1006h\x1b[?1000;1015l"), Modes::MOUSE_SGR);
}

#[test]
fn modes_can_be_saved_and_restored() {
    let modes = after("\x1b[?1h\x1b[?1;7s\x1b[?1;7l\x1b[?1;7r").terminal.modes();
    assert!(modes.contains(Modes::APPLICATION_CURSOR | Modes::AUTOWRAP));
}

#[test]
fn a_soft_reset_keeps_the_text_and_a_hard_one_only_history() {
    let mess =
        "old\x1b[24S\x1b[Htext\x1b[1;31m\x1b[4h\x1b[?1;6;69h\x1b[?7;25l\x1b[2;9r\x1b(0\x1b[>4;2m";
    let fresh = after("").terminal.modes();
    let mut rig = after(mess);
    rig.print("\x1b[!p\x1b[Hq");
    assert_eq!(
        (rig.screen(), rig.terminal.modes(), rig.style(0, 0)),
        ("qext".into(), fresh, Style::PLAIN)
    );
    rig.print(mess).print("\x1b[?1049;2004;1003h\x1b[>1u\x1b[?2l\x1bc");
    assert_eq!((rig.screen(), rig.terminal.modes()), (String::new(), fresh));
    assert!(rig.terminal.keyboard_flags().is_empty() && rig.all_text().starts_with("old"));
}

#[test]
fn a_lower_conformance_level_has_fewer_functions() {
    assert_eq!(after("\x1b[62\"p").ask("\x1b[4$p"), "");
    assert_eq!(after("\x1b[63\"pa\x1b[$z").screen(), "a");
    assert_eq!(after("\x1b[63\"p\x1b[?69h").ask("\x1b[?69$p"), "\x1b[?69;2$y");
}

#[test]
fn the_keyboard_flags_are_a_stack_for_each_screen() {
    let mut rig = after("\x1b[>1u\x1b[>31u");
    assert_eq!(rig.terminal.keyboard_flags(), KeyboardFlags::all());
    assert_eq!(rig.ask("\x1b[?1049h\x1b[?u\x1b[?1049l\x1b[=2;3u\x1b[?u"), "\x1b[?0u\x1b[?29u");
    assert_eq!(rig.ask("\x1b[<u\x1b[=8;2u\x1b[?u\x1b[<9u\x1b[?u"), "\x1b[?9u\x1b[?0u");
    assert_eq!(
        rig.print("\x1b[>1u".repeat(1000)).ask("\x1b[<32u\x1b[?u\x1b[<u\x1b[?u"),
        "\x1b[?1u\x1b[?0u"
    );
}

#[test]
fn reading_pauses_at_the_end_of_a_synchronized_update() {
    let mut rig = after("\x1b[?2026h");
    assert_eq!(rig.terminal.feed(b"a\x1b[?2026lb"), 9);
    assert_eq!(rig.terminal.take_events(), [Event::UpdateFinished]);
}

#[test]
fn size_and_focus_are_reported_when_asked_for() {
    let mut rig = after("");
    rig.resize(70, 20).terminal.focus_changed(true);
    assert_eq!(rig.ask("\x1b[?1004;2048h"), "\x1b[48;20;70;320;560t");
    rig.resize(50, 10).terminal.focus_changed(false);
    assert_eq!(rig.ask(""), "\x1b[48;10;50;160;400t\x1b[O");
}

#[test]
fn the_shell_can_name_its_directory_prompts_and_links() {
    let rig = after(
        "\x1b]7;file://host/a%20b\x07\n\x1b]133;A;x=1\x07$ \x1b]8;id=1;http://a/;b\x07l\x1b[m!\x1b]8;;\x07.",
    );
    assert_eq!(rig.terminal.directory(), Some(("host", "/a b".as_ref())));
    assert_eq!([0, 1].map(|row| rig.row(row).flags().contains(RowFlags::PROMPT)), [false, true]);
    let link = Some("http://a/;b".to_owned());
    assert_eq!([1, 2, 3, 4].map(|column| rig.link(1, column)), [None, link.clone(), link, None]);
}

#[test]
fn without_an_alternate_screen_a_pager_leaves_the_cursor_where_it_is() {
    let mut rig = crate::rig::Rig::new(80, 24, &["terminal.alternate_screen=false"]);
    assert_eq!(rig.print("a\r\n\x1b[?1049hb\r\n\x1b[?1049lc").screen(), "a|b|c");
}
