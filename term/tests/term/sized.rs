//! Text of another size or width (OSC 66).

use crate::rig::{after, assert_cursors, assert_screens, small};

fn sized(keys: &str, text: &str) -> String {
    format!("\x1b]66;{keys};{text}\x07")
}

#[test]
fn the_cursor_passes_the_blocks_columns() {
    assert_cursors(
        "",
        &[
            (&sized("w=2", " "), "1;3"),
            (&sized("w=1", "漢"), "1;2"),
            (&sized("s=2", "a漢"), "1;7"),
            (&sized("s=3:w=2", "abc"), "1;7"),
            (&sized("n=1:d=2:w=1", "ab"), "1;2"),
            (&sized("s=8", "a"), "1;1"),
        ],
    );
}

#[test]
fn the_text_is_copied_once_from_the_screen_and_from_history() {
    let mut rig = small(10, 3, &format!("{}!", sized("s=2", "Big")));
    assert_eq!(rig.screen(), "Big!");
    assert_eq!(rig.print("\r\n\n\n\nend").all_text(), "Big!||||end");
}

#[test]
fn other_text_passes_over_a_blocks_lower_rows() {
    let mut rig = small(10, 3, &format!("{}\r\nx", sized("s=2", "ab")));
    assert_eq!((rig.screen(), rig.at()), ("ab|    x".into(), "2;6".into()));
}

#[test]
fn a_block_goes_whole_when_part_of_it_is_overwritten_or_erased() {
    let setup = sized("s=2", "ab");
    assert_screens(
        10,
        3,
        &setup,
        &[
            ("\x1b[1;2Hx", " xb"),
            ("\x1b[2;4H\x1b[X", "a"),
            ("\x1b[2H\x1b[J", ""),
            ("\x1b[1;3H\x1b[@", "a"),
        ],
    );
}

#[test]
fn a_block_wraps_and_scrolls_to_fit() {
    let mut rig = small(5, 2, &format!("one\r\nfour{}", sized("s=2", "a")));
    assert_eq!((rig.all_text(), rig.at()), ("one|four a".into(), "1;3".into()));
}

#[test]
fn a_block_larger_than_the_screen_is_dropped() {
    assert_eq!(small(5, 2, &sized("s=3", "a")).screen(), "");
}

#[test]
fn a_reflow_keeps_the_text() {
    let mut rig = after(&sized("s=2", "Heading"));
    assert_eq!(rig.resize(5, 24).resize(80, 24).screen(), "Heading");
}
