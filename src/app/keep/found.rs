//! Sessions as a process sees them that does not own them.

use std::fs;
use std::io::{self, ErrorKind};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::time::Duration;

use nix::sys::signal::Signal;
use rushlight_keeper::{Link, Notice};
use serde::de::IgnoredAny;

use super::address::{SessionName, all_sockets, link_to, orphan_mark};
use super::record::{Record, SavedWindow, Summary, VERSION};
use crate::app::control::address::refuses_connections;
use crate::app::failure::{Failure, report};
use crate::app::signals::Signals;

pub(in crate::app) struct Found {
    name: SessionName,
    socket: PathBuf,
    summary: Summary,
    /// The process that owns it now.
    owner: Option<u32>,
    record: Vec<u8>,
    link: Link,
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
            Ok(Some(Self {
                name: name.clone(),
                socket: socket.into(),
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
        Self::at(socket)?.ok_or_else(|| Failure::new("the session has ended"))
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
        Self::named(name)?.ok_or_else(|| {
            Failure::new(format!("there is no session {name}; `rushlight sessions` lists them"))
        })
    }

    /// Those that answer, in the order of their names.
    pub(in crate::app) fn all() -> Vec<Self> {
        let ask =
            |(_, socket): (_, PathBuf)| Self::at(&socket).map_err(|it| report(it.message)).ok()?;
        all_sockets().into_iter().filter_map(ask).collect()
    }

    pub(in crate::app) fn name(&self) -> &SessionName {
        &self.name
    }

    pub(in crate::app) fn socket(&self) -> &Path {
        &self.socket
    }

    pub(super) fn summary(&self) -> &Summary {
        &self.summary
    }

    pub(super) fn owner(&self) -> Option<u32> {
        self.owner
    }

    pub(super) fn into_link(self) -> Link {
        self.link
    }

    /// Where it is shown, if it is. A summary from an earlier owner does not say.
    pub(in crate::app) fn place(&self) -> Option<&str> {
        self.summary.place.as_deref().filter(|_| self.owner == Some(self.summary.owner))
    }

    pub(in crate::app) fn control_socket(&self) -> Option<PathBuf> {
        self.summary.socket.clone().map(PathBuf::from)
    }

    pub(in crate::app) fn runs(&self, pid: u32) -> bool {
        self.summary.programs.contains(&pid)
    }

    /// Fails, having harmed nothing, if the session is a newer Rushlight's.
    pub(in crate::app) fn window(&self) -> Result<SavedWindow, Failure> {
        Ok(read_record(&self.name, &self.record)?.window)
    }

    /// Waits for the end of the session, and returns its exit code.
    pub(in crate::app) fn await_end(self, is_job: bool) -> Result<u8, Failure> {
        await_end(&self.name, self.link, is_job)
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

/// Waits for the end of a session, and returns its exit code. SIGTERM ends a job that the
/// command has named, as it would have with a window.
pub(in crate::app) fn await_end(
    name: &SessionName,
    mut link: Link,
    is_job: bool,
) -> Result<u8, Failure> {
    let lost = |_| Failure::caused(format_args!("lost the session {name}"), "its keeper has ended");
    let signals = Signals::take_over()?;
    loop {
        while let Some(notice) = link.notice_within(Duration::ZERO).map_err(lost)? {
            if let Notice::Ended { code } = notice {
                return Ok(code);
            }
        }
        if let Some(signal) = signals.termination() {
            // Ctrl+C gives the user their prompt back, and a hang-up is nobody's wish.
            if is_job && signal == Signal::SIGTERM as u8 {
                link.end(128 + signal).map_err(lost)?;
            }
            return Ok(128 + signal);
        }
        signals.wait_with(link.as_fd())?;
    }
}

/// What a new window says of the sessions that have lost their windows by accident.
pub(super) fn orphan_notice(own: Option<&SessionName>) -> Option<String> {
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
