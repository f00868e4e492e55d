//! Sessions as a process sees them that does not own them.

use std::fs;
use std::io::{self, ErrorKind};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::time::Duration;

use nix::poll::{PollFd, PollFlags};
use nix::sys::signal::Signal;
use rushlight_keeper::{Link, Notice};
use serde::de::IgnoredAny;

use super::address::{SessionName, all_sockets, link_to, orphan_mark};
use super::record::{Record, SavedWindow, Summary, VERSION};
use crate::app::control::address::refuses_connections;
use crate::app::event_loop::wait_for;
use crate::app::failure::{Failure, report};
use crate::app::signals::Signals;

pub(in crate::app) struct Found {
    pub(in crate::app) name: SessionName,
    pub(in crate::app) socket: PathBuf,
    pub(super) summary: Summary,
    /// The process that owns it now.
    pub(super) owner: Option<u32>,
    record: Vec<u8>,
    pub(super) link: Link,
}

impl Found {
    /// `None` if no session listens there, or if it has yet to start its first program.
    pub(in crate::app) fn at(socket: &Path) -> Result<Option<Self>, Failure> {
        let name = socket.file_stem().unwrap_or_default().to_string_lossy();
        let name: SessionName = name.parse().map_err(Failure::of_settings)?;
        let ask = || -> io::Result<Option<Self>> {
            let mut link = link_to(socket)?;
            let status = link.status()?;
            if status.record.is_empty() {
                return Ok(None);
            }
            let Record::<IgnoredAny> { summary, .. } = serde_json::from_slice(&status.record)?;
            let (name, socket) = (name.clone(), socket.into());
            Ok(Some(Self {
                name,
                socket,
                summary,
                owner: status.owner,
                record: status.record,
                link,
            }))
        };
        use ErrorKind::{BrokenPipe, ConnectionRefused, ConnectionReset, NotFound, UnexpectedEof};
        match ask() {
            Ok(found) => Ok(found),
            Err(cause)
                if matches!(
                    cause.kind(),
                    NotFound | ConnectionRefused | ConnectionReset | BrokenPipe | UnexpectedEof
                ) =>
            {
                Ok(None)
            }
            Err(cause) => {
                Err(Failure::caused(format_args!("cannot reach the session {name}"), cause))
            }
        }
    }

    /// The same for a session that was there a moment ago.
    pub(in crate::app) fn still_at(socket: &Path) -> Result<Self, Failure> {
        Self::at(socket)?
            .ok_or_else(|| Failure { message: "the session has ended".into(), code: 1 })
    }

    pub(in crate::app) fn named(name: &SessionName) -> Result<Option<Self>, Failure> {
        for (_, socket) in all_sockets().into_iter().filter(|(known, _)| known == name) {
            if let Some(found) = Self::at(&socket)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// The same for a session that must exist.
    pub(in crate::app) fn required(name: &SessionName) -> Result<Self, Failure> {
        Self::named(name)?.ok_or_else(|| Failure {
            message: format!("there is no session {name}; `rushlight sessions` lists them"),
            code: 1,
        })
    }

    /// Those that answer, in the order of their names.
    pub(in crate::app) fn all() -> Vec<Self> {
        let ask =
            |(_, socket): (_, PathBuf)| Self::at(&socket).map_err(|it| report(it.message)).ok()?;
        all_sockets().into_iter().filter_map(ask).collect()
    }

    /// Whether the summary is from the present owner, which has then finished starting.
    pub(in crate::app) fn is_settled(&self) -> bool {
        self.owner == Some(self.summary.owner)
    }

    /// Where it is shown, if it is.
    pub(in crate::app) fn place(&self) -> Option<&str> {
        self.summary.place.as_deref().filter(|_| self.is_settled())
    }

    pub(in crate::app) fn control_socket(&self) -> Option<PathBuf> {
        self.summary.socket()
    }

    pub(in crate::app) fn runs(&self, pid: u32) -> bool {
        self.summary.programs.contains(&pid)
    }

    pub(super) fn window(&self) -> Result<SavedWindow, Failure> {
        Ok(read_record(&self.name, &self.record)?.window)
    }

    /// Waits for the end of the session, and returns its exit code.
    pub(in crate::app) fn await_end(self) -> Result<u8, Failure> {
        await_end(&self.name, self.link)
    }
}

pub(super) fn read_record(
    name: &SessionName,
    record: &[u8],
) -> Result<Record<SavedWindow>, Failure> {
    let cannot = |cause: &dyn std::fmt::Display| {
        Failure::caused(format_args!("cannot attach {name}"), cause)
    };
    let Record::<IgnoredAny> { summary, .. } =
        serde_json::from_slice(record).map_err(|it| cannot(&it))?;
    if summary.version > VERSION {
        return Err(cannot(&"a newer Rushlight has had this session. Attach it with that one"));
    }
    serde_json::from_slice(record).map_err(|it| cannot(&it))
}

/// Waits for the end of a session, and returns its exit code. SIGTERM ends the programs, as it
/// would have with a window.
pub(in crate::app) fn await_end(name: &SessionName, mut link: Link) -> Result<u8, Failure> {
    let lost = |_| Failure::caused(format_args!("lost the session {name}"), "its keeper has ended");
    let signals =
        Signals::take_over().map_err(|cause| Failure::caused("cannot take signals", cause))?;
    loop {
        while let Some(notice) = link.notice_within(Duration::ZERO).map_err(lost)? {
            if let Notice::Ended { code } = notice {
                return Ok(code);
            }
        }
        if let Some(signal) = signals.termination() {
            // Ctrl+C gives the user their prompt back, and a hang-up is nobody's wish.
            if signal == Signal::SIGTERM as u8 {
                link.end(128 + signal).map_err(lost)?;
            }
            return Ok(128 + signal);
        }
        wait_for(
            &mut [link.as_fd(), signals.as_fd()].map(|fd| PollFd::new(fd, PollFlags::POLLIN)),
            None,
        )?;
    }
}

/// What a new window says of the sessions that have lost their windows by accident.
pub(in crate::app) fn orphan_notice(own: Option<&SessionName>) -> Option<String> {
    let mut names = Vec::new();
    for (name, socket) in all_sockets() {
        let mark = orphan_mark(&socket);
        if Some(&name) == own || !mark.exists() {
            continue;
        }
        if refuses_connections(&socket) {
            _ = fs::remove_file(mark);
        } else {
            names.push(name);
        }
    }
    match names.as_slice() {
        [] => None,
        [name] => Some(format!(
            "A session has lost its window. Bring it back with: rushlight attach {name}"
        )),
        _ => Some(format!(
            "{} sessions have lost their windows. See them with: rushlight sessions",
            names.len()
        )),
    }
}
