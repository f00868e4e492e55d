//! Changing cells in place: erasing, inserting, deleting, rectangles, and the size of a line.

use std::ops::Range;

use super::{Area, Screen};
use crate::grid::Content;
use crate::parser::Params;
use crate::style::Pen;
use crate::{Attributes, Modes, Row, RowFlags, Style, Underline};

/// Which erase function is at work. That decides whether protected cells are spared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Erase {
    /// ED, EL and ECH, which honour only ISO's protection.
    Ordinary,
    /// DECSED and DECSEL, which in xterm honour both kinds.
    Selective,
    /// DECSERA, which honours only DEC's.
    SelectiveRectangle,
    Everything,
}

impl Screen {
    fn spares_protected(&self, erase: Erase) -> bool {
        match erase {
            Erase::Ordinary => self.modes.contains(Modes::ISO_PROTECTION),
            Erase::Selective => true,
            Erase::SelectiveRectangle => !self.modes.contains(Modes::ISO_PROTECTION),
            Erase::Everything => false,
        }
    }

    fn erase_cells(&mut self, row: usize, cells: Range<usize>, erase: Erase) {
        self.erase_blocks(row, cells.clone());
        let spare = self.spares_protected(erase);
        let blank = self.blank();
        let row = &mut self.buffer.grid[row];
        if !spare {
            return row.erase(cells, blank);
        }
        for column in cells {
            if !row.styles()[column].has(Attributes::PROTECTED) {
                row.erase(column..column + 1, blank);
            }
        }
    }

    /// Blanks the whole of each block that has a cell among `columns` of `row`.
    #[inline]
    pub(super) fn erase_blocks(&mut self, row: usize, columns: Range<usize>) {
        if self.buffer.grid[row].flags().contains(RowFlags::SIZED) {
            columns.for_each(|column| self.erase_block_at(row, column));
        }
    }

    #[cold]
    fn erase_block_at(&mut self, row: usize, column: usize) {
        let Some(hit) = self.buffer.grid[row].sized(column) else { return };
        let (sizing, hit_row, hit_column) = (hit.sizing, hit.row, hit.column);
        for y in 0..sizing.rows() {
            let Some(at) = (row + y).checked_sub(hit_row).filter(|&it| it < self.size.rows) else {
                continue;
            };
            let target = &mut self.buffer.grid[at];
            for x in 0..sizing.columns() {
                // A scroll or a reflow may have put something else there.
                if let Some(at) = (column + x).checked_sub(hit_column)
                    && target
                        .sized(at)
                        .is_some_and(|it| (it.sizing, it.column, it.row) == (sizing, x, y))
                {
                    let blank = Pen { style: target.styles()[at].blank(), ..Pen::default() };
                    target.put(at, Content::EMPTY, &blank);
                }
            }
        }
    }

    fn erase_rows(&mut self, rows: Range<usize>, erase: Erase) {
        // kitty's pictures go only with the whole screen.
        let clear = if rows.len() == self.size.rows { Row::clear } else { Row::clear_text };
        let spare = self.spares_protected(erase);
        let blank = self.blank();
        if spare {
            self.offer_pause();
        }
        self.offer_pause_for(blank);
        // Lower down, a line editor may erase the rest of its line only to write it again.
        if rows.contains(&0) {
            self.end_line_above(0);
        }
        for row in rows {
            if spare {
                self.erase_cells(row, 0..self.size.columns, erase);
            } else {
                self.erase_blocks(row, 0..self.size.columns);
                clear(&mut self.buffer.grid[row], blank);
            }
        }
    }

    pub(crate) fn erase_in_line(&mut self, part: u16, erase: Erase) {
        let cells = match part {
            0 => self.cursor.column..self.size.columns,
            1 => 0..self.cursor.column + 1,
            2 => 0..self.size.columns,
            _ => return,
        };
        self.erase_cells(self.cursor.row, cells, erase);
        self.cursor.pending_wrap = false;
    }

    pub(crate) fn erase_in_display(&mut self, part: u16, erase: Erase) {
        let row = self.cursor.row;
        let rows = self.size.rows;
        let whole_rows = match part {
            0 if self.cursor.column == 0 => row..rows,
            0 => row + 1..rows,
            1 => 0..row,
            2 => 0..rows,
            3 => return self.history.clear(),
            _ => return,
        };
        // zsh clears what lies below between marking its prompt and printing it.
        let kept = if part == 0 { RowFlags::PROMPT } else { RowFlags::empty() };
        let mark = self.cursor_row().flags() & kept;
        self.erase_in_line(part, erase);
        self.erase_rows(whole_rows, erase);
        self.cursor_row().set_flags(mark, true);
    }

    pub(crate) fn erase_characters(&mut self, count: usize) {
        let column = self.cursor.column;
        let cells = column..(column + count).min(self.size.columns);
        self.erase_cells(self.cursor.row, cells, Erase::Ordinary);
        self.cursor.pending_wrap = false;
    }

    pub(crate) fn insert_characters(&mut self, count: usize) {
        if let Some(cells) = self.cells_to_right_margin() {
            let blank = self.blank();
            self.cursor_row().insert(cells, count, blank);
        }
    }

    pub(crate) fn delete_characters(&mut self, count: usize) {
        if let Some(cells) = self.cells_to_right_margin() {
            let blank = self.blank();
            self.cursor_row().delete(cells, count, blank);
        }
    }

    fn cells_to_right_margin(&mut self) -> Option<Range<usize>> {
        self.cursor.pending_wrap = false;
        let inside = self.margins.columns.contains(&self.cursor.column);
        let cells = inside.then_some(self.cursor.column..self.margins.columns.end)?;
        self.erase_blocks(self.cursor.row, cells.clone());
        Some(cells)
    }

    /// DECSWL, DECDWL and DECDHL.
    pub(crate) fn set_line_size(&mut self, size: RowFlags) {
        if self.modes.contains(Modes::SIDE_MARGINS) {
            return;
        }
        let row = self.cursor_row();
        row.set_size(size);
        let last = row.visible_columns() - 1;
        self.set_column(self.cursor.column.min(last));
    }

    /// DECLRMM. No row has double size while it is on.
    pub(crate) fn allow_side_margins(&mut self, on: bool) {
        if on {
            (0..self.size.rows)
                .for_each(|row| self.buffer.grid[row].set_flags(RowFlags::SIZE, false));
        } else {
            self.margins.columns = 0..self.size.columns;
        }
    }

    /// DECALN.
    pub(crate) fn fill_with_alignment_pattern(&mut self) {
        self.modes.remove(Modes::ORIGIN | Modes::PARAGRAPH);
        self.reset_margins();
        self.pen = Pen::default();
        self.erase_rows(0..self.size.rows, Erase::Everything);
        self.fill(self.whole_screen(), 'E');
        self.offer_pause();
    }

    pub(crate) fn clear_screen(&mut self) {
        self.erase_rows(0..self.size.rows, Erase::Everything);
    }

    /// Top, left, bottom and right from parameter `first` on, cut to the addressable area.
    /// The columns may be in reverse order, which only a stream of text makes sense of.
    fn corners(&self, params: &Params, first: usize) -> Area {
        let Area { rows, columns } = self.addressable();
        let span = |index: usize, within: std::ops::Range<usize>| {
            let start = within.start + params.or(index, 1) - 1;
            let end = within.start + params.or(index + 2, within.len());
            start.min(within.end)..end.min(within.end)
        };
        Area { rows: span(first, rows), columns: span(first + 1, columns) }
    }

    fn rectangle(&self, params: &Params, first: usize) -> Option<Area> {
        Some(self.corners(params, first))
            .filter(|area| !area.rows.is_empty() && !area.columns.is_empty())
    }

    /// DECERA and DECSERA.
    pub(crate) fn erase_rectangle(&mut self, params: &Params, erase: Erase) {
        if let Some(Area { rows, columns }) = self.rectangle(params, 0) {
            rows.for_each(|row| self.erase_cells(row, columns.clone(), erase));
        }
    }

    /// Spares no protected cell, and takes only those cells of a block that lie in `area`.
    pub(crate) fn erase_beneath_picture(&mut self, area: Area) {
        let blank = self.blank();
        area.rows.for_each(|row| self.buffer.grid[row].erase(area.columns.clone(), blank));
    }

    /// DECFRA.
    pub(crate) fn fill_rectangle(&mut self, params: &Params) {
        if let (Ok(code @ (0x20..0x7f | 0xa0..)), Some(area)) =
            (u8::try_from(params.get(0)), self.rectangle(params, 1))
        {
            self.fill(area, char::from(code));
        }
    }

    fn fill(&mut self, area: Area, character: char) {
        let mut pattern = Row::new(area.columns.len());
        for column in 0..area.columns.len() {
            pattern.put(column, Content::new(character, false), &self.pen);
        }
        for row in area.rows {
            self.buffer.grid[row].copy_from(area.columns.start, &pattern, 0..pattern.columns());
        }
    }

    /// DECCRA. There is one page, so page numbers are ignored.
    pub(crate) fn copy_rectangle(&mut self, params: &Params) {
        let Some(Area { rows, columns }) = self.rectangle(params, 0) else { return };
        let limits = self.addressable();
        let top = limits.rows.start + params.or(5, 1) - 1;
        let left = limits.columns.start + params.or(6, 1) - 1;
        let width = columns.len().min(limits.columns.end.saturating_sub(left));
        let sources: Vec<Row> = rows.map(|row| self.buffer.grid[row].clone()).collect();
        for (row, source) in (top..limits.rows.end).zip(&sources) {
            self.buffer.grid[row].copy_from(left, source, columns.start..columns.start + width);
        }
    }

    /// DECCARA, or with `reverse` DECRARA.
    pub(crate) fn change_attributes(&mut self, params: &Params, reverse: bool) {
        let Area { rows, columns } = self.corners(params, 0);
        let stream = !self.modes.contains(Modes::RECTANGULAR_EXTENT);
        let codes = params.values().get(4..).filter(|codes| !codes.is_empty()).unwrap_or(&[0]);
        let change = AttributeChange::of(codes, reverse);
        for row in rows.clone() {
            let start = if stream && row != rows.start { 0 } else { columns.start };
            let end = if stream && row + 1 != rows.end { self.size.columns } else { columns.end };
            if start < end {
                self.buffer.grid[row].restyle(start..end, |style| change.apply(style));
            }
        }
    }

    /// DECRQCRA. As in xterm from patch 334: the plain sum of the characters, blanks as spaces.
    pub(crate) fn checksum(&self, params: &Params) -> u16 {
        let Some(Area { rows, columns }) = self.rectangle(params, 2) else { return 0 };
        let mut text = String::new();
        for row in rows {
            columns.clone().for_each(|at| self.buffer.grid[row].push_text(at, &mut text));
        }
        text.chars().fold(0, |sum, character| sum.wrapping_add(character as u16))
    }
}

/// What a list of codes comes to, so that a cell costs the same however long the list is.
struct AttributeChange {
    /// What becomes of a style with no attribute, and of one with all of them.
    of_none: Style,
    of_all: Style,
}

impl AttributeChange {
    /// No code sets this underline, so it is left only if no code touches the underline.
    const UNTOUCHED: Underline = Underline::Curly;

    fn of(codes: &[u16], reverse: bool) -> Self {
        let mut change = Self { of_none: Style::PLAIN, of_all: Style::PLAIN };
        change.of_all.set(Attributes::all(), true);
        change.of_all.set_underline(Self::UNTOUCHED);
        for &code in codes {
            change_attribute(&mut change.of_none, code, reverse);
            change_attribute(&mut change.of_all, code, reverse);
        }
        change
    }

    fn apply(&self, style: &mut Style) {
        let old = style.attributes();
        style.set(old - self.of_all.attributes(), false);
        style.set(self.of_none.attributes() - old, true);
        if self.of_all.underline() != Self::UNTOUCHED {
            let model =
                if style.underline() == Underline::None { self.of_none } else { self.of_all };
            style.set_underline(model.underline());
        }
    }
}

fn change_attribute(style: &mut Style, code: u16, reverse: bool) {
    let attribute = match code {
        0 => {
            let all = if reverse { [1, 4, 5, 7] } else { [22, 24, 25, 27] };
            return all.into_iter().for_each(|code| change_attribute(style, code, reverse));
        }
        22.. if reverse => return,
        4 | 24 => {
            let on = if reverse { style.underline() == Underline::None } else { code == 4 };
            return style.set_underline(if on { Underline::Single } else { Underline::None });
        }
        1 | 22 => Attributes::BOLD,
        5 | 25 => Attributes::BLINK,
        7 | 27 => Attributes::INVERSE,
        8 | 28 => Attributes::HIDDEN,
        _ => return,
    };
    style.set(attribute, if reverse { !style.has(attribute) } else { code < 22 });
}
