//! The screen in a checkpoint.

use super::{Screen, ScreenBuffer};
use crate::checkpoint::{Restored, ensure, saved};
use crate::grid::{Grid, History};
use crate::style::Pen;
use crate::tabs::TabStops;
use crate::{Content, Dimensions, Extra, Modes};

impl Screen {
    pub(crate) fn save(&self) -> saved::Screen {
        saved::Screen {
            size: self.size,
            buffer: save_buffer(&self.buffer),
            other_buffer: save_buffer(&self.other_buffer),
            history: self.history.save(),
            cursor: self.cursor,
            style: self.pen.style,
            link: self.pen.extra.link(),
            underline_color: self.pen.extra.packed_underline_color(),
            charsets: self.charsets,
            margins: self.margins.clone(),
            tabs: self.tabs.save(),
            modes: self.modes.bits(),
            last_printed: match self.last_printed.character() {
                None => saved::LastPrinted::None,
                Some(last) if self.last_printed.is_wide() => saved::LastPrinted::Wide(last),
                Some(last) => saved::LastPrinted::Character(last),
            },
            view_top: self.view_top,
            selection: self.selection,
        }
    }

    pub(crate) fn restore(saved: saved::Screen) -> Restored<Self> {
        let size @ Dimensions { columns, rows, .. } = saved.size;
        ensure(size == size.clamped() && saved.cursor.is_within(size))?;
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
        let mut extra = Extra::NONE;
        extra.set_link(saved.link);
        extra.set_packed_underline_color(saved.underline_color);
        extra.set_paragraph_modes(modes);
        Ok(Self {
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
            last_printed: match saved.last_printed {
                saved::LastPrinted::None => Content::EMPTY,
                saved::LastPrinted::Character(last) => Content::new(last, false),
                saved::LastPrinted::Wide(last) => Content::new(last, true),
            },
            cluster: String::new(),
            view_top: saved.view_top,
            selection: saved.selection,
            pause: false,
        })
    }
}

fn save_buffer(buffer: &ScreenBuffer) -> saved::ScreenBuffer {
    let grid = buffer.grid.save();
    saved::ScreenBuffer {
        grid,
        saved_cursor: buffer.saved_cursor,
        keyboard: buffer.keyboard.clone(),
    }
}

fn restore_buffer(saved: saved::ScreenBuffer, size: Dimensions) -> Restored<ScreenBuffer> {
    let saved::ScreenBuffer { grid, saved_cursor, keyboard } = saved;
    ensure(saved_cursor.is_none_or(|kept| kept.cursor.is_within(size)))?;
    Ok(ScreenBuffer { grid: Grid::restore(&grid, size.columns)?, saved_cursor, keyboard })
}
