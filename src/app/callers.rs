//! The commands that wait for a window, and what each is told at its end.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::os::fd::{AsFd, BorrowedFd};

use super::cli::Cli;
use super::control::Waiter;
use super::ending::Ending;
use super::failure::{Failure, report};
use super::job_watch::JobWatch;
use super::keep::{Departure, Lifetime};
use super::program::programs;
use crate::session::{Pane, PaneId, Session};
use crate::ui::Window;

struct Caller {
    /// `None` for the command that has started this process.
    waiter: Option<Waiter>,
    /// It wants the code of the job that it has named, wherever that ends.
    has_job: bool,
    /// Set once the job has moved into this window, whose other panes are none of its concern.
    moved: Option<MovedJob>,
}

struct MovedJob {
    /// Those that are still open.
    panes: Vec<PaneId>,
    /// That of the last program to end.
    code: u8,
    /// Set as the window goes and leaves the programs running.
    watch: Option<JobWatch>,
}

impl Caller {
    /// The code of a moved job that is over.
    fn own_code(&self) -> Option<u8> {
        self.moved.as_ref().filter(|job| job.panes.is_empty()).map(|job| job.code)
    }
}

#[derive(Default)]
pub(super) struct Callers {
    all: Vec<Caller>,
    /// The process that takes the session next shows the same window, so all go on waiting.
    is_restarting: bool,
}

impl Callers {
    pub(super) fn add(&mut self, cli: &Cli, waiter: Option<Waiter>) {
        self.all.push(Caller { waiter, has_job: cli.names_job(), moved: None });
    }

    fn own(&self) -> Option<&Caller> {
        self.all.iter().find(|caller| caller.waiter.is_none())
    }

    /// Whether the command that started this process waits for this whole window.
    pub(super) fn has_own(&self) -> bool {
        self.own().is_some_and(|own| own.moved.is_none())
    }

    /// What the command that started this process gets from a window that has ended.
    pub(super) fn own_outcome(&self, lifetime: &Lifetime) -> Option<Result<u8, Failure>> {
        self.own()?.own_code().map(Ok).or_else(|| lifetime.outcome().cloned())
    }

    pub(super) fn expect_restart(&mut self) {
        self.is_restarting = true;
    }

    /// Takes the callers whose jobs have come here in a tab. `ids` has each pane's old and new id.
    pub(super) fn follow_tab(
        &mut self,
        source: &mut Self,
        ids: &BTreeMap<PaneId, PaneId>,
        was_last: bool,
    ) {
        let follows = |caller: &mut Caller| match &caller.moved {
            Some(job) => job.panes.iter().any(|id| ids.contains_key(id)),
            None => was_last && caller.has_job,
        };
        for caller in source.all.extract_if(.., follows) {
            let panes = match &caller.moved {
                Some(job) => job.panes.iter().filter_map(|id| ids.get(id).copied()).collect(),
                None => ids.values().copied().collect(),
            };
            self.all
                .push(Caller { moved: Some(MovedJob { panes, code: 0, watch: None }), ..caller });
        }
    }

    pub(super) fn note_exit(&mut self, pane: PaneId, code: u8) {
        for job in self.all.iter_mut().filter_map(|caller| caller.moved.as_mut()) {
            if job.panes.contains(&pane) {
                job.code = code;
            }
        }
    }

    /// Answers the commands whose moved jobs are over.
    pub(super) fn follow_panes(&mut self, session: &Session) {
        for job in self.all.iter_mut().filter_map(|caller| caller.moved.as_mut()) {
            job.panes.retain(|&id| session.pane(id).is_some());
        }
        self.all.retain(|caller| {
            let (Some(waiter), Some(code)) = (&caller.waiter, caller.own_code()) else {
                return true;
            };
            waiter.finish(Ok(code));
            false
        });
    }

    /// One is readable when its command has had a signal, or has gone.
    pub(super) fn wake_fds(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.all.iter().filter_map(|caller| caller.waiter.as_ref().map(AsFd::as_fd))
    }

    /// Passes on the commands' signals. Returns the exit code if the whole window is to end.
    pub(super) fn hear_signals(&mut self, window: &mut Window, is_accident: bool) -> Option<u8> {
        let mut ending = None;
        self.all.retain(|caller| {
            let Some(waiter) = &caller.waiter else { return true };
            let code = match waiter.read_exit_code() {
                Ok(code) => code,
                Err(cause) => return cause.kind() == ErrorKind::WouldBlock,
            };
            match &caller.moved {
                None => ending = Some(code),
                Some(_) if is_accident => {}
                Some(job) => {
                    for &id in &job.panes {
                        window.change_session(|session| session.close_pane(id, code));
                    }
                }
            }
            false
        });
        ending
    }

    /// A command could not follow a moved program that only the next owner starts, so that fails now.
    pub(super) fn cancel_unstarted_jobs(&mut self, window: &mut Window) {
        const REASON: &str = "the job was cancelled, since its window went before it could start";
        for Caller { waiter, moved, .. } in &mut self.all {
            let Some(job) = moved else { continue };
            for &id in &job.panes {
                if window.session().pane(id).is_some_and(Pane::is_starting) {
                    job.code = 1;
                    window.change_session(|session| session.close_pane(id, 1));
                    match waiter {
                        Some(waiter) => waiter.report(vec![REASON.into()]),
                        None => report(REASON),
                    }
                }
            }
        }
    }

    /// To be called before a window goes whose programs run on.
    pub(super) fn watch_moved_jobs(&mut self, session: &Session) {
        for job in self.all.iter_mut().filter_map(|caller| caller.moved.as_mut()) {
            let own = programs(session).filter(|(pane, _)| job.panes.contains(&pane.id()));
            let running = own.filter_map(|(_, program)| {
                Some((program.pty().pid()?, program.exit_fd()?.try_clone_to_owned().ok()?))
            });
            job.watch = Some(JobWatch::new(running, job.code));
        }
    }

    /// Tells them and the keeper of a window that has gone, with its sockets. Returns what the
    /// process is then to do in place of exiting.
    pub(super) fn announce_end(self, lifetime: Lifetime) -> Option<Ending> {
        let outcome = lifetime.outcome().cloned().unwrap_or(Ok(0));
        let departure = lifetime.departure();
        let kept = lifetime.into_keeper();
        if self.all.is_empty()
            && let Err(failure) = &outcome
        {
            report(&failure.message);
        }
        let mut own_wait = None;
        for caller in self.all {
            let has_job = caller.has_job;
            let waits_on = match departure {
                _ if caller.own_code().is_some() => false,
                Some(Departure::Taken) => has_job || self.is_restarting,
                Some(Departure::Detached | Departure::Restart) => has_job,
                Some(Departure::Lost) | None => false,
            };
            let watch = caller.moved.and_then(|job| job.watch);
            match (caller.waiter, kept.as_ref().filter(|_| waits_on), watch) {
                (Some(waiter), Some(_), Some(watch)) => waiter.pass_on(&watch),
                (Some(waiter), Some(kept), None) => waiter.refer_to(kept.socket()),
                (Some(waiter), None, _) => waiter.finish(outcome.clone()),
                (None, Some(_), watch) => own_wait = Some((has_job, watch)),
                (None, None, _) => {}
            }
        }
        let kept = kept?;
        match departure {
            None => {
                kept.end(outcome.unwrap_or_else(|failure| failure.code));
                None
            }
            Some(Departure::Restart) => Some(Ending::Restart(kept.into())),
            Some(_) => {
                let name = kept.name().clone();
                Some(match own_wait? {
                    (_, Some(job)) => Ending::AwaitJob { name, job },
                    (is_job, None) => Ending::Await { name, link: kept.leave(), is_job },
                })
            }
        }
    }
}
