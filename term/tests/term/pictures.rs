//! How pictures live among the text, and Terminology's and iTerm2's ways of bringing them.

use rushlight_base::{Scale, Size, Source};
use rushlight_term::{DecodeFailure, DecodedPicture, Event, Layout, Material, PictureId, limits};

use crate::rig::{Rig, after, small};

/// Four cells by two, with the cursor left at home.
const PICTURE: &str = "\x1b[H\x1bPq\"1;1;32;32~\x1b\\\x1b[H";

/// A block of Terminology's, as tycat sends it.
fn block(command: &str, columns: usize, rows: usize, source: &str) -> String {
    let row = format!("\x1b}}ib\0{}\x1b}}ie\0\r\n", "#".repeat(columns));
    format!("\x1b}}{command}#{columns};{rows};{source}\0{}", row.repeat(rows))
}

#[test]
fn a_terminal_lists_each_of_its_pictures_once_whether_shown_or_stored() {
    let mut rig = after(PICTURE);
    rig.print("\x1b_Gi=1,f=24,s=1,v=1;AAAA\x1b\\\x1b_Ga=p,i=1\x1b\\\x1b_Ga=p,i=1\x1b\\");
    rig.print("\x1b_Gi=2,f=24,s=1,v=1;AAAA\x1b\\");
    let pictures = rig.terminal.pictures();
    assert_eq!(pictures.len(), 3);
    assert!(pictures.iter().all(|id| rig.material(id).is_some()));
}

#[test]
fn a_picture_gives_way_cell_by_cell_and_moves_with_edits() {
    for (output, expected) in [
        ("XX", "XX23|0123"),
        ("\x1b[2G漢", "0漢 3|0123"),
        ("\x1b[2G\x1b[X", "0 23|0123"),
        ("\x1b[3G\x1b[K", "01|0123"),
        ("\x1b[2G\x1b[1K", "  23|0123"),
        ("\x1b[2J", ""),
        ("\x1b[3G\x1b[2@", "01  23|0123"),
        ("\x1b[2G\x1b[2P", "03|0123"),
        ("\x1b[B\x1b[L", "0123||0123"),
        ("\x1b[1;2r\x1b[T", "|0123"),
        ("\x1b[?69h\x1b[3;8s\x1b[T", "01|0123|  23"),
        ("\x1b[1;2;1;3;1;3;5$v", "0123|0123|    12"),
        ("\x1b[?1049h", ""),
        ("\x1b[?1049h\x1b[?1049l", "0123|0123"),
        ("\x1bc", ""),
    ] {
        assert_eq!(small(8, 4, PICTURE).print(output).picture_map(), expected, "{output:?}");
    }
}

#[test]
fn a_narrow_window_cuts_a_picture_off_and_a_wide_one_brings_it_back() {
    let mut rig = small(8, 4, &format!("{PICTURE}\x1b[3Hab"));
    assert_eq!(rig.resize(3, 4).picture_map(), "012|012|ab");
    assert_eq!(rig.resize(8, 4).picture_map(), "0123|0123|ab");
    assert_eq!(small(2, 4, PICTURE).resize(8, 4).picture_map(), "0123|0123");
}

#[test]
fn pictures_reflow_with_their_text() {
    let mut rig = small(12, 4, "abcde\x1b}it#2;1;x\0\x1b}ib\0##\x1b}ie\0fg\r\n");
    assert_eq!(rig.resize(4, 4).picture_map(), "abcd|e01f|g");
    assert_eq!(rig.resize(6, 4).picture_map(), "abcde0| fg");
    assert_eq!(rig.resize(12, 4).picture_map(), "abcde01fg");
}

#[test]
fn a_picture_lasts_as_long_as_history_shows_it() {
    let mut rig = Rig::new(8, 4, &["history.lines=10"]);
    let picture = rig.print(PICTURE).placements(0)[0].picture.downgrade();
    rig.events.clear();
    rig.print("\n".repeat(14)).terminal.sweep_pictures();
    assert_eq!([-11, -10, -9].map(|row| rig.placements(row).len()), [0, 1, 0]);
    rig.print("\n").terminal.sweep_pictures();
    assert!(!picture.is_alive() && !rig.terminal.has_pictures());
}

#[test]
fn frames_drawn_over_each_other_do_not_pile_up() {
    for frame in [PICTURE, "\x1b[H\x1bP0;1q!640@\x1b\\", "\x1b[H\x1b_Ga=T,f=24,s=1,v=1;AAAA\x1b\\"]
    {
        let mut rig = after(&frame.repeat(1000));
        let kept = std::mem::take(&mut rig.events).into_iter().filter_map(|event| match event {
            Event::Picture { id, .. } => Some(id.downgrade()),
            _ => None,
        });
        let kept: Vec<_> = kept.collect();
        let alive = kept.iter().filter(|id| id.is_alive()).count();
        assert!(kept.len() == 1000 && alive < 100, "{alive}");
        assert!(rig.placements(0).len() <= limits::MAX_ROW_DEPTH);
    }
}

#[test]
fn blocks_name_their_source_layout_and_link() {
    let path = |path: &str| Material::Source(Source::Path(path.into()));
    let thumbnail = Material::Source(Source::Thumbnail("/a".into()));
    for (head, source, layout, material, link) in [
        ("is", "/a;b", Layout::Stretch, path("/a;b"), None),
        ("ic", "file:///a%20b", Layout::Center, path("/a b"), None),
        ("if", "/l\n/a", Layout::Fill, path("/a"), Some("/l")),
        ("ic", "https://x/a", Layout::Center, Material::Url("https://x/a".into()), None),
        ("it", "/a", Layout::Center, thumbnail, Some("/a")),
        (
            "it",
            "/d\r\nfolder",
            Layout::Center,
            Material::Source(Source::Icon("folder".into())),
            Some("/d"),
        ),
        #[cfg(feature = "edje")]
        (
            "ij",
            "/a.edj\ngroup",
            Layout::Stretch,
            Material::Edje(
                rushlight_base::edje::Recipe {
                    file: "/a.edj".into(),
                    group: Some("group".into()),
                    setup: String::new(),
                }
                .into(),
            ),
            None,
        ),
    ] {
        let rig = after(&block(head, 3, 2, source));
        let placement = &rig.placements(1)[0];
        assert_eq!(rig.picture_map(), "012|012");
        assert_eq!((placement.layout, rig.material(&placement.picture)), (layout, Some(&material)));
        assert_eq!(placement.link, link.map(Into::into));
    }
}

#[test]
fn only_the_characters_that_a_block_waits_for_are_replaced() {
    for (output, expected) in [
        ("<is#2;1;/a>#<ib>a###<ie>#", "#a01##"),
        ("<it!2;2;/a><it\"3;2;/b><ib>!!\"\"\"\r\n!!\"\"\"<ie>", "01012|01012"),
        ("<is#3;9;/a><ib>#\r\n<is#2;1;/b>###", "0|01#"),
        ("<is#512;1;/a><is#0;1;/a><is#1;/a><ib>#", "#"),
        ("<iCa\nb><qj+a><ixa>a", "a"),
        ("<is#2;1;/a><ib>\x1b[!p#", "#"),
    ] {
        let output = output.replace('<', "\x1b}").replace('>', "\0");
        assert_eq!(after(&output).picture_map(), expected, "{output:?}");
    }
    let mut rig = Rig::new(80, 24, &["terminal.terminology_escapes=false"]);
    assert_eq!(rig.print(block("is", 2, 1, "/a")).picture_map(), "##");
}

#[test]
fn iterm_lengths_decide_the_scale_and_the_cells() {
    for (arguments, scale, arrived, map, cursor) in [
        ("", Scale::Shrink(Size::new(640, 16384)), (20, 17), "012|012", "2;4"),
        ("width=2", Scale::Fit(Size::new(16, 16384)), (16, 16), "01", "1;3"),
        ("height=32px;width=auto", Scale::Fit(Size::new(640, 32)), (8, 32), "0|0", "2;2"),
        ("width=5%;height=1", Scale::Fit(Size::new(32, 16)), (16, 16), "0123", "1;5"),
        (
            "width=1;height=1;preserveAspectRatio=0;doNotMoveCursor=1",
            Scale::Stretch(Size::new(8, 16)),
            (8, 16),
            "0",
            "1;1",
        ),
    ] {
        let whole = format!("\x1b]1337;File=inline=1;{arguments}:YWJj\r\nZA==\x07");
        let parts = format!(
            "\x1b]1337;MultipartFile={arguments};inline=1\x07\x1b]1337;FilePart=YWJ\x07\x1b]1337;FilePart=jZA\x1b\\\x1b]1337;FileEnd\x07"
        );
        for output in [whole, parts] {
            let (mut rig, source) = (after(&output), Source::Bytes(b"abcd".to_vec().into()));
            assert_eq!(rig.events, [Event::Decode { source, scale }]);
            let size = Size::new(arrived.0, arrived.1);
            rig.terminal.picture_decoded(Ok(DecodedPicture {
                id: PictureId::new(),
                size,
                opaque: true,
            }));
            assert_eq!(
                (rig.picture_map().as_str(), rig.at().as_str()),
                (map, cursor),
                "{arguments}"
            );
        }
    }
}

#[test]
fn an_iterm_file_that_fails_says_why_and_a_download_is_dropped() {
    let mut rig = after("\x1b]1337;File=inline=1;width=3;height=1:YWJj\x07");
    rig.terminal.picture_decoded(Err(DecodeFailure { reason: "Why".into() }));
    rig.events.extend(rig.terminal.take_events());
    assert_eq!(rig.first_material(), Material::Missing("Why".into()));
    let rig = after("\x1b]1337;File=inline=1:*!*!\x07");
    assert_eq!(rig.first_material(), Material::Missing("Damaged base64".into()));
    let rig = after("\x1b]1337;File=name=YQ==:YWJj\x07\x1b]1337;FileEnd\x07");
    assert!(rig.events.is_empty() && !rig.terminal.has_pictures());
}

#[test]
fn the_users_text_is_read_while_a_picture_is_decoded() {
    let mut rig = crate::rig::after("\x1b]1337;File=inline=1:YWJj\x07");
    rig.terminal.interpret("mine");
    assert_eq!(rig.screen(), "mine");
    let reason = "Damaged".into();
    rig.terminal.picture_decoded(Err(DecodeFailure { reason }));
    assert_eq!(rig.placements(0).len(), 1);
}
