//! What the terminal asks of a display.

use std::os::fd::BorrowedFd;
use std::time::Instant;

use crate::{Canvas, Error, Event, Rect, Selection, Size};

/// A display with its input devices. No method blocks.
///
/// The event loop calls [`prepare_wait`](Self::prepare_wait), sleeps until
/// [`wake_fd`](Self::wake_fd) is readable or the deadline has passed, and then calls
/// [`dispatch`](Self::dispatch). It may also wake for other reasons and skip `dispatch`.
pub trait Backend {
    fn surface(&self) -> Surface;

    /// The most that the surface could grow to, where that is known.
    fn display_size(&self) -> Size {
        self.surface().size
    }

    fn capabilities(&self) -> Capabilities;

    /// Polled level-triggered. It may be another after any call that takes `&mut self`.
    fn wake_fd(&self) -> Option<BorrowedFd<'_>>;

    /// Sends what is queued, and says when `dispatch` is due even if nothing arrives.
    fn prepare_wait(&mut self) -> Result<Option<Instant>, Error>;

    /// Appends what has happened. An error means that the display is gone.
    fn dispatch(&mut self, events: &mut Vec<Event>) -> Result<(), Error>;

    /// Improves only during `dispatch`.
    fn readiness(&self) -> Readiness;

    /// Lends the pixels of the last frame, to be painted over and then presented.
    ///
    /// The caller promises to overwrite all of `repaint`, so those parts may hold anything.
    fn begin_frame(&mut self, repaint: &[Rect]) -> Result<Canvas<'_>, Error>;

    /// Shows the frame. `damage` covers every pixel that changed.
    fn present(&mut self, damage: &[Rect]) -> Result<(), Error>;

    /// Does what it can of `request`, and ignores what the display has no means for.
    fn request(&mut self, request: Request);
}

/// The area to draw on, after rotation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Surface {
    /// In device pixels, like every other length and position in this crate.
    pub size: Size,
    /// Device pixels per logical pixel.
    pub scale: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Capabilities {
    /// Selections are shared with other programs.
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
    /// If obeyed, [`Backend::surface`] changes at once and no event follows.
    Resize(Size),
    Fullscreen(bool),
    Maximize(bool),
    Minimize,
    /// Whether the alpha of the following frames counts.
    Translucent(bool),
    /// Marks the window as urgent.
    Attention,
    Beep,
    /// Whether the keyboard may switch to another VT, as it may at first.
    AllowSwitching(bool),
    /// Leaves the console's display and input to another program at once, or takes them back.
    Lend(bool),
    /// For the rest of a loan, the borrower reads the VT itself and sets its line modes.
    LendVt,
    /// Where the following frames show pictures, which a display with few colours dithers.
    Pictures(Vec<Rect>),
    Pointer(PointerShape),
    /// As `0xRRGGBB`, where we draw the pointer ourselves.
    PointerColor(u32),
    /// Where the text cursor is, for an input method's pop-up.
    TextCursor(Rect),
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
    Hidden,
}
