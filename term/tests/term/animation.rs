//! kitty's animations and relative placements. `<KEYS;DATA>` stands for a command or a reply.

use std::time::Duration;

use rushlight_base::{Picture, Size};
use rushlight_term::Event;

use crate::kitty::{ask, with_image};
use crate::rig::Rig;

/// A second frame of 50 ms after a first of 100 ms, on show.
const TWO_FRAMES: &str = "<a=p,i=1><a=f,i=1,s=1,v=1,z=50;AAD//w==><a=a,i=1,r=1,z=100>";

/// Which frame is shown after each of these milliseconds, counting from 0.
fn frames_after(control: &str, steps: &[u64]) -> Vec<usize> {
    let mut rig = with_image(&format!("{TWO_FRAMES}{control}"));
    let first = rig.terminal.pictures()[0].clone();
    let mut step = |&time: &u64| {
        rig.terminal.animate(Duration::from_millis(time));
        usize::from(rig.placements(0)[0].picture != first)
    };
    steps.iter().map(&mut step).collect()
}

#[test]
fn a_running_animation_goes_round() {
    assert_eq!(frames_after("<a=a,i=1,s=3>", &[99, 1, 49, 1, 100]), [0, 1, 1, 0, 1]);
}

#[test]
fn a_loading_animation_waits_at_its_last_frame() {
    assert_eq!(frames_after("<a=a,i=1,s=2>", &[100, 500]), [1, 1]);
}

#[test]
fn an_animation_ends_after_its_loops() {
    assert_eq!(frames_after("<a=a,i=1,s=3,v=3>", &[100, 50, 100, 500]), [1, 0, 1, 1]);
}

#[test]
fn a_program_can_choose_the_frame() {
    assert_eq!(frames_after("<a=a,i=1,c=2>", &[0, 500]), [1, 1]);
}

#[test]
fn a_deleted_frame_is_no_longer_shown() {
    assert_eq!(frames_after("<a=a,i=1,c=2><a=d,d=f,i=1,r=2>", &[0]), [0]);
}

#[test]
fn an_animation_out_of_view_asks_for_no_time() {
    let mut rig = with_image(&format!("{TWO_FRAMES}<a=a,i=1,s=3>"));
    assert_eq!(rig.terminal.animate(Duration::ZERO), (false, Some(Duration::from_millis(100))));
    assert_eq!(rig.print("\n".repeat(30)).terminal.animate(Duration::ZERO), (false, None));
}

#[test]
fn a_frame_is_its_data_over_its_canvas() {
    let base = Picture { size: Size::new(2, 1), pixels: vec![0xffff_0000; 2] };
    let half_blue = Picture { size: Size::new(1, 1), pixels: vec![0x8000_0080] };
    for (keys, expected) in [
        ("x=1", [0, 0x8000_0080]),
        ("c=1,x=1", [0xffff_0000, 0xff7f_0080]),
        ("c=1,X=1", [0x8000_0080, 0xffff_0000]),
        ("Y=16711935,x=9", [0xff00_ff00; 2]),
    ] {
        let rig = with_image(&format!("<a=f,i=1,s=1,v=1,{keys};AAD/gA==>"));
        let Some(Event::Compose { composition, .. }) = rig.events.last() else { panic!("{keys}") };
        assert_eq!(composition.make(&base, &half_blue).pixels, expected, "{keys}");
    }
}

#[test]
fn each_fault_of_a_frame_or_a_parent_has_its_code() {
    for (output, expected) in [
        ("<a=f,i=1,s=1,v=1;AAAAAA==>", "<i=1,r=2;OK>"),
        ("<a=f,i=7,s=1,v=1;AAAAAA==>", "<i=7;ENOENT"),
        ("<a=f,i=1,s=1,v=2;AAAAAAAAAAA=>", "<i=1;EINVAL"),
        ("<a=c,i=1,r=1,c=1,w=1,x=1>", "<i=1;OK>"),
        ("<a=c,i=1,r=1,c=1>", "<i=1;EINVAL"),
        ("<a=c,i=1,r=1,c=1,w=1,x=2>", "<i=1;EINVAL"),
        ("<a=c,i=1,r=2,c=1>", "<i=1;ENOENT"),
        ("<a=p,i=1,P=1,Q=9>", "<i=1;ENOPARENT"),
        ("<a=p,i=1,p=1,q=1><a=p,i=1,U=1,P=1>", "<i=1;EINVAL"),
        ("<a=p,i=1,p=1,q=1><a=p,i=1,p=2,P=1,Q=1,q=1><a=p,i=1,p=1,P=1,Q=2>", "<i=1,p=1;ECYCLE"),
    ] {
        let reply = ask(&mut with_image(""), output);
        assert!(reply.starts_with(expected), "{output}: {reply}");
    }
}

#[test]
fn a_chain_of_parents_may_be_eight_long() {
    let child = |id: u32| format!("<a=p,i=1,q=1,p={id},P=1,Q={}>", id - 1);
    let chain: String = (2..=10).map(child).collect();
    assert!(ask(&mut with_image("<a=p,i=1,p=1,q=1>"), &chain).starts_with("<i=1,p=10;ETOODEEP"));
}

/// The row and the column of each piece of a picture in view.
fn pieces(rig: &Rig) -> Vec<(usize, usize)> {
    let rows = rig.terminal.pictures_in_view().into_iter().enumerate();
    rows.flat_map(|(row, pieces)| pieces.into_iter().map(move |(it, _)| (row, it.columns().start)))
        .collect()
}

#[test]
fn a_relative_placement_follows_its_parent_and_goes_with_it() {
    let mut rig = with_image("\x1b[3;5H<a=p,i=1,p=1><a=p,i=1,p=2,P=1,Q=1,H=-2,V=3>");
    assert_eq!((pieces(&rig), rig.at()), (vec![(2, 4), (5, 2)], "3;6".into()));
    ask(&mut rig, "\x1b[1;9H<a=p,i=1,p=1>");
    assert_eq!(pieces(&rig), [(0, 8), (3, 6)]);
    ask(&mut rig, "<a=d,d=i,i=1,p=1>");
    assert_eq!(pieces(&rig), []);
}

#[test]
fn a_relative_placement_follows_placeholders() {
    let rig = with_image(
        "<a=p,i=1,p=1,U=1,c=1,r=1><a=p,i=1,p=2,P=1,Q=1,V=1>\x1b[4;7H\x1b[38;5;1m\u{10eeee}",
    );
    assert_eq!(pieces(&rig), [(3, 6), (4, 6)]);
}

#[test]
fn erasing_part_of_the_screen_leaves_a_placement() {
    assert_eq!(pieces(&with_image("\x1b[3H<a=p,i=1>\x1b[2H\x1b[J\x1b[5H\x1b[1J")), [(2, 0)]);
}
