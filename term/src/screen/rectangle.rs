//! The rectangle operations of the VT400 series.

use super::edit::Erase;
use super::{Area, Screen};
use crate::grid::{Content, Row};
use crate::parser::Params;
use crate::{Attributes, Modes, Style, Underline};

impl Screen {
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

    /// DECFRA.
    pub(crate) fn fill_rectangle(&mut self, params: &Params) {
        if let (Ok(code @ (0x20..0x7f | 0xa0..)), Some(area)) =
            (u8::try_from(params.get(0)), self.rectangle(params, 1))
        {
            self.fill(area, char::from(code));
        }
    }

    pub(super) fn fill(&mut self, area: Area, character: char) {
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
        let mut sum = 0_u16;
        if let Some(Area { rows, columns }) = self.rectangle(params, 2) {
            let mut text = String::new();
            for row in rows {
                columns.clone().for_each(|at| self.buffer.grid[row].push_text(at, &mut text));
            }
            sum = text.chars().fold(0, |sum, character| sum.wrapping_add(character as u16));
        }
        sum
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
