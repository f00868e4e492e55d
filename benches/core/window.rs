//! A ui with one pane, drawn on ordinary memory.

use std::convert::Infallible;
use std::time::Instant;

use rushlight::render::Renderer;
use rushlight::session::{Confinement, Launch, Session, Tree};
use rushlight::ui::{Effect, Geometry, Window as Ui, font_options};
use rushlight_backends::{Canvas, Capabilities, Extent, Size};
use rushlight_config::Settings;
use rushlight_fonts::Fonts;

pub const FULL_HD: Size = Size::new(1920, 1080);
pub const HISTORY_LINES: usize = 100_000;

pub struct Window {
    pub ui: Ui,
    fonts: Fonts,
    renderer: Renderer,
    pixels: Vec<u32>,
}

impl Window {
    pub fn showing(output: &str, size: Size) -> Self {
        let mut settings = Settings::default();
        settings.history.lines = HISTORY_LINES;
        let fonts = Fonts::new(&font_options(&settings, settings.font.size, 1.0)).unwrap();
        let cell = Size::new(fonts.metrics().width, fonts.metrics().height);
        let geometry = Geometry { surface: Extent { size, scale: 1.0 }, display: size, cell };
        let capabilities = Capabilities { live: true, ..Capabilities::default() };
        let scheme = settings.scheme().unwrap();
        let session = Session::new(
            settings,
            scheme,
            capabilities,
            Confinement::None,
            Default::default(),
            Instant::now(),
        );
        let mut ui = Ui::new(session, geometry, Vec::new());
        ui.change_session(|session| session.open_tab(&Tree::Leaf(Launch::default())));
        for effect in ui.take_effects() {
            if let Effect::Spawn { pane, .. } = effect {
                assert_eq!(ui.feed(pane, output.as_bytes()), output.len());
            }
        }
        Self { ui, fonts, renderer: Renderer::default(), pixels: Vec::new() }
    }

    pub fn resize(&mut self, size: Size) {
        let surface = Extent { size, scale: 1.0 };
        self.ui.set_geometry(Geometry { surface, ..self.ui.geometry() });
        self.ui.take_effects();
    }

    /// Paints every pixel.
    pub fn draw(&mut self) {
        let size = self.ui.geometry().surface.size;
        self.pixels.resize(size.area(), 0);
        let canvas =
            Canvas { pixels: &mut self.pixels, stride: size.width as usize, size, fresh: true };
        self.renderer.forget();
        let Ok::<_, Infallible>(_) =
            self.renderer.render(self.ui.scene(), &mut self.fonts, |_| Ok(canvas));
    }
}
