use std::fmt::Write;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rushlight_term::{Material, Placement, Row};

use crate::rig::Rig;
use crate::streams::stream;

pub fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(2026),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub const SETTINGS: &[&str] = &["security.trust_output=true", "history.lines=300"];

pub fn new_rig(columns: usize, rows: usize) -> Rig {
    Rig::new(columns, rows, SETTINGS)
}

/// Everything that can be observed of a terminal.
pub fn state(rig: &mut Rig) -> String {
    let replies = rig.terminal.take_replies();
    let terminal = &rig.terminal;
    terminal.check_invariants();
    let mut state = format!(
        "{:?} {:?} {:?} {replies:?}\n",
        terminal.cursor(),
        terminal.modes(),
        terminal.title()
    );
    for line in terminal.lines() {
        let row = terminal.row(line, &mut Row::default()).clone();
        for column in 0..row.columns() {
            row.push_text(column, &mut state);
            write!(state, "{:?}{:?}", row.styles()[column], row.extra(column)).unwrap();
        }
        writeln!(state, "{:?}", row.flags()).unwrap();
        for (slice, placement) in terminal.pictures_on(&row) {
            // Ids differ from one terminal to the next, so the material stands for the picture.
            let Placement { picture, columns, rows, cell, layout, z, link } = placement;
            let material = rig.material(picture);
            writeln!(state, "{:?}", (slice, columns, rows, cell, layout, z, link, material))
                .unwrap();
            if let Some(Material::Pixels(picture)) = material {
                write!(state, "{:?}", picture.pixels).unwrap();
            }
        }
    }
    state
}

#[test]
fn each_benchmark_leaves_the_screen_and_history_that_the_slow_path_does() {
    for workload in crate::workloads::ALL {
        let output = workload.as_a_pty_gives_it(20_000);
        let [fast, slow] = [4096, 1].map(|size| {
            let mut rig = new_rig(190, 54);
            output.as_bytes().chunks(size).for_each(|chunk| _ = rig.print(chunk));
            state(&mut rig)
        });
        assert!(fast == slow, "{}", workload.name);
    }
}

/// There are more of them than are remembered, and each comes back after other styles.
#[test]
fn a_remembered_rendition_does_what_reading_it_again_would() {
    let forms = ["#", "1;#", "4:#", "38;5;#", "48:5:#;3", "58;5;#", "0;48;2;1;2;#", "#;59;;7"];
    let mut all: Vec<String> = (forms.iter())
        .flat_map(|form| (0..260).map(|number| form.replace('#', &number.to_string())))
        .map(|parameters| format!("\x1b[{parameters}mx"))
        .chain(["\x1b[1\"q", "\x1b[0\"q", "\x1b[m"].repeat(20).into_iter().map(String::from))
        .collect();
    all.extend(all.clone());
    fastrand::Rng::with_seed(2026).shuffle(&mut all);
    let output = all.concat();
    let [fast, slow] = [output.len(), 1].map(|size| {
        let mut rig = new_rig(190, 54);
        output.as_bytes().chunks(size).for_each(|chunk| _ = rig.print(chunk));
        state(&mut rig)
    });
    assert!(fast == slow);
}

proptest! {
    #![proptest_config(config())]

    /// Single bytes take the other path everywhere: no runs of text, and vte for every sequence.
    #[test]
    fn any_split_of_the_input_gives_the_same_state(bytes in stream(), piece in 2..20_usize, columns in 2..48_usize, rows in 1..7_usize) {
        let [whole, split, single] = [bytes.len().max(1), piece, 1].map(|size| {
            let mut rig = new_rig(columns, rows);
            bytes.chunks(size).for_each(|chunk| _ = rig.print(chunk));
            state(&mut rig)
        });
        prop_assert_eq!(&whole, &split);
        prop_assert_eq!(&whole, &single);
    }

    #[test]
    #[cfg(feature = "encodings")]
    fn any_split_gives_the_same_state_in_other_encodings(bytes in stream(), encoding in prop::sample::select(&["CP437", "latin1", "GB18030", "Shift_JIS", "EUC-JP"][..])) {
        let setting = format!("terminal.encoding={encoding}");
        let [whole, single] = [bytes.len().max(1), 1].map(|size| {
            let mut rig = Rig::new(20, 4, &[SETTINGS, &[&setting]].concat());
            bytes.chunks(size).for_each(|chunk| _ = rig.print(chunk));
            state(&mut rig)
        });
        prop_assert_eq!(whole, single);
    }

    /// A character set that changes only `#` sends text down the per-character path.
    #[test]
    fn the_bulk_and_the_per_character_path_agree(bytes in stream(), columns in 2..48_usize, rows in 1..7_usize) {
        let bytes: Vec<u8> = bytes.into_iter().filter(|&byte| byte != b'#').collect();
        let [bulk, single] = ["\x1b(B", "\x1b(A"].map(|charset| state(new_rig(columns, rows).print(charset).print(&bytes)));
        prop_assert_eq!(bulk, single);
    }

    #[test]
    fn output_and_resizes_keep_the_grid_well_formed(steps in prop::collection::vec((stream(), 2..24_usize, 1..7_usize), 1..5)) {
        let mut rig = new_rig(10, 4);
        for (bytes, columns, rows) in steps {
            rig.select((0, 1), (1, 3)).print(bytes).terminal.scroll_by(-2);
            rig.resize(columns, rows).selected();
        }
    }

    #[test]
    fn a_sweep_takes_no_picture_that_some_row_shows(steps in prop::collection::vec((stream(), 2..24_usize), 1..4)) {
        let [swept, unswept] = [true, false].map(|sweeps| {
            let mut rig = new_rig(10, 4);
            for (bytes, columns) in &steps {
                for chunk in bytes.chunks(50) {
                    rig.print(chunk);
                    sweeps.then(|| rig.terminal.sweep_pictures());
                }
                rig.resize(*columns, 4);
            }
            state(&mut rig)
        });
        prop_assert_eq!(swept, unswept);
    }

    #[test]
    fn reflow_keeps_the_text(text in "([a-z 漢é😀]{0,30}[a-z]\r\n){0,12}", sizes in prop::collection::vec((2..24_usize, 1..7_usize), 1..5)) {
        let mut rig = new_rig(10, 4);
        rig.print(&text);
        for (columns, rows) in sizes {
            prop_assert_eq!(rig.resize(columns, rows).all_text(), text.trim_end().replace("\r\n", "|"));
        }
    }

    #[test]
    fn no_reply_holds_a_line_end(bytes in stream()) {
        let replies = new_rig(20, 5).print(bytes).terminal.take_replies();
        prop_assert!(!replies.iter().any(|byte| b"\r\n".contains(byte)));
    }

    #[test]
    fn a_reset_works_after_anything(bytes in stream(), cut in 0..8_usize) {
        let mut rig = new_rig(20, 5);
        rig.print(&bytes[..bytes.len().saturating_sub(cut)]).print("\x1bc").terminal.take_replies();
        prop_assert_eq!((rig.print("qé#").screen(), rig.at()), ("qé#".to_owned(), "1;4".to_owned()));
    }
}
