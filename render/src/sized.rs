//! The looks of text of another size.

use rushlight_fonts::{Block, FaceStyle, Fonts, Glyph};
use rushlight_term::{Row, SizedCell, Terminal};

use super::TextOptions;
use super::look::{ClusterTable, GlyphKey, Look};
use super::text::text_width;

/// Gives each block in the row one glyph, which is this row's part of its text.
pub(super) fn add_blocks(
    terminal: &Terminal,
    (line, row): (u64, &Row),
    looks: &mut [Look],
    options: TextOptions,
    table: &mut ClusterTable,
) {
    let mut scratch = Row::default();
    let mut column = 0;
    while column < looks.len() {
        let start = column;
        column += 1;
        let Some(cell) = row.sized(start).filter(|_| looks[start].glyph != GlyphKey::NONE) else {
            continue;
        };
        let face = GlyphKey::of_face(row.styles()[start], options);
        let end = start + cell.sizing.columns();
        let top =
            line.checked_sub(cell.row as u64).filter(|_| cell.column == 0 && end <= looks.len());
        match top.and_then(|top| whole_text(terminal, top, start, cell, &mut scratch)) {
            Some(text) => {
                let key = SizedCell { text: &text, ..cell }.encode();
                looks[start].glyph = face.with_cluster(&key, end - start, table);
                looks[start + 1..end].iter_mut().for_each(|look| look.glyph = GlyphKey::COVERED);
                column = end;
            }
            // A reflow or a scroll has torn the block apart, and its text can still be read.
            None if !cell.text.is_empty() => {
                looks[start].glyph =
                    face.with_cluster(cell.text, text_width(cell.text).clamp(1, 2), table);
            }
            None => looks[start].glyph = GlyphKey::NONE,
        }
    }
}

/// The text of the block whose first cell should be at `top` and `left`, if each row is in place.
fn whole_text(
    terminal: &Terminal,
    top: u64,
    left: usize,
    cell: SizedCell<'_>,
    scratch: &mut Row,
) -> Option<String> {
    let mut text = String::new();
    for y in 0..cell.sizing.rows() {
        let row = terminal.row(top + y as u64, scratch);
        for x in [0, cell.sizing.columns() - 1] {
            let found = row
                .sized(left + x)
                .filter(|it| (it.sizing, it.column, it.row) == (cell.sizing, x, y))?;
            if text.is_empty() {
                text.push_str(found.text);
            }
        }
    }
    Some(text)
}

/// `key` is the cluster that `cell` was decoded from.
pub(super) fn block_glyph<'a>(
    key: &str,
    cell: SizedCell<'_>,
    face: FaceStyle,
    fonts: &'a mut Fonts,
) -> &'a Glyph {
    let share = |alignment: u8| match alignment {
        1 => 1.0,
        2 => 0.5,
        _ => 0.0,
    };
    let sizing = cell.sizing;
    let block = Block {
        columns: sizing.columns() as u8,
        rows: sizing.rows() as u8,
        text_cells: text_width(cell.text) as u8,
        zoom: sizing.zoom(),
        alignment: (share(sizing.alignment.0), share(sizing.alignment.1)),
    };
    fonts.block_row(key, cell.text, face, block, cell.row as u8)
}
