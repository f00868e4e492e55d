//! What the process does once its last window has gone.

use std::os::unix::process::CommandExt;
use std::process::Command;

use rushlight_keeper::{Link, restore_descriptor_limit};

use super::capture::Captured;
use super::failure::{Failure, report};
use super::job_watch::JobWatch;
use super::keep::{Kept, RESUME_VARIABLE, SessionName, await_end, own_program};

pub(super) enum Ending {
    Exit(Result<(u8, Captured), Failure>),
    /// The command line's window lives on as this session, whose code is ours.
    Await {
        name: SessionName,
        link: Link,
        is_job: bool,
    },
    /// The command line's job lives on among the other tabs of this session.
    AwaitJob {
        name: SessionName,
        job: JobWatch,
    },
    /// The installed program takes our place, with our flags and our process id.
    Restart(Box<Kept>),
}

impl Ending {
    pub(super) fn with_code(code: u8) -> Self {
        Self::Exit(Ok((code, Captured::default())))
    }

    /// Ends the job that we were going to wait for, if there is one.
    pub(super) fn end_job(&mut self, code: u8) {
        match self {
            // If this fails, the session has ended already.
            Self::Await { link, is_job: true, .. } => _ = link.end(code),
            Self::AwaitJob { job, .. } => job.hang_up(),
            _ => {}
        }
    }

    /// Returns the exit code.
    pub(super) fn finish(self) -> Result<u8, Failure> {
        match self {
            Self::Exit(outcome) => {
                let (code, captured) = outcome?;
                captured.write().map(|()| code)
            }
            Self::Await { name, link, is_job } => {
                if is_job {
                    report_waiting(&name);
                }
                await_end(&name, link, is_job)
            }
            Self::AwaitJob { name, job } => {
                report_waiting(&name);
                job.await_end()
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

fn report_waiting(name: &SessionName) {
    report(format_args!(
        "waiting for the job, which runs on in the session {name}. Ctrl+C stops waiting"
    ));
}
