//! Describing the window for the renderer.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rushlight_backends::Request;
use rushlight_fonts::Fonts;
use rushlight_pictures::Wanted;

use super::Window;
use super::presentation::Redraw;
use crate::render::{CursorLook, PaneScene, Scene};
use crate::session::{OnExit, Pane};
use crate::term::{Modes, PictureId};
use crate::ui::frame::Frame;
use crate::ui::pictures::backdrop::backdrop;
use crate::ui::pictures::inline::tiles;
use crate::ui::widget::Flow;

impl Window {
    pub fn redraw(&self) -> Redraw {
        self.presentation.redraw()
    }

    pub fn redraw_soon(&mut self) {
        self.presentation.ask_for(Redraw::Soon);
    }

    /// What the window shows now. Nothing is loaded or played for it.
    pub fn scene(&self) -> Scene<'_> {
        self.describe().0
    }

    /// Has `paint` draw the window. After a panic it gets a window without panels, and then one
    /// whose panes are blank too. A third panic is passed on.
    pub fn draw<T>(&mut self, mut paint: impl FnMut(Scene<'_>) -> T) -> T {
        let mut attempt = |window: &mut Self| {
            let (scene, pictures) = window.describe();
            let painted = paint(scene);
            window.presentation.set_pictures(pictures);
            painted
        };
        for remedy in [Self::recover, Self::clear_shown_panes] {
            match catch_unwind(AssertUnwindSafe(|| attempt(self))) {
                Ok(painted) => return painted,
                Err(_) => remedy(self),
            }
        }
        attempt(self)
    }

    #[cold]
    fn clear_shown_panes(&mut self) {
        self.change_session(|session| {
            session.with_each_pane(|pane, shared| {
                if pane.is_shown() {
                    pane.decorate(shared, |decorations, _| decorations.reset());
                    pane.replace_terminal(shared);
                }
            });
        });
    }

    /// To be called once what was [drawn](Self::draw) has been shown.
    pub fn drawn(&mut self, has_blinking_text: bool) {
        self.presentation.frame_shown(&mut self.view.session);
        self.blink.set_shows_blinking_text(has_blinking_text);
        // A flood of titles thus reaches the display at its pace.
        self.presentation.update_title(&self.view.session, &mut self.commands);
        if let Some(cursor) =
            self.session().focused().and_then(|pane| pane.cell_rect(pane.terminal().cursor()))
        {
            self.commands.request(Request::TextCursor(cursor));
        }
        self.settle();
    }

    /// For where no frames are drawn: loads and plays what a frame would show. Returns whether a
    /// later frame would show more.
    pub fn watch_pictures(&mut self) -> bool {
        let (_, pictures) = self.describe();
        let has_changed = self.view.session.update_pictures(&pictures);
        self.run_commands();
        has_changed || self.view.store().is_loading()
    }

    /// For an overlay that paints pictures of its own.
    pub fn lend_fonts(&mut self, fonts: &mut Fonts) {
        self.widgets.offer_to_overlay(&mut self.view, |overlay, view| {
            overlay.use_fonts(view, fonts);
            Flow::Stay
        });
        self.redraw_soon();
    }

    /// The scene, and the pictures in it.
    fn describe(&self) -> (Scene<'_>, Vec<(PictureId, Wanted)>) {
        let view = &self.view;
        let mut scene = Scene {
            size: view.geometry.surface.size,
            background: view.theme.background,
            text: view.text_options(),
            panes: Vec::new(),
            layers: Vec::new(),
        };
        let mut frame = Frame::default();
        if let Some(lock) = &self.access.lock {
            frame.add(lock.layer(view));
        } else {
            frame = self.widgets.describe(view);
            self.notices.describe(&view.theme, &mut frame);
            if let Some(layer) = self.candidates.layer(view) {
                frame.float(layer, &view.theme);
            }
            // The background shows only between panes, and so draws the dividers.
            scene.background = view.theme.border;
            scene.panes =
                view.session.shown().map(|pane| self.pane_scene(pane, &mut frame)).collect();
        }
        frame.extend(self.screen_keyboard.layer(&view.theme));
        let (layers, pictures) = frame.finish();
        (Scene { layers, ..scene }, pictures)
    }

    fn pane_scene<'a>(&'a self, pane: &'a Pane, frame: &mut Frame) -> PaneScene<'a> {
        let view = &self.view;
        let terminal = pane.terminal();
        let takes_keys =
            view.has_focus && !view.has_overlay && view.input_targets().contains(&pane.id());
        let is_held_open = pane.ended().is_some() && view.session.on_exit() != OnExit::KeepScreen;
        let has_cursor = view.settings().cursor.visible
            && terminal.modes().contains(Modes::CURSOR_VISIBLE)
            && !is_held_open;
        let cursor = if !has_cursor {
            None
        } else if takes_keys {
            self.blink.cursor_is_lit(view).then_some(CursorLook::Solid(terminal.cursor_shape()))
        } else {
            Some(CursorLook::Hollow)
        };
        let preedit = &view.preedit;
        PaneScene {
            terminal,
            area: pane.area(),
            origin: (pane.grid().x, pane.grid().y),
            backdrop: backdrop(view, pane, frame),
            frozen: pane.is_frozen(),
            cursor,
            cursor_width: view.theme.px(view.settings().cursor.thickness),
            blinking_text_shown: self.blink.text_is_lit(view),
            highlights: frame.highlights_of(pane.id()),
            tiles: tiles(view, terminal, frame),
            preedit: (takes_keys && !preedit.text.is_empty())
                .then(|| (preedit.text.as_str(), preedit.cursor.clone())),
        }
    }
}
