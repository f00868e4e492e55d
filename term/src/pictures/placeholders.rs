//! The kitty graphics protocol's Unicode placeholders: text that stands for cells of a picture.

use super::{Name, Placements};
use crate::grid::ErasedBy;
use crate::{Color, Row, Slice};

pub const PLACEHOLDER: char = '\u{10eeee}';

/// The combining marks that stand for 0 to 296, as runs: the first mark and how many follow on.
#[rustfmt::skip]
const MARKS: [(u32, u16); 86] = [
    (0x305, 1), (0x30d, 2), (0x310, 1), (0x312, 1), (0x33d, 3), (0x346, 1), (0x34a, 3),
    (0x350, 3), (0x357, 1), (0x35b, 1), (0x363, 13), (0x483, 5), (0x592, 4), (0x597, 3),
    (0x59c, 6), (0x5a8, 2), (0x5ab, 2), (0x5af, 1), (0x5c4, 1), (0x610, 8), (0x657, 5),
    (0x65d, 2), (0x6d6, 7), (0x6df, 4), (0x6e4, 1), (0x6e7, 2), (0x6eb, 2), (0x730, 1),
    (0x732, 2), (0x735, 2), (0x73a, 1), (0x73d, 1), (0x73f, 3), (0x743, 1), (0x745, 1),
    (0x747, 1), (0x749, 2), (0x7eb, 7), (0x7f3, 1), (0x816, 4), (0x81b, 9), (0x825, 3),
    (0x829, 5), (0x951, 1), (0x953, 2), (0xf82, 2), (0xf86, 2), (0x135d, 3), (0x17dd, 1),
    (0x193a, 1), (0x1a17, 1), (0x1a75, 8), (0x1b6b, 1), (0x1b6d, 7), (0x1cd0, 3), (0x1cda, 2),
    (0x1ce0, 1), (0x1dc0, 2), (0x1dc3, 7), (0x1dcb, 2), (0x1dd1, 22), (0x1dfe, 1), (0x20d0, 2),
    (0x20d4, 4), (0x20db, 2), (0x20e1, 1), (0x20e7, 1), (0x20e9, 1), (0x20f0, 1), (0x2cef, 3),
    (0x2de0, 32), (0xa66f, 1), (0xa67c, 2), (0xa6f0, 2), (0xa8e0, 18), (0xaab0, 1), (0xaab2, 2),
    (0xaab7, 2), (0xaabe, 2), (0xaac1, 1), (0xfe20, 7), (0x10a0f, 1), (0x10a38, 1), (0x1d185, 5),
    (0x1d1aa, 4), (0x1d242, 3),
];

fn number(mark: char) -> Option<u16> {
    let mut before = 0;
    MARKS.into_iter().find_map(|(first, count)| {
        before += count;
        let place = u32::from(mark).checked_sub(first).filter(|&place| place < count.into())?;
        Some(before - count + place as u16)
    })
}

fn id(color: Color) -> u32 {
    match color {
        Color::Default => 0,
        Color::Ansi(index) | Color::Indexed(index) => index.into(),
        Color::Rgb(rgb) => rgb.to_hex(),
    }
}

#[derive(Clone, Copy)]
struct Cell {
    /// The low three bytes of the image's id, and the placement's id.
    ids: (u32, u32),
    /// The row, the column and the top byte of the image's id.
    numbers: [u16; 3],
}

/// Numbers that a cell leaves out carry on from the cell to its left.
fn read(row: &Row, column: usize, left: Option<Cell>) -> Option<Cell> {
    let content = row.contents()[column];
    let marks = match content.character() {
        Some(PLACEHOLDER) => "",
        None if content.is_cluster() => row.cluster(content).strip_prefix(PLACEHOLDER)?,
        _ => return None,
    };
    let ids = (id(row.styles()[column].foreground()), id(row.extra(column).underline_color()));
    let given = || marks.chars().map_while(number);
    let mut numbers = left
        .filter(|left| left.ids == ids)
        .map(|Cell { numbers: [y, x, top], .. }| [y, x + 1, top])
        .filter(|next| given().zip(next).all(|(given, &next)| given == next))
        .unwrap_or_default();
    numbers.iter_mut().zip(given()).for_each(|(number, given)| *number = given);
    Some(Cell { ids, numbers })
}

/// Adds a slice for each run of placeholders.
pub(super) fn find(row: &Row, placements: &Placements, slices: &mut Vec<Slice>) {
    let mut left = None;
    for column in 0..row.used() {
        left = read(row, column, left);
        let Some(Cell { ids: (image, placement), numbers: [y, x, top] }) = left else { continue };
        let name = Name { image: image | u32::from(top) << 24, is_virtual: true, placement };
        let Some(key) = placements.find(name) else { continue };
        let slice = Slice {
            key,
            column: column as u16,
            width: 1,
            offset: (x, y),
            erased_by: ErasedBy::Nothing,
        };
        if !slices.last_mut().is_some_and(|last| last.join(slice)) {
            slices.push(slice);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::number;

    #[test]
    fn the_marks_count_from_0_to_296() {
        let marks = ['\u{305}', '\u{30d}', '\u{30e}', '\u{483}', '\u{1d244}', '\u{301}', 'a'];
        assert_eq!(marks.map(number), [Some(0), Some(1), Some(2), Some(30), Some(296), None, None]);
    }
}
