//! The windows of one connection, and the events that wait to be reported for them.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Instant;

use smithay_client_toolkit::compositor::SurfaceData;
use smithay_client_toolkit::output::OutputState;
use smithay_client_toolkit::reexports::client::Proxy;
use smithay_client_toolkit::reexports::client::protocol::wl_surface::WlSurface;

use super::globals::Globals;
use super::window::Window;
use crate::{Event, SurfaceId, WindowOptions};

pub(super) struct Windows {
    globals: Rc<Globals>,
    outputs: OutputState,
    open: BTreeMap<SurfaceId, Window>,
    /// One queue serves all windows, so that the order of their events is kept.
    events: Vec<(SurfaceId, Event)>,
}

impl Windows {
    pub(super) fn new(globals: Rc<Globals>, outputs: OutputState) -> Self {
        Self { globals, outputs, open: BTreeMap::new(), events: Vec::new() }
    }

    pub(super) fn open(&mut self, id: SurfaceId, options: &WindowOptions) {
        let mut window = Window::new(id, self.globals.clone(), options);
        window.follow_outputs(&self.outputs);
        self.open.insert(id, window);
    }

    pub(super) fn close(&mut self, id: SurfaceId) {
        self.open.remove(&id);
    }

    pub(super) fn get(&self, id: SurfaceId) -> Option<&Window> {
        self.open.get(&id)
    }

    pub(super) fn get_mut(&mut self, id: SurfaceId) -> Option<&mut Window> {
        self.open.get_mut(&id)
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Window> {
        self.open.values_mut()
    }

    pub(super) fn newest(&self) -> Option<SurfaceId> {
        self.open.keys().next_back().copied()
    }

    /// The window whose contents or frame `surface` shows, unless that has been closed.
    pub(super) fn owner_of(&mut self, surface: &WlSurface) -> Option<&mut Window> {
        let parent = surface.data::<SurfaceData<()>>().and_then(SurfaceData::parent_surface);
        self.iter_mut().find(|window| window.surface() == parent.unwrap_or(surface))
    }

    pub(super) fn id_of(&mut self, surface: &WlSurface) -> Option<SurfaceId> {
        Some(self.owner_of(surface)?.id())
    }

    pub(super) fn outputs(&mut self) -> &mut OutputState {
        &mut self.outputs
    }

    pub(super) fn follow_outputs(&mut self) {
        for window in self.open.values_mut() {
            window.follow_outputs(&self.outputs);
        }
    }

    pub(super) fn are_configured(&self) -> bool {
        self.open.values().all(Window::is_configured)
    }

    pub(super) fn accept_first_sizes(&mut self) {
        self.iter_mut().for_each(Window::accept_first_size);
    }

    pub(super) fn report(&mut self, id: SurfaceId, event: Event) {
        self.events.push((id, event));
    }

    /// Reports what has changed of the keyboard focus. Losses come first, so that the caller never
    /// sees one keyboard in two windows.
    pub(super) fn report_focus(
        &mut self,
        has_focus: impl Fn(SurfaceId) -> bool,
        has_keyboard: bool,
    ) {
        for focused in [false, true] {
            for (&id, window) in &mut self.open {
                if has_focus(id) == focused && window.set_focused(focused) {
                    self.events.push((id, Event::Focus(focused)));
                }
            }
        }
        for (&id, window) in &mut self.open {
            if window.set_has_keyboard(has_keyboard) {
                self.events.push((id, Event::HasKeyboard(has_keyboard)));
            }
        }
    }

    /// New sizes come first, since positions in the other events may depend on them.
    pub(super) fn take_events(&mut self, events: &mut Vec<(SurfaceId, Event)>) {
        for (&id, window) in &mut self.open {
            if let Some(extent) = window.take_resize() {
                events.push((id, Event::Resized(extent)));
            }
        }
        events.append(&mut self.events);
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        if !self.events.is_empty() {
            return Some(Instant::now());
        }
        self.open.values().filter_map(Window::deadline).min()
    }
}
