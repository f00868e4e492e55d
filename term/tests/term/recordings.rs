//! What real programs have printed, as `scripts/record` recorded it, replayed.
//!
//! The expected screens are snapshots. So that none of them enshrines a fault of ours, the text
//! and the cursor must also be those that Alacritty's emulator gets.

use std::fmt::Write;

use alacritty_terminal::Term;
use alacritty_terminal::event::VoidListener;
use alacritty_terminal::index::{Column, Line, Point};
use alacritty_terminal::term::test::TermSize;
use alacritty_terminal::vte::ansi::Processor;
use rushlight_term::Style;

use crate::rig::Rig;

const COLUMNS: usize = 80;
const ROWS: usize = 24;

pub fn recording(name: &str) -> Vec<u8> {
    let path = format!("{}/tests/term/recordings/{name}.out", env!("CARGO_MANIFEST_DIR"));
    let output = std::fs::read(path).unwrap();
    assert!(output.starts_with(format!("\x1b[8;{ROWS};{COLUMNS}t").as_bytes()));
    output
}

fn cursor(rig: &Rig) -> Point {
    let cursor = rig.terminal.cursor();
    let top = rig.terminal.lines().end - ROWS as u64;
    Point::new(Line((cursor.line - top) as i32), Column(cursor.column))
}

/// The text, then a letter for the style of each cell, and then what the letters stand for.
fn describe(rig: &Rig) -> String {
    let Point { line, column } = cursor(rig);
    let mut description = format!("{}cursor at {line},{column}\n", rig.terminal.screen_text());
    let mut styles = vec![Style::PLAIN];
    let letter = |index: usize| if index == 0 { '.' } else { char::from(b'@' + index as u8) };
    for row in 0..ROWS as i64 {
        for column in 0..COLUMNS {
            let style = rig.style(row, column);
            if !styles.contains(&style) {
                styles.push(style);
            }
            description.push(letter(styles.iter().position(|&it| it == style).unwrap()));
        }
        description.push('\n');
    }
    for (index, style) in styles.iter().enumerate().skip(1) {
        let (text, behind, attributes) =
            (style.foreground(), style.background(), style.attributes());
        writeln!(description, "{}: {text:?} on {behind:?}, {attributes:?}", letter(index)).unwrap();
    }
    description
}

fn check_snapshot(name: &str) {
    let description = describe(Rig::new(COLUMNS, ROWS, &[]).print(recording(name)));
    insta::with_settings!({snapshot_path => "recordings", prepend_module_to_snapshot => false}, {
        insta::assert_snapshot!(name, description);
    });
}

fn check_against_alacritty(name: &str) {
    let (output, mut ours) = (recording(name), Rig::new(COLUMNS, ROWS, &[]));
    let mut theirs = Term::new(Default::default(), &TermSize::new(COLUMNS, ROWS), VoidListener);
    let mut parser: Processor = Processor::new();
    parser.advance(&mut theirs, &output);
    parser.stop_sync(&mut theirs);
    for (row, text) in (0..).map(Line).zip(ours.print(&output).terminal.screen_text().lines()) {
        let ends = [0, COLUMNS - 1].map(|column| Point::new(row, Column(column)));
        assert_eq!(text, theirs.bounds_to_string(ends[0], ends[1]).trim_end(), "row {row}");
    }
    assert_eq!(cursor(&ours), theirs.grid().cursor.point);
}

macro_rules! recordings {
    ($($name:ident),+) => {
        pub const NAMES: &[&str] = &[$(stringify!($name)),+];

        $(mod $name {
            #[test]
            fn gives_the_expected_screen() {
                super::check_snapshot(stringify!($name));
            }

            #[test]
            fn gives_alacrittys_text_and_cursor() {
                super::check_against_alacritty(stringify!($name));
            }
        })+
    };
}

recordings!(vim, tmux, htop, less, mc, fish, emacs, helix);
