//! A display that is only memory, for screenshots and tests.

use std::os::fd::BorrowedFd;
use std::time::Instant;

use crate::{Backend, Canvas, Capabilities, Error, Event, Readiness, Rect, Request, Size, Surface};

/// What maximizing and full screen fill.
const DISPLAY: Size = Size::new(1920, 1080);

pub(crate) struct Headless {
    size: Size,
    /// The size to return to while the display is filled.
    windowed: Option<Size>,
    /// Empty until a frame is asked for, which most runs never do.
    pixels: Vec<u32>,
    focus_reported: bool,
}

impl Headless {
    pub(crate) fn new(size: Size) -> Self {
        Self { size, windowed: None, pixels: Vec::new(), focus_reported: false }
    }
}

impl Backend for Headless {
    fn surface(&self) -> Surface {
        Surface { size: self.size, scale: 1.0 }
    }

    fn display_size(&self) -> Size {
        Size::new(DISPLAY.width.max(self.size.width), DISPLAY.height.max(self.size.height))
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

    fn begin_frame(&mut self, _repaint: &[Rect]) -> Result<Canvas<'_>, Error> {
        let fresh = self.pixels.is_empty();
        self.pixels.resize(self.size.area(), 0);
        let stride = self.size.width as usize;
        Ok(Canvas { pixels: &mut self.pixels, stride, size: self.size, fresh })
    }

    fn present(&mut self, _damage: &[Rect]) -> Result<(), Error> {
        Ok(())
    }

    fn request(&mut self, request: Request) {
        (self.size, self.windowed) = match request {
            Request::Resize(size) => (size, None),
            Request::Maximize(true) | Request::Fullscreen(true) => {
                (DISPLAY, self.windowed.or(Some(self.size)))
            }
            Request::Maximize(false) | Request::Fullscreen(false) => {
                (self.windowed.unwrap_or(self.size), None)
            }
            _ => return,
        };
        self.pixels = Vec::new();
    }
}
