//! The backend for the Linux console. DRM and fbdev differ only in their [`Display`].

pub(crate) mod device;
mod display;
mod format;
mod guardian;
mod input;
mod pointer;
mod region;
mod rotation;
mod scene;
mod screen;
mod start;
mod tty;
mod vt;

use std::os::fd::{AsFd, BorrowedFd};
use std::time::Instant;

use nix::sys::epoll::{Epoll, EpollCreateFlags, EpollEvent, EpollFlags};

use crate::{Backend, Canvas, Capabilities, Error, Event, Readiness, Rect, Request, Surface};
pub(crate) use display::{Display, Target};
#[cfg(feature = "fbdev")]
pub(crate) use format::Packing;
pub(crate) use format::PixelFormat;
use input::Input;
pub(crate) use region::Region;
pub(crate) use scene::Picture;
use screen::Screen;
pub(crate) use start::open;
use vt::Session;

pub(crate) struct Console {
    input: Input,
    screen: Screen,
    /// Dropped after the screen, since the kernel can only bring text back on a free display.
    session: Session,
    wakers: Epoll,
    in_front: bool,
    /// The focus that the caller last heard of.
    focused: bool,
    /// Likewise.
    has_keyboard: bool,
    may_switch: bool,
    /// Answers to requests, kept for the next dispatch.
    answers: Vec<Event>,
}

impl Console {
    fn new(input: Input, screen: Screen, session: Session, in_front: bool) -> Result<Self, Error> {
        let failed = |cause| Error::caused("cannot watch the console's devices", cause);
        let wakers = Epoll::new(EpollCreateFlags::EPOLL_CLOEXEC).map_err(failed)?;
        for fd in [input.as_fd(), session.as_fd()].into_iter().chain(screen.event_fd()) {
            wakers.add(fd, EpollEvent::new(EpollFlags::EPOLLIN, 0)).map_err(failed)?;
        }
        Ok(Self {
            input,
            screen,
            session,
            wakers,
            in_front,
            focused: false,
            has_keyboard: true,
            may_switch: true,
            answers: Vec::new(),
        })
    }

    /// Signals merge when switches come fast, so only the kernel's state says who is in front.
    fn follow_vt(&mut self, events: &mut Vec<Event>) -> Result<(), Error> {
        let signals = self.session.take_signals();
        if signals.release {
            self.screen.hide();
            self.session.allow_switch();
            if std::mem::take(&mut self.in_front) {
                self.input.suspend(&self.screen, events);
            }
        }
        if signals.any && !self.in_front && self.session.is_in_front()? {
            self.in_front = true;
            self.input.resume()?;
            self.screen.reveal();
        }
        Ok(())
    }
}

impl Backend for Console {
    fn surface(&self) -> Surface {
        self.screen.surface()
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities { clipboard: false, beep: true, windows: false, alpha: false, live: true }
    }

    fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        Some(self.wakers.0.as_fd())
    }

    fn prepare_wait(&mut self) -> Result<Option<Instant>, Error> {
        self.screen.flush()?;
        let news = (self.focused != self.in_front || !self.answers.is_empty()).then(Instant::now);
        Ok([news, self.screen.deadline(), self.input.deadline()].into_iter().flatten().min())
    }

    fn dispatch(&mut self, events: &mut Vec<Event>) -> Result<(), Error> {
        events.append(&mut self.answers);
        self.follow_vt(events)?;
        if std::mem::replace(&mut self.focused, self.in_front) != self.in_front {
            events.push(Event::Focus(self.in_front));
        }
        self.screen.dispatch(events)?;
        if let Some(number) = self.input.dispatch(&mut self.screen, events)?
            && self.may_switch
        {
            self.session.switch_to(number);
        }
        if self.in_front && self.has_keyboard != self.input.has_keyboard() {
            self.has_keyboard ^= true;
            events.push(Event::HasKeyboard(self.has_keyboard));
        }
        Ok(())
    }

    fn readiness(&self) -> Readiness {
        self.screen.readiness()
    }

    fn begin_frame(&mut self, _repaint: Rect) -> Result<Canvas<'_>, Error> {
        Ok(self.screen.canvas())
    }

    fn present(&mut self, damage: &[Rect]) -> Result<(), Error> {
        self.screen.present(damage)
    }

    fn request(&mut self, request: Request) {
        match request {
            Request::AllowSwitching(allowed) => self.may_switch = allowed,
            Request::Beep => self.session.beep(),
            Request::Pointer(shape) => {
                self.screen.change_pointer(|pointer| pointer.set_shape(shape))
            }
            Request::ReadSelection { token, .. } => {
                self.answers.push(Event::SelectionText { token, text: Ok(String::new()) });
            }
            _ => {}
        }
    }
}
