//! When a window needs a frame, and what the display and the programs were last told of it.

use std::time::Instant;

use rushlight_backends::{PointerShape, Request};
use rushlight_pictures::Wanted;

use super::blink::Blink;
use crate::session::{Pane, PaneCommand, PaneId, Session};
use crate::term::PictureId;
use crate::ui::view::View;
use crate::ui::widget::Commands;

/// How soon the window needs a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Redraw {
    No,
    /// After a moment's wait for more output, at the display's pace.
    Soon,
    /// At the display's pace, before any more output is read.
    Whole,
    /// The user is waiting for it.
    Now,
}

pub struct Presentation {
    redraw: Redraw,
    blink: Blink,
    title: String,
    pointer_shape: PointerShape,
    frame_colors: Option<Request>,
    /// The pane that was last told that it has the focus.
    focused: Option<PaneId>,
    /// The pictures of the last frame, until it has been shown.
    pictures: Vec<(PictureId, Wanted)>,
}

impl Presentation {
    pub fn new(session: &Session) -> Self {
        Self {
            redraw: Redraw::Now,
            blink: Blink::new(session.now()),
            title: session.settings().window.title.clone(),
            pointer_shape: PointerShape::default(),
            frame_colors: None,
            focused: None,
            pictures: Vec::new(),
        }
    }

    pub fn redraw(&self) -> Redraw {
        self.redraw
    }

    pub fn title(&self) -> &str {
        &self.title
    }

    pub fn blink(&self) -> &Blink {
        &self.blink
    }

    pub fn restart_blink(&mut self, now: Instant) {
        self.blink.restart(now);
    }

    pub fn ask_for(&mut self, redraw: Redraw) {
        self.redraw = self.redraw.max(redraw);
    }

    pub fn set_pictures(&mut self, pictures: Vec<(PictureId, Wanted)>) {
        self.pictures = pictures;
    }

    /// Loads and plays the pictures of the frame that has just been shown.
    pub fn frame_shown(&mut self, has_blinking_text: bool, session: &mut Session) {
        self.blink.set_shows_blinking_text(has_blinking_text);
        let is_stale = session.update_pictures(&std::mem::take(&mut self.pictures));
        self.redraw = if is_stale { Redraw::Soon } else { Redraw::No };
    }

    pub fn update_title(&mut self, session: &Session, out: &mut Commands) {
        let settings = session.settings();
        let title = session.focused().and_then(Pane::title).unwrap_or(&settings.window.title);
        let has_ended = session.focused().is_some_and(|pane| pane.ended().is_some());
        let ending =
            if has_ended && settings.shell.hold { &settings.shell.finished_title } else { "" };
        if self.title.strip_suffix(ending) != Some(title) {
            self.title = format!("{title}{ending}");
            out.request(Request::Title(self.title.clone()));
        }
    }

    pub fn update_pointer_shape(&mut self, shape: PointerShape, out: &mut Commands) {
        if shape != self.pointer_shape {
            self.pointer_shape = shape;
            out.request(Request::Pointer(shape));
        }
    }

    /// The title bar looks like the tab bar below it.
    pub fn update_frame_colors(&mut self, view: &View, out: &mut Commands) {
        let colors = Request::FrameColors {
            background: view.theme().surface.to_hex(),
            text: view.theme().text.to_hex(),
        };
        if view.capabilities().windows && self.frame_colors.as_ref() != Some(&colors) {
            self.frame_colors = Some(colors.clone());
            out.request(colors);
        }
    }

    pub fn update_focus(&mut self, view: &View, out: &mut Commands) {
        let focused = if view.has_focus() { view.session().focused_id() } else { None };
        let before = std::mem::replace(&mut self.focused, focused);
        if before != focused {
            for id in before.into_iter().chain(focused) {
                out.pane(id, PaneCommand::FocusChanged(focused == Some(id)));
            }
        }
    }
}
