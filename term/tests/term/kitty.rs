//! The kitty graphics protocol. In these tests `<KEYS;DATA>` stands for a command or a reply.

use rushlight_base::{Encoding, Medium, Size, Source};
use rushlight_term::{Event, Layout, Material, Region};

use crate::rig::{Rig, after};

/// Image 1, of two pixels by one: red and half-transparent green.
const IMAGE: &str = "<i=1,s=2,v=1,q=1;/wAA/wD/AIA=>";

pub fn ask(rig: &mut Rig, output: &str) -> String {
    let replies = rig.ask(&output.replace('<', "\x1b_G").replace('>', "\x1b\\"));
    replies.replace("\x1b_G", "<").replace("\x1b\\", ">")
}

pub fn with_image(output: &str) -> Rig {
    let mut rig = after("");
    ask(&mut rig, &format!("{IMAGE}{output}"));
    rig
}

#[test]
fn chunks_may_be_padded_or_cut_anywhere() {
    for output in [
        "<a=T,s=2,v=1;/wAA/wD/AIA=>",
        "<a=T,s=2,v=1,m=1><m=1;/wAA/w==><m=1;AP8AgB==><m=0>",
        "<a=T,s=2,v=1,m=1;/wAA/><a=T,m=1;wD/A><;IA>",
        "<a=T,i=5,f=32,s=2,v=1,m=1;/wAA/wD/><a=T,i=5,f=32,s=2,v=1,m=0;AIA=>",
        "<a=T,s=9,v=9,m=1;AAAA><a=T,s=2,v=1;/wAA/wD/AIA=>",
    ] {
        let rig = with_image(output);
        let Material::Pixels(picture) = rig.first_material() else { panic!("{output}") };
        assert_eq!(picture.pixels, [0xffff_0000, 0x8000_8000], "{output}");
    }
}

#[test]
fn replies_hold_only_numbers_and_our_own_words() {
    for (output, reply) in [
        ("<a=q,i=31,s=1,v=1,f=24;AAAA><a=p,i=31>", "<i=31;OK><i=31;ENOENT:No such image>"),
        ("<a=p,i=1,p=7>", "<i=1,p=7;OK>"),
        (
            "<I=9,s=1,v=1,f=24;AAAA><I=9,s=1,v=1,f=24;AAAA><a=p,I=9>",
            "<i=2,I=9;OK><i=3,I=9;OK><i=3,I=9;OK>",
        ),
        ("<a=p,I=9>", "<I=9;ENOENT:No such image>"),
        ("<s=1,v=1,f=24;AAAA><a=p,i=1,q=1><a=p,i=2,q=2><a=d,i=1>", ""),
        ("<a=p,i=2,q=1>", "<i=2;ENOENT:No such image>"),
        ("<i=2,s=2,v=2;AAAA>", "<i=2;ENODATA:Too few pixels>"),
        ("<i=2,s=99999,v=99999;AAAA>", "<i=2;EFBIG:Too large for the picture memory>"),
        ("<i=2,I=2>", "<i=2,I=2;EINVAL:Both an id and a number>"),
        ("<i=2,f=rm -rf\n>", "<i=2;EINVAL:Malformed keys>"),
        ("<i=2,s=1,v=1;*!*!>", "<i=2;EINVAL:Damaged base64>"),
        ("<a=p,i=1,x=2>", "<i=1;EINVAL:The part lies outside the image>"),
        ("<a=x,i=1,m=1;AAAA><m=0;AAAA>", "<i=1;EINVAL:Unsupported action>"),
    ] {
        assert_eq!(ask(&mut with_image(""), output), reply, "{output}");
    }
}

#[test]
fn asking_about_a_file_is_refused_without_a_look_at_it() {
    let mut rig = after("\x1b_Ga=q,i=1,t=f,f=100;L2E=\x1b\\");
    assert_eq!(rig.events, []);
    assert_eq!(ask(&mut rig, ""), "<i=1;EBADF:Cannot tell whether the file can be read>");
}

#[test]
fn a_file_is_answered_for_before_it_is_read() {
    let mut rig = after("\x1b_Ga=T,i=1,t=f,f=100;L2E=\x1b\\");
    let [Event::Load { source: Source::Transfer(transfer), .. }] = &rig.events[..] else {
        panic!("{:?}", rig.events)
    };
    assert_eq!((&transfer.medium, transfer.encoding), (&Medium::File("/a".into()), Encoding::File));
    assert_eq!(ask(&mut rig, ""), "<i=1;OK>");
}

#[test]
fn a_failure_that_no_program_hears_of_is_shown() {
    let rig = with_image("<a=T,s=2,v=2,c=3,r=1;AAAA>");
    assert_eq!(rig.first_material(), Material::Missing("Too few pixels".into()));
    assert_eq!(with_image("<a=T,i=2,s=2,v=2;AAAA>").picture_map(), "");
}

#[test]
fn placements_are_sized_cropped_and_offset() {
    let region = |x, y, width, height| Region { x, y, size: Size::new(width, height) };
    for (keys, crop, target, map, cursor) in [
        ("", None, region(0, 0, 2, 1), "0", "1;2"),
        ("c=3,r=2", None, region(0, 0, 24, 32), "012|012", "2;4"),
        ("c=5", None, region(0, 0, 40, 20), "01234|01234", "2;6"),
        ("r=1,C=1", None, region(0, 0, 32, 16), "0123", "1;1"),
        ("X=7,Y=99", None, region(7, 15, 2, 1), "01", "1;3"),
        ("x=1,w=9,r=1", Some(region(1, 0, 1, 1)), region(0, 0, 16, 16), "01", "1;3"),
    ] {
        let mut rig = with_image(&format!("<a=p,i=1,{keys}>"));
        assert_eq!(rig.placements(0)[0].layout, Layout::Exact { crop, target }, "{keys}");
        assert_eq!((rig.picture_map().as_str(), rig.at().as_str()), (map, cursor), "{keys}");
    }
}

#[test]
fn a_placement_id_moves_a_picture_and_a_new_image_takes_its_placements_away() {
    let moves = "\x1b[H<a=p,i=1,p=2,c=2,r=1>\x1b[4G<a=p,i=1,p=2,c=2,r=1>".repeat(600);
    let mut rig = with_image(&format!("\x1b[8G<a=p,i=1>{moves}"));
    assert_eq!(rig.picture_map(), "   01  0");
    ask(&mut rig, IMAGE);
    assert_eq!(rig.picture_map(), "");
}

#[test]
fn depth_decides_the_order_and_text_removes_nothing() {
    let rig = with_image("<a=p,i=1,z=5,C=1><a=p,i=1,z=-3,C=1><a=p,i=1,C=1>");
    assert_eq!(rig.placements(0).iter().map(|it| it.z).collect::<Vec<_>>(), [-3, 0, 5]);
    for (z, map) in [(0, "0123"), (1, "0123"), (-1, "0123")] {
        let mut rig = with_image(&format!("<a=p,i=1,c=4,r=1,z={z}>\ra b\x1b[K"));
        assert_eq!((rig.picture_map().as_str(), rig.screen().as_str()), (map, "a b"));
        assert_eq!(rig.print("\x1b[2J").picture_map(), "");
    }
}

#[test]
fn every_form_of_delete_takes_just_its_placements() {
    let setup =
        "<I=7,s=1,v=1,f=24;AAAA><a=p,i=1,p=1><a=p,i=1,p=2,z=4>\r\n<a=p,I=7,z=4>\x1bPq~\x1b\\\x1b[H";
    for (keys, map, forgotten) in [
        ("", "| 0", [false, false]),
        ("d=A", "| 0", [true, true]),
        ("d=i,i=1", "|00", [false, false]),
        ("d=I,i=1", "|00", [true, false]),
        ("d=I,i=1,p=2", "0|00", [false, false]),
        ("d=N,I=7", "00| 0", [false, true]),
        ("d=C", " 0|00", [false, false]),
        ("d=P,x=1,y=2", "00| 0", [false, true]),
        ("d=q,x=2,y=1,z=4", "0|00", [false, false]),
        ("d=q,x=2,y=1,z=3", "00|00", [false, false]),
        ("d=x,x=1", " 0| 0", [false, false]),
        ("d=Y,y=1", "|00", [true, false]),
        ("d=z,z=4", "0| 0", [false, false]),
        ("d=R,x=2,y=9", "00| 0", [false, true]),
        ("d=R,x=9,y=2", "00|00", [false, false]),
        ("d=f,i=1", "00|00", [false, false]),
    ] {
        let mut rig = with_image(&format!("{setup}<a=d,{keys}>"));
        assert_eq!(rig.picture_map(), map, "{keys}");
        let is_forgotten = |id| ask(&mut rig, &format!("<a=p,i={id}>")).contains("ENOENT");
        assert_eq!([1, 2].map(is_forgotten), forgotten, "{keys}");
    }
}

#[test]
fn unicode_placeholders_show_a_virtual_placement() {
    let cells = |text: &str| {
        let marks = text.replace('0', "\u{305}").replace('1', "\u{30d}").replace('2', "\u{30e}");
        marks.replace('#', "\u{10eeee}")
    };
    let mut rig =
        with_image(&format!("<a=p,i=1,U=1,c=4,r=2>\x1b[38;5;1m{}", cells("#0##x#12#\r\n#1")));
    assert_eq!(rig.picture_map(), "012x23|0");
    let rows = rig.terminal.pictures_on(&rig.row(0)).into_iter().map(|(slice, _)| slice.offset().1);
    assert_eq!(rows.collect::<Vec<_>>(), [0, 1]);
    ask(&mut rig, "<a=d>");
    rig.terminal.sweep_pictures();
    assert_eq!(rig.placements(0).len(), 2);
    ask(&mut rig, "<a=d,d=i,i=1>");
    assert_eq!(rig.placements(0).len(), 0);

    // A third mark is the id's top byte, and the underline's colour picks the placement.
    let setup =
        "<i=33554690,s=1,v=1,f=24;AAAA><a=p,i=33554690,U=1,p=3,c=3><a=p,i=33554690,U=1,p=4,c=4>";
    let rig = with_image(&format!("{setup}\x1b[38;2;0;1;2;58;5;4m{}", cells("#002#")));
    assert_eq!((rig.picture_map().as_str(), rig.placements(0)[0].columns), ("01", 4));
}

/// The picture has two cells by two, and starts on the second row.
fn map_after(output: &str) -> String {
    with_image(&format!("\x1b[2H<a=p,i=1,c=2,r=2,C=1>{output}")).picture_map()
}

#[test]
fn inserting_and_deleting_lines_leaves_a_placement_in_place() {
    for output in ["\x1b[3H\x1b[3L", "\x1b[H\x1b[L", "\x1b[H\x1b[2M"] {
        assert_eq!(map_after(output), "|01|01", "{output:?}");
    }
}

#[test]
fn a_placement_that_crosses_a_margin_does_not_scroll() {
    for output in ["\x1b[3;9r\x1b[S", "\x1b[1;2r\x1b[T", "\x1b[?69h\x1b[2;9s\x1b[T"] {
        assert_eq!(map_after(output), "|01|01", "{output:?}");
    }
}

#[test]
fn a_placement_within_the_margins_scrolls_and_is_clipped() {
    assert_eq!(map_after("\x1b[2;3r\x1b[T"), "||01");
}
