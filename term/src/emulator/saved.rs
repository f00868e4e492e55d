//! The emulator in a checkpoint.

use super::{Emulator, TOP_LEVEL};
use crate::checkpoint::{Restored, ensure, saved};
use crate::graphics::Graphics;
use crate::links::LinkTable;
use crate::outbox::Outbox;
use crate::status::Status;
use crate::{InputModes, Modes, Options, Palette, PictureId, screen};

pub(crate) fn save(emulator: &Emulator) -> saved::Emulator<'_> {
    saved::Emulator {
        screen: screen::saved::save(&emulator.screen),
        graphics: emulator.graphics.save(),
        palette: emulator.palette.save(),
        titles: emulator.titles.clone(),
        links: emulator.links.save(),
        shell: emulator.shell.clone(),
        status: emulator.status.save(),
        saved_modes: emulator.saved_modes.bits(),
        touched_input_modes: emulator.touched_input_modes.bits(),
        level: emulator.level,
        cursor_shape: emulator.cursor_shape,
        modify_other_keys: emulator.modify_other_keys,
        minimized: emulator.minimized,
        was_reset: emulator.was_reset,
    }
}

pub(crate) fn restore(
    saved: saved::Emulator<'_>,
    options: &Options,
    picture: &mut dyn FnMut(u64) -> PictureId,
) -> Restored<Emulator> {
    ensure((1..=TOP_LEVEL).contains(&saved.level) && saved.modify_other_keys <= 2)?;
    ensure(saved.titles.are_valid())?;
    let mut screen = screen::saved::restore(saved.screen)?;
    // As when the options change, the limit only rises, so that no text is dropped.
    screen.history.set_limit(options.history_lines.max(screen.history.limit()));
    let mut outbox = Outbox::default();
    Ok(Emulator {
        screen,
        graphics: Graphics::restore(saved.graphics, picture, &mut outbox)?,
        outbox,
        options: options.clone(),
        palette: Palette::restore(saved.palette, &options.colors)?,
        titles: saved.titles,
        links: LinkTable::restore(saved.links)?,
        shell: saved.shell,
        status: Status::restore(saved.status)?,
        saved_modes: Modes::from_bits_truncate(saved.saved_modes),
        touched_input_modes: InputModes::from_bits_truncate(saved.touched_input_modes),
        level: saved.level,
        cursor_shape: saved.cursor_shape,
        modify_other_keys: saved.modify_other_keys,
        minimized: saved.minimized,
        was_reset: saved.was_reset,
    })
}
