//! A toplevel window: its size and state, and the commits that show its frames.

use std::mem::replace;
use std::num::NonZeroU32;
use std::rc::Rc;
use std::time::{Duration, Instant};

use smithay_client_toolkit::compositor::{CompositorState, FrameCallbackData, Region};
use smithay_client_toolkit::output::OutputState;
use smithay_client_toolkit::reexports::client::Proxy;
use smithay_client_toolkit::reexports::client::protocol::{wl_seat::WlSeat, wl_surface::WlSurface};
use smithay_client_toolkit::reexports::csd_frame::WindowState;
use smithay_client_toolkit::seat::pointer::PointerEvent;
use smithay_client_toolkit::shell::WaylandSurface;
use smithay_client_toolkit::shell::xdg::XdgSurface;
use smithay_client_toolkit::shell::xdg::window::{
    Window as Toplevel, WindowConfigure, WindowDecorations,
};

use super::buffers::Buffers;
use super::decorations::{Decorations, FrameResponse};
use super::globals::Globals;
use super::scale::{Scale, Scaling};
use crate::{Canvas, Error, Event, Extent, PointerShape, Readiness, Rect, Size, Surface};
use crate::{PanelLayout, Request, SurfaceId, WindowOptions};

/// The least time between two titles. Our own title bar is painted into new memory for each,
/// whether or not it is seen.
const TITLE_INTERVAL: Duration = Duration::from_millis(100);
/// The largest window, in device pixels. A larger one is cut to this.
const MAX_WINDOW_SIZE: Size = Size::new(16_384, 16_384);
/// The most bytes of a title or an application id, since a whole message must fit in 4,096.
pub(super) const MAX_LABEL_LENGTH: usize = 2048;

#[derive(Clone, Copy, PartialEq)]
struct Geometry {
    /// The size without the decorations.
    logical: Size,
    scale: Scale,
}

impl Geometry {
    fn new(wanted: Size, scale: Scale) -> Self {
        let most = scale.logical_size(MAX_WINDOW_SIZE);
        let logical =
            Size::new(wanted.width.clamp(1, most.width), wanted.height.clamp(1, most.height));
        Self { logical, scale }
    }

    fn extent(self) -> Extent {
        Extent { size: self.scale.device_size(self.logical), scale: self.scale.factor() }
    }
}

/// What the seats need to know of a window, and what the caller has heard of them.
struct InputState {
    pointer_shape: PointerShape,
    /// Where the text cursor is, in logical pixels.
    text_cursor: Rect,
    focused: bool,
    has_keyboard: bool,
}

/// The title that waits to be sent, and the earliest time for that.
struct NextTitle {
    text: Option<String>,
    due: Instant,
}

/// The parts that hang on the toplevel's surface come before it, so that they are destroyed first.
pub(super) struct Window {
    id: SurfaceId,
    globals: Rc<Globals>,
    decorations: Decorations,
    scaling: Scaling,
    toplevel: Toplevel,
    buffers: Buffers,
    input: InputState,
    next_title: NextTitle,
    geometry: Geometry,
    /// The logical size to take when the compositor leaves the choice to us.
    floating_size: Size,
    /// The state from the last configure, or `None` before the first.
    state: Option<WindowState>,
    /// The extent that the caller knows of, or `None` while the window is being opened.
    reported: Option<Extent>,
    /// The extent that the last frame was drawn for.
    shown: Option<Extent>,
    /// Whether the compositor has yet to see a commit for the current geometry and configure.
    geometry_changed: bool,
    awaiting_refresh: bool,
}

impl Window {
    pub(super) fn new(id: SurfaceId, globals: Rc<Globals>, options: &WindowOptions) -> Self {
        let surface = globals.compositor.create_surface(&globals.queue);
        set_opaque(&surface, &globals.compositor, true);
        let drawn_by = if options.decorated {
            WindowDecorations::RequestServer
        } else {
            WindowDecorations::RequestClient
        };
        let geometry = Geometry::new(options.size, Scale::ONE);
        let mut window = Self {
            id,
            decorations: Decorations::new(options.decorated),
            scaling: Scaling::new(id, &surface, &globals),
            toplevel: globals.shell.create_window(surface, drawn_by, &globals.queue),
            globals,
            buffers: Buffers::default(),
            input: InputState {
                pointer_shape: PointerShape::default(),
                text_cursor: Rect::EMPTY,
                focused: false,
                has_keyboard: true,
            },
            next_title: NextTitle { text: None, due: Instant::now() },
            geometry,
            floating_size: geometry.logical,
            state: None,
            reported: None,
            shown: None,
            geometry_changed: true,
            awaiting_refresh: false,
        };
        window.send_title(&options.title);
        window.toplevel.set_app_id(label(&options.app_id));
        if options.maximized {
            window.toplevel.set_maximized();
        }
        if options.fullscreen {
            window.toplevel.set_fullscreen(None);
        }
        window.toplevel.commit();
        window
    }

    pub(super) fn id(&self) -> SurfaceId {
        self.id
    }

    pub(super) fn surface(&self) -> &WlSurface {
        self.toplevel.wl_surface()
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

    /// Does what concerns only this window, and ignores other requests.
    pub(super) fn perform(&mut self, request: Request) {
        match request {
            Request::Title(title) => self.next_title.text = Some(title),
            Request::Resize(size) => self.resize(size),
            Request::Fullscreen(true) => self.toplevel.set_fullscreen(None),
            Request::Fullscreen(false) => self.toplevel.unset_fullscreen(),
            Request::Maximize(true) => self.toplevel.set_maximized(),
            Request::Maximize(false) => self.toplevel.unset_maximized(),
            Request::Minimize => self.toplevel.set_minimized(),
            Request::Translucent(on) => self.set_translucent(on),
            Request::FrameColors { background, text } => {
                self.decorations.set_colors(background, text)
            }
            _ => {}
        }
    }

    fn send_title(&mut self, title: &str) {
        let title = label(title);
        self.toplevel.set_title(&title);
        self.decorations.set_title(title);
    }

    fn set_translucent(&mut self, on: bool) {
        if self.buffers.set_translucent(on) {
            set_opaque(self.surface(), &self.globals.compositor, !on);
            self.shown = None;
        }
    }

    /// Takes the size at once if the window floats, and otherwise when it next does.
    fn resize(&mut self, size: Size) {
        self.floating_size = self.geometry.scale.logical_size(size);
        if self.is_floating() {
            self.set_geometry(self.floating_size, self.geometry.scale);
            self.reported = Some(self.extent());
        }
    }

    pub(super) fn prefer_fractional_scale(&mut self, steps: u32) {
        self.scaling.prefer_fraction(steps);
        self.update_scale();
    }

    pub(super) fn prefer_whole_scale(&mut self, factor: i32) {
        self.scaling.prefer_whole(factor);
        self.update_scale();
    }

    pub(super) fn follow_outputs(&mut self, outputs: &OutputState) {
        let old = self.scaling.panel_layout();
        self.scaling.follow_outputs(outputs);
        // The text must be drawn anew, which the caller learns as it would of a resize.
        if self.scaling.panel_layout() != old && self.reported.is_some() {
            self.reported = Some(Extent { size: Size::default(), scale: 0.0 });
        }
        self.update_scale();
    }

    fn update_scale(&mut self) {
        if let Some(scale) = self.scaling.scale() {
            self.set_geometry(self.geometry.logical, scale);
        }
    }

    fn set_geometry(&mut self, logical: Size, scale: Scale) {
        let geometry = Geometry::new(logical, scale);
        self.geometry_changed |= replace(&mut self.geometry, geometry) != geometry;
    }

    /// Notes that the caller learns a new window's size by asking, so that no event tells it.
    pub(super) fn accept_first_size(&mut self) {
        self.reported.get_or_insert(self.geometry.extent());
    }

    /// Returns the extent if it has changed since the caller last heard.
    pub(super) fn take_resize(&mut self) -> Option<Extent> {
        let extent = Some(self.extent());
        if replace(&mut self.reported, extent) == extent { None } else { extent }
    }

    /// Takes the compositor's size and state, and returns the event for a change of full screen.
    pub(super) fn configure(&mut self, configure: &WindowConfigure) -> Option<Event> {
        let was_fullscreen = self.is(WindowState::FULLSCREEN);
        self.decorations.configure(configure, &self.toplevel, &self.globals);
        self.state = Some(configure.state);
        self.geometry_changed = true;
        let title_bar = self.decorations.title_bar_height();
        let (most_width, most_height) = configure.suggested_bounds.unwrap_or_default();
        let length = |given: Option<NonZeroU32>, ours: u32, most: u32, frame| match given {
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
        let is_fullscreen = configure.is_fullscreen();
        (is_fullscreen != was_fullscreen).then_some(Event::Fullscreen(is_fullscreen))
    }

    pub(super) fn device_position(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let scale = self.geometry.scale.factor();
        (x * scale, y * scale)
    }

    pub(super) fn point_at_frame(
        &mut self,
        seat: &WlSeat,
        event: &PointerEvent,
    ) -> Option<FrameResponse> {
        self.decorations.point_at(&self.toplevel, seat, event)
    }

    pub(super) fn pointer_shape(&self) -> PointerShape {
        self.input.pointer_shape
    }

    pub(super) fn set_pointer_shape(&mut self, shape: PointerShape) {
        self.input.pointer_shape = shape;
    }

    pub(super) fn text_cursor(&self) -> Rect {
        self.input.text_cursor
    }

    /// Returns whether the cursor has moved.
    pub(super) fn set_text_cursor(&mut self, area: Rect) -> bool {
        let cursor = self.geometry.scale.logical_rect(area);
        replace(&mut self.input.text_cursor, cursor) != cursor
    }

    /// Returns whether that is a change.
    pub(super) fn set_focused(&mut self, focused: bool) -> bool {
        if self.input.focused && !focused {
            self.buffers.expect_no_echo(Instant::now());
        }
        replace(&mut self.input.focused, focused) != focused
    }

    /// Returns whether that is a change.
    pub(super) fn set_has_keyboard(&mut self, has_keyboard: bool) -> bool {
        replace(&mut self.input.has_keyboard, has_keyboard) != has_keyboard
    }

    pub(super) fn expect_echo(&mut self, now: Instant) {
        self.buffers.expect_echo(now);
    }

    pub(super) fn free_idle_buffers(&mut self, now: Instant) {
        self.buffers.free_idle_spares(now);
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        if self.reported != Some(self.extent()) {
            return Some(Instant::now());
        }
        self.buffers.deadline()
    }

    pub(super) fn refreshed(&mut self) {
        self.awaiting_refresh = false;
    }

    /// Commits what needs no new frame, and says when a title that has to wait is due. A new size
    /// waits for the frame that fits it.
    pub(super) fn commit_changes(&mut self, now: Instant) -> Option<Instant> {
        if now >= self.next_title.due
            && let Some(title) = self.next_title.text.take()
        {
            self.next_title.due = now + TITLE_INTERVAL;
            self.send_title(&title);
        }
        if self.shown == Some(self.extent()) && self.send_geometry() {
            self.toplevel.commit();
        }
        self.next_title.text.is_some().then_some(self.next_title.due)
    }

    /// Sends the geometry and the decorations, and says whether they need a commit.
    fn send_geometry(&mut self) -> bool {
        let changed = replace(&mut self.geometry_changed, false);
        if changed {
            let Geometry { logical, scale } = self.geometry;
            self.scaling.apply(logical, scale);
            let title_bar = self.decorations.title_bar_height() as i32;
            let width = logical.width as i32;
            let height = logical.height as i32 + title_bar;
            self.toplevel.xdg_surface().set_window_geometry(0, -title_bar, width, height);
            self.decorations.fit(logical, scale.factor());
        }
        self.decorations.draw() || changed
    }
}

impl Surface for Window {
    fn extent(&self) -> Extent {
        self.geometry.extent()
    }

    fn display_size(&self) -> Size {
        self.scaling.largest_output().unwrap_or(self.extent().size)
    }

    fn panel_layout(&self) -> PanelLayout {
        self.scaling.panel_layout()
    }

    fn readiness(&self) -> Readiness {
        let extent = self.extent();
        if !self.buffers.can_draw(extent.size) {
            Readiness::Blocked
        } else if self.awaiting_refresh && self.shown == Some(extent) {
            Readiness::Early
        } else {
            // A hidden window gets no refreshes, but the compositor still waits for its new size.
            Readiness::Ready
        }
    }

    fn begin_frame(&mut self, repaint: &[Rect]) -> Result<Canvas<'_>, Error> {
        self.buffers.begin_frame(self.geometry.extent().size, repaint, &self.globals)
    }

    fn present(&mut self, damage: &[Rect]) -> Result<(), Error> {
        let extent = self.extent();
        let Some((buffer, damage)) = self.buffers.submit(extent.size, damage) else {
            return Ok(());
        };
        let surface = self.toplevel.wl_surface();
        surface.attach(Some(buffer), 0, 0);
        if self.shown.replace(extent) != Some(extent) || surface.version() < 4 {
            surface.damage(0, 0, i32::MAX, i32::MAX);
        } else {
            for Rect { x, y, width, height } in damage {
                surface.damage_buffer(x as i32, y as i32, width as i32, height as i32);
            }
        }
        if !replace(&mut self.awaiting_refresh, true) {
            surface.frame(&self.globals.queue, FrameCallbackData(surface.clone()));
        }
        self.send_geometry();
        self.toplevel.commit();
        // A full or broken socket concerns every window, and `prepare_wait` meets it again.
        let _ = self.globals.connection.flush();
        Ok(())
    }
}

/// An opaque surface spares the compositor drawing what lies behind it.
fn set_opaque(surface: &WlSurface, compositor: &CompositorState, opaque: bool) {
    if opaque && let Ok(everything) = Region::new(compositor) {
        everything.add(0, 0, i32::MAX, i32::MAX);
        surface.set_opaque_region(Some(everything.wl_region()));
    } else {
        surface.set_opaque_region(None);
    }
}

/// Cuts `text` to fit in a message, and removes NULs, at which the protocol's strings end.
fn label(text: &str) -> String {
    text[..text.floor_char_boundary(MAX_LABEL_LENGTH)].replace('\0', "")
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
        let size = Geometry::new(Size::new(0, u32::MAX), Scale::ONE).extent().size;
        assert_eq!(size, Size::new(1, MAX_WINDOW_SIZE.height));
    }
}
