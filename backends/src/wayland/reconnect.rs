//! A window that outlives its compositor: when the connection is lost, it waits for a new one.

use std::mem::discriminant;
use std::os::fd::BorrowedFd;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use smithay_client_toolkit::reexports::client::Connection;

use super::{Wayland, link};
use crate::{Backend, Canvas, Capabilities, Error, Event, Options, Readiness};
use crate::{PointerEvent, PointerKind, Rect, Request, Size, Surface};

/// After this the user has probably logged out.
const PATIENCE: Duration = Duration::from_secs(60);
const RETRY_INTERVAL: Duration = Duration::from_millis(100);

enum Status {
    Connected(Box<Wayland>),
    Lost(Outage),
}

pub(super) struct Reconnecting {
    status: Status,
    options: Options,
    /// These two stay as they were while there is no compositor.
    surface: Surface,
    capabilities: Capabilities,
    /// The latest of each kind of request that a new window needs too.
    lasting_requests: Vec<Request>,
    /// Reads of a selection that have not been answered.
    open_reads: Vec<u64>,
    /// Kept for the next dispatch.
    events: Vec<Event>,
}

impl Reconnecting {
    pub(super) fn new(window: Wayland, options: Options) -> Self {
        Self {
            surface: window.surface(),
            capabilities: window.capabilities(),
            status: Status::Connected(Box::new(window)),
            options,
            lasting_requests: Vec::new(),
            open_reads: Vec::new(),
            events: Vec::new(),
        }
    }

    fn window(&self) -> Option<&Wayland> {
        match &self.status {
            Status::Connected(window) => Some(window),
            Status::Lost(_) => None,
        }
    }

    fn lose_connection(&mut self, cause: Error) {
        log::warn!("{cause}; waiting for it to come back");
        self.surface = self.surface();
        self.status = Status::Lost(Outage::new(cause, Instant::now()));
        // Keys and buttons that are down will never be reported as released.
        let kind = PointerKind::Left;
        let modifiers = Default::default();
        self.events.push(Event::Pointer(PointerEvent { kind, x: 0.0, y: 0.0, modifiers }));
        self.events.push(Event::Preedit(Default::default()));
        self.events.push(Event::Focus(false));
        self.fail_open_reads();
    }

    fn fail_open_reads(&mut self) {
        for token in self.open_reads.drain(..) {
            let text = Err("the compositor has gone".into());
            self.events.push(Event::SelectionText { token, text });
        }
    }

    fn reopen(&mut self, connection: Connection) -> Result<(), Error> {
        let Surface { size, scale } = self.surface;
        let logical = |length: u32| (f64::from(length) / scale).round() as u32;
        self.options.size = Size::new(logical(size.width), logical(size.height));
        let mut window = Wayland::new(connection, &self.options)?;
        for request in &self.lasting_requests {
            window.request(request.clone());
        }
        log::info!("the compositor is back");
        self.events.push(Event::Resized(window.surface()));
        self.status = Status::Connected(Box::new(window));
        Ok(())
    }
}

impl Backend for Reconnecting {
    fn surface(&self) -> Surface {
        self.window().map_or(self.surface, Wayland::surface)
    }

    fn display_size(&self) -> Size {
        self.window().map_or(self.surface.size, Wayland::display_size)
    }

    fn capabilities(&self) -> Capabilities {
        self.window().map_or(self.capabilities, Wayland::capabilities)
    }

    fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        self.window()?.wake_fd()
    }

    fn prepare_wait(&mut self) -> Result<Option<Instant>, Error> {
        let deadline = match &mut self.status {
            Status::Connected(window) => window.prepare_wait(),
            Status::Lost(outage) => Ok(Some(outage.next_look)),
        };
        match deadline {
            Ok(deadline) if self.events.is_empty() => return Ok(deadline),
            Ok(_) => {}
            Err(cause) => self.lose_connection(cause),
        }
        Ok(Some(Instant::now()))
    }

    fn dispatch(&mut self, events: &mut Vec<Event>) -> Result<(), Error> {
        match &mut self.status {
            Status::Connected(window) => {
                if let Err(cause) = window.dispatch(&mut self.events) {
                    self.lose_connection(cause);
                }
            }
            Status::Lost(outage) => {
                if let Some(connection) = outage.look(Instant::now(), connect)?
                    && let Err(cause) = self.reopen(connection)
                {
                    log::warn!("{cause}");
                }
            }
        }
        for event in &self.events {
            match *event {
                Event::SelectionText { token, .. } => self.open_reads.retain(|&it| it != token),
                Event::Fullscreen(is_on) => self.options.fullscreen = is_on,
                _ => {}
            }
        }
        events.append(&mut self.events);
        Ok(())
    }

    fn readiness(&self) -> Readiness {
        self.window().map_or(Readiness::Blocked, Wayland::readiness)
    }

    fn begin_frame(&mut self, repaint: &[Rect]) -> Result<Canvas<'_>, Error> {
        match &mut self.status {
            Status::Connected(window) => window.begin_frame(repaint),
            Status::Lost(_) => Err(Error::new("there is no compositor")),
        }
    }

    fn present(&mut self, damage: &[Rect]) -> Result<(), Error> {
        if let Status::Connected(window) = &mut self.status
            && let Err(cause) = window.present(damage)
        {
            self.lose_connection(cause);
        }
        Ok(())
    }

    fn request(&mut self, request: Request) {
        match request {
            Request::Title(_) | Request::Pointer(_) | Request::Maximize(_) => {
                self.lasting_requests.retain(|it| discriminant(it) != discriminant(&request));
                self.lasting_requests.push(request.clone());
            }
            Request::ReadSelection { token, .. } => self.open_reads.push(token),
            _ => {}
        }
        match &mut self.status {
            Status::Connected(window) => window.request(request),
            Status::Lost(_) => self.fail_open_reads(),
        }
    }
}

/// A compositor may listen long before it answers, so this waits for a first answer.
fn connect() -> Option<Connection> {
    let connection = link::connect_to_environment().ok()?;
    connection.roundtrip().ok()?;
    Some(connection)
}

/// The time without a compositor.
struct Outage {
    cause: Error,
    ends: Instant,
    next_look: Instant,
    /// It runs in a thread, so that the programs do not wait for it.
    attempt: Option<JoinHandle<Option<Connection>>>,
}

impl Outage {
    fn new(cause: Error, now: Instant) -> Self {
        Self { cause, ends: now + PATIENCE, next_look: now + RETRY_INTERVAL, attempt: None }
    }

    /// Returns a new connection once there is one, and an error once it is too late.
    fn look(
        &mut self,
        now: Instant,
        connect: fn() -> Option<Connection>,
    ) -> Result<Option<Connection>, Error> {
        if now < self.next_look {
            return Ok(None);
        }
        self.next_look = now + RETRY_INTERVAL;
        if let Some(attempt) = self.attempt.take_if(|attempt| attempt.is_finished())
            && let Ok(Some(connection)) = attempt.join()
        {
            return Ok(Some(connection));
        }
        if now >= self.ends {
            let seconds = PATIENCE.as_secs();
            return Err(Error::new(format!("{}; it was not back in {seconds} s", self.cause)));
        }
        if self.attempt.is_none() {
            self.attempt = thread::Builder::new().name("reconnect".into()).spawn(connect).ok();
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_compositor_is_given_up_after_a_minute() {
        let start = Instant::now();
        let mut outage = Outage::new(Error::new("lost it"), start);
        let mut look = |seconds| outage.look(start + Duration::from_secs(seconds), || None);
        assert!(matches!(look(59), Ok(None)));
        assert_eq!(look(60).unwrap_err().to_string(), "lost it; it was not back in 60 s");
    }
}
