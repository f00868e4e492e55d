//! Setting, saving and reporting modes, and their side effects.

use rushlight_base::{CursorShape, EtermEscapes};

use super::{Emulator, MODIFY_OTHER_KEYS, TOP_LEVEL};
use crate::keyboard::FlagStack;
use crate::{Event, InputModes, Modes, WindowRequest};

/// Known modes that are never on.
const NEVER_SET_ANSI: [u16; 13] = [1, 2, 5, 7, 10, 11, 13, 14, 15, 16, 17, 18, 19];
const NEVER_SET_DEC: [u16; 1] = [60];
/// No local echo, and key repeat.
const ALWAYS_SET_ANSI: u16 = 12;
const ALWAYS_SET_DEC: u16 = 8;

/// Eterm's private modes that stand for settings.
const WINDOW_MODES: [u16; 4] = [30, 35, 1010, 1012];
const SAVE_CURSOR: u16 = 1048;

impl Emulator {
    /// Stray output must not stop the user from typing `reset`, or have a password shown.
    fn ansi_mode(&self, number: u16) -> Option<Modes> {
        let needs_trust = |mode: Modes| mode.intersects(Modes::KEYBOARD_LOCKED | Modes::LOCAL_ECHO);
        Modes::from_ansi(number)
            .filter(|&mode| self.options.permissions.control_keyboard || !needs_trust(mode))
    }

    pub(super) fn set_ansi_mode(&mut self, number: u16, on: bool) {
        if let Some(mode) = self.ansi_mode(number) {
            self.screen.set_mode(mode, on);
        }
    }

    pub(super) fn set_dec_mode(&mut self, number: u16, on: bool) {
        match (number, on) {
            (SAVE_CURSOR, true) => self.screen.save_cursor(),
            (SAVE_CURSOR, false) => self.screen.restore_cursor(),
            _ => {}
        }
        let Some(mode) = Modes::from_dec(number) else { return self.set_window_mode(number, on) };
        match mode {
            // Leaving counts only if the setting changed meanwhile: no cursor was saved otherwise.
            Modes::ALTERNATE_SCREEN
                if !self.options.alternate_screen && (on || !self.screen.on_alternate_screen()) =>
            {
                return;
            }
            Modes::ALTERNATE_SCREEN => return self.screen.set_alternate_screen(number, on),
            Modes::COLUMNS_132 => return self.set_132_columns(on),
            Modes::SIDE_MARGINS if self.level < 4 => return,
            Modes::KEEP_ON_132 if self.level < TOP_LEVEL => return,
            Modes::SYNCHRONIZED if !on && self.screen.has_mode(mode) => {
                self.outbox.request(Event::UpdateFinished);
            }
            // Turning off any way of tracking ends tracking, as in xterm.
            _ if Modes::MOUSE_TRACKING.contains(mode) => {
                self.screen.set_mode(Modes::MOUSE_TRACKING, false)
            }
            _ if on && Modes::MOUSE_ENCODING.contains(mode) => {
                self.screen.set_mode(Modes::MOUSE_ENCODING, false)
            }
            _ => {}
        }
        self.screen.set_mode(mode, on);
        self.changes.input_modes |= InputModes::with(mode);
        match (mode, on) {
            (Modes::ORIGIN, _) => self.screen.go_to(0, 0),
            (Modes::SIDE_MARGINS, _) => self.screen.allow_side_margins(on),
            (Modes::BRACKETED_PASTE, _) => self.shell.follow_paste_mode(on, &mut self.screen),
            (Modes::SIZE_REPORTS, true) => self.report_size_in_band(),
            _ => {}
        }
    }

    /// DECCOLM. The screen is cleared even where the window may not be resized.
    pub(super) fn set_132_columns(&mut self, on: bool) {
        if !self.screen.has_mode(Modes::ALLOW_132) {
            return;
        }
        self.screen.set_mode(Modes::COLUMNS_132, on);
        if !self.screen.has_mode(Modes::KEEP_ON_132) {
            self.screen.clear_screen();
        }
        self.screen.reset_margins();
        let columns = if on { 132 } else { 80 };
        self.request_window(WindowRequest::ResizeGrid { columns, rows: self.screen.size().rows });
    }

    /// XTSAVE.
    pub(super) fn save_dec_mode(&mut self, number: u16) {
        if let Some(mode) = Modes::from_dec(number) {
            self.saved_modes.set(mode, self.screen.has_mode(mode));
        } else if number == SAVE_CURSOR {
            self.screen.save_cursor();
        }
    }

    /// XTRESTORE.
    pub(super) fn restore_dec_mode(&mut self, number: u16) {
        if let Some(mode) = Modes::from_dec(number)
            && self.saved_modes.contains(mode) != self.screen.has_mode(mode)
        {
            self.set_dec_mode(number, self.saved_modes.contains(mode) != mode.is_inverted());
        } else if number == SAVE_CURSOR {
            self.screen.restore_cursor();
        }
    }

    /// DECRQM.
    pub(super) fn report_mode(&mut self, number: u16, dec: bool) {
        let (marker, mode, always_set, never_set): (_, _, _, &[u16]) = if dec {
            ("?", Modes::from_dec(number), ALWAYS_SET_DEC, &NEVER_SET_DEC)
        } else {
            ("", self.ansi_mode(number), ALWAYS_SET_ANSI, &NEVER_SET_ANSI)
        };
        let state = match mode {
            Some(mode) if self.screen.has_mode(mode) != mode.is_inverted() => 1,
            Some(_) => 2,
            None if dec && number == SAVE_CURSOR => 2 - u8::from(self.screen.has_saved_cursor()),
            None if number == always_set => 3,
            None if never_set.contains(&number) => 4,
            None => 0,
        };
        self.outbox.reply(format_args!("\x1b[{marker}{number};{state}$y"));
    }

    /// DECSCL. Replies always use 7-bit controls, since 8-bit ones are not UTF-8.
    pub(super) fn set_conformance_level(&mut self, code: u16) {
        if (61..=60 + TOP_LEVEL).contains(&code) {
            self.soft_reset();
            self.screen.set_mode(Modes::KEEP_ON_132, false);
            self.level = code - 60;
        }
    }

    /// `CSI ? N t`.
    pub(super) fn toggle_dec_mode(&mut self, number: u16) {
        match Modes::from_dec(number) {
            _ if self.options.eterm == EtermEscapes::Off => {}
            Some(mode) => {
                self.set_dec_mode(number, self.screen.has_mode(mode) == mode.is_inverted())
            }
            None if WINDOW_MODES.contains(&number) => {
                self.outbox.request(Event::Eterm(format!("?;{number}")))
            }
            None => {}
        }
    }

    /// Reset scripts for other terminals send these modes too, so they need all of Eterm's escapes.
    fn set_window_mode(&mut self, number: u16, on: bool) {
        if self.options.eterm == EtermEscapes::All && WINDOW_MODES.contains(&number) {
            self.outbox.request(Event::Eterm(format!("?;{number};{on}")));
        }
    }

    /// DECSCUSR, where 0 is the user's own style.
    pub(super) fn set_cursor_style(&mut self, style: u16) {
        let (shape, blink) = match style {
            0 => (self.options.cursor_shape, self.options.modes.cursor_blink),
            1 | 2 => (CursorShape::Block, style == 1),
            3 | 4 => (CursorShape::Underline, style == 3),
            5 | 6 => (CursorShape::Bar, style == 5),
            _ => return,
        };
        self.cursor_shape = shape;
        self.screen.set_mode(Modes::CURSOR_BLINK, blink);
    }

    pub(super) fn keyboard_to_change(&mut self) -> &mut FlagStack {
        self.changes.input_modes |= InputModes::KEYS;
        let [shown, _] = self.screen.keyboards_mut();
        shown
    }

    /// XTMODKEYS, which resets everything when it has no parameters.
    pub(super) fn set_key_modifier_option(&mut self, option: Option<u16>, value: u16) {
        if option.is_none_or(|option| option == MODIFY_OTHER_KEYS) {
            self.modify_other_keys = value.min(2) as u8;
            self.changes.input_modes |= InputModes::KEYS;
        }
    }
}
