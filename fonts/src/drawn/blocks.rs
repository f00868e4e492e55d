//! Blocks, shades, quadrants, sextants, octants and braille.

use super::{Canvas, SOLID, share};

/// The filled quarters of U+2596 to U+259F. From the lowest bit: upper left, upper right, lower
/// left, lower right.
const QUADRANTS: [u32; 10] =
    [0b0100, 0b1000, 0b0001, 0b1101, 0b1001, 0b0111, 0b1011, 0b0010, 0b0110, 0b1110];

pub fn block(canvas: &mut Canvas, ch: char) {
    let code = ch as i32;
    // The columns and rows are in eighths of the cell.
    let (columns, rows, coverage) = match ch {
        '▀' => (0..8, 0..4, SOLID),
        '▁'..='█' => (0..8, 0x2588 - code..8, SOLID),
        '▉'..='▏' => (0..0x2590 - code, 0..8, SOLID),
        '▐' => (4..8, 0..8, SOLID),
        // An even tint tiles at any size, which no pattern of dots does.
        '░'..='▓' => (0..8, 0..8, (code - 0x2590) as u8 * 64),
        '▔' => (0..8, 0..1, SOLID),
        '▕' => (7..8, 0..8, SOLID),
        _ => return mosaic(canvas, 2, QUADRANTS[ch as usize - 0x2596]),
    };
    let pixels = |length: i32, eighths: std::ops::Range<i32>| {
        share(length, eighths.start, 8).min(length - 1)..share(length, eighths.end, 8).max(1)
    };
    canvas.rect(pixels(canvas.width, columns), pixels(canvas.height, rows), coverage);
}

pub fn sextant(canvas: &mut Canvas, ch: char) {
    // The block counts through the patterns but skips the two half blocks, which exist already.
    let index = ch as u32 - 0x1FB00;
    mosaic(canvas, 3, index + 1 + index / 20);
}

/// The patterns of two by four that are neither quadrants nor in the block of octants.
const OTHER_OCTANTS: [(char, u32); 10] = [
    ('\u{1CEA8}', 0x01),
    ('\u{1CEAB}', 0x02),
    ('\u{1FB82}', 0x03),
    ('\u{1FBE6}', 0x14),
    ('\u{1FBE7}', 0x28),
    ('\u{1FB85}', 0x3F),
    ('\u{1CEA3}', 0x40),
    ('\u{1CEA0}', 0x80),
    ('▂', 0xC0),
    ('▆', 0xFC),
];

/// The block of octants counts through the patterns, but skips those that have another character.
pub fn octant_tiles(ch: char) -> Option<u32> {
    if !('\u{1CD00}'..='\u{1CDE5}').contains(&ch) {
        return OTHER_OCTANTS.iter().find(|&&(other, _)| other == ch).map(|&(_, tiles)| tiles);
    }
    let is_quadrants = |tiles: u32| (tiles ^ tiles >> 2) & 0x33 == 0;
    let is_other = |tiles: u32| OTHER_OCTANTS.iter().any(|&(_, other)| other == tiles);
    (0..256).filter(|&tiles| !is_quadrants(tiles) && !is_other(tiles)).nth(ch as usize - 0x1CD00)
}

pub fn octant(canvas: &mut Canvas, ch: char) {
    mosaic(canvas, 4, octant_tiles(ch).unwrap_or(0));
}

/// Fills tiles in a grid of two columns and `rows` rows. `tiles` has a bit for each, in reading
/// order.
fn mosaic(canvas: &mut Canvas, rows: i32, tiles: u32) {
    for tile in (0..2 * rows).filter(|tile| tiles >> tile & 1 == 1) {
        let column = tile % 2;
        let row = tile / 2;
        let columns = share(canvas.width, column, 2)..share(canvas.width, column + 1, 2);
        canvas.rect(
            columns,
            share(canvas.height, row, rows)..share(canvas.height, row + 1, rows),
            SOLID,
        );
    }
}

/// Draws braille dots on an even grid, so that plots keep their pitch across cells.
pub fn braille(canvas: &mut Canvas, ch: char) {
    const DOTS: [(i32, i32); 8] = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];
    let size = (((canvas.width / 2).min(canvas.height / 4) * 3 + 2) / 5).max(1);
    let start = |length: i32, index: i32, count: i32| {
        (length * (2 * index + 1) - size * count + count - 1) / (2 * count)
    };
    for (bit, (column, row)) in DOTS.into_iter().enumerate() {
        if ch as u32 >> bit & 1 == 1 {
            let x = start(canvas.width, column, 2);
            let y = start(canvas.height, row, 4);
            canvas.rect(x..x + size, y..y + size, SOLID);
        }
    }
}
