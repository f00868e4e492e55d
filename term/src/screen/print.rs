//! Putting text on the screen.

use unicode_segmentation::UnicodeSegmentation;

use super::Screen;
use crate::grid::{Appender, BLOCK, Content, MAX_CLUSTER_BYTES, RowFlags, SizedCell, Sizing};
use crate::parser::scan::printable_prefix;
use crate::style::Pen;
use crate::unicode::{
    Class, cluster_width, continues_cluster, ends_in_stray_skin_tone, is_regional_indicator,
};
use crate::{Extra, Modes};

/// The limit of OSC 66 for one escape.
const MAX_SIZED_TEXT_BYTES: usize = 4096;

impl Screen {
    /// Prints the text that `bytes` starts with, as far as that is simple, and returns how much it
    /// took. Most text goes this way.
    #[inline(always)]
    pub(crate) fn append_ascii(&mut self, bytes: &[u8]) -> usize {
        let Some(mut row) = self.appender() else { return 0 };
        let mut taken = 0;
        while row.has_room(BLOCK)
            && let Some(block) = bytes[taken..].first_chunk()
        {
            let count = printable_prefix(block);
            row.ascii(block, count);
            taken += count;
            if count < BLOCK {
                break;
            }
        }
        self.cursor.column = row.finish();
        if let Some(&last) = bytes[..taken].last() {
            self.last_printed = Content::new(last.into(), false);
        }
        taken
    }

    /// The same for any characters that join no cluster. Inlined, its checks are hoisted into
    /// every turn of the parser's loop.
    #[inline(never)]
    pub(crate) fn append_standalone(&mut self, bytes: &[u8]) -> usize {
        let follows_joinable = self.follows_joinable();
        let Some(mut row) = self.appender().filter(|row| !follows_joinable && !row.overwrites())
        else {
            return 0;
        };
        let taken = row.characters(bytes);
        self.cursor.column = row.finish();
        if taken > 0 {
            let cells = self.buffer.grid[self.cursor.row].contents();
            let last = self.cursor.column - 1;
            self.last_printed = cells[last - usize::from(cells[last].is_tail())];
        }
        taken
    }

    /// It stops short of the last column, and so leaves wrapping to the general path.
    #[inline(always)]
    fn appender(&mut self) -> Option<Appender<'_>> {
        let is_simple = !(self.cursor.pending_wrap
            | self.charsets.translates()
            | self.modes.intersects(Modes::INSERT | Modes::BLOCK_CELLS)
            | (self.pen.extra != Extra::NONE));
        let row = &mut self.buffer.grid[self.cursor.row];
        let end = self.margins.columns.end.min(row.visible_columns()) - 1;
        row.appender(self.cursor.column, end, self.pen.style).filter(|_| is_simple)
    }

    /// For the single letters between changes of colour, which a whole block would only slow.
    #[inline(always)]
    pub(crate) fn print_letter(&mut self, byte: u8) {
        if self.charsets.translates() {
            return self.print_ascii_singly(&[byte]);
        }
        match self.appender() {
            Some(mut row) if row.has_room(1) => {
                row.letter(byte);
                self.cursor.column = row.finish();
                self.last_printed = Content::new(byte.into(), false);
            }
            _ => self.place_character(byte.into(), false),
        }
    }

    /// Prints a run of printable ASCII, a row at a time.
    #[inline]
    pub(crate) fn print_ascii(&mut self, mut run: &[u8]) {
        if self.charsets.translates() || self.modes.contains(Modes::INSERT) {
            return self.print_ascii_singly(run);
        }
        self.last_printed =
            run.last().map_or(Content::EMPTY, |&byte| Content::new(byte.into(), false));
        while !run.is_empty() {
            let end = self.start_printing();
            let column = self.cursor.column;
            // Among blocks of text of another size, each cell needs its own look.
            let has_blocks = self.buffer.grid[self.cursor.row].flags().contains(RowFlags::SIZED);
            let room = if has_blocks { 1 } else { end - column };
            let (fitting, rest) = run.split_at(run.len().min(room));
            self.buffer.grid[self.cursor.row].write_ascii(column, fitting, &self.pen);
            self.advance_to(column + fitting.len(), end);
            run = rest;
        }
    }

    #[inline(never)]
    pub(crate) fn print_ascii_singly(&mut self, run: &[u8]) {
        for &byte in run {
            let character = self.charsets.translate(byte);
            self.place_character(character, false);
        }
    }

    /// Prints a character that is not ASCII.
    #[inline]
    pub(crate) fn print(&mut self, character: char) {
        let class = Class::of(character);
        self.charsets.end_single_shift();
        if (class.is_standalone() && !self.follows_joinable()) || !self.absorb(character, class) {
            let is_half_a_flag =
                is_regional_indicator(character) && self.modes.contains(Modes::GRAPHEMES);
            self.place_character(character, class.width() == 2 || is_half_a_flag);
        }
    }

    /// Gives two cells to a character that would take one.
    pub(crate) fn print_wide(&mut self, character: char) {
        self.charsets.end_single_shift();
        self.place_character(character, true);
    }

    /// REP.
    pub(crate) fn repeat_last(&mut self, count: usize) {
        let Some(character) = self.last_printed.character() else { return };
        let width = if self.last_printed.is_wide() { 2 } else { Class::of(character).width() };
        let Some(in_row) = self.margins.columns.len().checked_div(width) else { return };
        let in_row = in_row.max(1);
        if count > in_row || self.modes.contains(Modes::INSERT) {
            self.offer_pause();
        }
        // Past a screenful, whole rows more make no difference to the screen.
        let most = self.size.columns * self.size.rows;
        for left in (0..count.min(most) + count.saturating_sub(most) % in_row).rev() {
            self.place_character(character, width == 2);
            if self.is_in_last_row_between_margins() {
                let room = self.margins.columns.end - self.cursor.column;
                let fitting = if self.cursor.pending_wrap { 0 } else { room / width };
                self.scroll_ahead(left.saturating_sub(fitting).div_ceil(in_row));
            }
        }
    }

    /// There each wrap copies all the cells between the margins, where otherwise it reorders rows.
    fn is_in_last_row_between_margins(&self) -> bool {
        self.has_side_margins()
            && self.cursor.row + 1 == self.margins.rows.end
            && self.cursor_within_margins()
            && self.modes.contains(Modes::AUTOWRAP)
    }

    /// Does the scrolling of up to `wraps` coming wraps in one step. The cursor stays with its text.
    fn scroll_ahead(&mut self, wraps: usize) {
        let rows = wraps.min(self.margins.rows.len() - 1);
        if rows > 0 {
            self.scroll_up(rows);
            self.cursor.row -= rows;
        }
    }

    #[inline]
    fn place_character(&mut self, character: char, wide: bool) {
        let content = Content::new(character, wide);
        self.last_printed = content;
        if let Some(end) = self.make_room(wide) {
            self.place(content, end);
        }
    }

    #[inline]
    fn place(&mut self, content: Content, end: usize) {
        let column = self.cursor.column;
        self.buffer.grid[self.cursor.row].put(column, content, &self.pen);
        self.advance_to(column + 1 + usize::from(content.is_wide()), end);
    }

    /// Moves the cursor to where the next character goes and returns the end of its line, or
    /// `None` for a wide character that neither fits nor may wrap.
    #[inline]
    pub(crate) fn make_room(&mut self, wide: bool) -> Option<usize> {
        let mut end = self.start_printing();
        if self.cursor.column + usize::from(wide) >= end {
            end = self.wrap_early()?;
        }
        if self.modes.contains(Modes::INSERT) {
            let cells = self.cursor.column..end;
            let blank = self.blank();
            self.cursor_row().insert(cells, 1 + usize::from(wide), blank);
        }
        Some(end)
    }

    #[cold]
    fn wrap_early(&mut self) -> Option<usize> {
        if !self.modes.contains(Modes::AUTOWRAP) {
            return None;
        }
        let column = self.cursor.column;
        let gap = Pen { style: self.blank(), ..Pen::default() };
        self.cursor_row().put(column, Content::GAP, &gap);
        self.cursor.pending_wrap = true;
        let end = self.start_printing();
        (self.cursor.column + 1 < end).then_some(end)
    }

    /// Carries out a pending wrap, and returns the column at which the cursor's line ends.
    #[inline]
    fn start_printing(&mut self) -> usize {
        if self.cursor.pending_wrap {
            self.wrap();
        }
        if self.buffer.grid[self.cursor.row].flags().contains(RowFlags::SIZED) {
            self.step_around_blocks();
        }
        let end = self.right_limit();
        self.cursor.column = self.cursor.column.min(end - 1);
        end
    }

    pub(super) fn wrap(&mut self) {
        self.cursor.pending_wrap = false;
        if self.modes.contains(Modes::AUTOWRAP) {
            // After a sixel a wrap is pending in the middle of a row, whose line does not go on.
            let at_end = self.cursor.column + 1 >= self.cursor_row().visible_columns();
            if at_end && !self.has_side_margins() {
                self.cursor_row().set_flags(RowFlags::WRAPPED, true);
            }
            self.cursor.column = self.margins.columns.start;
            self.index();
        }
    }

    #[inline]
    pub(super) fn advance_to(&mut self, column: usize, end: usize) {
        self.cursor.pending_wrap = column >= end;
        self.cursor.column = column.min(end - 1);
    }

    /// The column of the cell just written, judging by the cursor.
    fn previous_column(&self) -> Option<usize> {
        (self.cursor.column + usize::from(self.cursor.pending_wrap)).checked_sub(1)
    }

    /// Whether the text before the cursor might draw even a standalone character into its cluster.
    #[inline]
    fn follows_joinable(&self) -> bool {
        self.last_printed.character().is_some_and(|last| !Class::of(last).is_standalone())
    }

    /// Adds `character` to the cluster before the cursor if it belongs there, or drops it if it
    /// can take no cell. Returns false if it needs a cell of its own.
    #[inline(never)]
    fn absorb(&mut self, character: char, class: Class) -> bool {
        if class.is_control() {
            return true;
        }
        let graphemes = self.modes.contains(Modes::GRAPHEMES);
        let needs_no_cell = class.width() == 0;
        let row = &self.buffer.grid[self.cursor.row];
        let head = self.previous_column().map(|at| at - usize::from(row.contents()[at].is_tail()));
        let Some(column) = head.filter(|&column| row.contents()[column].has_text()) else {
            return needs_no_cell;
        };
        if row.sized(column).is_some() {
            return needs_no_cell;
        }
        self.cluster.clear();
        row.push_text(column, &mut self.cluster);
        if needs_no_cell || (graphemes && class.extends()) {
            self.cluster.push(character);
        } else if !(graphemes && continues_cluster(&mut self.cluster, character)) {
            return false;
        }
        if ends_in_stray_skin_tone(&self.cluster) {
            return false;
        }
        self.last_printed = Content::new(character, false);
        if self.cluster.len() > MAX_CLUSTER_BYTES {
            return needs_no_cell;
        }
        let was_wide = row.contents()[column].is_wide();
        let wide = if graphemes { cluster_width(&self.cluster) == 2 } else { was_wide };
        self.rewrite_cluster(column, was_wide, wide);
        true
    }

    fn rewrite_cluster(&mut self, column: usize, was_wide: bool, wide: bool) {
        let end = self.right_limit();
        let row = &mut self.buffer.grid[self.cursor.row];
        let pen = Pen { style: row.styles()[column], extra: row.extra(column) };
        let can_widen = column + 1 < end || self.modes.contains(Modes::AUTOWRAP);
        if wide == was_wide || (wide && !can_widen) {
            let content = row.store_cluster(&self.cluster, was_wide);
            return row.put(column, content, &pen);
        }
        // The width changed, so the cluster is printed again from its first cell.
        if self.modes.contains(Modes::INSERT) && column < end {
            row.delete(column..end, 1 + usize::from(was_wide), pen.style.blank());
        }
        self.cursor.column = column;
        self.cursor.pending_wrap = false;
        let current = std::mem::replace(&mut self.pen, pen);
        if let Some(end) = self.make_room(wide) {
            let content = self.buffer.grid[self.cursor.row].store_cluster(&self.cluster, wide);
            self.place(content, end);
        }
        self.pen = current;
    }

    /// OSC 66.
    pub(crate) fn print_sized(&mut self, sizing: Sizing, text: &[u8]) {
        let mut text =
            String::from_utf8_lossy(&text[..text.len().min(MAX_SIZED_TEXT_BYTES)]).into_owned();
        text.retain(|character| !character.is_control());
        self.offer_pause();
        if sizing.width > 0 {
            return self.print_block(sizing, &text);
        }
        for cluster in text.graphemes(true) {
            self.print_block(Sizing { width: cluster_width(cluster) as u8, ..sizing }, cluster);
        }
    }

    fn print_block(&mut self, sizing: Sizing, text: &str) {
        let columns = sizing.columns();
        let fits =
            columns <= self.margins.columns.len() && sizing.rows() <= self.margins.rows.len();
        if text.is_empty() || columns == 0 || !fits {
            return;
        }
        self.last_printed = Content::EMPTY;
        if sizing.zoom() == 1.0 && columns <= 2 && sizing.rows() == 1 {
            return self.print_with_width(text, columns == 2);
        }
        let Some(end) = self.make_room_for_block(columns, sizing.rows()) else { return };
        let (top, left) = (self.cursor.row, self.cursor.column);
        for row in 0..sizing.rows() {
            self.erase_blocks(top + row, left..left + columns);
        }
        for row in 0..sizing.rows() {
            let target = &mut self.buffer.grid[top + row];
            for column in 0..columns {
                let text = if (column, row) == (0, 0) { text } else { "" };
                let cell = SizedCell { sizing, column, row, text };
                let content = target.store_cluster(&cell.encode(), false);
                target.put(left + column, content, &self.pen);
            }
            target.hold_blocks();
        }
        self.advance_to(left + columns, end);
    }

    /// An ordinary cell or two, whatever width Unicode gives the text.
    fn print_with_width(&mut self, text: &str, wide: bool) {
        let Some(end) = self.make_room(wide) else { return };
        let text = &text[..text.floor_char_boundary(MAX_CLUSTER_BYTES)];
        let content = match text.parse::<char>() {
            Ok(character) => Content::new(character, wide),
            Err(_) => self.cursor_row().store_cluster(text, wide),
        };
        self.place(content, end);
    }

    /// Moves the cursor to where a block fits, and returns the end of its line.
    fn make_room_for_block(&mut self, columns: usize, rows: usize) -> Option<usize> {
        let mut end = self.start_printing();
        if self.cursor.column + columns > end && self.modes.contains(Modes::AUTOWRAP) {
            self.cursor.pending_wrap = true;
            end = self.start_printing();
        }
        self.cursor.column = self.cursor.column.min(end.checked_sub(columns)?);
        let is_in_margins = self.margins.rows.contains(&self.cursor.row);
        let bottom = if is_in_margins { self.margins.rows.end } else { self.size.rows };
        let lacking = (self.cursor.row + rows).saturating_sub(bottom);
        if lacking > 0 && is_in_margins {
            self.scroll_up(lacking);
        }
        self.cursor.row = self.cursor.row.checked_sub(lacking)?;
        Some(end)
    }

    /// Text passes over the lower rows of a block, and takes the place of one whose top row it hits.
    #[cold]
    fn step_around_blocks(&mut self) {
        while let Some(cell) = self.buffer.grid[self.cursor.row].sized(self.cursor.column) {
            let column = self.cursor.column;
            if cell.row == 0 {
                return self.erase_blocks(self.cursor.row, column..column + 1);
            }
            let after = column + cell.sizing.columns() - cell.column;
            self.advance_to(after, self.right_limit());
            if self.cursor.pending_wrap {
                let place = self.position().line;
                self.wrap();
                // The cursor cannot leave the row, so the block gives way.
                if self.position().line == place {
                    let column = self.cursor.column;
                    return self.erase_blocks(self.cursor.row, column..column + 1);
                }
            }
        }
    }
}
