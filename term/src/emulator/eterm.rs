//! Eterm's escapes. Those that concern the window are passed on, to be translated there.

use rushlight_base::{EtermEscapes, Rgb};

use crate::outbox::Outbox;
use crate::palette::Slot;
use crate::{Event, Palette};

/// Eterm reads no more of an escape.
const MAX_ESCAPE_BYTES: usize = 511;

/// Private modes that stand for settings.
pub(super) const WINDOW_MODES: [u16; 4] = [30, 35, 1010, 1012];

/// Returns false if the OSC is not one of Eterm's, or is to be read as xterm does.
pub(super) fn eterm_command(
    payload: &[u8],
    allowed: EtermEscapes,
    palette: &mut Palette,
    outbox: &mut Outbox,
) -> bool {
    if allowed == EtermEscapes::Off || payload.len() > MAX_ESCAPE_BYTES {
        return false;
    }
    let text = String::from_utf8_lossy(payload);
    let is_number = |field: &str| field.parse::<u32>().is_ok();
    let takes_all = allowed == EtermEscapes::All;
    match text.split(';').collect::<Vec<_>>()[..] {
        ["39", color, ..] | ["6", "40", color, ..] => set_color(palette, 10, color),
        ["49", color, ..] | ["6", "41", color, ..] => set_color(palette, 11, color),
        // To xterm these turn its special colours on and off.
        ["6", "0" | "1" | "2" | "3" | "4", state, ..] if is_number(state) && !takes_all => {
            return false;
        }
        ["6" | "20" | "50", ..] | ["5", ""] => outbox.request(Event::Eterm(text.into())),
        _ => return false,
    }
    true
}

fn set_color(palette: &mut Palette, command: usize, color: &str) {
    if let Some((slot, color)) = Slot::dynamic(command).zip(Rgb::parse_x11(color)) {
        palette.set(slot, Some(color));
    }
}
