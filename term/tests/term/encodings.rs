//! Output that is not UTF-8.

use crate::rig::Rig;

fn speaking(encoding: &str) -> Rig {
    Rig::new(20, 3, &[&format!("terminal.encoding={encoding}")])
}

#[test]
#[cfg(feature = "encodings")]
fn a_repeated_symbol_keeps_its_width_even_across_a_hand_over() {
    for (encoding, output, cursor) in [
        ("GBK", &b"\xa1\xf5"[..], "1;7"),
        ("GBK", b"\xa1\xf5\r\n", "2;5"),
        ("Shift_JIS", b"\x81\xa0", "1;7"),
        ("Shift_JIS", b"\xb1", "1;4"),
        // The same line is wide as two bytes, and narrow from DEC's set.
        ("GBK", b"\xa9\xa4", "1;7"),
        ("GBK", b"\x1b(0q\x1b(B", "1;4"),
    ] {
        for hands_over in [false, true] {
            let mut rig = speaking(encoding);
            rig.print(output);
            if hands_over {
                crate::checkpoints::hand_over(&mut rig);
            }
            assert_eq!(rig.print("\x1b[2b").at(), cursor, "{}", output.escape_ascii());
        }
    }
}

#[test]
#[cfg(feature = "encodings")]
fn a_symbol_that_breaks_off_a_sequence_is_still_wide() {
    for start in ["\x1b", "\x1b[1", "\x1bP", "\x1b]2;a\x1b"] {
        assert_eq!(speaking("GBK").print(start).print(b"\xa1\xf5").at(), "1;3", "{start:?}");
    }
    assert_eq!(speaking("GBK").print(b"\x1b]2;\xa1\xf5\x07").terminal.title(), "□");
}

#[test]
fn a_character_is_read_although_a_pause_is_due() {
    let mut rig = speaking("CP437");
    assert_eq!(rig.print(b"\x1bP9q~\x1b\x82").screen(), "|é");
    rig.terminal.reset();
    assert_eq!(rig.print(b"\x82").screen(), "é");
}
