//! The parts that the compositor's events act on. The toolkit wants them in one type.

mod handlers;

use std::rc::Rc;
use std::time::Instant;

use smithay_client_toolkit::output::OutputState;
use smithay_client_toolkit::reexports::client::QueueHandle;
use smithay_client_toolkit::reexports::client::globals::GlobalList;
use smithay_client_toolkit::registry::RegistryState;
use smithay_client_toolkit::shm::Shm;

use super::attention::{Attention, TokenRequest};
use super::globals::Globals;
use super::seat::Seats;
use super::selection::Selections;
use super::socket::Socket;
use super::windows::Windows;
use crate::{Capabilities, Error, Event, Request, SurfaceId};

pub(super) type Queue = QueueHandle<State>;

/// The user data of objects that have nothing to tell us.
pub(super) struct NoEvents;

pub(super) struct State {
    windows: Windows,
    seats: Seats,
    selections: Selections,
    attention: Attention,
    /// Where the toolkit lists the pixel formats that it hears of.
    shm: Shm,
    registry: RegistryState,
}

impl State {
    pub(super) fn new(socket: &Socket, list: &GlobalList) -> Result<Self, Error> {
        let globals = Rc::new(Globals::bind(socket, list)?);
        let queue = &globals.queue;
        let selections = Selections::new(list, queue, socket.poller().clone());
        Ok(Self {
            windows: Windows::new(globals.clone(), OutputState::new(list, queue)),
            seats: Seats::new(globals.clone(), list, &selections),
            selections,
            attention: Attention::new(list, queue),
            shm: globals.shm.wl_shm().clone().into(),
            registry: RegistryState::new(list),
        })
    }

    pub(super) fn capabilities(&self) -> Capabilities {
        Capabilities {
            clipboard: self.selections.are_shared(),
            beep: self.attention.can_beep(),
            windows: true,
            alpha: true,
            exclusive: false,
            live: true,
        }
    }

    pub(super) fn windows(&self) -> &Windows {
        &self.windows
    }

    pub(super) fn windows_mut(&mut self) -> &mut Windows {
        &mut self.windows
    }

    pub(super) fn close_window(&mut self, id: SurfaceId) {
        self.windows.close(id);
        self.seats.forget_window(id, &mut self.windows);
    }

    pub(super) fn activate(&self, id: SurfaceId, token: &str) {
        if let Some(window) = self.windows.get(id) {
            self.attention.activate(window, token);
        }
    }

    pub(super) fn perform(&mut self, id: SurfaceId, request: Request) {
        let Some(window) = self.windows.get_mut(id) else { return };
        match request {
            Request::Attention => self.attention.mark_urgent(window),
            Request::Activate => {
                self.attention.ask(
                    TokenRequest::Focus(id),
                    self.seats.latest_input(),
                    &self.windows,
                );
            }
            Request::ActivateWith(token) => self.attention.activate(window, &token),
            Request::LaunchToken if self.attention.has_tokens() => {
                self.attention.ask(
                    TokenRequest::Launch(id),
                    self.seats.latest_input(),
                    &self.windows,
                );
            }
            Request::LaunchToken => self.windows.report(id, Event::LaunchToken(None)),
            Request::StartDrag { text, uri } => {
                if let Some(input) = self.seats.latest_input() {
                    self.selections.start_drag(input, window.surface(), text, uri);
                }
            }
            Request::Beep => self.attention.beep(window),
            Request::Pointer(shape) => self.seats.set_pointer_shape(window, shape),
            Request::TextCursor(area) => self.seats.set_text_cursor(window, area),
            Request::SetSelection(selection, text) => self.selections.set(selection, text),
            Request::ReadSelection { selection, token } => {
                let input = self.seats.latest_input();
                if let Some(answer) = self.selections.read(selection, id, token, input) {
                    self.windows.report(id, answer);
                }
            }
            _ => window.perform(request),
        }
    }

    /// Sends what needs no new frame, and says when the next title that had to wait is due.
    pub(super) fn send_changes(&mut self, now: Instant) -> Option<Instant> {
        if let Some(input) = self.seats.latest_input() {
            self.selections.publish(input, now);
        }
        self.windows.iter_mut().filter_map(|window| window.commit_changes(now)).min()
    }

    /// Does what is due after the compositor's events have been handled.
    pub(super) fn advance(&mut self, now: Instant) {
        self.seats.report_focus(&mut self.windows);
        self.seats.repeat_keys(now, &mut self.windows);
        self.selections.advance_transfers(now, &mut self.windows);
        for window in self.windows.iter_mut() {
            window.free_idle_buffers(now);
        }
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        let deadlines =
            [self.windows.deadline(), self.seats.repeat_deadline(), self.selections.deadline()];
        deadlines.into_iter().flatten().min()
    }
}
