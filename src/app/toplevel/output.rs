//! Reading the output of a window's programs, a turn at a time.

use std::time::{Duration, Instant};

use nix::poll::PollFlags;
use rushlight_base::tr;

use super::Toplevel;
use crate::app::failure::{Failure, report_in};
use crate::app::program::{PtyProgram, programs};
use crate::app::services::Services;
use crate::session::PaneId;
use crate::ui::Redraw;

/// The kernel hands over at most 4 KiB a read.
pub(in crate::app) const READ_BYTES: usize = 16 << 10;

/// How long one pane is read before input, frames and the other panes get their turn.
const TURN: Duration = Duration::from_millis(1);

/// More than the kernel holds for a terminal. Whatever comes after is from a process that the
/// ended child left behind.
const LAST_OUTPUT_BYTES: usize = 1 << 20;

/// Costly sequences can make one read take a second. Past this the rest waits for the next turn.
const LONGEST_TURN: Duration = Duration::from_millis(8);

impl Toplevel {
    /// The panes that have work which waits only for its turn.
    fn backlogged_panes(&self) -> impl Iterator<Item = PaneId> {
        let has_work =
            |program: &PtyProgram| !program.backlog().is_empty() || program.exit_code().is_some();
        programs(self.session())
            .filter(move |(pane, program)| has_work(program) && !pane.awaits_picture())
            .map(|(pane, _)| pane.id())
    }

    pub(super) fn output_deadline(&self) -> Option<Instant> {
        if self.backlogged_panes().next().is_some() {
            return Some(Instant::now());
        }
        programs(self.session()).filter_map(|(_, program)| program.pty().deadline()).min()
    }

    /// Roughly the memory that the window's text, pictures and unsent input take.
    pub(in crate::app) fn bytes(&self) -> usize {
        self.session().bytes()
            + programs(self.session()).map(|(_, it)| it.pty().unsent_bytes()).sum::<usize>()
    }

    fn must_wait(&self, id: PaneId) -> bool {
        let pane = self.session().pane(id);
        pane.is_none_or(|pane| {
            pane.awaits_picture()
                || pane.program::<PtyProgram>().is_none_or(|it| !it.backlog().is_empty())
        })
    }

    pub(super) fn serve_pane(
        &mut self,
        id: PaneId,
        flags: PollFlags,
        buffer: &mut [u8],
        services: &mut Services,
    ) -> Result<(), Failure> {
        if flags.contains(PollFlags::POLLOUT)
            && let Some(program) = self.window.program_mut::<PtyProgram>(id)
        {
            program.pty_mut().flush();
        }
        self.lifetime.postpone_expiry(self.window.session());
        let end = Instant::now() + TURN;
        while !self.must_wait(id) && self.read_pane(id, buffer, services)? > 0 {
            if self.window.redraw() == Redraw::Now || Instant::now() >= end {
                break;
            }
        }
        Ok(())
    }

    /// Reads once, and returns how much there was.
    fn read_pane(
        &mut self,
        id: PaneId,
        buffer: &mut [u8],
        services: &mut Services,
    ) -> Result<usize, Failure> {
        let Some(size) = self.session().pane(id).map(|pane| pane.terminal().size()) else {
            return Ok(0);
        };
        let outcome = self.lifetime.read_output(id, buffer, &mut self.window);
        let Some(program) = self.window.program_mut::<PtyProgram>(id) else { return Ok(0) };
        let output = match outcome {
            Ok(count) => &buffer[..count],
            Err(cause) => {
                program.give_up();
                self.window.warn(tr!("Cannot read from the program: {cause}", cause));
                return Ok(0);
            }
        };
        if let Err(cause) = program.record(size, output) {
            report_in(&mut self.window, format!("The recording has stopped: {cause}"));
        }
        self.display.note_output(output.len());
        self.feed(id, output, services)?;
        Ok(output.len())
    }

    pub(in crate::app) fn feed(
        &mut self,
        id: PaneId,
        mut output: &[u8],
        services: &mut Services,
    ) -> Result<(), Failure> {
        let mut turn_ends = None;
        while !output.is_empty() && !self.must_wait(id) {
            output = &output[self.parse(id, output)..];
            self.run_effects(services);
            if output.is_empty() {
                break;
            }
            let now = Instant::now();
            if now > *turn_ends.get_or_insert(now + LONGEST_TURN) {
                break;
            }
            if self.window.redraw() >= Redraw::Whole {
                self.display.draw_if_due(&mut self.window, services.platform.as_mut(), now)?;
            }
        }
        if !output.is_empty()
            && let Some(program) = self.window.program_mut::<PtyProgram>(id)
        {
            program.hold_back(output);
        }
        Ok(())
    }

    /// Returns how much was taken. The replies go only once the journal has that.
    fn parse(&mut self, id: PaneId, output: &[u8]) -> usize {
        let mut journal = self.lifetime.journal(id);
        if let Some(journal) = &journal {
            journal.begin_parsing();
        }
        let taken = self.window.feed(id, output);
        if let Some(journal) = &mut journal {
            journal.finish_parsing(output.len() - taken);
        }
        if let Some(program) = self.window.program_mut::<PtyProgram>(id) {
            program.pty_mut().flush();
        }
        taken
    }

    pub(super) fn resume_backlogs(&mut self, services: &mut Services) -> Result<(), Failure> {
        for id in Vec::from_iter(self.backlogged_panes()) {
            let Some(program) = self.window.program_mut::<PtyProgram>(id) else { continue };
            let exit_code = program.exit_code();
            let backlog = program.take_backlog();
            self.feed(id, &backlog, services)?;
            if let Some(code) = exit_code
                && !self.must_wait(id)
            {
                self.window.program_ended(id, code);
            }
        }
        Ok(())
    }

    /// Reads the last output of a program that has ended.
    pub(in crate::app) fn program_ended(
        &mut self,
        id: PaneId,
        code: u8,
        buffer: &mut [u8],
        services: &mut Services,
    ) -> Result<(), Failure> {
        log::info!("the program of pane {} has ended with code {code}", id.number());
        self.callers.note_exit(id, code);
        let mut total = 0;
        while let count @ 1.. = self.read_pane(id, buffer, services)?
            && total < LAST_OUTPUT_BYTES
        {
            total += count;
        }
        if let Some(program) = self.window.program_mut::<PtyProgram>(id) {
            program.note_exit(code);
        }
        Ok(())
    }
}
