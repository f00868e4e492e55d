//! Rebuilding a terminal from a checkpoint and the output since.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rushlight_base::language::translate;
use rushlight_base::{tr, tr_noop};

use super::saved::PaneContents;
use super::shared::Shared;
use crate::term::{DecodeFailure, Event, Material, PictureId, Terminal};

const LOST: &str = tr_noop!("This picture was lost with the last window");

/// Returns the terminal, and the events for its pictures. All else that the output asked for has
/// been done once already, and is dropped.
pub(super) fn rebuild(
    contents: &mut PaneContents,
    shared: &Shared,
) -> Result<(Terminal, Vec<Event>), String> {
    let mut events = Vec::new();
    let mut picture = |number| {
        let id = PictureId::new();
        let material = contents
            .pictures
            .remove(&number)
            .unwrap_or_else(|| Material::Missing(translate(LOST).into()));
        events.push(Event::Picture { id: id.clone(), material });
        id
    };
    let options = shared.settings.terminal_options(&shared.scheme);
    let restored = Terminal::restore(&contents.checkpoint, &options, &mut picture);
    let mut terminal = restored.map_err(|error| error.to_string())?;
    // Nothing sees the half-changed state, since the terminal is thrown away.
    catch_unwind(AssertUnwindSafe(|| replay(&mut terminal, &contents.replay, &mut events)))
        .map_err(|_| tr!("a bug in Rushlight"))?;
    Ok((terminal, events))
}

fn replay(terminal: &mut Terminal, mut output: &[u8], events: &mut Vec<Event>) {
    loop {
        let mut awaits_picture = false;
        for event in terminal.take_events() {
            match event {
                // The output went on, so this picture has been answered for.
                Event::Decode { .. } if !output.is_empty() => awaits_picture = true,
                Event::Picture { .. }
                | Event::Load { .. }
                | Event::Compose { .. }
                | Event::Decode { .. } => events.push(event),
                _ => {}
            }
        }
        if awaits_picture {
            terminal.picture_decoded(Err(DecodeFailure { reason: translate(LOST).into() }));
        }
        terminal.take_replies();
        if output.is_empty() {
            break;
        }
        output = &output[terminal.feed(output)..];
    }
    terminal.take_reset();
    // The job that is in front now may not be the one that set these modes.
    terminal.take_touched_input_modes();
}
