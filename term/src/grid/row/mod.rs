//! One row of cells.

pub(super) mod append;
pub(super) mod packed;
pub(super) mod slices;

use std::ops::Range;

use super::content::{Content, MAX_CLUSTER_BYTES};
use super::sized::{SizedCell, text_of};
use super::{BLOCK, Slice};
use crate::style::{Extra, Pen, Style};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct RowFlags: u16 {
        /// The line goes on in the next row.
        const WRAPPED = 1;
        /// A shell prompt starts here (OSC 133).
        const PROMPT = 1 << 1;
        const DOUBLE_WIDTH = 1 << 2;
        /// The upper or lower half of a double-height line, which is double-width as well.
        const DOUBLE_TOP = 1 << 3;
        const DOUBLE_BOTTOM = 1 << 4;
        /// A command was entered on this line.
        const COMMAND = 1 << 11;
        /// That command has ended with a code other than 0.
        const FAILED = 1 << 12;
        /// The screen was cleared from here down, as line editors do before their prompt.
        const CLEARED_FROM = 1 << 13;
        /// It may hold cells of text of another size.
        const SIZED = 1 << 14;
        /// These describe a line, and go with its start when it is wrapped anew.
        const MARKS = Self::PROMPT.bits() | Self::COMMAND.bits() | Self::FAILED.bits() | Self::CLEARED_FROM.bits();
        const SIZE = Self::DOUBLE_WIDTH.bits() | Self::DOUBLE_TOP.bits() | Self::DOUBLE_BOTTOM.bits();
    }
}

/// Text and styles are separate arrays, so that a run of ASCII is one widening copy and plain
/// text never touches the styles.
///
/// A wide character is always followed by its tail: an edit that cuts one blanks both halves.
#[derive(Clone, Debug, Default)]
pub struct Row {
    text: Vec<Content>,
    styles: Vec<Style>,
    /// Empty, or as long as the row.
    extras: Vec<Extra>,
    slices: Vec<Slice>,
    /// No two cells share a stretch of it.
    clusters: String,
    /// Cells from here on are empty and plain.
    used: usize,
    /// False only if every style is plain.
    styled: bool,
    /// False only if every cell is ASCII or empty.
    non_ascii: bool,
    flags: RowFlags,
}

impl Row {
    pub(crate) fn new(columns: usize) -> Self {
        let mut row = Self::default();
        row.set_columns(columns);
        row
    }

    pub fn columns(&self) -> usize {
        self.text.len()
    }

    #[inline]
    pub fn flags(&self) -> RowFlags {
        self.flags
    }

    #[inline]
    pub(crate) fn set_flags(&mut self, flags: RowFlags, on: bool) {
        self.flags.set(flags, on);
    }

    /// Pictures that text would erase do not survive a change of size.
    pub(crate) fn set_size(&mut self, size: RowFlags) {
        if self.flags & RowFlags::SIZE != size {
            self.yield_slices(0..self.columns());
        }
        self.flags = (self.flags - RowFlags::SIZE) | size;
    }

    pub fn is_wrapped(&self) -> bool {
        self.flags.contains(RowFlags::WRAPPED)
    }

    /// The columns that fit on the screen: half of them in a double-width row.
    pub fn visible_columns(&self) -> usize {
        self.columns() >> usize::from(self.flags.contains(RowFlags::DOUBLE_WIDTH))
    }

    /// Cells from here on are empty and plain.
    pub fn used(&self) -> usize {
        self.used
    }

    /// The column after the last one that holds text.
    pub fn text_end(&self) -> usize {
        let holds_text = |content: &Content| content.has_text() || content.is_tail();
        self.text[..self.used].iter().rposition(holds_text).map_or(0, |last| last + 1)
    }

    /// Whether any character that is not ASCII, within a cluster too, is `wanted`.
    #[inline]
    pub(crate) fn has_character(&self, wanted: impl Fn(char) -> bool) -> bool {
        let mut characters = self.text[..self.used].iter().filter_map(|it| it.character());
        self.non_ascii && (characters.any(&wanted) || self.clusters.contains(&wanted))
    }

    /// Whether it has any text or picture.
    pub(crate) fn is_written(&self) -> bool {
        self.text_end() > 0 || !self.slices.is_empty()
    }

    /// The column after the last one that belongs to the line: blanks count if it goes on.
    pub fn line_end(&self) -> usize {
        if !self.is_wrapped() {
            return self.text_end();
        }
        let end = self.visible_columns();
        (end - usize::from(self.text[end - 1] == Content::GAP)).max(self.text_end())
    }

    pub fn contents(&self) -> &[Content] {
        &self.text
    }

    pub fn styles(&self) -> &[Style] {
        &self.styles
    }

    pub fn extra(&self, column: usize) -> Extra {
        self.extras.get(column).copied().unwrap_or_default()
    }

    /// The text of a content of this row that [is a cluster](Content::is_cluster).
    pub fn cluster(&self, content: Content) -> &str {
        self.clusters.get(content.cluster_bytes()).unwrap_or_default()
    }

    /// The cell as part of a block of text of another size, if it is one.
    pub fn sized(&self, column: usize) -> Option<SizedCell<'_>> {
        let content = *self.text.get(column).filter(|content| content.is_cluster())?;
        SizedCell::decode(self.cluster(content))
    }

    /// Notes that the row holds such cells. Having extras keeps printing off its fast path.
    pub(crate) fn hold_blocks(&mut self) {
        self.flags |= RowFlags::SIZED;
        self.extras.resize(self.columns(), Extra::NONE);
    }

    /// Appends a cell's text: a space for an empty cell, nothing for the tail of a wide one.
    pub fn push_text(&self, column: usize, out: &mut String) {
        let content = self.text[column];
        if content.is_cluster() {
            out.push_str(str::from_utf8(text_of(self.cluster(content).as_bytes())).unwrap_or(" "));
        } else if !content.is_tail() {
            out.push(content.character().unwrap_or(' '));
        }
    }

    /// Notes that a tab has passed over these cells, if they are empty.
    #[inline]
    pub(crate) fn mark_tab(&mut self, cells: Range<usize>) {
        let passed = &mut self.text[cells.clone()];
        if (1..=Content::TABS.len()).contains(&passed.len())
            && passed.iter().all(|&it| it == Content::EMPTY)
        {
            passed.iter_mut().zip(Content::tab(cells.len())).for_each(|(cell, mark)| *cell = mark);
            self.used = self.used.max(cells.end);
        }
    }

    /// The width of the tab that starts here, unless something has been written over part of it.
    pub(crate) fn tab_at(&self, column: usize) -> Option<usize> {
        let first = self.text[column].bits();
        let width = Content::TABS.contains(&first).then_some(first as usize % 0x10)?;
        let cells = self.text.get(column..column + width)?;
        cells.iter().copied().eq(Content::tab(width)).then_some(width)
    }

    /// Cuts or pads the row.
    pub(crate) fn set_columns(&mut self, columns: usize) {
        self.cut_at(columns);
        self.text.resize(columns, Content::EMPTY);
        self.styles.resize(columns, Style::PLAIN);
        if !self.extras.is_empty() {
            self.extras.resize(columns, Extra::NONE);
        }
        self.used = self.used.min(columns);
    }

    #[inline]
    pub(crate) fn clear(&mut self, blank: Style) {
        match self.text.first_chunk_mut::<BLOCK>() {
            Some(start) if self.used <= BLOCK => start.fill(Content::EMPTY),
            _ => self.text[..self.used].fill(Content::EMPTY),
        }
        if blank != Style::PLAIN {
            self.styles.fill(blank);
        } else if self.styled {
            self.styles[..self.used].fill(blank);
        }
        self.styled = blank != Style::PLAIN;
        self.used = if self.styled { self.columns() } else { 0 };
        self.non_ascii = false;
        self.extras.clear();
        self.slices.clear();
        self.clusters.clear();
        self.flags = RowFlags::empty();
    }

    /// Writes printable ASCII that fits in the row.
    #[inline]
    pub(crate) fn write_ascii(&mut self, column: usize, ascii: &[u8], pen: &Pen) {
        let cells = column..column + ascii.len();
        if self.non_ascii {
            self.cut_around(&cells);
        }
        for (cell, &byte) in self.text[cells.clone()].iter_mut().zip(ascii) {
            *cell = Content::from_bits(u32::from(byte));
        }
        self.paint(cells, pen);
    }

    /// Writes one character or cluster, with its tail if it is wide.
    #[inline]
    pub(crate) fn put(&mut self, column: usize, content: Content, pen: &Pen) {
        let end = column + 1 + usize::from(content.is_wide());
        if column < self.used {
            self.cut_around(&(column..end));
        }
        self.non_ascii |= content.bits() >= 0x80;
        // For a narrow character both stores hit one cell, which is cheaper than a branch.
        self.text[end - 1] = Content::TAIL;
        self.text[column] = content;
        self.styles[end - 1] = pen.style;
        self.styles[column] = pen.style;
        self.styled |= pen.style != Style::PLAIN;
        self.used = self.used.max(end);
        self.set_extras(column..end, pen.extra);
    }

    /// Keeps `text` with the row and returns the content that stands for it.
    pub(crate) fn store_cluster(&mut self, text: &str, wide: bool) -> Content {
        if self.clusters.len() > 2 * MAX_CLUSTER_BYTES * self.columns() {
            self.drop_unused_clusters();
        }
        let start = self.clusters.len();
        self.clusters.push_str(text);
        self.non_ascii = true;
        Content::cluster(start..self.clusters.len(), wide)
    }

    fn drop_unused_clusters(&mut self) {
        let old = std::mem::take(&mut self.clusters);
        for cell in self.text.iter_mut().filter(|cell| cell.is_cluster()) {
            let start = self.clusters.len();
            self.clusters.push_str(&old[cell.cluster_bytes()]);
            *cell = Content::cluster(start..self.clusters.len(), cell.is_wide());
        }
    }

    pub(crate) fn erase(&mut self, cells: Range<usize>, blank: Style) {
        if cells.is_empty() {
            return;
        }
        if self.non_ascii {
            self.cut_around(&cells);
        }
        if cells.end == self.columns() {
            self.flags.remove(RowFlags::WRAPPED);
        }
        if !self.slices.is_empty() {
            self.yield_slices(cells.clone());
        }
        self.blank_out(cells, blank);
    }

    fn blank_out(&mut self, mut cells: Range<usize>, blank: Style) {
        let trims = blank == Style::PLAIN && cells.end >= self.used;
        if trims {
            cells = cells.start.min(self.used)..self.used;
        }
        self.text[cells.clone()].fill(Content::EMPTY);
        self.paint(cells.clone(), &Pen { style: blank, extra: Extra::NONE });
        if trims {
            self.used = cells.start;
        }
    }

    /// Opens `count` blanks at the start of `cells`; what passes their end is lost.
    pub(crate) fn insert(&mut self, cells: Range<usize>, count: usize, blank: Style) {
        let count = count.min(cells.len());
        let kept = cells.start..cells.end - count;
        self.cut_around(&cells);
        self.cut_at(kept.end);
        self.move_cells(kept, cells.start + count);
        if cells.start < self.used {
            self.used = self.used.max((self.used + count).min(cells.end));
        }
        self.blank_out(cells.start..cells.start + count, blank);
    }

    /// Removes `count` cells at the start of `cells`; blanks come in at their end.
    pub(crate) fn delete(&mut self, cells: Range<usize>, count: usize, blank: Style) {
        let count = count.min(cells.len());
        self.cut_around(&cells);
        self.cut_at(cells.start + count);
        self.move_cells(cells.start + count..cells.end, cells.start);
        self.blank_out(cells.end - count..cells.end, blank);
    }

    fn move_cells(&mut self, from: Range<usize>, to: usize) {
        self.text.copy_within(from.clone(), to);
        self.styles.copy_within(from.clone(), to);
        if !self.extras.is_empty() {
            self.extras.copy_within(from.clone(), to);
            let touched = from.start.min(to)..from.end.max(to + from.len());
            self.replace_slices(touched, self.slices_moved(from, to));
        }
    }

    /// Copies `cells` of `source` to `column`. Half of a wide character arrives as a blank.
    pub(crate) fn copy_from(&mut self, column: usize, source: &Row, cells: Range<usize>) {
        if cells.is_empty() {
            return;
        }
        let target = column..column + cells.len();
        self.cut_around(&target);
        if source.clusters.is_empty() {
            self.text[target.clone()].copy_from_slice(&source.text[cells.clone()]);
        } else {
            for (to, &content) in target.clone().zip(&source.text[cells.clone()]) {
                self.text[to] = if content.is_cluster() {
                    self.store_cluster(source.cluster(content), content.is_wide())
                } else {
                    content
                };
            }
        }
        if self.text[target.start].is_tail() {
            self.text[target.start] = Content::EMPTY;
        }
        if self.text[target.end - 1].is_wide() {
            self.text[target.end - 1] = Content::EMPTY;
        }
        self.styles[target.clone()].copy_from_slice(&source.styles[cells.clone()]);
        if !(self.extras.is_empty() && source.extras.is_empty()) {
            self.cut_slices(target.clone(), |_| true);
            for (to, from) in target.clone().zip(cells.clone()) {
                self.set_extras(to..to + 1, source.extra(from));
            }
            self.add_slices(source.slices_moved(cells, column));
        }
        if source.flags.contains(RowFlags::SIZED) {
            self.hold_blocks();
        }
        self.styled |= source.styled;
        self.non_ascii |= source.non_ascii;
        self.used = self.used.max(target.end);
    }

    pub(crate) fn restyle(&mut self, cells: Range<usize>, change: impl Fn(&mut Style)) {
        self.styled = true;
        self.used = self.used.max(cells.end);
        self.styles[cells].iter_mut().for_each(change);
    }

    #[inline]
    fn paint(&mut self, cells: Range<usize>, pen: &Pen) {
        self.styled |= pen.style != Style::PLAIN;
        if self.styled {
            self.styles[cells.clone()].fill(pen.style);
        }
        self.used = self.used.max(cells.end);
        self.set_extras(cells, pen.extra);
    }

    #[inline]
    fn set_extras(&mut self, cells: Range<usize>, extra: Extra) {
        if extra != Extra::NONE || !self.extras.is_empty() {
            self.store_extras(cells, extra);
        }
    }

    #[cold]
    fn store_extras(&mut self, cells: Range<usize>, extra: Extra) {
        self.extras.resize(self.columns(), Extra::NONE);
        self.extras[cells.clone()].fill(extra);
        if !self.slices.is_empty() {
            self.yield_slices(cells);
        }
    }

    #[inline]
    fn cut_around(&mut self, cells: &Range<usize>) {
        self.cut_at(cells.start);
        self.cut_at(cells.end);
    }

    /// Blanks a wide character that lies across the left edge of `column`.
    #[inline]
    fn cut_at(&mut self, column: usize) {
        if self.text.get(column) == Some(&Content::TAIL) {
            self.text[column - 1..=column].fill(Content::EMPTY);
        }
    }

    /// Panics unless the row is well formed.
    pub(crate) fn check_invariants(&self, columns: usize) {
        assert_eq!((self.text.len(), self.styles.len()), (columns, columns));
        assert!(self.extras.is_empty() || self.extras.len() == columns);
        assert!(self.slices.is_empty() || !self.extras.is_empty());
        assert!(self.slices.iter().all(|slice| slice.width > 0));
        let clustered = self.text.iter().map(|content| content.cluster_bytes().len());
        assert!(clustered.sum::<usize>() <= self.clusters.len());
        assert!(self.used <= columns && !self.text[0].is_tail());
        for (column, (&content, &style)) in self.text.iter().zip(&self.styles).enumerate() {
            let has_tail = self.text.get(column + 1) == Some(&Content::TAIL);
            assert_eq!(content.is_wide(), has_tail, "half a wide character at {column}");
            assert!(self.styled || style == Style::PLAIN);
            assert!(self.non_ascii || content.bits() < 0x80);
            if content.is_cluster() {
                assert!((2..=MAX_CLUSTER_BYTES).contains(&self.cluster(content).len()));
            }
            if column >= self.used {
                let cell = (content, style, self.extra(column));
                assert_eq!(cell, (Content::EMPTY, Style::PLAIN, Extra::NONE));
            }
        }
    }
}
