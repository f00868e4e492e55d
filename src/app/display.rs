//! The backend, the fonts and the renderer together: when and how a frame is made.

use std::time::{Duration, Instant};

use rushlight_backends::{
    Backend, DrmBuffers, KeyboardOptions, Options, Readiness, Request, Rotation, Size,
};
use rushlight_config::{self as config, Loaded, Settings};
use rushlight_fonts::{FontOptions, Fonts};

use super::cli::Cli;
use super::failure::{Failure, report};
use super::pace::Pace;
use crate::render::Renderer;
use crate::ui::{Geometry, Redraw, Workspace, font_options, starting_size};

/// Programs write a screen in several pieces. Waiting this long for the rest keeps half-drawn
/// screens from showing, and is too short to notice.
const SETTLING: Duration = Duration::from_millis(1);

/// How long one frame may spend on glyphs that are new. The next frames draw the rest.
const GLYPH_TIME: Duration = Duration::from_millis(20);
/// After a frame for which there was no memory or descriptor.
const RETRY_DELAY: Duration = Duration::from_millis(250);

/// The fonts at scale 1, which give the window its first size.
pub(super) struct StartingFonts(Fonts, FontOptions);

impl StartingFonts {
    /// A font that a file names and that cannot be used becomes one more fault of that file.
    pub(super) fn open(loaded: &mut Loaded) -> Result<Self, Failure> {
        let options = font_options(&loaded.settings, loaded.settings.font.size, 1.0);
        match Fonts::new(&options) {
            Ok(fonts) => Ok(Self(fonts, options)),
            Err(cause) if loaded.is_from_file("font.family") => {
                loaded.reject("font.family", cause);
                Self::open(loaded)
            }
            Err(cause) => Err(Failure::of_settings(cause)),
        }
    }
}

pub(super) struct Display {
    pub(super) backend: Box<dyn Backend>,
    pub(super) fonts: Fonts,
    font_options: FontOptions,
    renderer: Renderer,
    stale_since: Option<Instant>,
    /// Set while frames cannot be made.
    retry_at: Option<Instant>,
    pub(super) pace: Pace,
}

impl Display {
    pub(super) fn open(
        cli: &Cli,
        settings: &Settings,
        StartingFonts(fonts, font_options): StartingFonts,
    ) -> Result<Self, Failure> {
        fonts.notice().inspect(|notice| report(notice));
        let size = starting_size(settings, cell_size(&fonts));
        let backend = rushlight_backends::open(&backend_options(cli, settings, size))?;
        Ok(Self {
            backend,
            fonts,
            font_options,
            renderer: Renderer::default(),
            stale_since: None,
            retry_at: None,
            pace: Pace::default(),
        })
    }

    pub(super) fn geometry(&self) -> Geometry {
        Geometry {
            surface: self.backend.surface(),
            display: self.backend.display_size(),
            cell: cell_size(&self.fonts),
        }
    }

    /// Brings the fonts into line with the workspace, and the workspace with the surface.
    pub(super) fn update(&mut self, workspace: &mut Workspace) {
        let wanted = workspace.font_options(self.backend.surface().scale);
        if wanted != self.font_options {
            if (FontOptions { pixels: self.font_options.pixels, ..wanted.clone() })
                != self.font_options
            {
                self.load_fonts(&wanted, workspace);
            }
            self.fonts.set_pixels(wanted.pixels);
            self.font_options = wanted;
            self.renderer.forget();
        }
        log::debug!("{:?}", self.geometry());
        workspace.set_geometry(self.geometry());
    }

    fn load_fonts(&mut self, options: &FontOptions, workspace: &mut Workspace) {
        match Fonts::new(options) {
            Ok(fonts) => {
                fonts.notice().inspect(|&notice| workspace.warn(notice));
                self.fonts = fonts;
            }
            Err(error) => workspace.warn(error.to_string()),
        }
    }

    /// When a frame will be due, if only time stands in its way.
    pub(super) fn frame_deadline(&self) -> Option<Instant> {
        let due =
            Some(self.stale_since? + SETTLING).max(self.pace.rests_until()).max(self.retry_at);
        due.filter(|_| self.backend.readiness() == Readiness::Ready)
    }

    pub(super) fn draw_if_due(
        &mut self,
        workspace: &mut Workspace,
        now: Instant,
    ) -> Result<(), Failure> {
        if !self.backend.capabilities().live {
            workspace.watch_pictures();
            return Ok(());
        }
        if workspace.redraw() == Redraw::No {
            return Ok(());
        }
        let stale_since = *self.stale_since.get_or_insert(now);
        let due = match (self.backend.readiness(), workspace.redraw()) {
            (Readiness::Blocked, _) => false,
            (Readiness::Early, redraw) => redraw == Redraw::Now,
            (_, redraw) if self.pace.rests_until() > Some(now) => redraw == Redraw::Now,
            (Readiness::Ready, redraw) => redraw > Redraw::Soon || now >= stale_since + SETTLING,
        };
        if due && self.retry_at <= Some(now) {
            self.draw(workspace, now)?;
        }
        Ok(())
    }

    fn draw(&mut self, workspace: &mut Workspace, now: Instant) -> Result<(), Failure> {
        let Self { backend, renderer, fonts, .. } = self;
        fonts.begin_frame(GLYPH_TIME);
        let painted = workspace.draw(|scene| {
            let translucent = scene.panes.iter().any(|pane| pane.backdrop.transparency > 0);
            backend.request(Request::Translucent(translucent));
            backend.request(Request::Pictures(scene.picture_areas()));
            renderer.render(scene, fonts, |repaint| backend.begin_frame(repaint))
        });
        let lacks_glyphs = !fonts.end_frame();
        let damage = match painted {
            Ok(damage) => damage,
            // The display is still there, and the shells are worth more than a frame.
            Err(cause) => {
                if self.retry_at.replace(now + RETRY_DELAY).is_none() {
                    report(&cause);
                    workspace.warn(format!("The window could not be drawn: {cause}"));
                }
                return Ok(());
            }
        };
        self.retry_at = None;
        if !damage.is_empty() {
            self.backend.present(&damage)?;
        }
        log::trace!("a frame with {} damaged areas took {:?}", damage.len(), now.elapsed());
        self.pace.drew(now, Instant::now());
        workspace.drawn(self.renderer.has_blinking_text());
        let changed_font = self.fonts.take_changed_file();
        if let Some(file) = &changed_font {
            workspace.warn(format!("The font {} changed while in use", file.display()));
        }
        if lacks_glyphs || changed_font.is_some() {
            self.renderer.forget();
            workspace.redraw_soon();
        }
        self.stale_since = (workspace.redraw() != Redraw::No).then_some(now);
        Ok(())
    }
}

fn cell_size(fonts: &Fonts) -> Size {
    Size::new(fonts.metrics().width, fonts.metrics().height)
}

pub(super) fn backend_options(cli: &Cli, settings: &Settings, size: Size) -> Options {
    let window = &settings.window;
    let keyboard = &settings.keyboard;
    let console = &settings.console;
    Options {
        kind: cli.backend.map(Into::into),
        size,
        title: window.title.clone(),
        app_id: cli.name.clone(),
        fullscreen: window.fullscreen,
        maximized: window.maximized,
        decorated: window.decorations,
        device: cli.device.clone(),
        rotation: match console.rotate {
            90 => Rotation::Quarter,
            180 => Rotation::Half,
            270 => Rotation::ThreeQuarters,
            _ => Rotation::None,
        },
        overscan: Size::new(console.overscan_x, console.overscan_y),
        follow_dpi: console.follow_dpi,
        blank_after: Some(Duration::from_secs(console.blank_after.into()))
            .filter(|it| !it.is_zero()),
        drm_connector: settings.drm.connector.clone(),
        drm_mode: settings.drm.mode.clone(),
        drm_buffers: match settings.drm.buffers {
            config::DrmBuffers::Auto => DrmBuffers::Auto,
            config::DrmBuffers::Dumb => DrmBuffers::Dumb,
            config::DrmBuffers::Gbm => DrmBuffers::Gbm,
        },
        drm_atomic: settings.drm.atomic,
        keyboard: KeyboardOptions {
            model: keyboard.model.clone(),
            layout: keyboard.layout.clone(),
            variant: keyboard.variant.clone(),
            options: keyboard.options.clone(),
            repeat_delay_ms: keyboard.repeat_delay,
            repeat_rate: keyboard.repeat_rate,
        },
    }
}
