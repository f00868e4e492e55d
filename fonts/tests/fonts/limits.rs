//! The crate's rows of `docs/limits.md`, each at its limit and past it.

use crate::support::*;

/// A blank PSF 2 font of glyphs that are one pixel high.
fn psf(glyphs: u32, width: u32) -> Vec<u8> {
    let row = width.div_ceil(8);
    let header = [0x864A_B572, 0, 32, 0, glyphs, row, 1, width].map(u32::to_le_bytes).concat();
    [header, vec![0; (glyphs * row) as usize]].concat()
}

#[test]
fn the_size_is_clamped() {
    let cell = |pixels| dejavu(pixels).metrics();
    assert_eq!([cell(3.0), cell(520.0)], [cell(4.0), cell(512.0)]);
    assert!(cell(4.0) != cell(5.0) && cell(510.0) != cell(512.0));
}

#[test]
fn a_bitmap_font_is_refused_past_its_bytes_glyphs_or_width() {
    let opens = |file: Vec<u8>| open_bytes(&file, 4.0).is_ok();
    assert_eq!([131_072, 131_073].map(|glyphs| opens(psf(glyphs, 8))), [true, false]);
    assert_eq!([256, 257].map(|width| opens(psf(128, width))), [true, false]);
    let filled = |length: usize| [psf(128, 8), vec![0; length - 160]].concat();
    assert_eq!([32 << 20, (32 << 20) + 1].map(|length| opens(filled(length))), [true, false]);
}

#[test]
fn the_sixth_mark_is_the_last_that_is_drawn() {
    let mut fonts = dejavu(32.0);
    let mut with_dot_as = |nth: usize| {
        let above = format!("x{}", "\u{308}".repeat(nth - 1));
        let dotted = fonts.cluster(&format!("{above}\u{323}"), REGULAR, 1).clone();
        dotted != *fonts.cluster(&above, REGULAR, 1)
    };
    assert_eq!([with_dot_as(6), with_dot_as(7)], [true, false]);
}

#[test]
fn a_bitmap_glyph_is_not_drawn_past_four_lines() {
    let is_drawn = |width: u32| {
        let mut file = psf(128, width);
        file[32..].fill(0xff);
        ink(open_bytes(&file, 4.0).unwrap().glyph('A', REGULAR, 1)) > 0.0
    };
    assert_eq!([4, 5].map(is_drawn), [true, false]);
}

#[test]
fn a_bitmap_glyph_is_not_drawn_if_it_lies_or_advances_past_four_lines() {
    // The font's line is 6 pixels high, and this glyph is 4.
    let is_drawn = |(advance, left, bottom): (i32, i32, i32)| {
        let metrics = format!("DWIDTH {advance} 0\nBBX 3 4 {left} {bottom}");
        let file = include_str!("tiny.bdf").replace("DWIDTH 5 0\nBBX 3 4 0 0", &metrics);
        ink(open_bytes(file.as_bytes(), 6.0).unwrap().glyph('A', REGULAR, 1)) > 0.0
    };
    assert_eq!([(24, 0, 0), (5, -24, 0), (5, 0, 20)].map(is_drawn), [true; 3]);
    assert_eq!([(25, 0, 0), (5, -25, 0), (5, 0, 21)].map(is_drawn), [false; 3]);
}

#[test]
fn a_cluster_is_drawn_up_to_its_64th_byte() {
    let mut fonts = open(DEJAVU.path(), 16.0);
    let mut ends_visibly = |length: usize| {
        let [one, other] = ['o', 'x'].map(|last| format!("{}{last}", "-".repeat(length - 1)));
        fonts.cluster(&one, REGULAR, 65).clone() != *fonts.cluster(&other, REGULAR, 65)
    };
    assert_eq!([ends_visibly(64), ends_visibly(65)], [true, false]);
}

#[test]
fn a_ligature_may_span_64_cells() {
    let (mut fonts, mut ranges) = (open(FIRA.path(), 16.0), Vec::new());
    let longest = [64, 65].map(|length| {
        fonts.ligatures(&"=".repeat(length), REGULAR, &mut ranges);
        ranges.iter().map(|range| range.len()).max()
    });
    assert_eq!(longest, [Some(64), None]);
}

#[test]
fn an_emoji_that_cannot_be_joined_shows_four_parts() {
    let mut fonts = dejavu(64.0);
    let mut ends_visibly = |parts: usize| {
        let [one, other] =
            ['🟦', '🟨'].map(|last| format!("{}{last}", "🟥\u{200d}".repeat(parts - 1)));
        fonts.cluster(&one, REGULAR, 2).clone() != *fonts.cluster(&other, REGULAR, 2)
    };
    assert_eq!([ends_visibly(4), ends_visibly(5)], [true, false]);
}
