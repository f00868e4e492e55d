//! A display that is only memory, for screenshots and tests.

use std::collections::BTreeMap;
use std::os::fd::BorrowedFd;
use std::time::Instant;

use crate::{Canvas, Capabilities, Error, Event, Extent, Platform, Readiness, Rect, Request};
use crate::{Size, Surface, SurfaceId, WindowOptions};

/// What maximizing and full screen fill.
const DISPLAY: Size = Size::new(1920, 1080);

#[derive(Default)]
pub(crate) struct Headless {
    windows: BTreeMap<SurfaceId, Window>,
    windows_opened: u64,
    /// Events for the next dispatch.
    events: Vec<(SurfaceId, Event)>,
    focused: Option<SurfaceId>,
}

struct Window {
    size: Size,
    /// The size to return to while the display is filled.
    windowed: Option<Size>,
    /// Empty until a frame is asked for, which most runs never do.
    pixels: Vec<u32>,
}

impl Headless {
    fn focus(&mut self, id: SurfaceId) {
        if self.focused == Some(id) {
            return;
        }
        if let Some(previous) = self.focused.replace(id) {
            self.events.push((previous, Event::Focus(false)));
        }
        self.events.push((id, Event::Focus(true)));
    }
}

impl Platform for Headless {
    fn capabilities(&self) -> Capabilities {
        Capabilities::default()
    }

    fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        None
    }

    fn prepare_wait(&mut self) -> Result<Option<Instant>, Error> {
        Ok((!self.events.is_empty()).then(Instant::now))
    }

    fn dispatch(&mut self, events: &mut Vec<(SurfaceId, Event)>) -> Result<(), Error> {
        events.extend(self.events.drain(..).filter(|(id, _)| self.windows.contains_key(id)));
        Ok(())
    }

    fn open_surface(&mut self, options: &WindowOptions) -> Result<SurfaceId, Error> {
        let id = SurfaceId(self.windows_opened);
        self.windows_opened += 1;
        self.windows.insert(id, Window { size: options.size, windowed: None, pixels: Vec::new() });
        self.focus(id);
        Ok(id)
    }

    fn close_surface(&mut self, id: SurfaceId) {
        self.windows.remove(&id);
        if self.focused == Some(id)
            && let Some(&newest) = self.windows.keys().next_back()
        {
            self.focus(newest);
        }
    }

    fn surface(&self, id: SurfaceId) -> Option<&dyn Surface> {
        Some(self.windows.get(&id)?)
    }

    fn surface_mut(&mut self, id: SurfaceId) -> Option<&mut dyn Surface> {
        Some(self.windows.get_mut(&id)?)
    }

    fn request(&mut self, id: SurfaceId, request: Request) {
        let Some(window) = self.windows.get_mut(&id) else { return };
        match request {
            Request::Activate => self.focus(id),
            Request::Resize(size) => window.resize(size, None),
            Request::Maximize(true) | Request::Fullscreen(true) => {
                window.resize(DISPLAY, window.windowed.or(Some(window.size)));
            }
            Request::Maximize(false) | Request::Fullscreen(false) => {
                window.resize(window.windowed.unwrap_or(window.size), None);
            }
            _ => {}
        }
    }
}

impl Window {
    fn resize(&mut self, size: Size, windowed: Option<Size>) {
        *self = Self { size, windowed, pixels: Vec::new() };
    }
}

impl Surface for Window {
    fn extent(&self) -> Extent {
        Extent { size: self.size, scale: 1.0 }
    }

    fn display_size(&self) -> Size {
        Size::new(DISPLAY.width.max(self.size.width), DISPLAY.height.max(self.size.height))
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
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_focus_follows_opening_activating_and_closing() {
        let mut platform = Headless::default();
        let [a, b] = [(); 2].map(|()| platform.open_surface(&WindowOptions::default()).unwrap());
        platform.request(a, Request::Activate);
        platform.close_surface(a);
        let mut events = Vec::new();
        platform.dispatch(&mut events).unwrap();
        assert_eq!(events, [true, false, true].map(|focused| (b, Event::Focus(focused))));
        assert!(platform.surface(a).is_none());
    }
}
