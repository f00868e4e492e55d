//! What the terminal asks of a display.

use std::os::fd::BorrowedFd;
use std::time::Instant;

use cursor_icon::CursorIcon;

use crate::{Canvas, Error, Event, PanelLayout, Rect, Selection, Size, Subpixels};

/// A connection to a display, with its input devices, its selections and its windows.
///
/// The event loop calls [`prepare_wait`](Self::prepare_wait), sleeps until
/// [`wake_fd`](Self::wake_fd) is readable or the deadline has passed, and then calls
/// [`dispatch`](Self::dispatch). It may also wake for other reasons and skip `dispatch`.
/// Only [`open_surface`](Self::open_surface) waits for the display.
pub trait Platform {
    fn capabilities(&self) -> Capabilities;

    /// False while the display has gone and may still come back.
    fn is_connected(&self) -> bool {
        true
    }

    /// Whether a screen reader of the console wants [`Request::ReaderScreen`].
    fn has_reader(&self) -> bool {
        false
    }

    /// The monitors of the console that show its first surface, since they have none of their own.
    fn shared_monitors(&self) -> Vec<String> {
        Vec::new()
    }

    /// The descriptor to poll, level-triggered. Any call that takes `&mut self` may replace it.
    fn wake_fd(&self) -> Option<BorrowedFd<'_>>;

    /// Sends what is queued, and says when `dispatch` is due even if nothing arrives.
    fn prepare_wait(&mut self) -> Result<Option<Instant>, Error>;

    /// Appends what has happened to the open surfaces. An error means that the display is gone.
    fn dispatch(&mut self, events: &mut Vec<(SurfaceId, Event)>) -> Result<(), Error>;

    /// Opens a window, and returns once its size is known. The console has at most one for
    /// each monitor.
    fn open_surface(&mut self, options: &WindowOptions) -> Result<SurfaceId, Error>;

    /// Closes a window. No further event is reported for it.
    fn close_surface(&mut self, id: SurfaceId);

    fn surface(&self, id: SurfaceId) -> Option<&dyn Surface>;

    fn surface_mut(&mut self, id: SurfaceId) -> Option<&mut dyn Surface>;

    /// Does what it can of `request`, and ignores what the display has no means for.
    fn request(&mut self, id: SurfaceId, request: Request);
}

/// The pixels of one window. No method blocks.
pub trait Surface {
    fn extent(&self) -> Extent;

    /// The most that the surface could grow to, or its size where that is not known.
    fn display_size(&self) -> Size;

    /// How the pixels of the panel that shows it are made up. An [`Event::Resized`] tells of a change.
    fn panel_layout(&self) -> PanelLayout {
        PanelLayout { subpixels: Some(Subpixels::None), ..PanelLayout::default() }
    }

    /// Whether a frame can be drawn. The answer improves only while the platform reads events.
    fn readiness(&self) -> Readiness;

    /// Lends the pixels of the last frame, to be painted over and then presented.
    ///
    /// The caller promises to overwrite all of `repaint`, so those parts may hold anything.
    fn begin_frame(&mut self, repaint: &[Rect]) -> Result<Canvas<'_>, Error>;

    /// Shows the frame before the next wait. `damage` covers every pixel that changed.
    fn present(&mut self, damage: &[Rect]) -> Result<(), Error>;
}

/// Names one surface of a [`Platform`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SurfaceId(pub(crate) u64);

impl SurfaceId {
    pub fn number(self) -> u64 {
        self.0
    }
}

/// Text for the screen readers of the console.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReaderScreen {
    pub rows: Vec<String>,
    /// The number of the first row. It grows as the text scrolls.
    pub top: u64,
    /// The row and the column.
    pub cursor: (usize, usize),
    pub notice: String,
}

#[derive(Clone, Debug, Default)]
pub struct WindowOptions {
    /// The size at scale 1, for displays that let us choose.
    pub size: Size,
    pub title: String,
    pub app_id: String,
    pub fullscreen: bool,
    pub maximized: bool,
    pub decorated: bool,
    /// The launcher's `XDG_ACTIVATION_TOKEN`, which entitles the window to the focus.
    pub activation_token: Option<String>,
    /// The monitor of the console that it is to have to itself, if not just the next.
    pub monitor: Option<String>,
}

/// The area to draw on, after rotation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    /// In device pixels, like every other length and position in this crate.
    pub size: Size,
    /// Device pixels per logical pixel.
    pub scale: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Capabilities {
    /// The display keeps the selections, for all its windows.
    pub clipboard: bool,
    /// [`Request::Beep`] reaches something that can sound.
    pub beep: bool,
    /// This is one window among others.
    pub windows: bool,
    /// After [`Request::Translucent`], what lies behind shows through pixels that are not opaque.
    pub alpha: bool,
    /// We hold the display, so another program gets it only through [`Request::Lend`].
    pub exclusive: bool,
    /// Somebody watches: frames are worth drawing as they come, and things may blink.
    pub live: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Readiness {
    /// The display wants a frame.
    Ready,
    /// It is early for the next refresh, but an urgent frame (the echo of a key) is taken.
    Early,
    /// No frame can be taken: no buffer is free, or another VT is in front.
    Blocked,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    Title(String),
    /// If obeyed, [`Surface::extent`] changes at once and no event follows.
    Resize(Size),
    Fullscreen(bool),
    Maximize(bool),
    Minimize,
    /// Whether the alpha of the following frames counts.
    Translucent(bool),
    /// Marks the window as urgent.
    Attention,
    /// Raises and focuses the window, on the strength of the latest input in any of ours.
    Activate,
    /// The same with a token that another program has given us.
    ActivateWith(String),
    /// Has the pointer, whose button is down, carry text or an address to another program.
    StartDrag {
        text: String,
        uri: Option<String>,
    },
    /// Asks for a token that lets a program which we start come to the front. Among windows, it is
    /// always answered by one [`Event::LaunchToken`].
    LaunchToken,
    /// As `0xRRGGBB`, for a title bar that we draw ourselves.
    FrameColors {
        background: u32,
        text: u32,
    },
    Beep,
    /// Whether the keyboard may switch to another VT, as it may at first.
    AllowSwitching(bool),
    SwitchVt(VtTarget),
    Light(LightRequest),
    /// Leaves the console's display and input to another program at once, or takes them back.
    Lend(bool),
    /// Lets the program that was lent the console read the VT itself and set its line modes.
    LendVt,
    /// Where the following frames show pictures, which a display with few colours dithers.
    Pictures(Vec<Rect>),
    Pointer(PointerShape),
    /// As `0xRRGGBB`, where we draw the pointer ourselves.
    PointerColor(u32),
    /// Where the text cursor is, for an input method's pop-up.
    TextCursor(Rect),
    ReaderScreen(ReaderScreen),
    SetSelection(Selection, String),
    /// Always answered by one [`Event::SelectionText`] with the same token.
    ReadSelection {
        selection: Selection,
        token: u64,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PointerShape {
    Arrow,
    #[default]
    Text,
    Hand,
    ResizeColumn,
    ResizeRow,
    /// One that a program has asked for.
    Named(CursorIcon),
    Hidden,
}

impl PointerShape {
    /// Returns `None` if the pointer is hidden.
    pub fn icon(self) -> Option<CursorIcon> {
        match self {
            Self::Arrow => Some(CursorIcon::Default),
            Self::Text => Some(CursorIcon::Text),
            Self::Hand => Some(CursorIcon::Pointer),
            Self::ResizeColumn => Some(CursorIcon::ColResize),
            Self::ResizeRow => Some(CursorIcon::RowResize),
            Self::Named(icon) => Some(icon),
            Self::Hidden => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VtTarget {
    Number(u16),
    Previous,
    Next,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LightRequest {
    /// Turns the console's monitors off until the next input.
    Blank,
    Wake,
    /// The brightness, in percent.
    Set(u8),
    Step {
        up: bool,
    },
}
