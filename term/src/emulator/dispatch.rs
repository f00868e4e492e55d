//! Which function each control and sequence calls. `docs/escapes.md` lists them by name.

use super::Emulator;
use super::edit::Erase;
use crate::charset::Charset;
use crate::parser::{Command, Params};
use crate::tabs::TabStops;
use crate::{Attributes, Event, Modes, RowFlags};

impl Emulator {
    #[inline(always)]
    pub(crate) fn control(&mut self, byte: u8) {
        match byte {
            b'\r' => self.carriage_return(),
            b'\n' | 0x0b | 0x0c => self.line_feed(),
            b'\t' => self.tab(1),
            0x07 => self.notify(Event::Bell),
            0x08 => self.move_left(1),
            0x0e => self.charsets.shift(1),
            0x0f => self.charsets.shift(0),
            _ => {}
        }
    }

    pub(crate) fn escape(&mut self, intermediates: [u8; 2], last: u8) {
        match (intermediates, last) {
            ([0, 0], _) => self.plain_escape(last),
            ([b'#', 0], b'3') => self.set_line_size(RowFlags::DOUBLE_WIDTH | RowFlags::DOUBLE_TOP),
            ([b'#', 0], b'4') => {
                self.set_line_size(RowFlags::DOUBLE_WIDTH | RowFlags::DOUBLE_BOTTOM)
            }
            ([b'#', 0], b'5') => self.set_line_size(RowFlags::empty()),
            ([b'#', 0], b'6') => self.set_line_size(RowFlags::DOUBLE_WIDTH),
            ([b'#', 0], b'8') => self.fill_with_alignment_pattern(),
            ([slot @ b'('..=b'+', prefix], _) => {
                let national = self.modes.contains(Modes::NATIONAL_SETS);
                if let Some(charset) = Charset::from_designation(prefix, last, national) {
                    self.charsets.designate(usize::from(slot - b'('), charset);
                }
            }
            ([slot @ b'-'..=b'/', 0], b'A') => {
                self.charsets.designate(usize::from(slot - b','), Charset::Latin1);
            }
            _ => {}
        }
    }

    fn plain_escape(&mut self, last: u8) {
        match last {
            b'6' if self.level >= 4 => self.back_index(),
            b'7' => self.save_cursor(),
            b'8' => self.restore_cursor(),
            b'9' if self.level >= 4 => self.forward_index(),
            b'=' | b'>' => self.modes.set(Modes::APPLICATION_KEYPAD, last == b'='),
            b'D' => self.index(),
            b'E' => {
                self.index();
                self.carriage_return();
            }
            b'H' => self.tabs.set(self.cursor.column, true),
            b'M' => self.reverse_index(),
            b'N' => self.charsets.shift_once(2),
            b'O' => self.charsets.shift_once(3),
            b'V' | b'W' => self.protect(last == b'V', true),
            b'Z' => self.report_attributes(0),
            b'c' => self.reset(),
            b'n' => self.charsets.shift(2),
            b'o' => self.charsets.shift(3),
            _ => {}
        }
    }

    fn protect(&mut self, on: bool, iso: bool) {
        self.pen.style.set(Attributes::PROTECTED, on);
        self.modes.set(Modes::ISO_PROTECTION, iso);
    }

    #[inline(always)]
    pub(crate) fn control_sequence(&mut self, command: Command, params: &Params) {
        match command {
            Command { marker: 0, intermediate: 0, last: b'm' } => self.pen.select_rendition(params),
            _ if params.has_subparameters() => {}
            // The two that programs with a screen of their own send most.
            Command { marker: 0, intermediate: 0, last: b'H' | b'f' } => {
                self.go_to(params.or(0, 1) - 1, params.or(1, 1) - 1)
            }
            Command { marker: 0, intermediate: 0, last: b'K' } => {
                self.erase_in_line(params.get(0), Erase::Ordinary)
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
            b'@' => self.insert_characters(count),
            b'A' | b'k' => self.move_up(count),
            b'B' => self.move_down(count),
            b'C' => self.move_right(count),
            b'D' | b'j' => self.move_left(count),
            b'E' => {
                self.move_down(count);
                self.carriage_return();
            }
            b'F' => {
                self.move_up(count);
                self.carriage_return();
            }
            b'G' | b'`' => self.go_to(self.address().0, count - 1),
            b'I' => self.tab(count),
            b'J' => self.erase_in_display(first, Erase::Ordinary),
            b'L' => self.insert_lines(count),
            b'M' => self.delete_lines(count),
            b'P' => self.delete_characters(count),
            b'S' => self.scroll_up(count),
            // With more parameters this is xterm's highlight tracking.
            b'T' | b'^' if params.values().len() == 1 => self.scroll_down(count),
            b'X' => self.erase_characters(count),
            b'Z' => self.back_tab(count),
            b'a' => self.go_to(self.address().0, self.address().1 + count),
            b'b' => self.repeat_last(count),
            b'c' if first == 0 => self.report_attributes(0),
            b'd' => self.go_to(count - 1, self.address().1),
            b'e' => self.go_to(self.address().0 + count, self.address().1),
            b'g' if first == 0 => self.tabs.set(self.cursor.column, false),
            b'g' if first == 3 => self.tabs.clear(),
            b'h' | b'l' => {
                params.values().iter().for_each(|&mode| self.set_ansi_mode(mode, last == b'h'));
            }
            b'n' => self.report_status(first),
            b'r' => self.set_row_margins(params),
            b's' if self.modes.contains(Modes::SIDE_MARGINS) => self.set_column_margins(params),
            b's' => self.save_cursor(),
            b't' => self.window_operation(params),
            b'u' => self.restore_cursor(),
            b'x' => self.report_line_parameters(first),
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
            (b'?', b'J') => self.erase_in_display(first, Erase::Selective),
            (b'?', b'K') => self.erase_in_line(first, Erase::Selective),
            (b'?', b'W') if first == 5 => self.tabs = TabStops::new(self.size.columns),
            (b'?', b'S') => self.graphics_attribute(params),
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
            (0, b' ', b'@') => self.delete_columns(self.margins.columns.start, count),
            (0, b' ', b'A') => self.insert_columns(self.margins.columns.start, count),
            (0, intermediate, last) if self.level >= 4 => {
                self.vt400_sequence(intermediate, last, params);
            }
            _ => {}
        }
    }

    fn vt400_sequence(&mut self, intermediate: u8, last: u8, params: &Params) {
        let column = self.cursor.column;
        let count = params.or(0, 1);
        self.offer_pause();
        match (intermediate, last) {
            (b'\'', b'}') => self.insert_columns(column, count),
            (b'\'', b'~') => self.delete_columns(column, count),
            (b'$', b'r' | b't') => self.change_attributes(params, last == b't'),
            (b'$', b'v') => self.copy_rectangle(params),
            (b'$', b'x') => self.fill_rectangle(params),
            (b'$', b'z') => self.erase_rectangle(params, Erase::Everything),
            (b'$', b'{') => self.erase_rectangle(params, Erase::SelectiveRectangle),
            (b'$', b'|') => self.request_grid(params.or(0, 80), self.size.rows),
            (b'*', b'|') => self.request_grid(self.size.columns, params.or(0, self.size.rows)),
            (b'*', b'x') => self.modes.set(Modes::RECTANGULAR_EXTENT, count == 2),
            (b'*', b'y') => self.report_checksum(params),
            _ => {}
        }
    }

    pub(crate) fn device_control(&mut self, command: Command, payload: &[u8]) {
        match (command.marker, command.intermediate, command.last) {
            (0, b'$', b'q') => self.report_setting(payload),
            (0, b'+', b'q') => self.report_capabilities(payload),
            _ => {}
        }
    }
}
