//! A window on a Wayland compositor, drawn in shared memory.

mod attention;
mod buffers;
mod decorations;
mod drain;
mod dropped_files;
mod keys;
mod link;
mod pointer;
mod reconnect;
mod scale;
mod seat;
mod selection;
mod state;
pub(crate) mod survey;
#[cfg(test)]
mod tests;
mod text_input;
mod touch;
mod transfer;
mod window;

use std::mem::{discriminant, take};
use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use smithay_client_toolkit::reexports::client::Connection;

use crate::{Backend, Canvas, Capabilities, Error, Event, Options, Readiness};
use crate::{Rect, Request, Size, Surface};
use link::Link;
use reconnect::Reconnecting;
use state::State;

/// Our own title bar is painted into new memory for each title, whether or not it is seen.
const TITLE_INTERVAL: Duration = Duration::from_millis(100);

struct Wayland {
    state: State,
    link: Link,
    /// At most one request of each kind, so that a flood of them cannot outrun the compositor.
    deferred: Vec<Request>,
    next_title_at: Instant,
}

pub(crate) fn open(options: &Options) -> Result<Box<dyn Backend>, Error> {
    // Such a socket is handed over once, and the usual path may lead to another compositor.
    let is_handed_over = std::env::var_os("WAYLAND_SOCKET").is_some();
    let wayland = Wayland::new(link::connect_to_environment()?, options)?;
    if let Ok(token) = std::env::var("XDG_ACTIVATION_TOKEN") {
        wayland.state.attention.take_focus(token, wayland.state.window.surface());
    }
    if is_handed_over {
        return Ok(Box::new(wayland));
    }
    Ok(Box::new(Reconnecting::new(wayland, options.clone())))
}

impl Wayland {
    /// Takes two round trips: one for the globals, one for the window's first size.
    fn new(connection: Connection, options: &Options) -> Result<Self, Error> {
        let (mut link, globals) = Link::new(connection)?;
        let mut state = State::new(&link, &globals, options)?;
        while !state.window.is_configured() {
            link.wait_and_dispatch(&mut state)?;
        }
        state.window.take_resize();
        link.start_draining()?;
        Ok(Self { state, link, deferred: Vec::new(), next_title_at: Instant::now() })
    }

    fn perform(&mut self, request: Request) {
        let state = &mut self.state;
        match request {
            Request::Title(_) if Instant::now() < self.next_title_at => self.deferred.push(request),
            Request::Title(title) => {
                self.next_title_at = Instant::now() + TITLE_INTERVAL;
                state.window.set_title(&title);
            }
            Request::Resize(size) => state.window.resize(size),
            Request::Fullscreen(on) => state.window.set_fullscreen(on),
            Request::Maximize(on) => state.window.set_maximized(on),
            Request::Minimize => state.window.minimize(),
            Request::Translucent(on) => state.window.set_translucent(on, &state.compositor),
            Request::Attention => state.attention.mark_urgent(state.window.surface(), &state.queue),
            Request::Beep => state.attention.beep(state.window.surface()),
            Request::AllowSwitching(_) | Request::Lend(_) | Request::LendVt => {}
            Request::Pictures(_) | Request::PointerColor(_) => {}
            Request::Pointer(shape) => state.set_pointer_shape(shape),
            Request::TextCursor(area) => state.set_text_cursor(area),
            Request::SetSelection(selection, text) => {
                state.selections.set(selection, text, Instant::now())
            }
            Request::ReadSelection { selection, token } => state.read_selection(selection, token),
        }
    }
}

impl Backend for Wayland {
    fn surface(&self) -> Surface {
        self.state.window.geometry().surface()
    }

    fn display_size(&self) -> Size {
        self.state.largest_output().unwrap_or(self.surface().size)
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities {
            clipboard: self.state.selections.are_shared(),
            beep: self.state.attention.can_beep(),
            windows: true,
            alpha: true,
            exclusive: false,
            live: true,
        }
    }

    fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        Some(self.link.wake_fd())
    }

    fn prepare_wait(&mut self) -> Result<Option<Instant>, Error> {
        let has_room = self.link.has_room()?;
        if has_room {
            for request in take(&mut self.deferred) {
                self.perform(request);
            }
            self.state.publish_selections();
            self.state.window.commit_changes();
            self.link.flush()?;
        }
        let state = &self.state;
        let deadlines = [
            (!state.events.is_empty()).then(Instant::now),
            (has_room && !self.deferred.is_empty()).then_some(self.next_title_at),
            state.repeat_deadline(),
            state.transfers.deadline(),
            state.window.buffers.deadline(),
        ];
        Ok(deadlines.into_iter().flatten().min())
    }

    fn dispatch(&mut self, events: &mut Vec<Event>) -> Result<(), Error> {
        let state = &mut self.state;
        self.link.dispatch(state)?;
        let now = Instant::now();
        state.report_focus();
        state.repeat_keys(now);
        state.advance_transfers(now);
        state.window.buffers.free_idle_spares(now);
        events.extend(state.window.take_resize().map(Event::Resized));
        events.append(&mut state.events);
        Ok(())
    }

    fn readiness(&self) -> Readiness {
        self.state.window.readiness()
    }

    fn begin_frame(&mut self, repaint: &[Rect]) -> Result<Canvas<'_>, Error> {
        let State { window, shm, queue, .. } = &mut self.state;
        let size = window.geometry().surface().size;
        window.buffers.begin_frame(size, repaint, shm, queue)
    }

    fn present(&mut self, damage: &[Rect]) -> Result<(), Error> {
        self.state.window.present(damage, &self.state.queue);
        self.link.flush()
    }

    fn request(&mut self, request: Request) {
        match request {
            Request::Resize(_)
            | Request::Translucent(_)
            | Request::SetSelection(..)
            | Request::ReadSelection { .. } => {
                self.perform(request);
            }
            _ => {
                self.deferred.retain(|earlier| discriminant(earlier) != discriminant(&request));
                self.deferred.push(request);
            }
        }
    }
}
