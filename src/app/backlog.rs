//! Output that waits while a picture before it is decoded.

use std::time::Instant;

use super::App;
use super::failure::Failure;
use crate::ui::{PaneId, Redraw};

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
        while !output.is_empty() {
            output = &output[self.workspace.feed(pane, output)..];
            self.run_effects();
            if self.workspace.awaits_picture(pane) {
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
