//! One connection to a compositor: when it is read and written, and which requests wait for room.

use std::mem::{discriminant, take};
use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use smithay_client_toolkit::reexports::client::Connection;

use super::socket::Socket;
use super::state::State;
use crate::{Capabilities, Error, Event, Request, Surface, SurfaceId, WindowOptions};

pub(super) struct Client {
    state: State,
    socket: Socket,
    /// Requests that wait for room in the socket. A window has at most one of each kind here, so
    /// that a flood of them cannot outrun the compositor.
    deferred: Vec<(SurfaceId, Request)>,
}

impl Client {
    /// Takes one round trip, for the globals.
    pub(super) fn new(connection: Connection) -> Result<Self, Error> {
        let (mut socket, globals) = Socket::new(connection)?;
        let state = State::new(&socket, &globals)?;
        socket.start_draining()?;
        Ok(Self { state, socket, deferred: Vec::new() })
    }

    pub(super) fn capabilities(&self) -> Capabilities {
        self.state.capabilities()
    }

    pub(super) fn window(&self, id: SurfaceId) -> Option<&dyn Surface> {
        Some(self.state.windows().get(id)?)
    }

    pub(super) fn window_mut(&mut self, id: SurfaceId) -> Option<&mut dyn Surface> {
        Some(self.state.windows_mut().get_mut(id)?)
    }

    /// Asks for a window, which is of no use until `wait_for_sizes` has returned.
    pub(super) fn open_window(&mut self, id: SurfaceId, options: &WindowOptions) {
        self.state.windows_mut().open(id, options);
    }

    /// Waits one round trip, until each new window has its size. Whatever else arrives meanwhile
    /// is kept for the next dispatch.
    pub(super) fn wait_for_sizes(&mut self, timeout: Option<Duration>) -> Result<(), Error> {
        let start = Instant::now();
        while !self.state.windows().are_configured() {
            let left = timeout.map(|timeout| timeout.saturating_sub(start.elapsed()));
            if left == Some(Duration::ZERO) {
                let seconds = start.elapsed().as_secs();
                let cause = format_args!("the Wayland compositor has not answered in {seconds} s");
                return Err(Error::caused("cannot open a window", cause));
            }
            self.socket.wait(left)?;
            self.socket.dispatch(&mut self.state)?;
            self.state.advance(Instant::now());
        }
        self.state.windows_mut().accept_first_sizes();
        Ok(())
    }

    pub(super) fn activate(&self, id: SurfaceId, token: &str) {
        self.state.activate(id, token);
    }

    pub(super) fn close_window(&mut self, id: SurfaceId) {
        self.deferred.retain(|&(window, _)| window != id);
        self.state.close_window(id);
    }

    pub(super) fn wake_fd(&self) -> BorrowedFd<'_> {
        self.socket.wake_fd()
    }

    pub(super) fn prepare_wait(&mut self) -> Result<Option<Instant>, Error> {
        if !self.socket.has_room()? {
            return Ok(self.state.deadline());
        }
        for (id, request) in take(&mut self.deferred) {
            self.state.perform(id, request);
        }
        let next_title = self.state.send_changes(Instant::now());
        self.socket.flush()?;
        Ok(self.state.deadline().into_iter().chain(next_title).min())
    }

    pub(super) fn dispatch(&mut self, events: &mut Vec<(SurfaceId, Event)>) -> Result<(), Error> {
        self.socket.dispatch(&mut self.state)?;
        self.state.advance(Instant::now());
        self.state.windows_mut().take_events(events);
        Ok(())
    }

    pub(super) fn request(&mut self, id: SurfaceId, request: Request) {
        match request {
            Request::Resize(_)
            | Request::Translucent(_)
            | Request::Activate
            | Request::LaunchToken
            | Request::SetSelection(..)
            | Request::ReadSelection { .. } => self.state.perform(id, request),
            _ => {
                let kind = discriminant(&request);
                self.deferred.retain(|(window, old)| *window != id || discriminant(old) != kind);
                self.deferred.push((id, request));
            }
        }
    }
}
