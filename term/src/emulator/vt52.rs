//! VT52 mode.

use super::Emulator;
use super::edit::Erase;
use crate::Modes;
use crate::charset::{Charset, Charsets};

impl Emulator {
    pub(crate) fn vt52_escape(&mut self, byte: u8) {
        match byte {
            b'A' => self.move_up(1),
            b'B' => self.move_down(1),
            b'C' => self.move_right(1),
            b'D' => self.move_left(1),
            b'F' => self.charsets.designate(0, Charset::LineDrawing),
            b'G' => self.charsets.designate(0, Charset::Ascii),
            b'H' => self.go_to(0, 0),
            b'I' => self.reverse_index(),
            b'J' => self.erase_in_display(0, Erase::Ordinary),
            b'K' => self.erase_in_line(0, Erase::Ordinary),
            b'Z' => self.reply(format_args!("\x1b/Z")),
            b'=' | b'>' => self.modes.set(Modes::APPLICATION_KEYPAD, byte == b'='),
            b'<' => {
                self.modes.insert(Modes::ANSI);
                self.charsets = Charsets::default();
            }
            // No VT52 had RIS, but `reset` must work whatever mode stray output left.
            b'c' => self.reset(),
            _ => {}
        }
    }

    /// Both bytes count from a space.
    pub(crate) fn vt52_address(&mut self, row: u8, column: u8) {
        self.go_to(usize::from(row - b' '), usize::from(column - b' '));
    }
}
