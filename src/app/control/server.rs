//! The listening socket and its connections. Nothing here blocks.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

use nix::sys::epoll::{Epoll, EpollCreateFlags, EpollEvent, EpollFlags, EpollTimeout};
use nix::unistd::Uid;

use super::address;
use super::panes::find_pane;
use super::protocol::{Header, MAX_REQUEST_BYTES, Request, json_line};
use super::screen::Snapshot;
use crate::term::Modes;
use crate::ui::Window;

const MAX_CLIENTS: usize = 32;
/// The least time between two looks at the screen for those who watch it.
const WATCH_INTERVAL: Duration = Duration::from_millis(20);
const LISTENER: u64 = 0;
const ACCEPT_RETRY: Duration = Duration::from_millis(250);

/// What a client is to be answered, unless something goes wrong first.
pub(super) type Reply = Rc<Cell<String>>;

pub(super) enum Answer {
    Whole(Header, Vec<u8>),
    /// The outcome is known once the window has done all that the request led to.
    Later(Reply),
    Watch {
        pane: Option<u64>,
    },
    Loan,
    /// The same, and a helper takes over the connection.
    LoanOnVt,
}

impl Answer {
    pub(super) fn text(body: impl Into<Vec<u8>>) -> Self {
        let body = body.into();
        Self::Whole(Header::Text { bytes: body.len() }, body)
    }

    pub(super) fn refusal(reason: String) -> Self {
        Self::Whole(Header::Error(reason), Vec::new())
    }
}

enum Stage {
    Asking(Vec<u8>),
    /// Its request is being carried out.
    Waiting,
    /// The connection ends once the answer has gone.
    Answered,
    Borrowing,
    Watching {
        pane: Option<u64>,
        seen: Option<Snapshot>,
    },
}

struct Client {
    stream: UnixStream,
    user: Uid,
    stage: Stage,
    outbox: Vec<u8>,
    sent: usize,
}

pub(super) struct Server {
    path: PathBuf,
    listener: UnixListener,
    /// Edge-triggered, so that neither a stuck client nor a lack of descriptors can spin the loop.
    epoll: Epoll,
    clients: BTreeMap<u64, Client>,
    accepted: u64,
    /// Set while a client waits for a descriptor to come free.
    accept_again_at: Option<Instant>,
    next_look: Instant,
    look_is_owed: bool,
}

impl Server {
    pub(super) fn open(path: Option<&Path>) -> io::Result<Self> {
        let path = path.map_or_else(address::default_path, std::path::absolute)?;
        let epoll = Epoll::new(EpollCreateFlags::EPOLL_CLOEXEC)?;
        let listener = address::listen(&path)
            .map_err(|cause| io::Error::other(format!("{}: {cause}", path.display())))?;
        epoll
            .add(&listener, EpollEvent::new(EpollFlags::EPOLLIN | EpollFlags::EPOLLET, LISTENER))?;
        let clients = BTreeMap::new();
        let next_look = Instant::now();
        Ok(Self {
            path,
            listener,
            epoll,
            clients,
            accepted: 0,
            accept_again_at: None,
            next_look,
            look_is_owed: false,
        })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// Serves the connections that are ready, and returns the requests that are now whole.
    pub(super) fn requests(
        &mut self,
        is_readable: bool,
    ) -> Vec<(u64, Uid, Result<Request, String>)> {
        if !is_readable && self.accept_again_at.is_none_or(|at| at > Instant::now()) {
            return Vec::new();
        }
        let mut events = [EpollEvent::empty(); MAX_CLIENTS + 1];
        let count = self.epoll.wait(&mut events, EpollTimeout::ZERO).unwrap_or(0);
        let mut requests = Vec::new();
        for event in &events[..count] {
            let token = event.data();
            let Some(client) = self.clients.get_mut(&token) else { continue };
            match client.read_request() {
                Some(request) => requests.push((token, client.user, request)),
                None if event.events().contains(EpollFlags::EPOLLHUP) || !client.flush() => {
                    self.clients.remove(&token);
                }
                None => {}
            }
        }
        // This comes last, since the wait above has used up the listener's event.
        let cause = loop {
            match self.listener.accept() {
                // The client sees the connection end.
                Ok((stream, _)) => _ = self.admit(stream),
                Err(cause) => break cause,
            }
        };
        let has_failed = cause.kind() != io::ErrorKind::WouldBlock;
        if has_failed {
            log::warn!("cannot accept a client of {}: {cause}", self.path.display());
        }
        self.accept_again_at = has_failed.then(|| Instant::now() + ACCEPT_RETRY);
        requests
    }

    fn admit(&mut self, stream: UnixStream) -> io::Result<()> {
        stream.set_nonblocking(true)?;
        let refuse = |reason: String| (&stream).write_all(&json_line(&Header::Error(reason)));
        let user = address::peer(&stream)?;
        if !address::may_control(user, Uid::effective()) {
            return refuse("the window is another user's".into());
        }
        if self.clients.len() >= MAX_CLIENTS {
            return refuse(format!("{MAX_CLIENTS} clients are connected already"));
        }
        self.accepted += 1;
        let interest = EpollFlags::EPOLLIN | EpollFlags::EPOLLOUT | EpollFlags::EPOLLET;
        self.epoll.add(&stream, EpollEvent::new(interest, self.accepted))?;
        let stage = Stage::Asking(Vec::new());
        self.clients
            .insert(self.accepted, Client { stream, user, stage, outbox: Vec::new(), sent: 0 });
        Ok(())
    }

    pub(super) fn answer(&mut self, token: u64, answer: Answer) {
        let Some(client) = self.clients.get_mut(&token) else { return };
        match answer {
            Answer::Whole(header, mut body) => {
                body.splice(..0, json_line(&header));
                client.outbox = body;
                client.stage = Stage::Answered;
            }
            Answer::Later(_) | Answer::LoanOnVt => {}
            Answer::Loan => {
                client.outbox = json_line(&Header::Stream);
                client.stage = Stage::Borrowing;
            }
            Answer::Watch { pane } => {
                client.outbox = json_line(&Header::Stream);
                client.stage = Stage::Watching { pane, seen: None };
            }
        }
        if !client.flush() {
            self.clients.remove(&token);
        }
    }

    /// Tells those who watch what has changed. One who has not taken the last change yet is
    /// passed over, and later gets all that was missed as one.
    pub(super) fn show_changes(&mut self, window: &Window, now: Instant) {
        let watched = !window.is_locked() && self.clients.values().any(Client::awaits_change);
        self.look_is_owed = watched && now < self.next_look;
        if watched && !self.look_is_owed {
            self.next_look = now + WATCH_INTERVAL;
            self.clients.retain(|_, client| !client.awaits_change() || client.show(window));
        }
    }

    /// Answers a client with only a header, and gives its connection away.
    pub(super) fn release(&mut self, token: u64, header: &Header) -> Option<UnixStream> {
        let stream = self.clients.remove(&token)?.stream;
        // Closing our descriptor would not do, since another process will hold it open.
        _ = self.epoll.delete(&stream);
        (&stream).write_all(&json_line(header)).ok()?;
        Some(stream)
    }

    pub(super) fn has_borrower(&self) -> bool {
        self.clients.values().any(|client| matches!(client.stage, Stage::Borrowing))
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.look_is_owed.then_some(self.next_look).into_iter().chain(self.accept_again_at).min()
    }
}

impl AsFd for Server {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.epoll.0.as_fd()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = std::fs::remove_file(&self.path);
    }
}

impl Client {
    fn read_request(&mut self) -> Option<Result<Request, String>> {
        let Stage::Asking(line) = &mut self.stage else { return None };
        let room = (MAX_REQUEST_BYTES + 1 - line.len()) as u64;
        let ended = (&self.stream).take(room).read_to_end(line).is_ok();
        let request = match line.last() {
            _ if line.len() > MAX_REQUEST_BYTES => Err("the request is too long".into()),
            last if ended || last == Some(&b'\n') => serde_json::from_slice(line)
                .map_err(|cause| format!("the request is not understood: {cause}")),
            _ => return None,
        };
        self.stage = Stage::Waiting;
        Some(request)
    }

    /// Returns false once the connection has no more use.
    fn flush(&mut self) -> bool {
        while self.sent < self.outbox.len() {
            match self.stream.write(&self.outbox[self.sent..]) {
                Ok(count) => self.sent += count,
                Err(cause) => return cause.kind() == ErrorKind::WouldBlock,
            }
        }
        self.outbox = Vec::new();
        self.sent = 0;
        !matches!(self.stage, Stage::Answered)
    }

    fn awaits_change(&self) -> bool {
        matches!(self.stage, Stage::Watching { .. }) && self.outbox.is_empty()
    }

    /// Returns false once the connection has no more use.
    fn show(&mut self, window: &Window) -> bool {
        let Stage::Watching { pane, seen } = &mut self.stage else { return true };
        let Ok(pane) = find_pane(window.session(), *pane) else { return false };
        if !pane.terminal().modes().contains(Modes::SYNCHRONIZED) {
            let screen = Snapshot::of(pane);
            if seen.as_ref() != Some(&screen) {
                self.outbox = json_line(&screen.change_from(seen.as_ref()));
                *seen = Some(screen);
            }
        }
        self.flush()
    }
}
