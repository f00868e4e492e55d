//! Setting, saving and reporting modes, and their side effects.

use super::edit::Erase;
use super::{Emulator, InputModes, TOP_LEVEL};
use crate::grid::Grid;
use crate::{Event, Modes, RowFlags, WindowRequest};

/// Known modes that are never on. Keyboard locking (ANSI 2) is one because stray output must
/// not be able to stop the user from typing `reset`.
const NEVER_SET_ANSI: [u16; 13] = [1, 2, 5, 7, 10, 11, 13, 14, 15, 16, 17, 18, 19];
const NEVER_SET_DEC: [u16; 5] = [4, 18, 19, 35, 60];
/// No local echo, and key repeat.
const ALWAYS_SET_ANSI: u16 = 12;
const ALWAYS_SET_DEC: u16 = 8;

const SAVE_CURSOR: u16 = 1048;

impl Emulator {
    pub(super) fn set_ansi_mode(&mut self, number: u16, on: bool) {
        if let Some(mode) = Modes::from_ansi(number) {
            self.modes.set(mode, on);
        }
    }

    pub(super) fn set_dec_mode(&mut self, number: u16, on: bool) {
        match (number, on) {
            (SAVE_CURSOR, true) => self.save_cursor(),
            (SAVE_CURSOR, false) => self.restore_cursor(),
            _ => {}
        }
        let Some(mode) = Modes::from_dec(number) else { return self.set_window_mode(number, on) };
        match mode {
            // Leaving counts only if the setting changed meanwhile: no cursor was saved otherwise.
            Modes::ALTERNATE_SCREEN
                if !self.options.alternate_screen && (on || !self.on_alternate_screen()) =>
            {
                return;
            }
            Modes::ALTERNATE_SCREEN => return self.set_alternate_screen(number, on),
            Modes::COLUMNS_132 => return self.set_132_columns(on),
            Modes::SIDE_MARGINS if self.level < 4 => return,
            Modes::KEEP_ON_132 if self.level < TOP_LEVEL => return,
            Modes::SYNCHRONIZED if !on && self.modes.contains(mode) => {
                self.request(Event::UpdateFinished);
            }
            // Turning off any way of tracking ends tracking, as in xterm.
            _ if Modes::MOUSE_TRACKING.contains(mode) => self.modes -= Modes::MOUSE_TRACKING,
            _ if on && Modes::MOUSE_ENCODING.contains(mode) => self.modes -= Modes::MOUSE_ENCODING,
            _ => {}
        }
        self.modes.set(mode, on);
        self.touched_input_modes |= InputModes::with(mode);
        match (mode, on) {
            (Modes::ORIGIN, _) => self.go_to(0, 0),
            (Modes::SIDE_MARGINS, false) => self.margins.columns = 0..self.size.columns,
            (Modes::SIDE_MARGINS, true) => {
                (0..self.size.rows).for_each(|row| self.screen.grid[row].flags -= RowFlags::SIZE);
            }
            (Modes::SIZE_REPORTS, true) => self.report_size_in_band(),
            _ => {}
        }
    }

    /// 47 only switches, 1047 clears on leaving, and 1049 saves the cursor and clears on entering.
    fn set_alternate_screen(&mut self, number: u16, on: bool) {
        match (number, on) {
            (1049, true) => self.save_cursor(),
            (1047, false) if self.on_alternate_screen() => self.clear_screen(),
            _ => {}
        }
        if on != self.on_alternate_screen() {
            std::mem::swap(&mut self.screen, &mut self.other_screen);
            if self.screen.grid.len() == 0 {
                self.screen.grid = Grid::new(self.size.columns, self.size.rows);
            }
            self.modes.set(Modes::ALTERNATE_SCREEN, on);
            self.view_top = None;
            self.selection = None;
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

    fn clear_screen(&mut self) {
        self.erase_rows(0..self.size.rows, Erase::Everything);
    }

    /// DECCOLM. The screen is cleared even where the window may not be resized.
    pub(super) fn set_132_columns(&mut self, on: bool) {
        if !self.modes.contains(Modes::ALLOW_132) {
            return;
        }
        self.modes.set(Modes::COLUMNS_132, on);
        if !self.modes.contains(Modes::KEEP_ON_132) {
            self.clear_screen();
        }
        self.margins = self.whole_screen();
        self.go_to(0, 0);
        let columns = if on { 132 } else { 80 };
        self.request_window(WindowRequest::ResizeGrid { columns, rows: self.size.rows });
    }

    /// XTSAVE.
    pub(super) fn save_dec_mode(&mut self, number: u16) {
        if let Some(mode) = Modes::from_dec(number) {
            self.saved_modes.set(mode, self.modes.contains(mode));
        } else if number == SAVE_CURSOR {
            self.save_cursor();
        }
    }

    /// XTRESTORE.
    pub(super) fn restore_dec_mode(&mut self, number: u16) {
        if let Some(mode) = Modes::from_dec(number)
            && self.saved_modes.contains(mode) != self.modes.contains(mode)
        {
            self.set_dec_mode(number, self.saved_modes.contains(mode));
        } else if number == SAVE_CURSOR {
            self.restore_cursor();
        }
    }

    /// DECRQM.
    pub(super) fn report_mode(&mut self, number: u16, dec: bool) {
        let (marker, mode, always_set, never_set): (_, _, _, &[u16]) = match dec {
            true => ("?", Modes::from_dec(number), ALWAYS_SET_DEC, &NEVER_SET_DEC),
            false => ("", Modes::from_ansi(number), ALWAYS_SET_ANSI, &NEVER_SET_ANSI),
        };
        let state = match mode {
            Some(mode) if self.modes.contains(mode) => 1,
            Some(_) => 2,
            None if dec && number == SAVE_CURSOR => {
                2 - u8::from(self.screen.saved_cursor.is_some())
            }
            None if number == always_set => 3,
            None if never_set.contains(&number) => 4,
            None => 0,
        };
        self.reply(format_args!("\x1b[{marker}{number};{state}$y"));
    }

    /// DECSCL. Replies always use 7-bit controls, since 8-bit ones are not UTF-8.
    pub(super) fn set_conformance_level(&mut self, code: u16) {
        if (61..=60 + TOP_LEVEL).contains(&code) {
            self.soft_reset();
            self.modes.remove(Modes::KEEP_ON_132);
            self.level = code - 60;
        }
    }
}
