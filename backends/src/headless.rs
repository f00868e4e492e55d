//! A display that is only memory, for screenshots and tests.

use std::os::fd::BorrowedFd;
use std::time::Instant;

use crate::{Backend, Canvas, Capabilities, Error, Event, Readiness, Rect, Request, Size, Surface};

pub(crate) struct Headless {
    size: Size,
    /// Empty until a frame is asked for, which most runs never do.
    pixels: Vec<u32>,
    focus_reported: bool,
}

impl Headless {
    pub(crate) fn new(size: Size) -> Self {
        Self { size, pixels: Vec::new(), focus_reported: false }
    }
}

impl Backend for Headless {
    fn surface(&self) -> Surface {
        Surface { size: self.size, scale: 1.0 }
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities::default()
    }

    fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        None
    }

    fn prepare_wait(&mut self) -> Result<Option<Instant>, Error> {
        Ok((!self.focus_reported).then(Instant::now))
    }

    fn dispatch(&mut self, events: &mut Vec<Event>) -> Result<(), Error> {
        if !std::mem::replace(&mut self.focus_reported, true) {
            events.push(Event::Focus(true));
        }
        Ok(())
    }

    fn readiness(&self) -> Readiness {
        Readiness::Ready
    }

    fn begin_frame(&mut self, _repaint: Rect) -> Result<Canvas<'_>, Error> {
        let fresh = self.pixels.is_empty();
        self.pixels.resize(self.size.area(), 0);
        let stride = self.size.width as usize;
        Ok(Canvas { pixels: &mut self.pixels, stride, size: self.size, fresh })
    }

    fn present(&mut self, _damage: &[Rect]) -> Result<(), Error> {
        Ok(())
    }

    fn request(&mut self, request: Request) {
        if let Request::Resize(size) = request {
            self.size = size;
            self.pixels = Vec::new();
        }
    }
}
