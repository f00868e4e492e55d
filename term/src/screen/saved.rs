//! The screen in a checkpoint.

use super::{Area, Cursor, SavedCursor, Screen, ScreenBuffer};
use crate::charset::Charsets;
use crate::checkpoint::{Restored, ensure, saved};
use crate::grid::{self, History};
use crate::keyboard::FlagStack;
use crate::style::Pen;
use crate::tabs::TabStops;
use crate::{Dimensions, Extra, Modes, Selection, Style};

pub(crate) fn save(screen: &Screen) -> saved::Screen<'_> {
    let Dimensions { columns, rows, cell, window, display } = screen.size;
    saved::Screen {
        size: saved::Dimensions { columns, rows, cell, window, display },
        buffer: save_buffer(&screen.buffer),
        other_buffer: save_buffer(&screen.other_buffer),
        history: screen.history.save(),
        cursor: save_cursor(screen.cursor),
        style: screen.pen.style.0,
        link: screen.pen.extra.link,
        underline_color: screen.pen.extra.underline_color,
        charsets: screen.charsets.save(),
        margin_rows: screen.margins.rows.clone(),
        margin_columns: screen.margins.columns.clone(),
        tabs: screen.tabs.save(),
        modes: screen.modes.bits(),
        last_printed: screen.last_printed,
        view_top: screen.view_top,
        selection: screen.selection.map(Selection::save),
    }
}

pub(crate) fn restore(saved: saved::Screen<'_>) -> Restored<Screen> {
    let saved::Dimensions { columns, rows, cell, window, display } = saved.size;
    let size = Dimensions { columns, rows, cell, window, display };
    ensure(size == size.clamped())?;
    let modes = Modes::from_bits_truncate(saved.modes);
    // Only an alternate screen that was never shown has no rows.
    let other_rows = saved.other_buffer.grid.ends.len();
    let is_unused = other_rows == 0
        && saved.other_buffer.saved_cursor.is_none()
        && !modes.contains(Modes::ALTERNATE_SCREEN);
    ensure(saved.buffer.grid.ends.len() == rows && (other_rows == rows || is_unused))?;
    let margins = Area { rows: saved.margin_rows, columns: saved.margin_columns };
    ensure(!margins.rows.is_empty() && margins.rows.end <= rows)?;
    ensure(margins.columns.len() >= Dimensions::MIN_COLUMNS && margins.columns.end <= columns)?;
    let mut extra =
        Extra { link: saved.link, underline_color: saved.underline_color, paragraph: 0 };
    extra.set_paragraph_modes(modes);
    Ok(Screen {
        buffer: restore_buffer(saved.buffer, size)?,
        other_buffer: restore_buffer(saved.other_buffer, size)?,
        history: History::restore(saved.history, columns)?,
        size,
        cursor: restore_cursor(saved.cursor, size)?,
        pen: Pen { style: Style(saved.style), extra },
        charsets: Charsets::restore(saved.charsets)?,
        margins,
        tabs: TabStops::restore(saved.tabs, columns)?,
        modes,
        last_printed: saved.last_printed,
        cluster: String::new(),
        view_top: saved.view_top,
        selection: saved.selection.map(Selection::restore),
        pause: false,
    })
}

fn save_buffer(buffer: &ScreenBuffer) -> saved::ScreenBuffer<'static> {
    let saved_cursor = buffer.saved_cursor.map(|kept| saved::SavedCursor {
        cursor: save_cursor(kept.cursor),
        style: kept.style.0,
        underline_color: kept.underline_color,
        charsets: kept.charsets.save(),
        origin_mode: kept.origin_mode,
    });
    let grid = grid::saved::save(&buffer.grid);
    saved::ScreenBuffer { grid, saved_cursor, keyboard: buffer.keyboard.save() }
}

fn restore_buffer(saved: saved::ScreenBuffer<'_>, size: Dimensions) -> Restored<ScreenBuffer> {
    let saved_cursor = match saved.saved_cursor {
        Some(kept) => Some(SavedCursor {
            cursor: restore_cursor(kept.cursor, size)?,
            style: Style(kept.style),
            underline_color: kept.underline_color,
            charsets: Charsets::restore(kept.charsets)?,
            origin_mode: kept.origin_mode,
        }),
        None => None,
    };
    let grid = grid::saved::restore(&saved.grid, size.columns)?;
    Ok(ScreenBuffer { grid, saved_cursor, keyboard: FlagStack::restore(saved.keyboard)? })
}

fn save_cursor(Cursor { row, column, pending_wrap }: Cursor) -> saved::Cursor {
    saved::Cursor { row, column, pending_wrap }
}

fn restore_cursor(saved: saved::Cursor, size: Dimensions) -> Restored<Cursor> {
    let saved::Cursor { row, column, pending_wrap } = saved;
    ensure(row < size.rows && column < size.columns)?;
    Ok(Cursor { row, column, pending_wrap })
}
