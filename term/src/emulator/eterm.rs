//! Eterm's escapes. Those that concern the window are passed on, to be translated there.

use rushlight_config::{EtermEscapes, Rgb};

use super::Emulator;
use crate::palette::Slot;
use crate::{Event, Modes};

/// Eterm reads no more of an escape.
const MAX_ESCAPE_BYTES: usize = 511;

/// Private modes that stand for settings.
const WINDOW_MODES: [u16; 4] = [30, 35, 1010, 1012];

impl Emulator {
    /// Returns false if the OSC is not one of Eterm's, or is to be read as xterm does.
    pub(super) fn eterm_command(&mut self, payload: &[u8]) -> bool {
        if self.options.eterm == EtermEscapes::Off || payload.len() > MAX_ESCAPE_BYTES {
            return false;
        }
        let text = String::from_utf8_lossy(payload);
        let is_number = |field: &str| field.parse::<u32>().is_ok();
        let takes_all = self.options.eterm == EtermEscapes::All;
        match text.split(';').collect::<Vec<_>>()[..] {
            ["39", color, ..] | ["6", "40", color, ..] => self.set_eterm_color(10, color),
            ["49", color, ..] | ["6", "41", color, ..] => self.set_eterm_color(11, color),
            // To xterm these turn its special colours on and off.
            ["6", "0" | "1" | "2" | "3" | "4", state, ..] if is_number(state) && !takes_all => {
                return false;
            }
            ["6" | "20" | "50", ..] | ["5", ""] => self.request(Event::Eterm(text.into())),
            _ => return false,
        }
        true
    }

    fn set_eterm_color(&mut self, command: usize, color: &str) {
        if let Some((slot, color)) = Slot::dynamic(command).zip(Rgb::parse_x11(color)) {
            self.palette.set(slot, Some(color));
        }
    }

    /// `CSI ? N t`.
    pub(super) fn toggle_dec_mode(&mut self, number: u16) {
        match Modes::from_dec(number) {
            _ if self.options.eterm == EtermEscapes::Off => {}
            Some(mode) => self.set_dec_mode(number, !self.modes.contains(mode)),
            None if WINDOW_MODES.contains(&number) => {
                self.request(Event::Eterm(format!("?;{number}")))
            }
            None => {}
        }
    }

    /// Reset scripts for other terminals send these modes too, so they need all of Eterm's escapes.
    pub(super) fn set_window_mode(&mut self, number: u16, on: bool) {
        if self.options.eterm == EtermEscapes::All && WINDOW_MODES.contains(&number) {
            self.request(Event::Eterm(format!("?;{number};{on}")));
        }
    }

    /// The answer goes to the title, and not to the program.
    pub(super) fn request_status_in_title(&mut self, request: u16) {
        if self.options.eterm != EtermEscapes::Off {
            self.request(Event::Eterm(format!("n;{request}")));
        }
    }
}
