//! Describing the window for the renderer and for screen readers.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rushlight_backends::{ReaderScreen, Request};
use rushlight_fonts::Fonts;
use rushlight_pictures::Wanted;

use super::presentation::Redraw;
use super::{Window, readers};
use crate::render::{CursorLook, Layer, PaneScene, Scene};
use crate::session::{OnExit, Pane};
use crate::term::{Modes, PictureId};
use crate::ui::frame::Frame;
use crate::ui::outline::Outline;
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
        self.presentation.frame_shown(has_blinking_text, self.view.session_mut());
        // A flood of titles thus reaches the display at its pace.
        self.presentation.update_title(self.view.session(), &mut self.commands);
        if let Some(cursor) = self.session().focused().and_then(Pane::cursor_rect) {
            self.commands.request(Request::TextCursor(cursor));
        }
        self.settle();
    }

    /// For where no frames are drawn: loads and plays what a frame would show. Returns whether a
    /// later frame would show more.
    pub fn watch_pictures(&mut self) -> bool {
        let (_, pictures) = self.describe();
        let has_changed = self.view.session_mut().update_pictures(&pictures);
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

    pub fn outline(&self) -> Outline {
        let view = &self.view;
        if let Some(lock) = self.access.shown_lock() {
            let mut outline = Outline::new(&view.settings().window.title, view);
            outline.add_layer(&lock.layer(view), true);
            return outline;
        }
        let mut outline = Outline::new(self.presentation.title(), view);
        for pane in view.session().shown() {
            outline.add_pane(pane, view.session().is_focused(pane.id()));
        }
        let (mut layers, overlays) = self.widgets.describe(view).into_layers();
        layers.extend(self.floating_layers());
        layers.iter().for_each(|layer| outline.add_layer(layer, false));
        overlays.iter().for_each(|layer| outline.add_layer(layer, true));
        outline
    }

    pub fn reader_screens(&self, seen: u64) -> Vec<ReaderScreen> {
        readers::screens(&self.outline(), self.session(), seen)
    }

    /// They lie above the overlays, and take no keys.
    fn floating_layers(&self) -> impl Iterator<Item = Layer> {
        self.notices.layer(self.view.theme()).into_iter().chain(self.candidates.layer(&self.view))
    }

    /// The scene, and the pictures in it.
    fn describe(&self) -> (Scene<'_>, Vec<(PictureId, Wanted)>) {
        let view = &self.view;
        let mut scene = Scene {
            size: view.geometry().surface.size,
            background: view.theme().background,
            text: view.text_options(),
            panes: Vec::new(),
            layers: Vec::new(),
        };
        let mut frame = Frame::default();
        if let Some(lock) = self.access.shown_lock() {
            frame.add(lock.layer(view));
        } else {
            frame = self.widgets.describe(view);
            for layer in self.floating_layers() {
                frame.float(layer, view.theme());
            }
            // The background shows only between panes, and so draws the dividers.
            scene.background = view.theme().border;
            scene.panes =
                view.session().shown().map(|pane| self.pane_scene(pane, &mut frame)).collect();
        }
        frame.extend(self.screen_keyboard.layer(view.theme()));
        let (layers, pictures) = frame.finish();
        (Scene { layers, ..scene }, pictures)
    }

    fn pane_scene<'a>(&'a self, pane: &'a Pane, frame: &mut Frame) -> PaneScene<'a> {
        let view = &self.view;
        let (terminal, blink) = (pane.terminal(), self.presentation.blink());
        let takes_keys =
            view.has_focus() && !view.has_overlay() && view.input_targets().contains(&pane.id());
        let is_held_open = pane.ended().is_some() && view.session().on_exit() != OnExit::KeepScreen;
        let has_cursor = view.settings().cursor.visible
            && terminal.modes().contains(Modes::CURSOR_VISIBLE)
            && !is_held_open;
        let cursor = if !has_cursor {
            None
        } else if takes_keys {
            blink.cursor_is_lit(view).then_some(CursorLook::Solid(terminal.cursor_shape()))
        } else {
            Some(CursorLook::Hollow)
        };
        let preedit = view.preedit();
        PaneScene {
            terminal,
            area: pane.area(),
            origin: (pane.grid().x, pane.grid().y),
            backdrop: backdrop(view, pane, frame),
            frozen: pane.is_frozen(),
            cursor,
            cursor_width: view.theme().px(view.settings().cursor.thickness),
            blinking_text_shown: blink.text_is_lit(view),
            highlights: frame.highlights_of(pane.id()),
            tiles: tiles(view, terminal, frame),
            preedit: (takes_keys && !preedit.text.is_empty())
                .then(|| (preedit.text.as_str(), preedit.cursor.clone())),
        }
    }
}
