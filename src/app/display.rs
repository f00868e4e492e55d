//! A surface, its fonts and the renderer together: when and how a frame is made.

use std::cell::RefMut;
use std::time::{Duration, Instant};

use rushlight_backends::{
    DrmBuffers, DrmOptions, Error, Extent, KeyboardOptions, MonitorOptions, Options, Platform,
    Readers, Readiness, Request, Rotation, Size, SurfaceId,
};
use rushlight_base::tr;
use rushlight_config::{self as config, Loaded, ScreenReader, Settings};
use rushlight_fonts::{FontOptions, Fonts};

use super::capture::check_screenshot_size;
use super::cli::Cli;
use super::failure::{Failure, report};
use super::font_pool::{FontPool, SharedFonts};
use super::pace::Pace;
use crate::render::{Image, Renderer, render_image};
use crate::session::Confinement;
use crate::ui::{Geometry, Redraw, Window, fit_to_panel, font_options, starting_size};

/// Programs write a screen in several pieces. Waiting this long for the rest keeps half-drawn
/// screens from showing, and is too short to notice.
const SETTLING: Duration = Duration::from_millis(1);

/// How long one frame may spend on glyphs that are new. The next frames draw the rest.
const GLYPH_TIME: Duration = Duration::from_millis(20);
/// After a frame for which there was no memory or descriptor.
const RETRY_DELAY: Duration = Duration::from_millis(250);

/// The fonts that give a window its first size.
pub(super) struct StartingFonts {
    fonts: SharedFonts,
    options: FontOptions,
    scale: f64,
}

impl StartingFonts {
    /// A font that a file names and that cannot be used becomes one more fault of that file.
    pub(super) fn open(
        loaded: &mut Loaded,
        scale: f64,
        pool: &mut FontPool,
    ) -> Result<Self, Failure> {
        let options = font_options(loaded.settings(), loaded.settings().font.size, scale);
        match pool.open_for_any_panel(options) {
            Ok((options, fonts)) => Ok(Self { fonts, options, scale }),
            Err(cause) if loaded.is_from_file("font.family") => {
                loaded.reject("font.family", cause);
                Self::open(loaded, scale, pool)
            }
            Err(cause) => Err(Failure::of_settings(cause)),
        }
    }

    /// The window that the settings ask for, at scale 1.
    pub(super) fn window_size(&self, settings: &Settings) -> Size {
        let cell = cell_size(&self.fonts.borrow());
        let unscaled = |length: u32| (f64::from(length) / self.scale).ceil() as u32;
        starting_size(settings, Size::new(unscaled(cell.width), unscaled(cell.height)))
    }
}

pub(super) struct Display {
    surface: SurfaceId,
    fonts: SharedFonts,
    font_options: FontOptions,
    renderer: Renderer,
    stale_since: Option<Instant>,
    /// Set while frames cannot be made.
    retry_at: Option<Instant>,
    pace: Pace,
    /// What a session without a window keeps, whatever the surface has.
    fixed_geometry: Option<Geometry>,
}

impl Display {
    pub(super) fn new(
        surface: SurfaceId,
        StartingFonts { fonts, options, .. }: StartingFonts,
    ) -> Self {
        if let Some(notice) = fonts.borrow().notice() {
            report(notice);
        }
        Self {
            surface,
            fonts,
            font_options: options,
            renderer: Renderer::default(),
            stale_since: None,
            retry_at: None,
            pace: Pace::default(),
            fixed_geometry: None,
        }
    }

    pub(super) fn surface(&self) -> SurfaceId {
        self.surface
    }

    pub(super) fn fonts(&self) -> RefMut<'_, Fonts> {
        self.fonts.borrow_mut()
    }

    pub(super) fn screenshot(&self, window: &mut Window) -> Result<Image, String> {
        check_screenshot_size(window.geometry().surface.size)?;
        Ok(render_image(window.scene(), &mut self.fonts()))
    }

    pub(super) fn note_output(&mut self, bytes: usize) {
        self.pace.read(bytes);
    }

    pub(super) fn fix_geometry(&mut self, geometry: Geometry) {
        self.fixed_geometry = Some(geometry);
    }

    pub(super) fn geometry(&self, platform: &dyn Platform) -> Geometry {
        if let Some(geometry) = self.fixed_geometry {
            return geometry;
        }
        let cell = cell_size(&self.fonts.borrow());
        match platform.surface(self.surface) {
            Some(surface) => {
                Geometry { surface: surface.extent(), display: surface.display_size(), cell }
            }
            None => Geometry { surface: Extent { size: cell, scale: 1.0 }, display: cell, cell },
        }
    }

    fn readiness(&self, platform: &dyn Platform) -> Readiness {
        platform.surface(self.surface).map_or(Readiness::Blocked, |surface| surface.readiness())
    }

    /// Brings the fonts into line with the window, and the window with the surface.
    pub(super) fn update(
        &mut self,
        window: &mut Window,
        platform: &dyn Platform,
        pool: &mut FontPool,
    ) {
        let mut wanted = window.font_options(self.geometry(platform).surface.scale);
        if let Some(surface) = platform.surface(self.surface) {
            fit_to_panel(&mut wanted, window.settings(), surface.panel_layout());
        }
        if wanted != self.font_options {
            if !pool.adjust(&self.fonts, &wanted) {
                self.open_fonts(&wanted, window, pool);
            }
            self.font_options = wanted;
            self.renderer.forget();
        }
        log::debug!("{:?}", self.geometry(platform));
        window.set_geometry(self.geometry(platform));
    }

    fn open_fonts(&mut self, options: &FontOptions, window: &mut Window, pool: &mut FontPool) {
        match pool.open(options) {
            Ok(fonts) => self.fonts = fonts,
            Err(error) => return window.warn(error.to_string()),
        }
        if options.family != self.font_options.family
            && let Some(notice) = self.fonts.borrow().notice()
        {
            window.warn(notice);
        }
    }

    /// For a surface that may be blank. A window on a new compositor shows only once it has a
    /// frame, even if nothing in it has changed.
    pub(super) fn repaint_all(&mut self, window: &mut Window) {
        self.renderer.forget();
        window.redraw_soon();
    }

    /// When a frame will be due, if only time stands in its way.
    pub(super) fn frame_deadline(&self, platform: &dyn Platform) -> Option<Instant> {
        let settled = self.stale_since? + SETTLING;
        if self.readiness(platform) != Readiness::Ready {
            return None;
        }
        Some(settled).max(self.pace.rests_until()).max(self.retry_at)
    }

    pub(super) fn draw_if_due(
        &mut self,
        window: &mut Window,
        platform: &mut dyn Platform,
        now: Instant,
    ) -> Result<(), Failure> {
        // Nothing is to load or play for a session that nobody sees.
        if self.fixed_geometry.is_some() {
            return Ok(());
        }
        if !platform.capabilities().live {
            window.watch_pictures();
            return Ok(());
        }
        if window.redraw() == Redraw::No {
            return Ok(());
        }
        let stale_since = *self.stale_since.get_or_insert(now);
        let due = match (self.readiness(platform), window.redraw()) {
            (Readiness::Blocked, _) => false,
            (Readiness::Early, redraw) => redraw == Redraw::Now,
            (_, redraw) if self.pace.rests_until() > Some(now) => redraw == Redraw::Now,
            (Readiness::Ready, redraw) => redraw > Redraw::Soon || now >= stale_since + SETTLING,
        };
        if due && self.retry_at <= Some(now) {
            self.draw(window, platform, now)?;
        }
        Ok(())
    }

    fn draw(
        &mut self,
        window: &mut Window,
        platform: &mut dyn Platform,
        now: Instant,
    ) -> Result<(), Failure> {
        let id = self.surface;
        let mut fonts = self.fonts.borrow_mut();
        fonts.begin_frame(GLYPH_TIME);
        let painted = window.draw(|mut scene| {
            let translucent = scene.panes.iter().any(|pane| pane.backdrop.transparency > 0);
            platform.request(id, Request::Translucent(translucent));
            platform.request(id, Request::Pictures(scene.picture_areas()));
            let surface =
                platform.surface_mut(id).ok_or_else(|| Error::new("the window has closed"))?;
            scene.text.grey_bits = surface.panel_layout().grey_bits;
            self.renderer.render(scene, &mut fonts, |repaint| surface.begin_frame(repaint))
        });
        let lacks_glyphs = !fonts.end_frame();
        let damage = match painted {
            Ok(damage) => damage,
            // The display is still there, and the shells are worth more than a frame.
            Err(cause) => {
                if self.retry_at.replace(now + RETRY_DELAY).is_none() {
                    report(&cause);
                    window.warn(tr!("The window could not be drawn: {cause}", cause));
                }
                return Ok(());
            }
        };
        self.retry_at = None;
        if !damage.is_empty()
            && let Some(surface) = platform.surface_mut(id)
        {
            surface.present(&damage)?;
        }
        log::trace!("a frame with {} damaged areas took {:?}", damage.len(), now.elapsed());
        self.pace.drew(now, Instant::now(), fonts.drawing_time());
        window.drawn(self.renderer.has_blinking_text());
        let changed_font = fonts.take_changed_file();
        if let Some(file) = &changed_font {
            window.warn(tr!("The font {file} changed while in use", file = file.display()));
        }
        if lacks_glyphs || changed_font.is_some() {
            self.renderer.forget();
            window.redraw_soon();
        }
        self.stale_since = (window.redraw() != Redraw::No).then_some(now);
        Ok(())
    }
}

fn cell_size(fonts: &Fonts) -> Size {
    Size::new(fonts.metrics().width, fonts.metrics().height)
}

fn rotation(degrees: u16) -> Rotation {
    match degrees {
        90 => Rotation::Quarter,
        180 => Rotation::Half,
        270 => Rotation::ThreeQuarters,
        _ => Rotation::None,
    }
}

pub(super) fn backend_options(cli: &Cli, settings: &Settings) -> Options {
    let keyboard = &settings.keyboard;
    let console = &settings.console;
    Options {
        kind: cli.display.backend.map(Into::into),
        device: cli.display.device.clone(),
        rotation: rotation(console.rotate),
        schedule: Vec::from_iter(
            console
                .schedule
                .iter()
                .map(|change| (u32::from(change.minute_of_day) * 60, change.percent)),
        ),
        monitors: Vec::from_iter(settings.monitors.iter().map(|(name, monitor)| MonitorOptions {
            name: name.clone(),
            rotation: rotation(monitor.rotate),
            scale: monitor.scale.map(f64::from),
        })),
        overscan: Size::new(console.overscan_x, console.overscan_y),
        follow_dpi: console.follow_dpi,
        blank_after: Some(Duration::from_secs(console.blank_after.into()))
            .filter(|it| !it.is_zero()),
        grey_bits: console.grey_bits,
        eink: console.eink,
        drm: DrmOptions {
            connector: settings.drm.connector.clone(),
            mode: settings.drm.mode.clone(),
            format: settings.drm.format.clone(),
            buffers: match settings.drm.buffers {
                config::DrmBuffers::Auto => DrmBuffers::Auto,
                config::DrmBuffers::Dumb => DrmBuffers::Dumb,
                config::DrmBuffers::Gbm => DrmBuffers::Gbm,
            },
            atomic: settings.drm.atomic,
        },
        keyboard: KeyboardOptions {
            model: keyboard.model.clone(),
            layout: keyboard.layout.clone(),
            variant: keyboard.variant.clone(),
            options: keyboard.options.clone(),
            repeat_delay_ms: keyboard.repeat_delay,
            repeat_rate: keyboard.repeat_rate,
            sticky: settings.accessibility.sticky_keys,
            slow: Duration::from_millis(settings.accessibility.slow_keys.into()),
        },
        readers: match (settings.accessibility.screen_reader, cli.unattended.confinement()) {
            // The kernel's keys would let a visitor leave a kiosk.
            (ScreenReader::Never, _) | (_, Confinement::Kiosk { .. }) => Readers::Ignore,
            (ScreenReader::Always, _) => Readers::Assume,
            (_, Confinement::Login) => Readers::ServeOrEnd,
            (_, Confinement::None) => Readers::Serve,
        },
        pointer_size: settings.accessibility.pointer_size,
    }
}
