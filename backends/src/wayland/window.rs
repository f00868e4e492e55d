//! The toplevel window: its size and state, and the commits that show its frames.

use std::mem::replace;

use smithay_client_toolkit::compositor::{CompositorState, FrameCallbackData, Region};
use smithay_client_toolkit::reexports::client::globals::GlobalList;
use smithay_client_toolkit::reexports::client::protocol::wl_surface::WlSurface;
use smithay_client_toolkit::reexports::client::{Connection, Proxy};
use smithay_client_toolkit::reexports::csd_frame::WindowState;
use smithay_client_toolkit::reexports::protocols::wp::viewporter::client::{
    wp_viewport::WpViewport, wp_viewporter::WpViewporter,
};
use smithay_client_toolkit::shell::WaylandSurface;
use smithay_client_toolkit::shell::xdg::window::{
    Window as Toplevel, WindowConfigure, WindowDecorations, WindowHandler,
};
use smithay_client_toolkit::shell::xdg::{XdgShell, XdgSurface};

use super::buffers::Buffers;
use super::decorations::Decorations;
use super::scale::Scale;
use super::state::{NoEvents, Queue, State};
use crate::{Event, Options, Readiness, Rect, Size, Surface};

/// Device pixels. A larger window is cut to this.
const MAX_WINDOW_SIZE: Size = Size::new(16_384, 16_384);
/// Bytes of title or application id. The rest is cut: a whole message must fit in 4,096.
pub(super) const MAX_LABEL_LENGTH: usize = 2048;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Geometry {
    /// Without the decorations.
    pub(super) logical: Size,
    pub(super) scale: Scale,
}

impl Geometry {
    fn new(wanted: Size, scale: Scale) -> Self {
        let most = scale.logical_size(MAX_WINDOW_SIZE);
        let logical =
            Size::new(wanted.width.clamp(1, most.width), wanted.height.clamp(1, most.height));
        Self { logical, scale }
    }

    pub(super) fn surface(self) -> Surface {
        Surface { size: self.scale.device_size(self.logical), scale: self.scale.factor() }
    }
}

pub(super) struct Window {
    pub(super) buffers: Buffers,
    pub(super) decorations: Decorations,
    pub(super) toplevel: Toplevel,
    viewport: Option<WpViewport>,
    geometry: Geometry,
    /// The logical size to take when the compositor leaves the choice to us.
    floating_size: Size,
    /// `None` until the first configure.
    state: Option<WindowState>,
    /// What the caller knows the surface to be.
    reported: Surface,
    /// What the last frame was drawn for.
    shown: Option<Surface>,
    /// The compositor has not yet seen a commit for the current geometry and configure.
    unsettled: bool,
    awaiting_refresh: bool,
}

impl Window {
    pub(super) fn new(
        surface: WlSurface,
        compositor: &CompositorState,
        shell: &XdgShell,
        globals: &GlobalList,
        queue: &Queue,
        options: &Options,
    ) -> Self {
        set_opaque(&surface, compositor, true);
        let viewporter: Option<WpViewporter> = globals.bind(queue, 1..=1, NoEvents).ok();
        let viewport = viewporter.map(|global| global.get_viewport(&surface, queue, NoEvents));
        let drawn_by = match options.decorated {
            true => WindowDecorations::RequestServer,
            false => WindowDecorations::RequestClient,
        };
        let geometry = Geometry::new(options.size, Scale::ONE);
        let mut window = Self {
            buffers: Buffers::default(),
            decorations: Decorations::new(options.decorated, compositor, globals, queue),
            toplevel: shell.create_window(surface, drawn_by, queue),
            viewport,
            geometry,
            floating_size: geometry.logical,
            state: None,
            reported: geometry.surface(),
            shown: None,
            unsettled: true,
            awaiting_refresh: false,
        };
        window.set_title(&options.title);
        window.toplevel.set_app_id(label(&options.app_id));
        if options.maximized {
            window.set_maximized(true);
        }
        if options.fullscreen {
            window.set_fullscreen(true);
        }
        window.toplevel.commit();
        window
    }

    pub(super) fn surface(&self) -> &WlSurface {
        self.toplevel.wl_surface()
    }

    pub(super) fn geometry(&self) -> Geometry {
        self.geometry
    }

    pub(super) fn is_configured(&self) -> bool {
        self.state.is_some()
    }

    fn is(&self, any_of: WindowState) -> bool {
        self.state.is_some_and(|state| state.intersects(any_of))
    }

    fn is_floating(&self) -> bool {
        !self.is(WindowState::MAXIMIZED | WindowState::FULLSCREEN | WindowState::TILED)
    }

    pub(super) fn set_title(&mut self, title: &str) {
        let title = label(title);
        self.toplevel.set_title(&title);
        self.decorations.set_title(title);
    }

    pub(super) fn set_fullscreen(&self, on: bool) {
        if on { self.toplevel.set_fullscreen(None) } else { self.toplevel.unset_fullscreen() }
    }

    pub(super) fn set_maximized(&self, on: bool) {
        if on { self.toplevel.set_maximized() } else { self.toplevel.unset_maximized() }
    }

    pub(super) fn set_translucent(&mut self, on: bool, compositor: &CompositorState) {
        if self.buffers.set_translucent(on) {
            set_opaque(self.surface(), compositor, !on);
            self.shown = None;
        }
    }

    pub(super) fn minimize(&self) {
        self.toplevel.set_minimized();
    }

    /// A window that does not float takes the size when it next does.
    pub(super) fn resize(&mut self, size: Size) {
        self.floating_size = self.geometry.scale.logical_size(size);
        if self.is_floating() {
            self.set_geometry(self.floating_size, self.geometry.scale);
            self.reported = self.geometry.surface();
        }
    }

    pub(super) fn set_scale(&mut self, scale: Scale) {
        let scale = match self.viewport {
            Some(_) => scale,
            None if self.surface().version() >= 3 => scale.rounded_up(),
            None => Scale::ONE,
        };
        self.set_geometry(self.geometry.logical, scale);
    }

    fn set_geometry(&mut self, logical: Size, scale: Scale) {
        let geometry = Geometry::new(logical, scale);
        self.unsettled |= replace(&mut self.geometry, geometry) != geometry;
    }

    /// The new surface, if it has changed since the caller last heard.
    pub(super) fn take_resize(&mut self) -> Option<Surface> {
        let surface = self.geometry.surface();
        (replace(&mut self.reported, surface) != surface).then_some(surface)
    }

    fn configure(&mut self, configure: &WindowConfigure) {
        self.state = Some(configure.state);
        self.unsettled = true;
        let title_bar = self.decorations.title_bar_height();
        let (most_width, most_height) = configure.suggested_bounds.unwrap_or_default();
        let length = |given: Option<std::num::NonZeroU32>, ours: u32, most: u32, frame| match given
        {
            Some(given) => given.get().saturating_sub(frame),
            None if most > frame => ours.min(most - frame),
            None => ours,
        };
        let (width, height) = configure.new_size;
        let size = Size::new(
            length(width, self.floating_size.width, most_width, 0),
            length(height, self.floating_size.height, most_height, title_bar),
        );
        self.set_geometry(size, self.geometry.scale);
        if self.is_floating() {
            self.floating_size = self.geometry.logical;
        }
    }

    pub(super) fn readiness(&self) -> Readiness {
        let surface = self.geometry.surface();
        if !self.buffers.can_draw(surface.size) {
            Readiness::Blocked
        } else if self.awaiting_refresh && self.shown == Some(surface) {
            Readiness::Early
        } else {
            // A hidden window gets no refreshes, but the compositor still waits for its new size.
            Readiness::Ready
        }
    }

    pub(super) fn refreshed(&mut self) {
        self.awaiting_refresh = false;
    }

    pub(super) fn present(&mut self, damage: &[Rect], queue: &Queue) {
        let current = self.geometry.surface();
        let Some((buffer, damage)) = self.buffers.lend(current.size, damage) else { return };
        let surface = self.toplevel.wl_surface();
        surface.attach(Some(buffer), 0, 0);
        if self.shown.replace(current) != Some(current) || surface.version() < 4 {
            surface.damage(0, 0, i32::MAX, i32::MAX);
        } else {
            for Rect { x, y, width, height } in damage {
                surface.damage_buffer(x as i32, y as i32, width as i32, height as i32);
            }
        }
        if !replace(&mut self.awaiting_refresh, true) {
            surface.frame(queue, FrameCallbackData(surface.clone()));
        }
        self.settle();
        self.toplevel.commit();
    }

    /// Commits what needs no new frame. A new size waits for the frame that fits it.
    pub(super) fn commit_changes(&mut self) {
        if self.shown == Some(self.geometry.surface()) && self.settle() {
            self.toplevel.commit();
        }
    }

    /// Sends the geometry and the decorations, and says whether they need a commit.
    fn settle(&mut self) -> bool {
        let unsettled = replace(&mut self.unsettled, false);
        if unsettled {
            let Geometry { logical, scale } = self.geometry;
            let width = logical.width as i32;
            let height = logical.height as i32;
            let surface = self.surface();
            // Some compositors take a slower path for a surface with a viewport.
            let whole = scale == scale.rounded_up();
            if surface.version() >= 3 {
                surface.set_buffer_scale(if whole { scale.factor() as i32 } else { 1 });
            }
            match &self.viewport {
                Some(viewport) if whole => viewport.set_destination(-1, -1),
                Some(viewport) => viewport.set_destination(width, height),
                None => {}
            }
            let title_bar = self.decorations.title_bar_height() as i32;
            self.toplevel.xdg_surface().set_window_geometry(
                0,
                -title_bar,
                width,
                height + title_bar,
            );
            self.decorations.fit(self.geometry);
        }
        self.decorations.draw() || unsettled
    }
}

/// An opaque surface spares the compositor drawing what lies behind it.
fn set_opaque(surface: &WlSurface, compositor: &CompositorState, opaque: bool) {
    let everything = Region::new(compositor).ok().filter(|_| opaque);
    everything.iter().for_each(|region| region.add(0, 0, i32::MAX, i32::MAX));
    surface.set_opaque_region(everything.as_ref().map(Region::wl_region));
}

/// The protocol's strings end at a NUL.
fn label(text: &str) -> String {
    text[..text.floor_char_boundary(MAX_LABEL_LENGTH)].replace('\0', "")
}

impl WindowHandler for State {
    fn request_close(&mut self, _: &Connection, _: &Queue, _: &Toplevel) {
        self.events.push(Event::CloseRequested);
    }

    fn configure(
        &mut self,
        _: &Connection,
        queue: &Queue,
        toplevel: &Toplevel,
        configure: WindowConfigure,
        _serial: u32,
    ) {
        if configure.is_fullscreen() != self.window.is(WindowState::FULLSCREEN) {
            self.events.push(Event::Fullscreen(configure.is_fullscreen()));
        }
        self.window.decorations.configure(&configure, toplevel, &self.compositor, &self.shm, queue);
        self.window.configure(&configure);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_fits_in_one_message() {
        assert_eq!(label("a\0b"), "ab");
        assert_eq!(label(&"漢".repeat(5000)), "漢".repeat(MAX_LABEL_LENGTH / 3));
    }

    #[test]
    fn a_window_is_neither_empty_nor_vast() {
        let size = Geometry::new(Size::new(0, u32::MAX), Scale::ONE).surface().size;
        assert_eq!(size, Size::new(1, MAX_WINDOW_SIZE.height));
    }
}
