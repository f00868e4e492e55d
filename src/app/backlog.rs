//! Output that waits: while a picture before it is decoded, or after its pane has had a long turn.

use std::time::{Duration, Instant};

use super::App;
use super::failure::Failure;
use crate::ui::{PaneId, Redraw};

/// Costly sequences can make one read take a second. Past this the rest waits for the next turn.
const LONGEST_TURN: Duration = Duration::from_millis(8);

/// No more is read from a pane that has one, apart from the last output of a program that ended.
#[derive(Default)]
pub(super) struct Backlog {
    output: Vec<u8>,
    exit_code: Option<u8>,
}

impl App {
    pub(super) fn feed(&mut self, pane: PaneId, mut output: &[u8]) -> Result<(), Failure> {
        if let Some(backlog) = self.backlogs.get_mut(&pane) {
            backlog.output.extend_from_slice(output);
            return Ok(());
        }
        let mut turn_ends = None;
        while !output.is_empty() {
            output = &output[self.workspace.feed(pane, output)..];
            self.run_effects();
            let is_turn_over = !output.is_empty() && {
                let now = Instant::now();
                now > *turn_ends.get_or_insert(now + LONGEST_TURN)
            };
            if is_turn_over || self.workspace.awaits_picture(pane) {
                self.backlogs.insert(pane, Backlog { output: output.to_vec(), exit_code: None });
                break;
            }
            if !output.is_empty() && self.workspace.redraw() >= Redraw::Whole {
                self.display.draw_if_due(&mut self.workspace, Instant::now())?;
            }
        }
        Ok(())
    }

    pub(super) fn program_ended(&mut self, pane: PaneId, code: u8) {
        match self.backlogs.get_mut(&pane) {
            Some(backlog) => backlog.exit_code = Some(code),
            None => self.workspace.program_ended(pane, code),
        }
    }

    /// Now, if some output waits only for its turn.
    pub(super) fn backlog_deadline(&self) -> Option<Instant> {
        self.backlogs.keys().any(|&pane| !self.workspace.awaits_picture(pane)).then(Instant::now)
    }

    pub(super) fn resume_backlogs(&mut self) -> Result<(), Failure> {
        let free = self.backlogs.extract_if(.., |&pane, _| !self.workspace.awaits_picture(pane));
        for (pane, Backlog { output, exit_code }) in free.collect::<Vec<_>>() {
            self.feed(pane, &output)?;
            if let Some(code) = exit_code {
                self.program_ended(pane, code);
            }
        }
        Ok(())
    }
}
