//! Fitting the primary screen and its history to a new size.

use super::backlog::RECENT_ROWS;
use super::{Content, Grid, History, Position, Row, RowFlags, Slice};
use crate::style::{Pen, Style};

/// Wraps every line anew, and moves `cursor` and `marks` with their text.
///
/// A position may be one past the last column, both going in and coming out: that is a cursor
/// whose wrap is pending, or the end of a selection. No text is dropped to keep the cursor on
/// the screen, so it may come out above it.
///
/// The older part of a long history is left to [`History::rewrap_more`].
pub(crate) fn reflow(
    grid: &mut Grid,
    history: &mut History,
    (columns, rows): (usize, usize),
    cursor: &mut Position,
    marks: &mut [Position],
) {
    let old_columns = grid[0].columns();
    let old_top = history.end();

    let written = grid.iter().rposition(Row::is_written).map_or(0, |last| last + 1);
    let occupied = written.max((cursor.line - old_top) as usize + 1);
    grid.iter().take(occupied).for_each(|row| history.append(row));

    let mut points = vec![Position::new(old_top, 0), *cursor];
    points.extend_from_slice(marks);
    if columns != old_columns {
        rewrap(history, old_columns, columns, rows, &mut points);
    }
    *cursor = points[1];
    marks.copy_from_slice(&points[2..]);

    let mut top = history.end().saturating_sub(rows as u64).max(history.first());
    if occupied < grid.len() {
        // A screen with room to spare, as after `clear`, does not pull history back in.
        top = top.max(points[0].line);
    }

    let mut screen = vec![Row::new(columns); rows];
    for (line, row) in (top..history.end()).zip(&mut screen) {
        history.read(line, row);
    }
    // Rows without text may still have a colour.
    let spare = screen.iter_mut().skip((history.end() - top) as usize);
    for (row, old) in spare.zip(grid.iter().skip(occupied)) {
        row.copy_from(0, old, 0..old.used().min(columns));
    }
    history.truncate(top);
    *grid = Grid::from_rows(screen);
}

fn rewrap(
    history: &mut History,
    old_columns: usize,
    columns: usize,
    rows: usize,
    points: &mut [Position],
) {
    let mut backlog = history.take_backlog();
    // Even if the lines become far fewer rows, they must fill the screen.
    let recent = RECENT_ROWS + (rows * columns / old_columns) as u64;
    let oldest_point = points.iter().map(|point| point.line).min().unwrap_or(0);
    let split = history.line_start(oldest_point.min(history.end().saturating_sub(recent)));
    if split > history.first() + RECENT_ROWS {
        backlog.get_or_insert_default().push(history.take_before(split), old_columns);
    }
    // The numbers leave room for the rows that are still to come before them.
    let mut first = history.first();
    if let Some(backlog) = &mut backlog {
        backlog.set_columns(columns);
        first = first.max(backlog.most_rows());
    }
    *history =
        rewrap_into(history.successor(first), columns, history, old_columns, u64::MAX, points);
    history.set_backlog(backlog);
}

/// Moves the lines that start before `until` from `old` to the end of `new`.
pub(super) fn rewrap_into(
    new: History,
    columns: usize,
    old: &mut History,
    old_columns: usize,
    until: u64,
    points: &mut [Position],
) -> History {
    let before = points.to_vec();
    let mut writer = Writer { history: new, row: Row::new(columns), at: 0, slices: Vec::new() };
    let mut source = Row::new(old_columns);
    let mut continues = false;
    let mut text = Vec::new();
    let mut next = old.first();
    while next < old.end() && (next < until || continues) {
        let line = next;
        next += 1;
        old.forget_before(line);
        let packed = old.packed(line);
        let wrapped = packed.flags().contains(RowFlags::WRAPPED) && line + 1 < old.end();
        let is_lone = !continues && !packed.flags().intersects(RowFlags::WRAPPED | RowFlags::SIZE);
        let has_point = before.iter().any(|point| point.line == line);
        if is_lone && !has_point && packed.cells() <= columns {
            writer.history.append_packed(packed);
            continue;
        }
        if !continues
            && let Some(end) = gather_plain(old, line, old_columns, &mut text)
            && !before.iter().any(|point| (line..end).contains(&point.line))
        {
            let mut rows = text.chunks(columns).peekable();
            while let Some(row) = rows.next() {
                let flags =
                    if rows.peek().is_some() { RowFlags::WRAPPED } else { RowFlags::empty() };
                writer.history.append_plain(row, flags);
            }
            next = end;
            continue;
        }
        packed.unpack(&mut source);
        source.set_flags(RowFlags::WRAPPED, wrapped);
        let slices = source.take_slices();
        writer.write(&source, &slices, |from, to| {
            for (old, new) in before.iter().zip(&mut *points) {
                // Later pieces of the row overrule earlier ones.
                if old.line == line && old.column >= from {
                    *new = Position::new(to.line, (to.column + old.column - from).min(columns));
                }
            }
        });
        if !wrapped {
            writer.end_line(&source);
        }
        continues = wrapped;
    }
    old.forget_before(next);
    for (old_point, point) in before.iter().zip(points) {
        if let Some(below) = old_point.line.checked_sub(old.end()) {
            *point = Position::new(writer.history.end() + below, old_point.column.min(columns));
        }
    }
    writer.history
}

/// Most lines are plain ASCII, which can be cut anywhere without being unpacked. Puts such a line
/// in `text`, and returns the row after it.
fn gather_plain(history: &History, first: u64, columns: usize, text: &mut Vec<u8>) -> Option<u64> {
    text.clear();
    for line in first..history.end() {
        let packed = history.packed(line);
        let ascii =
            packed.plain_text().filter(|ascii| ascii.last().is_some_and(|&last| last >= b' '))?;
        text.extend_from_slice(ascii);
        if !packed.flags().contains(RowFlags::WRAPPED) {
            return Some(line + 1);
        } else if ascii.len() != columns {
            return None;
        }
    }
    None
}

/// Lays text out in rows of the new width.
struct Writer {
    history: History,
    row: Row,
    at: usize,
    /// For `row`. A slice goes whole where its first cell goes: a picture is cut off, not wrapped.
    slices: Vec<Slice>,
}

impl Writer {
    /// Calls `placed` with the first column of each piece of `source` and the place it went to.
    fn write(&mut self, source: &Row, slices: &[Slice], mut placed: impl FnMut(usize, Position)) {
        let end = source.line_end();
        let mut from = 0;
        loop {
            if self.at == 0 {
                self.row.set_flags(source.flags() & RowFlags::SIZE, true);
            }
            let room = self.row.visible_columns().max(2);
            let mut count = (end - from).min(room - self.at);
            if count > 0 && source.contents()[from + count - 1].is_wide() {
                count -= 1;
            }
            if count > 0 || end == 0 {
                let carried = if from == 0 { RowFlags::MARKS } else { RowFlags::empty() };
                self.row.set_flags(source.flags() & carried, true);
                placed(from, Position::new(self.history.end(), self.at));
                self.row.copy_from(self.at, source, from..from + count);
                let starts = from..if from + count == end { usize::MAX } else { from + count };
                let carried = slices.iter().filter(|slice| starts.contains(&slice.columns().start));
                self.slices.extend(carried.map(|slice| slice.moved(from, self.at)));
                self.at += count;
                from += count;
            }
            if from == end {
                return;
            }
            if self.at < room {
                self.row.put(self.at, Content::GAP, &Pen::default());
            }
            self.row.set_flags(RowFlags::WRAPPED, true);
            self.finish_row();
        }
    }

    /// Coloured blanks after the text are kept as far as they fit; they never make a row.
    fn end_line(&mut self, source: &Row) {
        let start = source.text_end();
        let count = (source.used() - start).min(self.row.columns() - self.at);
        self.row.copy_from(self.at, source, start..start + count);
        self.finish_row();
    }

    fn finish_row(&mut self) {
        self.row.restore_slices(self.slices.drain(..).take(super::MAX_ROW_SLICES));
        self.history.append(&self.row);
        self.row.clear(Style::PLAIN);
        self.at = 0;
    }
}
