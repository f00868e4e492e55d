//! What follows the end of a window: for the commands that wait for it, and for the process.

use std::os::unix::process::CommandExt;
use std::process::Command;

use rushlight_keeper::{Link, restore_descriptor_limit};

use super::capture::Captured;
use super::cli::Cli;
use super::control::Waiter;
use super::failure::{Failure, report};
use super::keep::{
    Departure, Kept, Lifetime, RESUME_VARIABLE, SessionName, await_end, own_program,
};

/// A command that has asked for a window.
pub(super) struct Caller {
    /// `None` for the command that has started this process.
    waiter: Option<Waiter>,
    /// It has named a job and no session, so it wants the job's code wherever that ends.
    follows_job: bool,
}

impl Caller {
    pub(super) fn new(cli: &Cli, waiter: Option<Waiter>) -> Self {
        Self { waiter, follows_job: !cli.content.command.is_empty() && cli.session.is_none() }
    }

    pub(super) fn is_own(&self) -> bool {
        self.waiter.is_none()
    }
}

/// Tells the callers and the keeper of a window that has gone, with its sockets. Returns what the
/// process is then to do in place of exiting.
pub(super) fn announce_end(lifetime: Lifetime, callers: Vec<Caller>) -> Option<Ending> {
    let outcome = lifetime.outcome().cloned().unwrap_or(Ok(0));
    let departure = lifetime.departure();
    let kept = lifetime.into_keeper();
    let has_moved = matches!(departure, Some(Departure::Detached | Departure::Taken));
    if callers.is_empty()
        && let Err(failure) = &outcome
    {
        report(&failure.message);
    }
    let awaits_job = callers.iter().any(|caller| caller.is_own() && caller.follows_job);
    for Caller { waiter, follows_job } in callers {
        match (waiter, &kept) {
            (Some(waiter), Some(kept)) if has_moved && follows_job => {
                waiter.refer_to(kept.socket())
            }
            (Some(waiter), _) => waiter.finish(outcome.clone()),
            (None, _) => {}
        }
    }
    let kept = kept?;
    match departure {
        None => kept.end(outcome.unwrap_or_else(|failure| failure.code)),
        Some(Departure::Restart) => return Some(Ending::Restart(kept.into())),
        Some(_) if has_moved && awaits_job => {
            return Some(Ending::Await(kept.name().clone(), kept.leave()));
        }
        Some(_) => {}
    }
    None
}

/// What the process does once its last window has gone.
pub(super) enum Ending {
    Exit(Result<(u8, Captured), Failure>),
    /// The job that the command line named runs on in this session, and its code is ours.
    Await(SessionName, Link),
    /// The installed program takes our place, with our flags and our process id.
    Restart(Box<Kept>),
}

impl Ending {
    pub(super) fn with_code(code: u8) -> Self {
        Self::Exit(Ok((code, Captured::default())))
    }

    /// Returns the exit code.
    pub(super) fn finish(self) -> Result<u8, Failure> {
        match self {
            Self::Exit(outcome) => {
                let (code, captured) = outcome?;
                captured.write().map(|()| code)
            }
            Self::Await(name, link) => {
                report(format_args!(
                    "waiting for the job, which runs on in the session {name}. Ctrl+C stops waiting"
                ));
                await_end(&name, link)
            }
            Self::Restart(kept) => {
                let mut words = std::env::args_os();
                let mut command = Command::new(own_program().unwrap_or_default());
                command.arg0(words.next().unwrap_or_default()).args(words);
                restore_descriptor_limit();
                let cause = command.env(RESUME_VARIABLE, kept.socket()).exec();
                let attempt =
                    format!("the session {} is detached, since it cannot restart", kept.name());
                Err(Failure::caused(attempt, cause))
            }
        }
    }
}
