//! What the process does once its last window has gone.

use std::os::unix::process::CommandExt;
use std::process::Command;

use rushlight_keeper::{Link, restore_descriptor_limit};

use super::capture::Captured;
use super::failure::{Failure, report};
use super::keep::{Kept, RESUME_VARIABLE, SessionName, await_end, own_program};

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
