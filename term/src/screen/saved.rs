//! The screen in a checkpoint.

use super::{Cursor, Screen, ScreenBuffer};
use crate::checkpoint::{Restored, ensure, saved};
use crate::grid::{self, History};
use crate::style::Pen;
use crate::tabs::TabStops;
use crate::{Dimensions, Extra, Modes};

pub(crate) fn save(screen: &Screen) -> saved::Screen {
    saved::Screen {
        size: screen.size,
        buffer: save_buffer(&screen.buffer),
        other_buffer: save_buffer(&screen.other_buffer),
        history: screen.history.save(),
        cursor: screen.cursor,
        style: screen.pen.style,
        link: screen.pen.extra.link,
        underline_color: screen.pen.extra.underline_color,
        charsets: screen.charsets,
        margins: screen.margins.clone(),
        tabs: screen.tabs.save(),
        modes: screen.modes.bits(),
        last_printed: screen.last_printed,
        view_top: screen.view_top,
        selection: screen.selection,
    }
}

pub(crate) fn restore(saved: saved::Screen) -> Restored<Screen> {
    let size @ Dimensions { columns, rows, .. } = saved.size;
    ensure(size == size.clamped() && is_within(saved.cursor, size))?;
    let modes = Modes::from_bits_truncate(saved.modes);
    // Only an alternate screen that was never shown has no rows.
    let other_rows = saved.other_buffer.grid.ends.len();
    let is_unused = other_rows == 0
        && saved.other_buffer.saved_cursor.is_none()
        && !modes.contains(Modes::ALTERNATE_SCREEN);
    ensure(saved.buffer.grid.ends.len() == rows && (other_rows == rows || is_unused))?;
    let margins = saved.margins;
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
        cursor: saved.cursor,
        pen: Pen { style: saved.style, extra },
        charsets: saved.charsets,
        margins,
        tabs: TabStops::restore(saved.tabs, columns)?,
        modes,
        last_printed: saved.last_printed,
        cluster: String::new(),
        view_top: saved.view_top,
        selection: saved.selection,
        pause: false,
    })
}

fn save_buffer(buffer: &ScreenBuffer) -> saved::ScreenBuffer {
    let grid = grid::saved::save(&buffer.grid);
    saved::ScreenBuffer {
        grid,
        saved_cursor: buffer.saved_cursor,
        keyboard: buffer.keyboard.clone(),
    }
}

fn restore_buffer(saved: saved::ScreenBuffer, size: Dimensions) -> Restored<ScreenBuffer> {
    let saved::ScreenBuffer { grid, saved_cursor, keyboard } = saved;
    ensure(saved_cursor.is_none_or(|kept| is_within(kept.cursor, size)))?;
    Ok(ScreenBuffer { grid: grid::saved::restore(&grid, size.columns)?, saved_cursor, keyboard })
}

fn is_within(cursor: Cursor, size: Dimensions) -> bool {
    cursor.row < size.rows && cursor.column < size.columns
}
