//! Waiting for something to happen, and serving everything in turn.

use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, ppoll};

use super::children::Role;
use super::failure::Failure;
use super::{App, reload_settings};
use crate::pty::Pty;
use crate::ui::{PaneId, Redraw};

/// The kernel hands over at most 4 KiB a read.
const READ_BYTES: usize = 16 << 10;
/// How long one pane is read before input, frames and the other panes get their turn.
const TURN: Duration = Duration::from_millis(1);
/// More than the kernel holds for a terminal. Whatever comes after is from a process that the
/// ended child left behind.
const LAST_OUTPUT_BYTES: usize = 1 << 20;

/// What was ready after a wait.
#[derive(Default)]
struct Ready {
    display: bool,
    signals: bool,
    settings: bool,
    control: bool,
    downloads: bool,
    saver: bool,
    unlocker: bool,
    media: bool,
    panes: Vec<(PaneId, PollFlags)>,
}

impl App {
    /// Runs until the window ends, and returns the exit code.
    pub(super) fn serve(&mut self) -> Result<u8, Failure> {
        let mut buffer = vec![0; READ_BYTES];
        let mut events = Vec::new();
        loop {
            self.run_effects();
            if let Some(outcome) = self.outcome.take() {
                self.workspace.finish_extractions();
                self.run_effects();
                return outcome;
            }
            self.display.draw_if_due(&mut self.workspace, Instant::now())?;
            self.run_effects();

            let ready = self.wait()?;
            let now = Instant::now();
            self.service.show_life(now);
            if ready.display {
                self.workspace.set_time(now);
                self.display.backend.dispatch(&mut events)?;
                for event in events.drain(..) {
                    self.workspace.handle(event);
                    self.run_effects();
                }
            }
            self.workspace.advance(now);
            if ready.media {
                self.workspace.serve_media();
            }
            self.resume_backlogs()?;
            for &(pane, flags) in &ready.panes {
                self.serve_pane(pane, flags, &mut buffer)?;
            }
            if ready.unlocker {
                self.serve_unlocker();
            }
            if ready.downloads {
                self.downloads
                    .outcomes()
                    .for_each(|(id, outcome)| self.workspace.stored(id, outcome));
            }
            if ready.saver {
                for (saving, outcome) in self.saver.outcomes() {
                    self.workspace.saved(saving, outcome);
                }
            }
            self.children.ptys.values_mut().for_each(|pty| pty.offer_replies(now));
            if ready.signals {
                self.serve_signals(&mut buffer)?;
            }
            if ready.settings
                && self.watch.as_mut().is_some_and(|watch| watch.saw_change(&self.source.files()))
            {
                reload_settings(&self.source, &mut self.workspace);
            }
            self.serve_control(ready.control);
            self.heap.follow(self.workspace.bytes() + self.children.unsent_bytes(), now);
        }
    }

    /// Until every picture in sight has been loaded or has failed, or a signal ends the wait.
    pub(super) fn wait_for_pictures(&mut self) -> Result<(), Failure> {
        while self.workspace.watch_pictures() && self.signals.termination().is_none() {
            if let Some(media) =
                self.workspace.media_fd().filter(|_| self.workspace.store().is_loading())
            {
                let mut fds =
                    [media, self.signals.as_fd()].map(|fd| PollFd::new(fd, PollFlags::POLLIN));
                wait_for(&mut fds, None)?;
                self.workspace.serve_media();
            }
        }
        Ok(())
    }

    fn wait(&mut self) -> Result<Ready, Failure> {
        let backend_deadline = self.display.backend.prepare_wait()?;
        let control = self.control.server.as_ref();
        let deadlines = [
            backend_deadline,
            self.backlog_deadline(),
            self.display.frame_deadline(),
            self.workspace.deadline(),
            control.and_then(|server| server.deadline()),
            self.service.deadline(),
            self.heap.deadline(),
            self.children.ptys.values().filter_map(Pty::deadline).min(),
        ];
        let timeout = deadlines
            .into_iter()
            .flatten()
            .min()
            .map(|at| at.saturating_duration_since(Instant::now()));

        let own = [
            self.display.backend.wake_fd(),
            Some(self.signals.as_fd()),
            self.watch.as_ref().map(AsFd::as_fd),
            control.map(AsFd::as_fd),
            self.downloads.wake_fd(),
            self.saver.wake_fd(),
            self.unlocker.as_ref().map(AsFd::as_fd),
            self.workspace.media_fd(),
        ];
        let mut fds: Vec<PollFd<'_>> =
            own.into_iter().flatten().map(|fd| PollFd::new(fd, PollFlags::POLLIN)).collect();
        fds.extend(self.children.ptys.iter().map(|(pane, pty)| {
            let mut flags = PollFlags::empty();
            flags.set(PollFlags::POLLIN, !self.backlogs.contains_key(pane));
            flags.set(PollFlags::POLLOUT, pty.has_unsent());
            PollFd::new(pty.as_fd(), flags)
        }));
        wait_for(&mut fds, timeout)?;

        let mut results = fds.iter().map(|fd| fd.revents().unwrap_or(PollFlags::POLLERR));
        let [display, signals, settings, control, downloads, saver, unlocker, media] =
            own.map(|fd| fd.and_then(|_| results.next()).is_some_and(|flags| !flags.is_empty()));
        Ok(Ready {
            display: display || backend_deadline.is_some_and(|deadline| deadline <= Instant::now()),
            signals,
            settings,
            control,
            downloads,
            saver,
            unlocker,
            media,
            panes: self
                .children
                .ptys
                .keys()
                .copied()
                .zip(results)
                .filter(|(_, flags)| !flags.is_empty())
                .collect(),
        })
    }

    fn serve_pane(
        &mut self,
        pane: PaneId,
        flags: PollFlags,
        buffer: &mut [u8],
    ) -> Result<(), Failure> {
        if let Some(pty) =
            self.children.ptys.get_mut(&pane).filter(|_| flags.contains(PollFlags::POLLOUT))
        {
            pty.flush();
        }
        let end = Instant::now() + TURN;
        while !self.backlogs.contains_key(&pane)
            && self.read_pane(pane, buffer)? > 0
            && self.workspace.redraw() != Redraw::Now
            && Instant::now() < end
        {}
        Ok(())
    }

    /// Reads once, and returns how much there was.
    fn read_pane(&mut self, pane: PaneId, buffer: &mut [u8]) -> Result<usize, Failure> {
        let Some(pty) = self.children.ptys.get(&pane) else { return Ok(0) };
        let count = pty.read(buffer).unwrap_or_else(|cause| {
            self.children.ptys.remove(&pane);
            self.workspace.warn(format!("Cannot read from the program: {cause}"));
            0
        });
        self.display.pace.read(count);
        self.record(pane, &buffer[..count]);
        self.feed(pane, &buffer[..count])?;
        Ok(count)
    }

    fn record(&mut self, pane: PaneId, output: &[u8]) {
        let Some(recorder) = self.recorder.as_mut().filter(|_| pane.number() == 1) else { return };
        let Some(first) = self.workspace.pane_summaries().find(|it| it.number == 1) else { return };
        if let Err(cause) = recorder.write(first.terminal.size(), output) {
            self.recorder = None;
            self.tell(format!("The recording has stopped: {cause}"));
        }
    }

    fn serve_signals(&mut self, buffer: &mut [u8]) -> Result<(), Failure> {
        if let Some(signal) = self.signals.termination() {
            log::info!("ending on signal {signal}");
            self.outcome.get_or_insert(Ok(128 + signal));
        }
        for (role, code) in self.children.reap() {
            let pane = match role {
                Role::Pane(pane) => pane,
                Role::Helper(name) if code != 0 => {
                    self.workspace.warn(format!("{} failed with code {code}", name.display()));
                    continue;
                }
                Role::Helper(_) | Role::Window | Role::Borrower => continue,
            };
            log::info!("the program of pane {} has ended with code {code}", pane.number());
            let mut total = 0;
            while let count @ 1.. = self.read_pane(pane, buffer)?
                && total < LAST_OUTPUT_BYTES
            {
                total += count;
            }
            self.children.ptys.remove(&pane);
            self.program_ended(pane, code);
        }
        Ok(())
    }
}

fn wait_for(fds: &mut [PollFd<'_>], timeout: Option<Duration>) -> Result<(), Failure> {
    match ppoll(fds, timeout.map(Into::into), None) {
        Ok(_) | Err(Errno::EINTR) => Ok(()),
        Err(cause) => Err(Failure::caused("cannot wait for events", cause)),
    }
}
