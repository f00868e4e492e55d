//! The cells, the cursor and the history, and what the control functions do to them. Nothing here
//! replies or raises an event.

mod cursor;
mod edit;
mod print;
mod saved;
mod scroll;

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub(crate) use self::cursor::SavedCursor;
pub(crate) use self::edit::Erase;
use crate::charset::Charsets;
use crate::grid::{Grid, History, Row, RowFlags, Slice, reflow};
use crate::keyboard::FlagStack;
use crate::style::Pen;
use crate::tabs::TabStops;
use crate::{Content, Dimensions, Modes, Position, Selection, Style};

/// The start of a wrapped line is sought no further back than this many rows.
const MAX_WRAPPED_ROWS: u64 = 256;

// Checkpoints hold this type as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Cursor {
    pub(crate) row: usize,
    pub(crate) column: usize,
    /// The last column has been written, and the next character starts a new row.
    pub(crate) pending_wrap: bool,
}

impl Cursor {
    fn is_within(self, size: Dimensions) -> bool {
        self.row < size.rows && self.column < size.columns
    }
}

/// A rectangle of cells.
// Checkpoints hold this type as it is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Area {
    pub(crate) rows: Range<usize>,
    pub(crate) columns: Range<usize>,
}

/// What the primary and the alternate screen each have their own of.
#[derive(Debug, Default)]
struct ScreenBuffer {
    /// Without rows for an alternate screen that was never used.
    grid: Grid,
    saved_cursor: Option<SavedCursor>,
    keyboard: FlagStack,
}

pub(crate) struct Screen {
    /// The one on show.
    buffer: ScreenBuffer,
    other_buffer: ScreenBuffer,
    history: History,
    size: Dimensions,
    cursor: Cursor,
    pen: Pen,
    charsets: Charsets,
    margins: Area,
    tabs: TabStops,
    modes: Modes,
    /// What REP repeats: one character at the width that it was given, or else an empty cell.
    last_printed: Content,
    /// Scratch space for the cluster that a character may join.
    cluster: String,
    /// The line at the top of the view while the user looks at history.
    view_top: Option<u64>,
    selection: Option<Selection>,
    /// Costly work has been done, so the caller may want to serve others first.
    pause: bool,
}

impl Screen {
    pub(crate) fn new(size: Dimensions, history: History, modes: Modes) -> Self {
        Self {
            buffer: ScreenBuffer { grid: Grid::new(size.columns, size.rows), ..Default::default() },
            other_buffer: ScreenBuffer::default(),
            history,
            size,
            cursor: Cursor::default(),
            pen: Pen::default(),
            charsets: Charsets::default(),
            margins: Area { rows: 0..size.rows, columns: 0..size.columns },
            tabs: TabStops::new(size.columns),
            modes,
            last_printed: Content::EMPTY,
            cluster: String::new(),
            view_top: None,
            selection: None,
            pause: false,
        }
    }

    pub(crate) fn size(&self) -> Dimensions {
        self.size
    }

    pub(crate) fn modes(&self) -> Modes {
        self.modes
    }

    #[inline]
    pub(crate) fn has_mode(&self, mode: Modes) -> bool {
        self.modes.contains(mode)
    }

    pub(crate) fn cursor(&self) -> Cursor {
        self.cursor
    }

    pub(crate) fn margins(&self) -> &Area {
        &self.margins
    }

    pub(crate) fn pen(&self) -> Pen {
        self.pen
    }

    #[inline]
    pub(crate) fn pen_mut(&mut self) -> &mut Pen {
        &mut self.pen
    }

    pub(crate) fn charsets_mut(&mut self) -> &mut Charsets {
        &mut self.charsets
    }

    /// The one on show.
    pub(crate) fn grid(&self) -> &Grid {
        &self.buffer.grid
    }

    pub(crate) fn history(&self) -> &History {
        &self.history
    }

    pub(crate) fn history_mut(&mut self) -> &mut History {
        &mut self.history
    }

    pub(crate) fn keyboard(&self) -> &FlagStack {
        &self.buffer.keyboard
    }

    /// That of the screen on show, and that of the other.
    pub(crate) fn keyboards_mut(&mut self) -> [&mut FlagStack; 2] {
        [&mut self.buffer.keyboard, &mut self.other_buffer.keyboard]
    }

    /// On either screen.
    pub(crate) fn has_keyboard_flags(&self) -> bool {
        !(self.buffer.keyboard.current() | self.other_buffer.keyboard.current()).is_empty()
    }

    /// Those of both screens.
    pub(crate) fn slices(&self) -> impl Iterator<Item = &Slice> {
        self.buffer.grid.iter().chain(self.other_buffer.grid.iter()).flat_map(Row::slices)
    }

    pub(crate) fn selection(&self) -> Option<Selection> {
        self.selection
    }

    pub(crate) fn select(&mut self, selection: Option<Selection>) {
        self.selection = selection;
    }

    /// History and then the screen. The alternate screen has no history.
    pub(crate) fn lines(&self) -> Range<u64> {
        let first =
            if self.on_alternate_screen() { self.history.end() } else { self.history.first() };
        first..self.history.end() + self.size.rows as u64
    }

    pub(crate) fn view(&self) -> Range<u64> {
        let top = self.view_top.unwrap_or(u64::MAX).clamp(self.lines().start, self.history.end());
        top..top + self.size.rows as u64
    }

    pub(crate) fn scroll_to(&mut self, line: u64) {
        self.view_top = Some(line.max(self.lines().start)).filter(|&top| top < self.history.end());
    }

    /// Only the history stays.
    pub(crate) fn reset(&mut self, modes: Modes) {
        self.history.end_line();
        *self = Self::new(self.size, std::mem::take(&mut self.history), modes);
        self.offer_pause();
    }

    /// The screen's part of DECSTR.
    pub(crate) fn soft_reset(&mut self) {
        self.modes -= Modes::INSERT
            | Modes::ORIGIN
            | Modes::REVERSE_WRAP
            | Modes::REVERSE_WRAP_ANYWHERE
            | Modes::KEYBOARD_LOCKED
            | Modes::APPLICATION_CURSOR
            | Modes::APPLICATION_KEYPAD
            | Modes::SIDE_MARGINS
            | Modes::NATIONAL_SETS
            | Modes::ISO_PROTECTION
            | Modes::BLOCK_CELLS
            | Modes::PARAGRAPH
            | Modes::PLAIN_ARROWS
            | Modes::SYNCHRONIZED;
        self.modes |= Modes::AUTOWRAP | Modes::CURSOR_VISIBLE;
        self.margins = self.whole_screen();
        self.pen = Pen::default();
        self.charsets = Charsets::default();
        self.buffer.saved_cursor = None;
    }

    /// 47 only switches, 1047 clears on leaving, and 1049 saves the cursor and clears on entering.
    pub(crate) fn set_alternate_screen(&mut self, number: u16, on: bool) {
        match (number, on) {
            (1049, true) => self.save_cursor(),
            (1047, false) if self.on_alternate_screen() => self.clear_screen(),
            _ => {}
        }
        if on != self.on_alternate_screen() {
            self.switch_buffers();
        }
        match (number, on) {
            (1049, true) => {
                self.clear_screen();
                self.cursor.pending_wrap = false;
            }
            (1049, false) => self.restore_cursor(),
            _ => {}
        }
    }

    /// Switches between the primary and the alternate screen.
    fn switch_buffers(&mut self) {
        std::mem::swap(&mut self.buffer, &mut self.other_buffer);
        if self.buffer.grid.len() == 0 {
            self.buffer.grid = Grid::new(self.size.columns, self.size.rows);
        }
        self.modes.toggle(Modes::ALTERNATE_SCREEN);
        self.view_top = None;
        self.selection = None;
    }

    /// For a few bytes that can cost a screenful of work, so that the caller may serve others.
    pub(crate) fn offer_pause(&mut self) {
        self.pause = true;
    }

    #[inline]
    pub(crate) fn offers_pause(&self) -> bool {
        self.pause
    }

    pub(crate) fn end_pause(&mut self) {
        self.pause = false;
    }

    /// Clearing rows to a colour writes every cell, while a plain blank costs only the used ones.
    fn offer_pause_for(&mut self, blank: Style) {
        self.pause |= blank != Style::PLAIN;
    }

    /// Text that is printed from now on takes the modes for right-to-left text along.
    pub(crate) fn set_mode(&mut self, mode: Modes, on: bool) {
        self.modes.set(mode, on != mode.is_inverted());
        self.pen.extra.set_paragraph_modes(self.modes);
    }

    /// Clears the bits of `which`, and then sets those of `modes`.
    pub(crate) fn replace_modes(&mut self, which: Modes, modes: Modes) {
        self.modes = (self.modes - which) | modes;
    }

    pub(crate) fn on_alternate_screen(&self) -> bool {
        self.modes.contains(Modes::ALTERNATE_SCREEN)
    }

    fn whole_screen(&self) -> Area {
        Area { rows: 0..self.size.rows, columns: 0..self.size.columns }
    }

    #[inline]
    pub(crate) fn cursor_row(&mut self) -> &mut Row {
        &mut self.buffer.grid[self.cursor.row]
    }

    #[inline]
    pub(crate) fn blank(&self) -> Style {
        self.pen.style.blank()
    }

    /// The `points` are places on the primary screen or in history, and move with their text.
    pub(crate) fn resize(&mut self, size: Dimensions, points: &mut [Position]) {
        let old = std::mem::replace(&mut self.size, size.clamped());
        let Dimensions { columns, rows, .. } = self.size;
        if (columns, rows) != (old.columns, old.rows) {
            self.reflow_primary(points);
            self.crop_alternate();
            self.margins = self.whole_screen();
            self.tabs.grow(columns);
        }
    }

    fn reflow_primary(&mut self, points: &mut [Position]) {
        let hidden = self.on_alternate_screen();
        let Dimensions { columns, rows, .. } = self.size;
        let screen = if hidden { &mut self.other_buffer } else { &mut self.buffer };
        let old_top = self.history.end();
        let saved =
            screen.saved_cursor.map(|saved| TextPosition::of(saved.cursor, &screen.grid, old_top));
        // Behind the alternate screen, a saved cursor is the one that will come back.
        let current = saved.filter(|_| hidden).unwrap_or(TextPosition::of(
            self.cursor,
            &screen.grid,
            old_top,
        ));
        let saved = saved.unwrap_or(current);
        let mut cursor = current.position;
        let first = Position::new(self.history.first(), 0);
        let selection =
            self.selection.take().filter(|kept| !hidden && !kept.block && kept.end > first);
        let mut marks = vec![
            saved.position,
            Position::new(self.view_top.unwrap_or(old_top), 0).max(first),
            selection.map_or(cursor, |selection| selection.start.max(first)),
            selection.map_or(cursor, |selection| selection.end),
        ];

        marks.extend(points.iter().map(|&point| point.max(first)));
        reflow(&mut screen.grid, &mut self.history, (columns, rows), &mut cursor, &mut marks);

        let top = self.history.end();
        let [position, view, start, end] = std::array::from_fn(|index| marks[index]);
        points.copy_from_slice(&marks[marks.len() - points.len()..]);
        if let Some(saved_cursor) = &mut screen.saved_cursor {
            saved_cursor.cursor = TextPosition { position, ..saved }.cursor(&screen.grid, top);
        }
        if !hidden {
            self.cursor = TextPosition { position: cursor, ..current }.cursor(&screen.grid, top);
        }
        self.view_top = self.view_top.and(Some(view.line)).filter(|&line| line < top);
        self.selection = selection.map(|selection| Selection { start, end, ..selection });
    }

    /// Programs repaint the alternate screen themselves, so it is only cut or padded.
    fn crop_alternate(&mut self) {
        let shown = self.on_alternate_screen();
        let Dimensions { columns, rows, .. } = self.size;
        let screen = if shown { &mut self.buffer } else { &mut self.other_buffer };
        let first = if shown { (self.cursor.row + 1).saturating_sub(rows) } else { 0 };
        if screen.grid.len() > 0 {
            screen.grid.crop(first, columns, rows);
        }
        let saved = screen.saved_cursor.as_mut().map(|saved| &mut saved.cursor);
        for cursor in saved.into_iter().chain(shown.then_some(&mut self.cursor)) {
            *cursor = Cursor {
                row: cursor.row.saturating_sub(first).min(rows - 1),
                column: cursor.column.min(columns - 1),
                pending_wrap: false,
            };
        }
    }

    /// Panics unless the state is well formed.
    pub(crate) fn check_invariants(&self) {
        let Dimensions { columns, rows, .. } = self.size;
        assert_eq!(self.buffer.grid.len(), rows);
        assert!([0, rows].contains(&self.other_buffer.grid.len()));
        for row in self.buffer.grid.iter().chain(self.other_buffer.grid.iter()) {
            row.check_invariants(columns);
        }
        let mut row = Row::new(columns);
        for line in self.history.first()..self.history.end() {
            self.history.read(line, &mut row);
            row.check_invariants(columns);
        }
        assert!(self.cursor.is_within(self.size));
        assert!(!self.margins.rows.is_empty() && self.margins.rows.end <= rows);
        assert!(self.margins.columns.len() >= 2 && self.margins.columns.end <= columns);
    }

    /// The place in the text at which the next character goes.
    pub(crate) fn position(&self) -> Position {
        let column = self.cursor.column + usize::from(self.cursor.pending_wrap);
        Position::new(self.history.end() + self.cursor.row as u64, column)
    }

    /// A line that does not exist has none.
    pub(crate) fn flags(&self, line: u64) -> RowFlags {
        match line.checked_sub(self.history.end()) {
            Some(row) if row < self.size.rows as u64 => self.buffer.grid[row as usize].flags(),
            None if line >= self.history.first() => self.history.flags(line),
            _ => RowFlags::empty(),
        }
    }

    pub(crate) fn add_flags(&mut self, line: u64, flags: RowFlags) {
        match line.checked_sub(self.history.end()) {
            Some(row) if row < self.size.rows as u64 => {
                self.buffer.grid[row as usize].set_flags(flags, true)
            }
            None if line >= self.history.first() => self.history.add_marks(line, flags),
            _ => {}
        }
    }

    /// The first of the rows that wrap into `line`.
    pub(crate) fn line_start(&self, line: u64) -> u64 {
        let above = (line.saturating_sub(MAX_WRAPPED_ROWS)..line).rev();
        line - above.take_while(|&line| self.flags(line).contains(RowFlags::WRAPPED)).count() as u64
    }

    /// How many lines of text end from the row at `from` up to, but not in, the row at `to`.
    pub(crate) fn lines_between(&self, from: u64, to: u64) -> usize {
        (from..to).filter(|&line| !self.flags(line).contains(RowFlags::WRAPPED)).count()
    }

    /// The first row after `count` lines of text that start at `from`.
    pub(crate) fn line_after(&self, from: u64, count: usize) -> u64 {
        let ends = (from..).filter(|&line| !self.flags(line).contains(RowFlags::WRAPPED));
        ends.take(count).last().map_or(from, |end| end + 1)
    }

    /// Puts the cursor there, and scrolls if that is below the screen.
    pub(crate) fn reach_line(&mut self, line: u64, column: usize) {
        let row = line.saturating_sub(self.history.end()) as usize;
        let last = self.size.rows - 1;
        if row > last {
            self.scroll_up(row - last);
        }
        let row = row.min(last);
        let column = column.min(self.buffer.grid[row].visible_columns() - 1);
        self.cursor = Cursor { row, column, pending_wrap: false };
    }
}

/// A cursor as a place in the text. A wrap that is pending at the end of a row is the place after it.
#[derive(Clone, Copy)]
struct TextPosition {
    position: Position,
    /// A wrap is pending within the row, as after a sixel or at a right margin.
    wraps_early: bool,
}

impl TextPosition {
    /// `top` is the line of the grid's first row.
    fn of(cursor: Cursor, grid: &Grid, top: u64) -> Self {
        let at_end = cursor.column + 1 >= grid[cursor.row].visible_columns();
        let column = cursor.column + usize::from(cursor.pending_wrap && at_end);
        let position = Position::new(top + cursor.row as u64, column);
        Self { position, wraps_early: cursor.pending_wrap && !at_end }
    }

    fn cursor(self, grid: &Grid, top: u64) -> Cursor {
        let Position { line, column } = self.position;
        let row = line.saturating_sub(top).min(grid.len() as u64 - 1) as usize;
        let end = grid[row].visible_columns();
        Cursor { row, column: column.min(end - 1), pending_wrap: self.wraps_early || column >= end }
    }
}
