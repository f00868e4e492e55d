//! Text of another size (OSC 66), which takes a block of cells.
//!
//! Each cell of a block holds a cluster that begins with a tag: a control character, which no other
//! cluster has, and then the sizing and the cell's place in the block. Only the first cell has the
//! text after that. History and checkpoints therefore need to know nothing of blocks.

use super::MAX_CLUSTER_BYTES;
use crate::fields::{parse_number, split_at_first};

const TAG: u8 = 1;
const TAG_BYTES: usize = 9;
/// A block's text is cut to this.
pub const MAX_SIZED_BYTES: usize = MAX_CLUSTER_BYTES - TAG_BYTES;

/// The keys of OSC 66.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sizing {
    /// From 1 to 7. It is also the block's height in rows.
    pub scale: u8,
    /// In scaled cells, up to 7. While it is 0, each character is to get its usual width.
    pub width: u8,
    /// The share of its full size that the text has. A denominator of 0 means all of it.
    pub fraction: (u8, u8),
    /// Where smaller text lies in the block, across and down: 0 at the start, 1 at the end and 2 in
    /// the middle.
    pub alignment: (u8, u8),
}

impl Sizing {
    /// `None` if a value is out of range.
    pub(crate) fn parse(keys: &[u8]) -> Option<Self> {
        let mut sizing = Self { scale: 1, width: 0, fraction: (0, 0), alignment: (0, 0) };
        for (key, value) in keys.split(|&byte| byte == b':').map(|it| split_at_first(it, b'=')) {
            let (field, most) = match key {
                b"s" => (&mut sizing.scale, 7),
                b"w" => (&mut sizing.width, 7),
                b"n" => (&mut sizing.fraction.0, 15),
                b"d" => (&mut sizing.fraction.1, 15),
                b"h" => (&mut sizing.alignment.0, 2),
                b"v" => (&mut sizing.alignment.1, 2),
                _ => continue,
            };
            *field = parse_number::<u8>(value).filter(|&value| value <= most)?;
        }
        sizing.scale = sizing.scale.max(1);
        if sizing.fraction.0 == 0 || sizing.fraction.0 >= sizing.fraction.1 {
            sizing.fraction = (0, 0);
        }
        Some(sizing)
    }

    pub fn columns(self) -> usize {
        usize::from(self.scale) * usize::from(self.width)
    }

    pub fn rows(self) -> usize {
        self.scale.into()
    }

    /// The size of the text, where 1 is the font's own.
    pub fn zoom(self) -> f32 {
        match self.fraction {
            (_, 0) => self.scale.into(),
            (part, whole) => f32::from(self.scale) * f32::from(part) / f32::from(whole),
        }
    }
}

/// One cell of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SizedCell<'a> {
    pub sizing: Sizing,
    /// Both count from the block's top-left cell.
    pub column: usize,
    pub row: usize,
    /// Empty in all but that cell.
    pub text: &'a str,
}

impl<'a> SizedCell<'a> {
    /// `None` for any other cluster.
    pub fn decode(cluster: &'a str) -> Option<Self> {
        let (tag, text) = cluster.split_at_checked(TAG_BYTES)?;
        let (&TAG, digits) = tag.as_bytes().split_first()? else { return None };
        let digits: [u8; TAG_BYTES - 1] = digits.try_into().ok()?;
        let [scale, width, part, whole, across, down, column, row] =
            digits.map(|digit| digit.wrapping_sub(b'0'));
        let sizing = Sizing { scale, width, fraction: (part, whole), alignment: (across, down) };
        let cell = Self { sizing, column: column.into(), row: row.into(), text };
        let is_inside = cell.column < sizing.columns() && cell.row < sizing.rows();
        (is_inside && scale <= 7 && width <= 7).then_some(cell)
    }

    pub fn encode(self) -> String {
        let Sizing { scale, width, fraction, alignment } = self.sizing;
        let place = [self.column as u8, self.row as u8];
        let values = [[scale, width], fraction.into(), alignment.into(), place];
        let mut cluster = String::from(char::from(TAG));
        cluster.extend(values.as_flattened().iter().map(|value| char::from(b'0' + value)));
        cluster + &self.text[..self.text.floor_char_boundary(MAX_SIZED_BYTES)]
    }
}

/// What copying gives for a cluster.
pub(super) fn text_of(cluster: &[u8]) -> &[u8] {
    match cluster {
        [TAG, _, _, _, _, _, _, _, b'0', text @ ..] => text,
        [TAG, ..] => b" ",
        _ => cluster,
    }
}
