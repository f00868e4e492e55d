//! The limits on pictures and on the escapes that bring them, each at its limit and past it.

use rushlight_term::limits::*;
use rushlight_term::{Dimensions, Event, Material};

use crate::rig::{Rig, after};

const PIXEL: &str = "s=1,v=1;AAAAAA==";

fn kitty(command: &str) -> String {
    format!("\x1b_G{command}\x1b\\")
}

/// `head`, filled with blanks to `length` bytes.
fn padded(head: &str, length: usize) -> String {
    head.to_owned() + &" ".repeat(length - head.len())
}

fn block(announcements: &str) -> Rig {
    after(&format!("{announcements}\x1b}}ib\0#\x1b}}ie\0"))
}

#[test]
fn each_kind_of_string_is_dropped_past_its_own_limit() {
    for (start, head, end, limit) in [
        ("\x1b_", "Ga=q,i=1,f=100;AAAA", "\x1b\\", MAX_OSC_BYTES),
        ("\x1b]", "1337;File=inline=1:AAAA", "\x07", MAX_PICTURE_STRING_BYTES),
        ("\x1b}", "fd", "\0", MAX_TERMINOLOGY_BYTES),
    ] {
        let events = |length| after(&[start, &padded(head, length), end].concat()).events.len();
        assert_eq!([events(limit), events(limit + 1)], [1, 0], "{head}");
    }
}

#[test]
fn a_picture_may_bring_as_much_as_the_picture_memory() {
    // Three bytes to a group, so this leaves room for one more.
    let groups = "AAAA".repeat((16 << 20) / 3 / 2);
    for (last, fits) in [("AAAAAA==", true), ("AAAAAAA=", false), ("AAAAAAA", false)] {
        let mut rig = Rig::new(80, 24, &["pictures.memory=16"]);
        rig.print(kitty(&format!("i=1,f=100,m=1;{groups}"))).print(kitty(&format!("m=1;{groups}")));
        let refused = rig.ask(&kitty(&format!("m=0;{last}"))).contains("Too large");
        assert_eq!((rig.events.len(), refused), (usize::from(fits), !fits), "{last}");
    }
}

#[test]
fn a_picture_may_bring_192_mib_however_large_the_picture_memory() {
    let piece = kitty(&format!("m=1;{}", "AAAA".repeat(1 << 20)));
    for (last, fits) in [("", true), ("AA==", false)] {
        let mut rig = Rig::new(80, 24, &["pictures.memory=1000"]);
        rig.print(kitty("i=1,f=100,m=1;"));
        (0..192 / 3).for_each(|_| _ = rig.print(&piece));
        let refused = rig.ask(&kitty(&format!("m=0;{last}"))).contains("Too large");
        assert_eq!((rig.events.len(), refused), (usize::from(fits), !fits));
    }
}

#[test]
fn a_picture_covers_only_so_many_cells() {
    for asked in [MAX_PLACEMENT_CELLS, MAX_PLACEMENT_CELLS + 1] {
        let rig = after(&kitty(&format!("a=T,C=1,c={asked},r=1,{PIXEL}")));
        assert_eq!(rig.placements(0)[0].columns, MAX_PLACEMENT_CELLS);
    }
    let shown = |columns| block(&format!("\x1b}}is#{columns};1;/a\0")).placements(0).len();
    assert_eq!([shown(511), shown(512)], [1, 0]);
}

#[test]
fn a_path_and_a_link_have_8_kib() {
    for (length, fits) in [(MAX_LINK_BYTES, true), (MAX_LINK_BYTES + 1, false)] {
        let name = "/".repeat(length);
        let rig = block(&format!("\x1b}}is#1;1;{name}\n{name}\0"));
        assert_eq!(matches!(rig.first_material(), Material::Source(_)), fits);
        assert_eq!(rig.placements(0)[0].link.is_some(), fits);
        assert_eq!(after(&format!("\x1b}}pn{name}\0")).events.len(), usize::from(fits));
    }
}

#[test]
fn the_oldest_waiting_block_is_forgotten() {
    for (later, expected) in [(MAX_WAITING_BLOCKS - 1, 1), (MAX_WAITING_BLOCKS, 0)] {
        let rig = block(&format!("\x1b}}is#1;1;/a\0{}", "\x1b}is+1;1;/b\0".repeat(later)));
        assert_eq!(rig.placements(0).len(), expected);
    }
}

#[test]
fn the_older_half_of_the_kitty_images_is_forgotten() {
    let mut rig = after("");
    let has = |rig: &mut Rig, id: usize| rig.ask(&kitty(&format!("a=p,i={id}"))).contains("OK");
    (1..=MAX_KITTY_IMAGES).for_each(|id| _ = rig.print(kitty(&format!("q=1,i={id},{PIXEL}"))));
    assert!(has(&mut rig, 1));
    rig.print(kitty(&format!("q=1,i=99999,{PIXEL}")));
    let half = MAX_KITTY_IMAGES / 2;
    assert_eq!([1, half, half + 2, 99999].map(|id| has(&mut rig, id)), [false, false, true, true]);
}

#[test]
fn a_row_holds_only_so_many_pieces_and_layers() {
    for (width, limit) in [(1, MAX_ROW_SLICES), (80, MAX_ROW_DEPTH)] {
        let mut rig = after(&kitty(&format!("i=1,{PIXEL}")));
        let put = |z| kitty(&format!("a=p,i=1,C=1,r=1,c={width},z={z}"));
        (0..limit).for_each(|z| _ = rig.print(put(z)));
        assert_eq!((rig.placements(0).len(), rig.placements(0)[0].z), (limit, 0));
        rig.print(put(limit));
        assert_eq!((rig.placements(0).len(), rig.placements(0)[0].z), (limit, 1));
    }
}

#[test]
fn the_oldest_placement_vanishes_when_the_table_is_full() {
    let mut rig = after(&kitty(&format!("a=T,i=1,{PIXEL}")));
    // A virtual placement lies on no row, so nothing else lets go of it.
    let mut add = |ids: std::ops::Range<u32>| {
        ids.for_each(|id| _ = rig.print(kitty(&format!("a=p,q=1,i=1,U=1,p={id}"))));
        rig.placements(0).len()
    };
    assert_eq!([add(1..40_000), add(40_000..45_000)], [1, 0]);
}

#[test]
fn a_wider_display_takes_wider_sixels() {
    for (display, most) in [(4096, "4096;4096"), (8192, "8192;2048"), (8193, "8192;2048")] {
        let mut rig = after("");
        let size = Dimensions { display: (display, 1), ..rig.terminal.size() };
        rig.terminal.resize(size);
        assert_eq!(rig.ask("\x1b[?2;4S"), format!("\x1b[?2;0;{most}S"));
    }
}

#[test]
#[cfg(feature = "edje")]
fn a_channels_name_has_256_bytes() {
    let events = |length| after(&format!("\x1b}}qj+{}\0", "c".repeat(length))).events.len();
    assert_eq!([events(256), events(257)], [1, 0]);
}

#[test]
fn one_of_eterms_escapes_has_511_bytes() {
    let events = |length| after(&format!("\x1b]{}\x07", padded("6;72;", length))).events;
    assert!(matches!((&events(511)[..], &events(512)[..]), ([Event::Eterm(_)], [])));
}
