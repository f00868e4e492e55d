//! A seat's touchscreen.

use std::collections::BTreeMap;

use smithay_client_toolkit::reexports::client::Proxy;
use smithay_client_toolkit::reexports::client::protocol::wl_seat::WlSeat;
use smithay_client_toolkit::reexports::client::protocol::wl_surface::WlSurface;
use smithay_client_toolkit::reexports::client::protocol::wl_touch::{self, WlTouch};
use smithay_client_toolkit::seat::pointer::{BTN_LEFT, PointerEvent, PointerEventKind};

use super::pointer::point_at_frame;
use super::windows::Windows;
use crate::SurfaceId;
use crate::fingers::Fingers;

pub(super) struct Touch {
    handle: WlTouch,
    /// The fingers on the contents of each window.
    fingers: BTreeMap<SurfaceId, Fingers>,
    /// The finger that is on a title bar or a border of ours, and the surface under it.
    on_frame: Option<(i32, WlSurface)>,
}

impl Touch {
    pub(super) fn new(handle: WlTouch) -> Self {
        Self { handle, fingers: BTreeMap::new(), on_frame: None }
    }

    /// Returns the window that the event was for.
    pub(super) fn handle(
        &mut self,
        seat: &WlSeat,
        event: &wl_touch::Event,
        windows: &mut Windows,
    ) -> Option<SurfaceId> {
        if let wl_touch::Event::Down { surface, id, .. } = event {
            let window = windows.owner_of(surface)?;
            if window.surface() == surface {
                self.fingers.entry(window.id()).or_default();
                // A finger that began to move the window may never have been reported up.
                self.on_frame.take_if(|(finger, _)| finger == id);
            } else {
                self.on_frame = Some((*id, surface.clone()));
            }
        }
        if let wl_touch::Event::Cancel = event {
            self.cancel_all(windows);
        }
        self.touch_frame(seat, event, windows).or_else(|| self.touch_contents(event, windows))
    }

    fn touch_contents(
        &mut self,
        event: &wl_touch::Event,
        windows: &mut Windows,
    ) -> Option<SurfaceId> {
        for (&window_id, fingers) in &mut self.fingers {
            let Some(window) = windows.get(window_id) else { continue };
            let reported = match *event {
                wl_touch::Event::Down { ref surface, id, x, y, .. }
                    if surface == window.surface() =>
                {
                    fingers.down(id as u32, window.device_position((x, y)))
                }
                wl_touch::Event::Motion { id, x, y, .. } => {
                    fingers.moved(id as u32, window.device_position((x, y)))
                }
                wl_touch::Event::Up { id, .. } => fingers.up(id as u32),
                _ => None,
            };
            if let Some(reported) = reported {
                windows.report(window_id, reported);
                return Some(window_id);
            }
        }
        None
    }

    /// Does what a mouse would do in place of the finger that is on a frame.
    fn touch_frame(
        &mut self,
        seat: &WlSeat,
        event: &wl_touch::Event,
        windows: &mut Windows,
    ) -> Option<SurfaceId> {
        use PointerEventKind::{Leave, Motion, Press, Release};
        let (finger, surface) = self.on_frame.clone()?;
        let mut point = |position, kind| {
            point_at_frame(
                seat,
                &PointerEvent { surface: surface.clone(), position, kind },
                windows,
            );
        };
        match *event {
            wl_touch::Event::Down { serial, time, id, x, y, .. } if id == finger => {
                point((x, y), Motion { time });
                point((x, y), Press { time, button: BTN_LEFT, serial });
            }
            wl_touch::Event::Motion { time, id, x, y } if id == finger => {
                point((x, y), Motion { time })
            }
            wl_touch::Event::Up { serial, time, id } if id == finger => {
                point((0.0, 0.0), Release { time, button: BTN_LEFT, serial });
                point((0.0, 0.0), Leave { serial });
                self.on_frame = None;
            }
            wl_touch::Event::Cancel => {
                point((0.0, 0.0), Leave { serial: 0 });
                self.on_frame = None;
            }
            _ => return None,
        }
        windows.id_of(&surface)
    }

    pub(super) fn cancel_all(&mut self, windows: &mut Windows) {
        for (&id, fingers) in &mut self.fingers {
            for event in fingers.cancel_all() {
                windows.report(id, event);
            }
        }
    }

    pub(super) fn forget_window(&mut self, id: SurfaceId) {
        self.fingers.remove(&id);
    }
}

impl Drop for Touch {
    fn drop(&mut self) {
        if self.handle.version() >= 3 {
            self.handle.release();
        }
    }
}
