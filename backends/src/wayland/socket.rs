//! The socket to the compositor, and the one descriptor that the event loop waits on.

use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;
use std::{env, fmt, io};

use rustix::event::epoll::{self, EventData, EventFlags};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use smithay_client_toolkit::reexports::client::backend::WaylandError;
use smithay_client_toolkit::reexports::client::globals::{GlobalList, registry_queue_init};
use smithay_client_toolkit::reexports::client::{Connection, EventQueue};

use super::drain::Drain;
use super::state::{Queue, State};
use crate::Error;

/// An epoll set, which is readable while any descriptor in it is ready.
#[derive(Clone)]
pub(super) struct Poller(Rc<OwnedFd>);

impl Poller {
    pub(super) fn new() -> io::Result<Self> {
        Ok(Self(Rc::new(epoll::create(epoll::CreateFlags::CLOEXEC)?)))
    }

    pub(super) fn watch(&self, fd: impl AsFd, interest: EventFlags) -> io::Result<()> {
        Ok(epoll::add(&*self.0, fd, EventData::new_u64(0), interest)?)
    }

    fn rewatch(&self, fd: impl AsFd, interest: EventFlags) -> io::Result<()> {
        Ok(epoll::modify(&*self.0, fd, EventData::new_u64(0), interest)?)
    }

    pub(super) fn unwatch(&self, fd: impl AsFd) {
        // It fails only for a descriptor that is not in the set.
        let _ = epoll::delete(&*self.0, fd);
    }
}

pub(super) struct Socket {
    connection: Connection,
    poller: Poller,
    events: EventQueue<State>,
    drain: Option<Drain>,
    /// The socket is full, and we are waiting for room in it.
    congested: bool,
}

impl Socket {
    pub(super) fn new(connection: Connection) -> Result<(Self, GlobalList), Error> {
        let (globals, events) = registry_queue_init(&connection).map_err(lost)?;
        let poller = Poller::new()
            .and_then(|poller| poller.watch(&connection, EventFlags::IN).map(|()| poller))
            .map_err(|why| Error::caused("cannot watch the Wayland socket", why))?;
        Ok((Self { connection, poller, events, drain: None, congested: false }, globals))
    }

    pub(super) fn start_draining(&mut self) -> Result<(), Error> {
        let drain = Drain::start(self.connection.clone())
            .and_then(|drain| self.poller.watch(&drain, EventFlags::IN).map(|()| drain))
            .map_err(|why| Error::caused("cannot watch the Wayland socket", why))?;
        self.drain = Some(drain);
        Ok(())
    }

    pub(super) fn connection(&self) -> &Connection {
        &self.connection
    }

    pub(super) fn poller(&self) -> &Poller {
        &self.poller
    }

    pub(super) fn queue(&self) -> Queue {
        self.events.handle()
    }

    pub(super) fn wake_fd(&self) -> BorrowedFd<'_> {
        self.poller.0.as_fd()
    }

    pub(super) fn flush(&mut self) -> Result<(), Error> {
        let congested = would_block(self.connection.flush())?;
        if congested != self.congested {
            self.congested = congested;
            let room = if congested { EventFlags::OUT } else { EventFlags::empty() };
            self.poller.rewatch(&self.connection, EventFlags::IN | room).map_err(lost)?;
        }
        Ok(())
    }

    pub(super) fn has_room(&mut self) -> Result<bool, Error> {
        if self.congested {
            self.flush()?;
        }
        Ok(!self.congested)
    }

    pub(super) fn dispatch(&mut self, state: &mut State) -> Result<(), Error> {
        self.drain.iter().for_each(Drain::acknowledge);
        if let Some(guard) = self.events.prepare_read() {
            would_block(guard.read())?;
        }
        self.events.dispatch_pending(state).map(drop).map_err(lost)
    }

    /// Sends what is queued, and sleeps until there may be something to dispatch.
    pub(super) fn wait(&mut self, timeout: Option<Duration>) -> Result<(), Error> {
        self.flush()?;
        let room = if self.congested { PollFlags::OUT } else { PollFlags::empty() };
        let mut fds = vec![PollFd::new(&self.connection, PollFlags::IN | room)];
        fds.extend(self.drain.iter().map(|drain| PollFd::new(drain, PollFlags::IN)));
        let timeout = timeout.and_then(|timeout| Timespec::try_from(timeout).ok());
        match poll(&mut fds, timeout.as_ref()) {
            Ok(_) | Err(rustix::io::Errno::INTR) => Ok(()),
            Err(why) => Err(lost(why)),
        }
    }
}

/// Checks that `fd` can be duplicated. The library does that for each request that carries a
/// descriptor, and ends the connection if it cannot.
pub(super) fn check_room_for(fd: impl AsFd) -> io::Result<()> {
    fd.as_fd().try_clone_to_owned().map(drop)
}

fn would_block<T>(result: Result<T, WaylandError>) -> Result<bool, Error> {
    match result {
        Ok(_) => Ok(false),
        Err(WaylandError::Io(why)) if why.kind() == io::ErrorKind::WouldBlock => Ok(true),
        Err(WaylandError::Io(why)) => Err(lost(why)),
        Err(WaylandError::Protocol(why)) => Err(lost(why)),
    }
}

fn lost(cause: impl fmt::Display) -> Error {
    Error::caused("lost the connection to the Wayland compositor", cause)
}

/// Finds the socket by hand, because the library's error names neither the path nor the cause.
pub(super) fn connect_to_environment() -> Result<Connection, Error> {
    const ATTEMPT: &str = "cannot connect to the Wayland compositor";
    const ADVICE: &str = "Start Rushlight inside a Wayland session, or choose another --backend";
    if env::var_os("WAYLAND_SOCKET").is_some() {
        return Connection::connect_to_env()
            .map_err(|why| Error::caused(format_args!("{ATTEMPT} through WAYLAND_SOCKET"), why));
    }
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let mut path = variable("WAYLAND_DISPLAY").unwrap_or_else(|| "wayland-0".into());
    if path.is_relative() {
        let unset = || Error::caused(ATTEMPT, "XDG_RUNTIME_DIR is not set").advise(ADVICE);
        path = variable("XDG_RUNTIME_DIR").ok_or_else(unset)?.join(path);
    }
    let socket = UnixStream::connect(&path).map_err(|why| {
        Error::caused(format_args!("{ATTEMPT} at {}", path.display()), why).advise(ADVICE)
    })?;
    Connection::from_socket(socket).map_err(|why| Error::caused(ATTEMPT, why))
}
