//! Outliving the compositor: what is kept of each window, and the wait for a new connection.

use std::mem::discriminant;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use smithay_client_toolkit::reexports::client::Connection;

use super::client::Client;
use super::socket;
use crate::fingers::Fingers;
use crate::{Canvas, Error, Event, Extent, PointerEvent, PointerKind, Readiness, Rect, Request};
use crate::{Size, Surface, SurfaceId, TouchEvent, TouchKind, WindowOptions, threads};

/// How long we wait for a compositor. After this the user has probably logged out.
const MAX_OUTAGE: Duration = Duration::from_secs(60);
const RETRY_INTERVAL: Duration = Duration::from_millis(100);

pub(super) type Connect = fn() -> Option<Connection>;

/// What it takes to open a window again. It stands in for the window during an outage.
pub(super) struct SavedWindow {
    id: SurfaceId,
    options: WindowOptions,
    /// The extent when the connection was lost.
    extent: Extent,
    /// The latest of each kind of request that the new window needs too.
    lasting_requests: Vec<Request>,
    /// The tokens of the selection reads that have not been answered.
    open_reads: Vec<u64>,
    /// How many requests for a launch token have not been answered.
    open_launches: usize,
    fingers: Fingers,
    has_keyboard: bool,
}

impl SavedWindow {
    pub(super) fn new(id: SurfaceId, options: &WindowOptions) -> Self {
        Self {
            id,
            options: options.clone(),
            extent: Extent { size: options.size, scale: 1.0 },
            lasting_requests: Vec::new(),
            open_reads: Vec::new(),
            open_launches: 0,
            fingers: Fingers::default(),
            has_keyboard: true,
        }
    }

    pub(super) fn note_request(&mut self, request: &Request) {
        match *request {
            Request::Title(_)
            | Request::Pointer(_)
            | Request::FrameColors { .. }
            | Request::Maximize(_)
            | Request::Translucent(_) => {
                self.lasting_requests.retain(|it| discriminant(it) != discriminant(request));
                self.lasting_requests.push(request.clone());
            }
            Request::LaunchToken => self.open_launches += 1,
            Request::ReadSelection { token, .. } => self.open_reads.push(token),
            _ => {}
        }
    }

    pub(super) fn note_event(&mut self, event: &Event) {
        match *event {
            Event::SelectionText { token, .. } => self.open_reads.retain(|&it| it != token),
            Event::LaunchToken(_) => self.open_launches = self.open_launches.saturating_sub(1),
            Event::Fullscreen(is_on) => self.options.fullscreen = is_on,
            Event::HasKeyboard(has_keyboard) => self.has_keyboard = has_keyboard,
            Event::Touch(TouchEvent { kind, id, x, y }) => match kind {
                TouchKind::Down => _ = self.fingers.down(id, (x, y)),
                TouchKind::Moved => _ = self.fingers.moved(id, (x, y)),
                TouchKind::Up | TouchKind::Cancelled => _ = self.fingers.up(id),
            },
            _ => {}
        }
    }

    /// Ends all input that is under way, since keys, buttons and fingers will never be reported
    /// released.
    pub(super) fn disconnect(&mut self, extent: Extent, events: &mut Vec<(SurfaceId, Event)>) {
        let logical = |length: u32| (f64::from(length) / extent.scale).round() as u32;
        self.options.size = Size::new(logical(extent.size.width), logical(extent.size.height));
        self.extent = extent;
        let modifiers = Default::default();
        let left = PointerEvent { kind: PointerKind::Left, x: 0.0, y: 0.0, modifiers };
        events.push((self.id, Event::Pointer(left)));
        events.push((self.id, Event::Preedit(Default::default())));
        events.push((self.id, Event::Focus(false)));
        events.extend(self.fingers.cancel_all().into_iter().map(|event| (self.id, event)));
        if !self.has_keyboard {
            // The next window starts out with a keyboard, and reports only a change.
            events.push((self.id, Event::HasKeyboard(true)));
        }
        self.fail_open_requests(events);
    }

    pub(super) fn fail_open_requests(&mut self, events: &mut Vec<(SurfaceId, Event)>) {
        for _ in 0..std::mem::take(&mut self.open_launches) {
            events.push((self.id, Event::LaunchToken(None)));
        }
        for token in self.open_reads.drain(..) {
            let text = Err("the compositor has gone".into());
            events.push((self.id, Event::SelectionText { token, text }));
        }
    }

    pub(super) fn reopen(&self, client: &mut Client) {
        client.open_window(self.id, &self.options);
        for request in &self.lasting_requests {
            client.request(self.id, request.clone());
        }
    }
}

impl Surface for SavedWindow {
    fn extent(&self) -> Extent {
        self.extent
    }

    fn display_size(&self) -> Size {
        self.extent.size
    }

    fn readiness(&self) -> Readiness {
        Readiness::Blocked
    }

    fn begin_frame(&mut self, _: &[Rect]) -> Result<Canvas<'_>, Error> {
        Err(Error::new("there is no compositor"))
    }

    fn present(&mut self, _: &[Rect]) -> Result<(), Error> {
        Ok(())
    }
}

/// Connects and waits for a first answer, since a compositor may listen long before it answers.
pub(super) fn connect() -> Option<Connection> {
    let connection = socket::connect_to_environment().ok()?;
    connection.roundtrip().ok()?;
    Some(connection)
}

/// The time without a compositor.
pub(super) struct Outage {
    cause: Error,
    connect: Connect,
    ends: Instant,
    next_poll: Instant,
    /// The attempt to connect. It runs in a thread, so that the programs do not wait for it.
    attempt: Option<JoinHandle<Option<Connection>>>,
}

impl Outage {
    pub(super) fn new(cause: Error, connect: Connect, now: Instant) -> Self {
        Self {
            cause,
            connect,
            ends: now + MAX_OUTAGE,
            next_poll: now + RETRY_INTERVAL,
            attempt: None,
        }
    }

    pub(super) fn deadline(&self) -> Instant {
        self.next_poll
    }

    /// Returns a new connection once there is one, and an error once it is too late.
    pub(super) fn poll(&mut self, now: Instant) -> Result<Option<Connection>, Error> {
        if now < self.next_poll {
            return Ok(None);
        }
        self.next_poll = now + RETRY_INTERVAL;
        if let Some(attempt) = self.attempt.take_if(|attempt| attempt.is_finished())
            && let Ok(Some(connection)) = attempt.join()
        {
            return Ok(Some(connection));
        }
        if now >= self.ends {
            let seconds = MAX_OUTAGE.as_secs();
            return Err(Error::new(format!("{}; it was not back in {seconds} s", self.cause)));
        }
        if self.attempt.is_none() {
            self.attempt = threads::spawn("reconnect", self.connect).ok();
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
        let mut outage = Outage::new(Error::new("lost it"), || None, start);
        let mut poll = |seconds| outage.poll(start + Duration::from_secs(seconds));
        assert!(matches!(poll(59), Ok(None)));
        assert_eq!(poll(60).unwrap_err().to_string(), "lost it; it was not back in 60 s");
    }
}
