//! Windows on a Wayland compositor, drawn in shared memory. They share one connection, and come
//! back on a new one if the compositor restarts.

mod attention;
mod buffers;
mod client;
mod decorations;
mod drain;
mod dropped;
mod globals;
mod keys;
mod pointer;
mod reconnect;
mod scale;
mod seat;
mod selection;
mod socket;
mod state;
pub(crate) mod survey;
#[cfg(test)]
mod tests;
mod text_input;
mod touch;
mod transfer;
mod window;
mod windows;

use std::collections::BTreeMap;
use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use smithay_client_toolkit::reexports::client::Connection;

use crate::{Capabilities, Error, Event, Platform, Request, Surface, SurfaceId, WindowOptions};
use client::Client;
use reconnect::{Connect, Outage, SavedWindow};

/// How long the event loop may wait for the compositor to give a window its size.
const OPEN_TIMEOUT: Duration = Duration::from_secs(3);

enum Status {
    Connected(Box<Client>),
    Lost(Outage),
}

pub(crate) struct Wayland {
    status: Status,
    /// How to get a new connection, or `None` if losing this one is the end.
    reconnect: Option<Connect>,
    /// What the compositor offers, or offered before it was lost.
    capabilities: Capabilities,
    saved: BTreeMap<SurfaceId, SavedWindow>,
    windows_opened: u64,
    /// Events for the next dispatch.
    events: Vec<(SurfaceId, Event)>,
}

pub(crate) fn open() -> Result<Wayland, Error> {
    // Such a socket is handed over once, and the usual path may lead to another compositor.
    let is_handed_over = std::env::var_os("WAYLAND_SOCKET").is_some();
    let reconnect: Option<Connect> = if is_handed_over { None } else { Some(reconnect::connect) };
    Wayland::new(socket::connect_to_environment()?, reconnect)
}

impl Wayland {
    fn new(connection: Connection, reconnect: Option<Connect>) -> Result<Self, Error> {
        let client = Client::new(connection)?;
        Ok(Self {
            capabilities: client.capabilities(),
            status: Status::Connected(Box::new(client)),
            reconnect,
            saved: BTreeMap::new(),
            windows_opened: 0,
            events: Vec::new(),
        })
    }

    /// Starts to wait for a new compositor, or returns `cause` if there can be none.
    fn lose_connection(&mut self, cause: Error) -> Result<(), Error> {
        let (Some(connect), Status::Connected(client)) = (self.reconnect, &self.status) else {
            return Err(cause);
        };
        log::warn!("{cause}; waiting for it to come back");
        for (&id, saved) in &mut self.saved {
            if let Some(window) = client.window(id) {
                saved.disconnect(window.extent(), &mut self.events);
            }
        }
        self.status = Status::Lost(Outage::new(cause, connect, Instant::now()));
        Ok(())
    }

    fn reopen(&mut self, connection: Connection) -> Result<(), Error> {
        let mut client = Client::new(connection)?;
        for saved in self.saved.values() {
            saved.reopen(&mut client);
        }
        client.wait_for_sizes(Some(OPEN_TIMEOUT))?;
        log::info!("the compositor is back");
        for &id in self.saved.keys() {
            if let Some(window) = client.window(id) {
                self.events.push((id, Event::Resized(window.extent())));
            }
        }
        self.capabilities = client.capabilities();
        self.status = Status::Connected(Box::new(client));
        Ok(())
    }
}

impl Platform for Wayland {
    fn capabilities(&self) -> Capabilities {
        self.capabilities
    }

    fn is_connected(&self) -> bool {
        matches!(self.status, Status::Connected(_))
    }

    fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        match &self.status {
            Status::Connected(client) => Some(client.wake_fd()),
            Status::Lost(_) => None,
        }
    }

    fn prepare_wait(&mut self) -> Result<Option<Instant>, Error> {
        let deadline = match &mut self.status {
            Status::Connected(client) => client.prepare_wait(),
            Status::Lost(outage) => Ok(Some(outage.deadline())),
        };
        match deadline {
            Ok(deadline) if self.events.is_empty() => return Ok(deadline),
            Ok(_) => {}
            Err(cause) => self.lose_connection(cause)?,
        }
        Ok(Some(Instant::now()))
    }

    fn dispatch(&mut self, events: &mut Vec<(SurfaceId, Event)>) -> Result<(), Error> {
        match &mut self.status {
            Status::Connected(client) => {
                if let Err(cause) = client.dispatch(&mut self.events) {
                    self.lose_connection(cause)?;
                }
            }
            Status::Lost(outage) => {
                if let Some(connection) = outage.poll(Instant::now())?
                    && let Err(cause) = self.reopen(connection)
                {
                    log::warn!("{cause}");
                }
            }
        }
        for (id, event) in self.events.drain(..) {
            if let Some(saved) = self.saved.get_mut(&id) {
                saved.note_event(&event);
                events.push((id, event));
            }
        }
        Ok(())
    }

    fn open_surface(&mut self, options: &WindowOptions) -> Result<SurfaceId, Error> {
        let Status::Connected(client) = &mut self.status else {
            return Err(Error::new("cannot open a window while the Wayland compositor is away"));
        };
        // The first window keeps no other waiting, so a compositor that starts slowly has time.
        let timeout = if self.windows_opened == 0 { None } else { Some(OPEN_TIMEOUT) };
        let id = SurfaceId(self.windows_opened);
        self.windows_opened += 1;
        client.open_window(id, options);
        if let Err(cause) = client.wait_for_sizes(timeout) {
            client.close_window(id);
            return Err(cause);
        }
        if let Some(token) = &options.activation_token {
            client.activate(id, token);
        }
        self.saved.insert(id, SavedWindow::new(id, options));
        Ok(id)
    }

    fn close_surface(&mut self, id: SurfaceId) {
        self.saved.remove(&id);
        if let Status::Connected(client) = &mut self.status {
            client.close_window(id);
        }
    }

    fn surface(&self, id: SurfaceId) -> Option<&dyn Surface> {
        match &self.status {
            Status::Connected(client) => client.window(id),
            Status::Lost(_) => Some(self.saved.get(&id)?),
        }
    }

    fn surface_mut(&mut self, id: SurfaceId) -> Option<&mut dyn Surface> {
        match &mut self.status {
            Status::Connected(client) => client.window_mut(id),
            Status::Lost(_) => Some(self.saved.get_mut(&id)?),
        }
    }

    fn request(&mut self, id: SurfaceId, request: Request) {
        let Some(saved) = self.saved.get_mut(&id) else { return };
        saved.note_request(&request);
        match &mut self.status {
            Status::Connected(client) => client.request(id, request),
            Status::Lost(_) => saved.fail_open_requests(&mut self.events),
        }
    }
}
