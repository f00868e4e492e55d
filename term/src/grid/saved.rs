//! Rows in a checkpoint, and the checks that make them safe to unpack.

use super::packed::{EXTRAS, NON_ASCII, PARTS, Packed, SPECIAL, STYLED, WIDE, pack};
use super::{Grid, MAX_CLUSTER_BYTES, Row, Slice};
use crate::Extra;
use crate::checkpoint::{RestoreError, Restored, ensure, saved};

pub(crate) fn save(grid: &Grid) -> saved::Rows {
    let mut bytes = Vec::new();
    let mut ends = Vec::with_capacity(grid.len());
    for row in grid.iter() {
        pack(row, &mut bytes);
        ends.push(bytes.len() as u32);
    }
    saved::Rows { bytes, ends }
}

pub(crate) fn restore(saved: &saved::Rows, columns: usize) -> Restored<Grid> {
    let mut rows = Vec::with_capacity(saved.ends.len());
    for packed in split(saved) {
        let packed = packed?;
        ensure(packed.cells() <= columns && check_parts(packed).is_some())?;
        let mut row = Row::new(columns);
        packed.unpack(&mut row);
        // Unpacking leaves out extras that are all empty, and the row would then pack differently.
        if packed.0[0] & EXTRAS != 0 {
            row.extras.resize(columns, Extra::NONE);
        }
        rows.push(row);
    }
    Ok(Grid::from_rows(rows))
}

/// Each row has at least its flags, and where they say so its count of cells.
pub(super) fn split(rows: &saved::Rows) -> impl Iterator<Item = Restored<Packed<'_>>> {
    let mut start = 0;
    rows.ends.iter().map(move |&end| {
        let row = rows.bytes.get(start..end as usize);
        start = end as usize;
        match row {
            Some(row @ [flags, ..]) if flags & PARTS == 0 || row.len() >= 3 => Ok(Packed(row)),
            _ => Err(RestoreError::Damaged),
        }
    })
}

/// `None` unless each part of the row is whole and covers exactly its cells.
fn check_parts(row: Packed<'_>) -> Option<()> {
    let parts = row.0[0] & PARTS;
    let cells = row.cells();
    let mut rest = &row.0[if parts == 0 { 1 } else { 3 }..];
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
