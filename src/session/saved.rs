//! A session in the form in which it passes from one process to the next.
//!
//! Later releases read this. A new field needs a default, and no field may change its meaning.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rushlight_base::language::translate;
use rushlight_base::{tr, tr_noop};
use serde::{Deserialize, Serialize};

use super::Shared;
use super::mode_owners::ModeOwners;
use super::named::Location;
use super::pane::PaneId;
use super::program::{Launch, Program};
use super::tabs::{RemoteTab, Tabs};
use crate::term::{DecodeFailure, Event, Material, PictureId, Terminal};

const LOST: &str = tr_noop!("This picture was lost with the last window");

/// All but the screens, which are large and change all the time.
#[derive(Serialize, Deserialize)]
pub struct SavedSession {
    pub(super) tabs: Tabs,
    pub(super) panes: Vec<SavedPane>,
    pub(super) panes_opened: u64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct SavedPane {
    pub(super) id: PaneId,
    pub(super) launch: Launch,
    /// The exit code, if the pane is held open after its program's end.
    pub(super) ended: Option<u8>,
    /// Its program has certainly not been started, so the next owner starts it.
    #[serde(default)]
    pub(super) is_stalled: bool,
    pub(super) has_miniview: bool,
    pub(super) remote_tabs: Option<Vec<RemoteTab>>,
    pub(super) mode_owners: ModeOwners,
    pub(super) overrides: BTreeMap<String, String>,
    pub(super) background: Option<Location>,
    pub(super) opacity: Option<u8>,
}

/// What a pane's terminal is rebuilt from, and its program.
pub struct PaneContents {
    pub checkpoint: Vec<u8>,
    /// Output after the checkpoint that has already had its replies and other effects.
    pub replay: Vec<u8>,
    /// By the numbers that the checkpoint has for them.
    pub pictures: BTreeMap<u64, Material>,
    pub program: Option<Box<dyn Program>>,
    /// Input for a program that has yet to start.
    pub early_input: Vec<u8>,
}

impl SavedSession {
    pub fn pane_ids(&self) -> impl Iterator<Item = PaneId> {
        self.panes.iter().map(|pane| pane.id)
    }
}

impl PaneContents {
    /// Returns the terminal, and the events for its pictures. All else that the output asked for has
    /// been done once already, and is dropped.
    pub(super) fn rebuild(&mut self, shared: &Shared) -> Result<(Terminal, Vec<Event>), String> {
        let mut events = Vec::new();
        let mut picture = |number| {
            let id = PictureId::new();
            let material = self
                .pictures
                .remove(&number)
                .unwrap_or_else(|| Material::Missing(translate(LOST).into()));
            events.push(Event::Picture { id: id.clone(), material });
            id
        };
        let options = shared.settings.terminal_options(&shared.scheme);
        let restored = Terminal::restore(&self.checkpoint, &options, &mut picture);
        let mut terminal = restored.map_err(|error| error.to_string())?;
        // Nothing sees the half-changed state, since the terminal is thrown away.
        catch_unwind(AssertUnwindSafe(|| replay(&mut terminal, &self.replay, &mut events)))
            .map_err(|_| tr!("a bug in Rushlight"))?;
        Ok((terminal, events))
    }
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
