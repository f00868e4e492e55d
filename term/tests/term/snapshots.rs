//! Whole screens as full-screen programs draw them.

use crate::rig::small;

#[test]
fn an_editor_scrolls_its_text_above_a_status_line() {
    let mut rig = small(24, 6, "$ edit notes\r\n\x1b[?1049h\x1b[H\x1b[2J");
    (1..=5).for_each(|line| {
        _ = rig.print(format!("\x1b[{line}H\x1b[33m{line:2} \x1b[m行 line {line}"))
    });
    rig.print("\x1b[6H\x1b[7mnotes\x1b[K\x1b[6;20H1,1\x1b[m");
    rig.print("\x1b[1;5r\x1b[5H\n 6 last\x1b[2H\x1b[L\x1b[r\x1b[2;4Hinserted\x1b[3;7H\x1b[5P");
    insta::assert_snapshot!(rig.terminal.screen_text(), @r"
     2 行 line 2
       inserted
     3 行 3
     4 行 line 4
     5 行 line 5
    notes              1,1
    ");
    assert_eq!(rig.print("\x1b[?1049l$").screen(), "$ edit notes|$");
}

#[test]
fn a_multiplexer_scrolls_one_side_of_a_frame() {
    let mut rig = small(15, 5, "\x1b(0lq\x1b[5bwq\x1b[5bk\x1b[5Hmq\x1b[5bvq\x1b[5bj");
    (2..=4).for_each(|row| {
        _ = rig.print(format!("\x1b[{row}H\x1b(0x\x1b(Bleft {row}\x1b(0x\x1b[15Gx\x1b(B"))
    });
    rig.print("\x1b[?69h\x1b[9;14s\x1b[2;4r\x1b[?6hone\r\ntwo\r\nwraps round");
    insta::assert_snapshot!(rig.terminal.screen_text(), @r"
    ┌──────┬──────┐
    │left 2│two   │
    │left 3│wraps │
    │left 4│round │
    └──────┴──────┘
    ");
}
