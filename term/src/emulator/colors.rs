//! The OSCs that set, query and reset colours.

use std::fmt;

use rushlight_base::Rgb;

use crate::Palette;
use crate::outbox::Outbox;
use crate::palette::Slot;
use crate::parser::Terminator;

pub(super) fn color_command(
    palette: &mut Palette,
    outbox: &mut Outbox,
    command: usize,
    text: &str,
    terminator: Terminator,
) {
    let mut fields = text.split(';');
    let slot_of = if matches!(command, 4 | 104) { Slot::indexed } else { Slot::special };
    match command {
        4..=6 | 106 => {
            while let (Some(Ok(index)), Some(value)) =
                (fields.next().map(str::parse), fields.next())
            {
                if matches!(command, 6 | 106) {
                    palette.enable_special(index, value != "0");
                } else if let Some(slot) = slot_of(index) {
                    set_or_report(
                        palette,
                        outbox,
                        slot,
                        format_args!("{command};{index}"),
                        value,
                        terminator,
                    );
                }
            }
        }
        10..=19 => {
            for (command, value) in (command..=19).zip(fields) {
                if let Some(slot) = Slot::dynamic(command) {
                    set_or_report(
                        palette,
                        outbox,
                        slot,
                        format_args!("{command}"),
                        value,
                        terminator,
                    );
                }
            }
        }
        104 if text.is_empty() => palette.reset_indexed(),
        105 if text.is_empty() => palette.reset_special(),
        104 | 105 => {
            for slot in fields.filter_map(|index| slot_of(index.parse().ok()?)) {
                palette.set(slot, None);
            }
        }
        _ => {
            if let Some(slot) = command.checked_sub(100).and_then(Slot::dynamic) {
                palette.set(slot, None);
            }
        }
    }
}

fn set_or_report(
    palette: &mut Palette,
    outbox: &mut Outbox,
    slot: Slot,
    name: fmt::Arguments<'_>,
    value: &str,
    end: Terminator,
) {
    if value == "?" {
        let Rgb { r, g, b } = palette.get(slot);
        let [r, g, b] = [r, g, b].map(|level| u16::from(level) * 0x101);
        outbox.reply(format_args!("\x1b]{name};rgb:{r:04x}/{g:04x}/{b:04x}{end}"));
    } else if let Some(color) = Rgb::parse_x11(value) {
        palette.set(slot, Some(color));
    }
}
