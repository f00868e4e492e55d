//! A window's tie to its keeper.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fs;
use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use nix::errno::Errno;
use rushlight_keeper::{
    HEIR_KEY, Journal, Link, Notice, Program, RECORD_KEY, raise_descriptor_limit,
};

use super::address::{
    RESUME_VARIABLE, SessionName, keeper_program, link_to, orphan_mark, own_program,
};
use super::agent;
use super::pane::{KeptPane, Saver, key_of};
use super::record::{Record, SavedWindow, Summary, VERSION};
use crate::app::children::{Children, Role};
use crate::app::control::address::listen;
use crate::app::login::own_vt;
use crate::app::origin::{Origin, Variables};
use crate::app::program::{PtyProgram, programs};
use crate::pty::{Command, ExitWatch, Pty, SpawnError, detached_command};
use crate::session::{PaneId, Session};
use crate::term::Dimensions;

/// How many random names are tried.
const NAME_TRIES: usize = 100;

/// Dropping it leaves the session to the next owner, so that no fault can end the programs.
pub(in crate::app) struct Kept {
    name: SessionName,
    socket: PathBuf,
    summary: Summary,
    panes: BTreeMap<PaneId, KeptPane>,
    /// For the panes that have come from an earlier owner, and are not stored anew yet.
    attempts: BTreeMap<PaneId, u64>,
    /// The record that the keeper has.
    stored: Vec<u8>,
    /// A sum that changes with any pane, as it was when the record was made.
    revision: u64,
    buffer: Vec<u8>,
    agent: Option<PathBuf>,
    /// The window's environment, which its next owner gets.
    variables: Variables,
    is_marked_orphan: Option<bool>,
    link: Link,
}

pub(super) fn seconds_since_1970() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs()
}

impl Kept {
    /// Starts a keeper, and claims its session. A `name` that is taken is an error of the kind
    /// `AddrInUse`.
    pub(in crate::app) fn start(
        name: Option<&SessionName>,
        children: &mut Children,
    ) -> io::Result<Self> {
        if !cfg!(feature = "headless") {
            return Err(io::Error::other(
                "this build has no headless backend to own it between two windows",
            ));
        }
        let bind = |name: SessionName| {
            let socket = name.socket()?;
            Ok((listen(&socket)?, name, socket))
        };
        let is_taken = |outcome: &io::Result<_>| matches!(outcome, Err(it) if it.kind() == ErrorKind::AddrInUse);
        let (listener, name, socket) = match name {
            Some(name) => bind(name.clone())?,
            None => {
                let mut tries =
                    std::iter::repeat_with(SessionName::random).take(NAME_TRIES).map(bind);
                tries.find(|outcome| !is_taken(outcome)).ok_or(ErrorKind::AddrInUse)??
            }
        };
        let start = || {
            let link = link_to(&socket)?;
            link.claim(true)?;
            let program = keeper_program()?;
            let mut command = detached_command(program.as_os_str());
            let started = command.arg(name.to_string()).stdin(OwnedFd::from(listener)).spawn();
            let explain =
                |cause| io::Error::other(format!("cannot run {}: {cause}", program.display()));
            children.add(Role::Keeper, started.map_err(explain)?);
            Ok(link)
        };
        let link = start().inspect_err(|_: &io::Error| _ = fs::remove_file(&socket))?;
        Ok(Self::new(name, socket, link, seconds_since_1970(), BTreeMap::new()))
    }

    pub(super) fn new(
        name: SessionName,
        socket: PathBuf,
        link: Link,
        started: u64,
        attempts: BTreeMap<PaneId, u64>,
    ) -> Self {
        raise_descriptor_limit();
        Self {
            name,
            socket,
            summary: Summary {
                version: VERSION,
                started,
                owner: std::process::id(),
                place: None,
                is_left_on_purpose: false,
                socket: None,
                programs: Vec::new(),
            },
            panes: BTreeMap::new(),
            attempts,
            stored: Vec::new(),
            revision: 0,
            buffer: Vec::new(),
            agent: None,
            variables: Vec::new(),
            is_marked_orphan: None,
            link,
        }
    }

    pub(in crate::app) fn name(&self) -> &SessionName {
        &self.name
    }

    pub(super) fn is_granted(&self) -> bool {
        self.link.keeper().is_some()
    }

    /// Takes the window's environment, and leads the programs, old and new, to its SSH agent.
    pub(super) fn follow_environment(&mut self, origin: &Origin) {
        self.variables = origin.environment();
        let agent = origin.variable(agent::VARIABLE);
        self.agent = agent::link(&self.socket, agent.as_deref().map(Path::new));
    }

    /// The outer error is the keeper's, and the inner the program's.
    pub(super) fn start_program(
        &mut self,
        command: &mut Command,
        size: Dimensions,
    ) -> io::Result<Result<PtyProgram, SpawnError>> {
        if let Some(link) = &self.agent {
            command.set_variable(agent::VARIABLE, link);
        }
        let prepare =
            || Ok((command.resolve_for_another_parent()?, Pty::without_program(command, size)?));
        let (program, mut pty) = match prepare() {
            Ok(prepared) => prepared,
            Err(error) => return Ok(Err(error)),
        };
        Ok(match self.link.spawn(&program, pty.slave())? {
            Ok((pid, exit)) => {
                pty.set_pid(pid);
                Ok(PtyProgram::watched(pty, Some(ExitWatch::new(exit))))
            }
            Err(cause) if cause.raw_os_error() == Some(Errno::EMFILE as i32) => {
                Err(SpawnError::Descriptors(cause))
            }
            Err(cause) => Err(SpawnError::Program { program: program.path, cause }),
        })
    }

    pub(super) fn has_notice(&self) -> bool {
        self.link.has_notice()
    }

    pub(super) fn notice_within(&mut self, patience: Duration) -> io::Result<Option<Notice>> {
        self.link.notice_within(patience)
    }

    /// After a hang-up, whether the keeper has ended the session and not died.
    pub(super) fn was_ended(&mut self) -> bool {
        self.link.was_ended()
    }

    pub(super) fn journal(&mut self, id: PaneId) -> Option<&mut Journal> {
        self.panes.get_mut(&id).map(KeptPane::journal)
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        if self.has_notice() {
            return Some(Instant::now());
        }
        self.panes.values().filter_map(KeptPane::deadline).min()
    }

    /// To be called before a pane is read.
    pub(super) fn make_room(&mut self, id: PaneId, session: &Session) -> io::Result<()> {
        if let Some(kept) = self.panes.get_mut(&id)
            && kept.journal().is_checkpoint_due()
            && let Some(pane) = session.pane(id).filter(|pane| !pane.awaits_picture())
        {
            kept.checkpoint(
                pane,
                &mut Saver { link: &self.link, session, buffer: &mut self.buffer },
            )?;
        }
        Ok(())
    }

    /// Stores the panes that are new or have changed. Returns whether the record may be stale.
    pub(super) fn follow_panes(&mut self, session: &Session) -> io::Result<bool> {
        let mut saver = Saver { link: &self.link, session, buffer: &mut self.buffer };
        let mut revision = 0;
        for pane in session.panes().filter(|pane| !pane.is_starting() || pane.is_stalled()) {
            revision += pane.id().number() + pane.revision();
            match self.panes.entry(pane.id()) {
                Entry::Occupied(mut kept) => kept.get_mut().follow(pane, &mut saver)?,
                Entry::Vacant(place) => {
                    let attempts = self.attempts.remove(&pane.id()).unwrap_or(0);
                    place.insert(KeptPane::new(pane, attempts, &mut saver)?);
                }
            }
        }
        let has_closed_panes = self.panes.len() > session.panes().len();
        Ok(std::mem::replace(&mut self.revision, revision) != revision || has_closed_panes)
    }

    /// Stores the record, and only then drops the panes that have closed. So the next owner finds
    /// every pane that the record names.
    pub(super) fn store_record(
        &mut self,
        window: SavedWindow,
        is_shown: bool,
        control_socket: Option<&Path>,
        session: &Session,
    ) -> io::Result<()> {
        if is_shown != self.summary.place.is_some() {
            self.summary.place = is_shown.then(|| place(session));
        }
        self.summary.socket = control_socket.map(Into::into);
        self.summary.programs = programs(session).filter_map(|(_, it)| it.pty().pid()).collect();

        let record = serde_json::to_vec(&Record { summary: self.summary.clone(), window })?;
        if record != self.stored {
            self.link.store(RECORD_KEY, &record, &[])?;
            if std::mem::replace(&mut self.stored, record).is_empty() {
                self.name_heir()?;
            }
        }
        for (id, _) in self.panes.extract_if(.., |&id, _| session.pane(id).is_none()) {
            self.link.forget(key_of(id))?;
        }
        self.mark_orphan(self.is_orphan());
        Ok(())
    }

    pub(super) fn leave_on_purpose(&mut self) {
        self.summary.is_left_on_purpose = true;
    }

    /// It has no window, and nobody asked for that.
    pub(super) fn is_orphan(&self) -> bool {
        self.summary.place.is_none() && !self.summary.is_left_on_purpose
    }

    fn mark_orphan(&mut self, is_orphan: bool) {
        if self.is_marked_orphan.replace(is_orphan) != Some(is_orphan) {
            let mark = orphan_mark(&self.socket);
            // The mark is only a hint, and there may be none to remove.
            _ = if is_orphan { fs::write(mark, "") } else { fs::remove_file(mark) };
        }
    }

    /// Tells the keeper what to start if we go away.
    fn name_heir(&self) -> io::Result<()> {
        let mut variables = self.variables.clone();
        variables.push((RESUME_VARIABLE.into(), self.socket.clone().into()));
        let heir = Program {
            path: own_program()?.into(),
            name: "rushlight".into(),
            arguments: vec!["--detached".into(), self.name.to_string().into()],
            directory: "/".into(),
            variables,
        };
        self.link.store(HEIR_KEY, &heir.encode()?, &[])
    }

    /// The last thing before the session is left to another owner.
    pub(super) fn hand_over(&mut self, session: &Session) -> io::Result<()> {
        let mut saver = Saver { link: &self.link, session, buffer: &mut self.buffer };
        for (&id, kept) in &mut self.panes {
            if let Some(pane) = session.pane(id) {
                kept.hand_over(pane, &mut saver)?;
            }
        }
        Ok(())
    }

    pub(in crate::app) fn socket(&self) -> &Path {
        &self.socket
    }

    /// Leaves the session to the next owner, and returns a link that will hear of its end.
    pub(in crate::app) fn leave(self) -> Link {
        // If this fails, the keeper has gone.
        _ = self.link.leave();
        self.link
    }

    /// Gives up after a failure. If that was the keeper's death, returns what a new one needs.
    pub(super) fn abandon(self) -> Option<Abandoned> {
        let was_working = !self.stored.is_empty();
        if !(self.link.abandon() && was_working) {
            return None;
        }
        // A dying process closes its sockets one by one, so this one may seem to be in use still.
        _ = fs::remove_file(&self.socket);
        Some(Abandoned { name: self.name, summary: self.summary })
    }

    /// Ends the session. The programs are hung up on once our own terminals have closed too.
    pub(in crate::app) fn end(mut self, code: u8) {
        self.mark_orphan(false);
        // If this fails, the keeper has gone.
        _ = self.link.end(code);
    }
}

impl AsFd for Kept {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.link.as_fd()
    }
}

/// The session of a keeper that has died.
pub(super) struct Abandoned {
    name: SessionName,
    summary: Summary,
}

impl Abandoned {
    pub(super) fn start_keeper(self, children: &mut Children) -> io::Result<Kept> {
        Ok(Kept { summary: self.summary, ..Kept::start(Some(&self.name), children)? })
    }
}

/// Where a session is shown, in the words of `rushlight sessions`.
fn place(session: &Session) -> String {
    let capabilities = session.capabilities();
    if capabilities.exclusive {
        own_vt().map_or("the console".into(), |number| format!("tty{number}"))
    } else if capabilities.live {
        std::env::var("WAYLAND_DISPLAY").unwrap_or_else(|_| "Wayland".into())
    } else {
        "headless".into()
    }
}
