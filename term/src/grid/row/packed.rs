//! The dense form that a row takes in history.
//!
//! A plain row is one byte of flags and then its ASCII. Any other row is the flags, the number
//! of cells in two bytes, whose top five bits hold the rarer flags, and up to three parts:
//!
//! - Text. ASCII is one byte. Other cells are three: a set top bit, a wide bit, a special bit
//!   and 21 bits of value. A special value is the length of a cluster, whose UTF-8 follows, or
//!   0 for a gap. Tails are implied.
//! - Styles, then extras, each as runs: a count of cells, a count of bytes, and that many low
//!   bytes of the value.
//! - With extras, the slices of pictures, and last their count in two bytes.
//!
//! Checkpoints hold rows in this form, so a change to it needs a new version of their format.

use super::{Row, RowFlags};
use crate::grid::sized::text_of;
use crate::grid::{BLOCK, Content, MAX_CLUSTER_BYTES, Slice};
use crate::style::{Extra, Style};

const NON_ASCII: u8 = 1 << 5;
const STYLED: u8 = 1 << 6;
const EXTRAS: u8 = 1 << 7;
const PARTS: u8 = NON_ASCII | STYLED | EXTRAS;
/// The flags that lie beside the number of cells.
const RARE_FLAGS: u16 = 0xf800;
const _: () = assert!(RowFlags::all().bits() & !RARE_FLAGS < NON_ASCII as u16);
const _: () = assert!(crate::Dimensions::MAX_CELLS as u16 & RARE_FLAGS == 0);

const LONG: u32 = 1 << 23;
const WIDE: u32 = 1 << 22;
const SPECIAL: u32 = 1 << 21;

#[inline(always)]
pub(crate) fn pack(row: &Row, out: &mut Vec<u8>) {
    let bit = |present: bool, bit: u8| if present { bit } else { 0 };
    let parts = bit(row.non_ascii, NON_ASCII)
        | bit(has_styles(row), STYLED)
        | bit(!row.extras.is_empty(), EXTRAS);
    out.push(row.flags.bits() as u8 | parts);
    if parts == 0 {
        pack_ascii(row, out);
    } else {
        pack_parts(row, out);
    }
}

/// A row with a rare flag must have some part, so that it has the bytes that hold the flag.
#[inline(always)]
fn has_styles(row: &Row) -> bool {
    row.styled | (row.flags.bits() & RARE_FLAGS != 0)
}

#[inline(never)]
fn pack_parts(row: &Row, out: &mut Vec<u8>) {
    out.extend_from_slice(&(row.used as u16 | row.flags.bits() & RARE_FLAGS).to_le_bytes());
    if row.non_ascii {
        pack_text(row, out);
    } else {
        pack_ascii(row, out);
    }
    if has_styles(row) {
        pack_runs(&row.styles[..row.used], Style::bits, out);
    }
    if !row.extras.is_empty() {
        pack_runs(&row.extras[..row.used], Extra::pack, out);
        row.slices.iter().for_each(|slice| slice.pack(out));
        out.extend_from_slice(&(row.slices.len() as u16).to_le_bytes());
    }
}

/// Copying whole blocks and then cutting off the excess is faster than a copy of varying size.
#[inline(always)]
fn pack_ascii(row: &Row, out: &mut Vec<u8>) {
    let end = out.len() + row.used;
    let (blocks, rest) = row.text.as_chunks::<BLOCK>();
    for block in blocks.iter().take(row.used.div_ceil(BLOCK)) {
        out.extend_from_slice(&block.map(|content| content.bits() as u8));
    }
    if out.len() < end {
        out.extend(rest.iter().map(|content| content.bits() as u8));
    }
    out.truncate(end);
}

fn pack_text(row: &Row, out: &mut Vec<u8>) {
    let start = out.len();
    let (blocks, _) = row.text.as_chunks::<BLOCK>();
    out.resize(start + 3 * row.used + row.clusters.len() + 5 * BLOCK, 0);
    let room = &mut out[start..];
    let mut at = 0;
    for (index, cells) in row.text[..row.used].chunks(BLOCK).enumerate() {
        let padded;
        let block = match blocks.get(index) {
            Some(block) => block,
            None => {
                padded = std::array::from_fn(|at| cells.get(at).copied().unwrap_or_default());
                &padded
            }
        };
        let any = Content::from_bits(block.iter().fold(0, |any, content| any | content.bits()));
        // Most such rows are ASCII but for a quotation mark or a piece of a frame.
        if any.bits() < 0x80 {
            room[at..][..BLOCK].copy_from_slice(&block.map(|content| content.bits() as u8));
            at += cells.len();
        } else if any.is_cluster() {
            for (&content, form) in cells.iter().zip(packed_forms(block)) {
                at += pack_cell(row, content, form, &mut room[at..]);
            }
        } else {
            // The empty cells past the row's end take a byte each, and are left out again.
            at += pack_forms(&packed_forms(block), &mut room[at..]) - (BLOCK - cells.len());
        }
    }
    out.truncate(start + at);
}

/// For each cell, its packed bytes from the lowest up, and in the highest byte whether 0, 1 or 3 of
/// them count. That holds for all but clusters.
///
/// Masks stand for branches, and it is a function of its own, so that the compiler uses vectors.
#[inline(never)]
fn packed_forms(block: &[Content; BLOCK]) -> [u32; BLOCK] {
    let mask = |condition: bool| 0_u32.wrapping_sub(condition.into());
    let mut forms = [0; BLOCK];
    for (form, &content) in forms.iter_mut().zip(block) {
        let flags = LONG | WIDE & mask(content.is_wide()) | SPECIAL & mask(content == Content::GAP);
        let value = content.value();
        let long = 3 << 24 | (value & 0xff) << 16 | value & 0xff00 | (value | flags) >> 16;
        let ascii = mask(content.bits() & !0x7f == 0);
        *form = (1 << 24 | value) & ascii | long & !ascii & mask(!content.is_tail());
    }
    forms
}

/// Returns their length. Each stores four bytes, which takes no branch.
#[inline(always)]
fn pack_forms(forms: &[u32; BLOCK], out: &mut [u8]) -> usize {
    let out = &mut out[..4 * BLOCK + 4];
    let mut at = 0;
    for form in forms {
        out[at % (4 * BLOCK)..][..4].copy_from_slice(&form.to_le_bytes());
        at += (form >> 24) as usize;
    }
    at
}

/// Returns its length.
#[inline(always)]
fn pack_cell(row: &Row, content: Content, form: u32, out: &mut [u8]) -> usize {
    if content.is_cluster() {
        let cluster = row.cluster(content).as_bytes();
        let wide = if content.is_wide() { WIDE } else { 0 };
        let head = LONG | wide | SPECIAL | cluster.len() as u32;
        out[..3].copy_from_slice(&head.to_be_bytes()[1..]);
        out[3..][..cluster.len()].copy_from_slice(cluster);
        return 3 + cluster.len();
    }
    out[..4].copy_from_slice(&form.to_le_bytes());
    (form >> 24) as usize
}

/// The ends of runs are found as bits first, which takes no branch on their lengths.
fn pack_runs<T: Copy + PartialEq>(values: &[T], bits: impl Fn(T) -> u64, out: &mut Vec<u8>) {
    const RECORD_BYTES: usize = 10;
    for part in values.chunks(u64::BITS as usize) {
        let pairs = part.iter().zip(&part[1..]).rev();
        let mut ends = pairs.fold(1, |ends: u64, (one, next)| ends << 1 | u64::from(one != next));
        let mut at = out.len();
        let mut start = 0;
        out.resize(at + RECORD_BYTES * ends.count_ones() as usize, 0);
        while ends != 0 {
            let end = ends.trailing_zeros() as usize + 1;
            let value = bits(part[start]);
            let length = 8 - value.leading_zeros() as usize / 8;
            let record = &mut out[at..][..RECORD_BYTES];
            record[0] = (end - start) as u8;
            record[1] = length as u8;
            record[2..].copy_from_slice(&value.to_le_bytes());
            at = at + 2 + length;
            start = end;
            ends = ends & (ends - 1);
        }
        out.truncate(at);
    }
}

/// A row as [`pack`] wrote it.
#[derive(Clone, Copy)]
pub(crate) struct Packed<'a>(&'a [u8]);

impl<'a> Packed<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// `None` unless it has its flags, and where they say so its count of cells.
    pub(crate) fn with_head(bytes: &'a [u8]) -> Option<Self> {
        (bytes.first()? & PARTS == 0 || bytes.len() >= 3).then_some(Self(bytes))
    }

    pub(crate) fn bytes(self) -> &'a [u8] {
        self.0
    }

    /// Which parts it has, and their bytes.
    fn parts(self) -> (u8, &'a [u8]) {
        let parts = self.0[0] & PARTS;
        (parts, &self.0[if parts == 0 { 1 } else { 3 }..])
    }

    pub(crate) fn slices(self) -> impl Iterator<Item = Slice> + 'a {
        let tail = self.0.split_last_chunk().filter(|_| self.0[0] & EXTRAS != 0);
        let (bytes, count) =
            tail.map_or((self.0, 0), |(bytes, &count)| (bytes, u16::from_le_bytes(count)));
        let slices = &bytes[bytes.len() - usize::from(count) * Slice::PACKED_BYTES..];
        slices.as_chunks().0.iter().map(Slice::unpack)
    }

    pub(crate) fn flags(self) -> RowFlags {
        let rare = if self.0[0] & PARTS == 0 { 0 } else { u16::from(self.0[2]) << 8 & RARE_FLAGS };
        RowFlags::from_bits_truncate(u16::from(self.0[0] & !PARTS) | rare)
    }

    /// The ASCII of a row that has nothing else, not even a mark; 0 is an empty cell.
    pub(crate) fn plain_text(self) -> Option<&'a [u8]> {
        (u16::from(self.0[0]) & !RowFlags::WRAPPED.bits() == 0).then(|| &self.0[1..])
    }

    /// It may say yes for a row that has none.
    pub(crate) fn may_have_tab(self) -> bool {
        self.0[1..].iter().any(|&byte| Content::TABS.contains(&byte.into()))
    }

    pub(crate) fn cells(self) -> usize {
        match self.0[0] & PARTS {
            0 => self.0.len() - 1,
            _ => usize::from(u16::from_le_bytes([self.0[1], self.0[2]]) & !RARE_FLAGS),
        }
    }

    /// Appends the UTF-8 that the cells up to [`Row::line_end`] would give in a row of `columns`.
    pub(crate) fn push_text(self, columns: usize, out: &mut Vec<u8>) {
        let (parts, bytes) = self.parts();
        let cells = self.cells();
        let start = out.len();
        let end = columns >> usize::from(self.flags().contains(RowFlags::DOUBLE_WIDTH));
        let ends_in_gap = if parts & NON_ASCII == 0 {
            out.extend_from_slice(&bytes[..cells]);
            false
        } else {
            decode_text(bytes, cells, end - 1, out)
        };
        let empty = out[start..].iter().rev().take_while(|&&byte| byte < b' ').count();
        out.truncate(out.len() - empty);
        if self.flags().contains(RowFlags::WRAPPED) {
            let end = end - usize::from(ends_in_gap);
            out.resize(out.len() + end.saturating_sub(cells - empty), 0);
        }
        // Cells hold no control characters, so this turns only empty ones into spaces.
        out[start..].iter_mut().for_each(|byte| *byte = b' '.max(*byte));
    }

    /// Replaces the contents of `row`, which must have room for [`cells`](Self::cells).
    pub(crate) fn unpack(self, row: &mut Row) {
        let (parts, mut bytes) = self.parts();
        let cells = self.cells();
        row.clear(Style::PLAIN);
        row.flags = self.flags();
        row.used = cells;
        if parts & NON_ASCII == 0 {
            for (cell, &byte) in row.text.iter_mut().zip(take(&mut bytes, cells)) {
                *cell = Content::from_bits(u32::from(byte));
            }
        } else {
            unpack_text(&mut bytes, row);
        }
        if parts & STYLED != 0 {
            row.styled = true;
            unpack_runs(&mut bytes, cells, |run, bits| {
                row.styles[run].fill(Style::from_bits(bits))
            });
        }
        if parts & EXTRAS != 0 {
            unpack_runs(&mut bytes, cells, |run, bits| row.set_extras(run, Extra::unpack(bits)));
            row.restore_slices(self.slices());
        }
        if row.flags.contains(RowFlags::SIZED) {
            row.hold_blocks();
        }
    }

    /// Unpacks a row from a checkpoint, or gives `None` if it is damaged.
    pub(crate) fn restore(self, columns: usize) -> Option<Row> {
        self.check_parts().filter(|()| self.cells() <= columns)?;
        let mut row = Row::new(columns);
        self.unpack(&mut row);
        // Unpacking leaves out extras that are all empty, and the row would then pack differently.
        if self.0[0] & EXTRAS != 0 {
            row.extras.resize(columns, Extra::NONE);
        }
        Some(row)
    }

    /// `None` unless each part of the row is whole and covers exactly its cells.
    fn check_parts(self) -> Option<()> {
        let (parts, mut rest) = self.parts();
        let cells = self.cells();
        if parts & NON_ASCII != 0 {
            skip_text(&mut rest, cells)?;
        } else if !rest.split_off(..cells)?.is_ascii() {
            return None;
        }
        if parts & STYLED != 0 {
            skip_runs(&mut rest, cells)?;
        }
        if parts & EXTRAS == 0 {
            return rest.is_empty().then_some(());
        }
        skip_runs(&mut rest, cells)?;
        let (slices, &count) = rest.split_last_chunk()?;
        let (slices, []) = slices.as_chunks() else { return None };
        let is_counted = slices.len() == usize::from(u16::from_le_bytes(count));
        (is_counted && slices.iter().all(Slice::is_well_packed)).then_some(())
    }
}

/// Adds rare flags to a packed row. A plain row has no room for them, and stays as it is.
pub(crate) fn add_marks(packed: &mut [u8], flags: RowFlags) {
    if packed[0] & PARTS != 0 {
        packed[2] |= ((flags.bits() & RARE_FLAGS) >> 8) as u8;
    }
}

enum Cell<'a> {
    Single(Content),
    Cluster { text: &'a [u8], wide: bool },
}

#[inline]
fn take_cell<'a>(bytes: &mut &'a [u8]) -> Cell<'a> {
    if bytes[0] < 0x80 {
        return Cell::Single(Content::from_bits(u32::from(take(bytes, 1)[0])));
    }
    let bits = take(bytes, 3).iter().fold(0, |bits, &byte| bits << 8 | u32::from(byte));
    let wide = bits & WIDE != 0;
    let value = bits & (SPECIAL - 1);
    if bits & SPECIAL == 0 {
        Cell::Single(Content::new(char::from_u32(value).unwrap_or_default(), wide))
    } else if value == 0 {
        Cell::Single(Content::GAP)
    } else {
        Cell::Cluster { text: take(bytes, value as usize), wide }
    }
}

/// Appends UTF-8, with a zero for each cell that has no text. Returns whether `last` is a gap.
fn decode_text(mut bytes: &[u8], cells: usize, last: usize, out: &mut Vec<u8>) -> bool {
    let mut column = 0;
    let mut gap = false;
    while column < cells {
        let ascii = bytes.iter().take(cells - column).take_while(|byte| byte.is_ascii()).count();
        if ascii > 0 {
            out.extend_from_slice(take(&mut bytes, ascii));
            column += ascii;
            continue;
        }
        let mut buffer = [0; 4];
        let (text, wide) = match take_cell(&mut bytes) {
            Cell::Cluster { text, wide } => (text_of(text), wide),
            Cell::Single(content) => {
                gap |= content == Content::GAP && column == last;
                let character = content.character().unwrap_or_default();
                (character.encode_utf8(&mut buffer).as_bytes(), content.is_wide())
            }
        };
        out.extend_from_slice(text);
        column += 1 + usize::from(wide);
    }
    gap
}

fn unpack_text(bytes: &mut &[u8], row: &mut Row) {
    row.non_ascii = true;
    let mut column = 0;
    while column < row.used {
        let content = match take_cell(bytes) {
            Cell::Single(content) => content,
            Cell::Cluster { text, wide } => row.store_cluster(&String::from_utf8_lossy(text), wide),
        };
        row.text[column] = content;
        column += 1;
        if content.is_wide() {
            row.text[column] = Content::TAIL;
            column += 1;
        }
    }
}

fn unpack_runs(bytes: &mut &[u8], cells: usize, mut fill: impl FnMut(std::ops::Range<usize>, u64)) {
    let mut column = 0;
    while column < cells {
        let header = take(bytes, 2);
        let end = column + usize::from(header[0]);
        let value = take(bytes, usize::from(header[1]));
        fill(column..end, value.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte)));
        column = end;
    }
}

fn take<'a>(bytes: &mut &'a [u8], count: usize) -> &'a [u8] {
    let (taken, rest) = bytes.split_at(count);
    *bytes = rest;
    taken
}

fn skip_text(bytes: &mut &[u8], cells: usize) -> Option<()> {
    let mut column = 0;
    while column < cells {
        let &first = bytes.split_off_first()?;
        column += 1;
        if first.is_ascii() {
            continue;
        }
        let low = bytes.split_off(..2)?;
        let bits = u32::from_be_bytes([0, first, low[0], low[1]]);
        let length = (bits & (SPECIAL - 1)) as usize;
        let is_wide = bits & WIDE != 0;
        column += usize::from(is_wide);
        let is_gap = length == 0 && !is_wide;
        if bits & SPECIAL != 0 && !is_gap {
            if !(2..=MAX_CLUSTER_BYTES).contains(&length) {
                return None;
            }
            str::from_utf8(bytes.split_off(..length)?).ok()?;
        }
    }
    (column == cells).then_some(())
}

fn skip_runs(bytes: &mut &[u8], cells: usize) -> Option<()> {
    let mut column = 0;
    while column < cells {
        let header = bytes.split_off(..2)?;
        column += usize::from(header[0]);
        bytes.split_off(..usize::from(header[1]))?;
    }
    (column == cells).then_some(())
}
