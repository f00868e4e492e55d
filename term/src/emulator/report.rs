//! Answers about the terminal and its state. None repeats text from the request.

use rushlight_base::{CursorShape, EtermEscapes};

use super::{Emulator, MODIFY_OTHER_KEYS};
use crate::parser::Params;
use crate::screen::Area;
use crate::{Attributes, Event, Modes};

impl Emulator {
    /// DA1, DA2 or DA3, by the request's marker.
    pub(super) fn report_attributes(&mut self, marker: u8) {
        let reply = match marker {
            // A VT525 with 132 columns, sixel, selective erase, national sets, horizontal
            // scrolling, colour, rectangular editing and the clipboard.
            0 => "\x1b[?65;1;4;6;9;21;22;28;52c",
            // Programs read the second number as the xterm patch whose features they may use.
            b'>' => "\x1b[>64;383;0c",
            // `~~TY`, by which Terminology's tools know their terminal.
            _ if self.options.terminology => "\x1bP!|7E7E5459\x1b\\",
            _ => "\x1bP!|00000000\x1b\\",
        };
        self.outbox.reply(reply);
    }

    /// XTVERSION.
    pub(super) fn report_version(&mut self) {
        self.outbox.reply(format_args!("\x1bP>|Rushlight({})\x1b\\", env!("CARGO_PKG_VERSION")));
    }

    /// DECREQTPARM: no parity, 8 bits, 38,400 baud each way.
    pub(super) fn report_line_parameters(&mut self, request: u16) {
        if request < 2 {
            self.outbox.reply(format_args!("\x1b[{};1;1;128;128;1;0x", request + 2));
        }
    }

    pub(super) fn report_status(&mut self, request: u16) {
        let (row, column) = self.screen.address();
        match request {
            5 => self.outbox.reply("\x1b[0n"),
            6 => self.outbox.reply(format_args!("\x1b[{};{}R", row + 1, column + 1)),
            8 | 9 => self.request_status_in_title(request),
            _ => {}
        }
    }

    pub(super) fn report_dec_status(&mut self, params: &Params) {
        let (row, column) = self.screen.address();
        let status = match params.get(0) {
            6 => return self.outbox.reply(format_args!("\x1b[?{};{};1R", row + 1, column + 1)),
            62 => return self.outbox.reply("\x1b[0*{"), // no room for macros
            63 => return self.outbox.reply(format_args!("\x1bP{}!~0000\x1b\\", params.get(1))),
            996 => return self.report_scheme(),
            15 => "13",       // no printer
            25 => "21",       // user-defined keys are locked
            26 => "27;0;0;5", // a PC keyboard of unknown language
            53 | 55 => "53",  // no locator
            56 => "57;0",     // of no known type
            75 => "70",       // no line errors
            85 => "83",       // one session
            _ => return,
        };
        self.outbox.reply(format_args!("\x1b[?{status}n"));
    }

    pub(super) fn report_scheme(&mut self) {
        let preference = if self.palette.background().is_dark() { 1 } else { 2 };
        self.outbox.reply(format_args!("\x1b[?997;{preference}n"));
    }

    /// DECRQSS.
    pub(super) fn report_setting(&mut self, name: &[u8]) {
        let Area { rows, columns } = self.screen.margins();
        let setting = match name {
            b"m" => format!("{}m", self.screen.pen().describe_rendition()),
            b"r" => format!("{};{}r", rows.start + 1, rows.end),
            b"s" => format!("{};{}s", columns.start + 1, columns.end),
            b"t" => format!("{}t", self.screen.size().rows),
            b"*|" => format!("{}*|", self.screen.size().rows),
            b"$|" => format!("{}$|", self.screen.size().columns),
            b"\"p" => format!("{};1\"p", 60 + self.level),
            b"\"q" => {
                format!("{}\"q", u8::from(self.screen.pen().style.has(Attributes::PROTECTED)))
            }
            b"*x" => {
                format!("{}*x", 2 * u8::from(self.screen.has_mode(Modes::RECTANGULAR_EXTENT)))
            }
            b">4m" => format!(">4;{}m", self.modify_other_keys),
            // There is no status line, so the main display is always the active one.
            b"$}" => "0$}".to_owned(),
            b"$~" => "0$~".to_owned(),
            b" q" => {
                let steady = match self.cursor_shape {
                    CursorShape::Block => 2,
                    CursorShape::Underline => 4,
                    CursorShape::Bar => 6,
                };
                format!("{} q", steady - u8::from(self.screen.has_mode(Modes::CURSOR_BLINK)))
            }
            _ => return self.outbox.reply("\x1bP0$r\x1b\\"),
        };
        self.outbox.reply(format_args!("\x1bP1$r{setting}\x1b\\"));
    }

    pub(super) fn report_keyboard_flags(&mut self) {
        let flags = self.screen.keyboard().current().bits();
        self.outbox.reply(format_args!("\x1b[?{flags}u"));
    }

    /// XTQMODKEYS.
    pub(super) fn report_key_modifier_option(&mut self, option: u16) {
        if option == MODIFY_OTHER_KEYS {
            let level = self.modify_other_keys;
            self.outbox.reply(format_args!("\x1b[>{option};{level}m"));
        }
    }

    /// The answer goes to the title, and not to the program.
    fn request_status_in_title(&mut self, request: u16) {
        if self.options.eterm != EtermEscapes::Off {
            self.outbox.request(Event::Eterm(format!("n;{request}")));
        }
    }

    /// DECRQCRA.
    pub(super) fn report_checksum(&mut self, params: &Params) {
        if self.options.permissions.read_screen {
            let sum = self.screen.checksum(params);
            self.outbox.reply(format_args!("\x1bP{}!~{sum:04X}\x1b\\", params.get(0)));
        }
    }
}
