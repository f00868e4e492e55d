//! Which function each control and sequence calls. `docs/escapes.md` lists them by name.

use super::termcap::report_capabilities;
use super::{Emulator, terminology};
use crate::charset::{Charset, Charsets};
use crate::parser::{Command, Params};
use crate::screen::{Cursor, Erase};
use crate::{Attributes, Event, Modes, RowFlags};

impl Emulator {
    #[inline(always)]
    pub(crate) fn print_letter(&mut self, byte: u8) {
        if self.screen.has_mode(Modes::BLOCK_CELLS) {
            return self.print_block_cells(&[byte]);
        }
        self.screen.print_letter(byte);
    }

    #[inline]
    pub(crate) fn print_ascii(&mut self, run: &[u8]) {
        if self.screen.has_mode(Modes::BLOCK_CELLS) {
            return self.print_block_cells(run);
        }
        self.screen.print_ascii(run);
    }

    /// In Terminology's mode for that, a character may stand for the next cell of a picture.
    #[inline(never)]
    fn print_block_cells(&mut self, run: &[u8]) {
        for &byte in run {
            if !self.placer().print_block_cell(byte) {
                self.screen.print_ascii_singly(&[byte]);
            }
        }
    }

    #[inline(always)]
    pub(crate) fn control(&mut self, byte: u8) {
        match byte {
            b'\r' => self.screen.carriage_return(),
            b'\n' | 0x0b | 0x0c => self.screen.line_feed(),
            b'\t' => self.screen.print_tab(),
            0x07 => self.outbox.notify(Event::Bell),
            0x08 => self.screen.move_left(1),
            0x0e => self.screen.charsets_mut().shift(1),
            0x0f => self.screen.charsets_mut().shift(0),
            _ => {}
        }
    }

    pub(crate) fn escape(&mut self, intermediates: [u8; 2], last: u8) {
        match (intermediates, last) {
            ([0, 0], _) => self.plain_escape(last),
            ([b'#', 0], b'3') => {
                self.screen.set_line_size(RowFlags::DOUBLE_WIDTH | RowFlags::DOUBLE_TOP)
            }
            ([b'#', 0], b'4') => {
                self.screen.set_line_size(RowFlags::DOUBLE_WIDTH | RowFlags::DOUBLE_BOTTOM)
            }
            ([b'#', 0], b'5') => self.screen.set_line_size(RowFlags::empty()),
            ([b'#', 0], b'6') => self.screen.set_line_size(RowFlags::DOUBLE_WIDTH),
            ([b'#', 0], b'8') => self.screen.fill_with_alignment_pattern(),
            ([slot @ b'('..=b'+', prefix], _) => {
                let national = self.screen.has_mode(Modes::NATIONAL_SETS);
                if let Some(charset) = Charset::from_designation(prefix, last, national) {
                    self.screen.charsets_mut().designate(usize::from(slot - b'('), charset);
                }
            }
            ([slot @ b'-'..=b'/', 0], b'A') => {
                self.screen.charsets_mut().designate(usize::from(slot - b','), Charset::Latin1);
            }
            _ => {}
        }
    }

    fn plain_escape(&mut self, last: u8) {
        match last {
            b'6' if self.level >= 4 => self.screen.back_index(),
            b'7' => self.screen.save_cursor(),
            b'8' => self.screen.restore_cursor(),
            b'9' if self.level >= 4 => self.screen.forward_index(),
            b'=' | b'>' => self.screen.set_mode(Modes::APPLICATION_KEYPAD, last == b'='),
            b'D' => self.screen.index(),
            b'E' => {
                self.screen.index();
                self.screen.carriage_return();
            }
            b'H' => self.screen.set_tab_stop(true),
            b'M' => self.screen.reverse_index(),
            b'N' => self.screen.charsets_mut().shift_once(2),
            b'O' => self.screen.charsets_mut().shift_once(3),
            b'V' | b'W' => self.protect(last == b'V', true),
            b'Z' => self.report_attributes(0),
            b'c' => self.reset(),
            b'n' => self.screen.charsets_mut().shift(2),
            b'o' => self.screen.charsets_mut().shift(3),
            _ => {}
        }
    }

    fn protect(&mut self, on: bool, iso: bool) {
        self.screen.pen_mut().style.set(Attributes::PROTECTED, on);
        self.screen.set_mode(Modes::ISO_PROTECTION, iso);
    }

    #[inline(always)]
    pub(crate) fn control_sequence(&mut self, command: Command, params: &Params) {
        match command {
            Command { marker: 0, intermediate: 0, last: b'm' } => {
                self.screen.pen_mut().select_rendition(params)
            }
            _ if params.has_subparameters() => {}
            // The two that programs with a screen of their own send most.
            Command { marker: 0, intermediate: 0, last: b'H' | b'f' } => {
                self.screen.go_to(params.or(0, 1) - 1, params.or(1, 1) - 1)
            }
            Command { marker: 0, intermediate: 0, last: b'K' } => {
                self.screen.erase_in_line(params.get(0), Erase::Ordinary)
            }
            Command { marker: 0, intermediate: 0, last } => self.plain_sequence(last, params),
            Command { marker, intermediate: 0, last } => {
                self.private_sequence(marker, last, params)
            }
            _ => self.extended_sequence(command, params),
        }
    }

    fn plain_sequence(&mut self, last: u8, params: &Params) {
        let first = params.get(0);
        let count = params.or(0, 1);
        match last {
            b'@' => self.screen.insert_characters(count),
            b'A' | b'k' => self.screen.move_up(count),
            b'B' => self.screen.move_down(count),
            b'C' => self.screen.move_right(count),
            b'D' | b'j' => self.screen.move_left(count),
            b'E' => {
                self.screen.move_down(count);
                self.screen.carriage_return();
            }
            b'F' => {
                self.screen.move_up(count);
                self.screen.carriage_return();
            }
            b'G' | b'`' => self.screen.go_to(self.screen.address().0, count - 1),
            b'I' => self.screen.tab(count),
            b'J' => self.erase_in_display(first),
            b'L' => self.screen.insert_lines(count),
            b'M' => self.screen.delete_lines(count),
            b'P' => self.screen.delete_characters(count),
            b'S' => self.screen.scroll_up(count),
            // With more parameters this is xterm's highlight tracking.
            b'T' | b'^' if params.values().len() == 1 => self.screen.scroll_down(count),
            b'X' => self.screen.erase_characters(count),
            b'Z' => self.screen.back_tab(count),
            b'a' => self.screen.go_to(self.screen.address().0, self.screen.address().1 + count),
            b'b' => self.screen.repeat_last(count),
            b'c' if first == 0 => self.report_attributes(0),
            b'd' => self.screen.go_to(count - 1, self.screen.address().1),
            b'e' => self.screen.go_to(self.screen.address().0 + count, self.screen.address().1),
            b'g' if first == 0 => self.screen.set_tab_stop(false),
            b'g' if first == 3 => self.screen.clear_tab_stops(),
            b'h' | b'l' => {
                params.values().iter().for_each(|&mode| self.set_ansi_mode(mode, last == b'h'));
            }
            b'n' => self.report_status(first),
            b'r' => self.screen.set_row_margins(params),
            b's' if self.screen.has_mode(Modes::SIDE_MARGINS) => {
                self.screen.set_column_margins(params)
            }
            b's' => self.screen.save_cursor(),
            b't' => self.window_operation(params),
            b'u' => self.screen.restore_cursor(),
            b'x' => self.report_line_parameters(first),
            _ => {}
        }
    }

    fn erase_in_display(&mut self, part: u16) {
        let Cursor { row, column, .. } = self.screen.cursor();
        if part == 2 {
            self.screen.keep_in_history();
        }
        self.screen.erase_in_display(part, Erase::Ordinary);
        match part {
            0 if column == 0 => self.shell.follow_clearing(row, &mut self.screen),
            2 => self.shell.follow_clearing(0, &mut self.screen),
            _ => {}
        }
    }

    fn private_sequence(&mut self, marker: u8, last: u8, params: &Params) {
        let first = params.get(0);
        let values = params.values().iter().copied();
        match (marker, last) {
            (b'?', b'h' | b'l') => values.for_each(|mode| self.set_dec_mode(mode, last == b'h')),
            (b'?', b's') => values.for_each(|mode| self.save_dec_mode(mode)),
            (b'?', b'r') => values.for_each(|mode| self.restore_dec_mode(mode)),
            (b'?', b't') => values.for_each(|mode| self.toggle_dec_mode(mode)),
            (b'?', b'J') => self.screen.erase_in_display(first, Erase::Selective),
            (b'?', b'K') => self.screen.erase_in_line(first, Erase::Selective),
            (b'?', b'W') if first == 5 => self.screen.reset_tab_stops(),
            (b'?', b'S') => self.placer().graphics_attribute(params),
            (b'?', b'n') => self.report_dec_status(params),
            (b'>' | b'=', b'c') if first == 0 => self.report_attributes(marker),
            (b'>', b'q') if first == 0 => self.report_version(),
            (b'>', b't' | b'T') => values.for_each(|mode| self.titles.set_mode(mode, last == b't')),
            (b'>', b'm') => self.set_key_modifier_option(params.explicit(0), params.get(1)),
            (b'>', b'n') => self.set_key_modifier_option(Some(first), 0),
            (b'?', b'm') => self.report_key_modifier_option(first),
            (b'?', b'u') => self.report_keyboard_flags(),
            (b'>', b'u') => self.keyboard_to_change().push(params),
            (b'<', b'u') => self.keyboard_to_change().pop(params.or(0, 1)),
            (b'=', b'u') => self.keyboard_to_change().change(params),
            _ => {}
        }
    }

    fn extended_sequence(&mut self, command: Command, params: &Params) {
        let first = params.get(0);
        let count = params.or(0, 1);
        match (command.marker, command.intermediate, command.last) {
            (0 | b'?', b'$', b'p') if self.level >= 3 => {
                self.report_mode(first, command.marker != 0)
            }
            (0, b'!', b'p') => self.soft_reset(),
            (0, b'"', b'p') => self.set_conformance_level(first),
            (0, b'"', b'q') => self.protect(first == 1, false),
            (0, b' ', b'q') => self.set_cursor_style(first),
            (0, b' ', b'k') if first <= 2 => self.screen.set_mode(Modes::RIGHT_TO_LEFT, first == 2),
            (0, b' ', b'@') => {
                self.screen.delete_columns(self.screen.margins().columns.start, count)
            }
            (0, b' ', b'A') => {
                self.screen.insert_columns(self.screen.margins().columns.start, count)
            }
            (0, intermediate, last) if self.level >= 4 => {
                self.vt400_sequence(intermediate, last, params);
            }
            _ => {}
        }
    }

    fn vt400_sequence(&mut self, intermediate: u8, last: u8, params: &Params) {
        let column = self.screen.cursor().column;
        let count = params.or(0, 1);
        self.screen.offer_pause();
        match (intermediate, last) {
            (b'\'', b'}') => self.screen.insert_columns(column, count),
            (b'\'', b'~') => self.screen.delete_columns(column, count),
            (b'$', b'r' | b't') => self.screen.change_attributes(params, last == b't'),
            (b'$', b'v') => self.screen.copy_rectangle(params),
            (b'$', b'x') => self.screen.fill_rectangle(params),
            (b'$', b'z') => self.screen.erase_rectangle(params, Erase::Everything),
            (b'$', b'{') => self.screen.erase_rectangle(params, Erase::SelectiveRectangle),
            (b'$', b'|') => self.request_grid(params.or(0, 80), self.screen.size().rows),
            (b'*', b'|') => {
                self.request_grid(self.screen.size().columns, params.or(0, self.screen.size().rows))
            }
            (b'*', b'x') => self.screen.set_mode(Modes::RECTANGULAR_EXTENT, count == 2),
            (b'*', b'y') => self.report_checksum(params),
            _ => {}
        }
    }

    pub(crate) fn device_control(&mut self, command: Command, payload: &[u8]) {
        match (command.marker, command.intermediate, command.last) {
            (0, b'$', b'q') => self.report_setting(payload),
            (0, b'+', b'q') => report_capabilities(payload, &mut self.outbox),
            _ => {}
        }
    }

    /// An APC.
    pub(crate) fn application_command(&mut self, payload: &[u8]) {
        let (kitty, mut placer) = self.kitty_and_placer();
        kitty.command(&mut placer, payload);
    }

    pub(crate) fn terminology_command(&mut self, payload: &[u8]) {
        match payload.split_first_chunk().filter(|_| self.options.terminology) {
            #[cfg(feature = "edje")]
            Some((name @ (b"iC" | b"ix" | b"qj"), rest)) => {
                let text = String::from_utf8_lossy(rest);
                if let Some(request) = crate::graphics::edje::parse_request(*name, &text) {
                    self.outbox.push(Event::Edje(request));
                }
            }
            Some((&[b'i', letter], rest)) => self.placer().block_command(letter, rest),
            Some((&name, rest)) => {
                if let Some(event) = terminology::parse_request(name, rest) {
                    self.outbox.request(event);
                }
            }
            None => {}
        }
    }

    pub(crate) fn vt52_escape(&mut self, byte: u8) {
        match byte {
            b'A' => self.screen.move_up(1),
            b'B' => self.screen.move_down(1),
            b'C' => self.screen.move_right(1),
            b'D' => self.screen.move_left(1),
            b'F' => self.screen.charsets_mut().designate(0, Charset::LineDrawing),
            b'G' => self.screen.charsets_mut().designate(0, Charset::Ascii),
            b'H' => self.screen.go_to(0, 0),
            b'I' => self.screen.reverse_index(),
            b'J' => self.screen.erase_in_display(0, Erase::Ordinary),
            b'K' => self.screen.erase_in_line(0, Erase::Ordinary),
            b'Z' => self.outbox.reply("\x1b/Z"),
            b'=' | b'>' => self.screen.set_mode(Modes::APPLICATION_KEYPAD, byte == b'='),
            b'<' => {
                self.screen.set_mode(Modes::ANSI, true);
                *self.screen.charsets_mut() = Charsets::default();
            }
            // No VT52 had RIS, but `reset` must work whatever mode stray output left.
            b'c' => self.reset(),
            _ => {}
        }
    }

    /// Both bytes count from a space.
    pub(crate) fn vt52_address(&mut self, row: u8, column: u8) {
        self.screen.go_to(usize::from(row - b' '), usize::from(column - b' '));
    }
}
