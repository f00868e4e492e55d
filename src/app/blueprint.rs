//! All that a new window needs, and making the window from it.

use std::time::Instant;

use rushlight_backends::{Capabilities, Size, WindowOptions};
use rushlight_config::{Loaded, Scheme, Settings, download_folder};
use rushlight_media::{Media, Options};

use super::display::{Display, StartingFonts};
use super::failure::{Failure, report};
use super::font_pool::FontPool;
use super::origin::Origin;
use super::services::Services;
use super::settings::{fault_notice, follows_desktop};
use crate::compat::extensions;
use crate::session::{Confinement, Machine, Session};
use crate::ui::Window;

/// Reading it may fail before the display has been touched.
pub(super) struct Blueprint {
    origin: Origin,
    loaded: Loaded,
    fonts: StartingFonts,
    scheme: Scheme,
    confinement: Confinement,
    /// In place of the size that the settings ask for.
    size: Option<Size>,
    monitor: Option<String>,
}

impl Blueprint {
    /// `scale` is the best guess at the window's.
    pub(super) fn read(origin: Origin, scale: f64, pool: &mut FontPool) -> Result<Self, Failure> {
        let mut loaded = origin.source().salvage().map_err(Failure::of_settings)?;
        let fonts = StartingFonts::open(&mut loaded, scale, pool)?;
        let scheme = loaded.settings().scheme().map_err(Failure::of_settings)?;
        if !loaded.settings().colors.light_scheme.is_empty()
            && let Err(cause) = loaded.settings().scheme_for_desktop(true)
        {
            loaded.reject("colors.light_scheme", cause);
        }
        Ok(Self {
            origin,
            loaded,
            fonts,
            scheme,
            confinement: Confinement::None,
            size: None,
            monitor: None,
        })
    }

    pub(super) fn confined(self, confinement: Confinement) -> Self {
        Self { confinement, ..self }
    }

    pub(super) fn with_size(self, size: Option<Size>) -> Self {
        Self { size, ..self }
    }

    pub(super) fn on_monitor(self, monitor: String) -> Self {
        Self { monitor: Some(monitor), ..self }
    }

    pub(super) fn settings(&self) -> &Settings {
        self.loaded.settings()
    }

    /// The first fault of the settings file. A window that somebody watches opens anyway, since a
    /// user needs a terminal to mend the file in.
    pub(super) fn refusal(&self) -> Option<Failure> {
        self.loaded.faults().first().map(Failure::of_settings)
    }

    /// Whether it is to be an ordinary window, whose programs outlive it.
    pub(super) fn wants_keeper(&self, capabilities: Capabilities) -> bool {
        cfg!(feature = "headless")
            && self.settings().session.keep
            && self.confinement == Confinement::None
            && capabilities.live
    }

    /// Opens the surface. The window has no pane yet.
    pub(super) fn build(
        self,
        services: &mut Services,
    ) -> Result<(Window, Display, Origin), Failure> {
        let Self { mut origin, loaded, fonts, mut scheme, confinement, size, monitor } = self;
        let is_light = follows_desktop(loaded.settings(), services.platform.capabilities())
            && services.desktop.is_light(true);
        if is_light {
            scheme = loaded.settings().scheme_for_desktop(true).map_err(Failure::of_settings)?;
        }
        let wanted = &loaded.settings().window;
        let grid = (wanted.columns.into(), wanted.rows.into());
        let options = WindowOptions {
            size: size.unwrap_or_else(|| fonts.window_size(loaded.settings())),
            title: wanted.title.clone(),
            app_id: origin.app_id().into(),
            fullscreen: wanted.fullscreen,
            maximized: wanted.maximized,
            decorated: wanted.decorations,
            activation_token: origin.take_activation_token(),
            monitor,
        };
        let mut display = Display::new(services.platform.open_surface(&options)?, fonts);
        loaded.faults().iter().for_each(report);
        let notice = fault_notice(&loaded);

        let refusal = match confinement {
            Confinement::Login => Some("No pictures before a login"),
            _ => cfg!(not(feature = "media")).then_some("This build shows only sixels"),
        };
        let media = Media::new(Options { refusal, ..Options::default() });
        let capabilities = services.platform.capabilities();
        let mut session = Session::new(
            loaded.into_settings(),
            scheme,
            capabilities,
            confinement,
            media,
            Instant::now(),
        );
        session.set_machine(Machine {
            host: nix::unistd::gethostname().unwrap_or_default().to_string_lossy().into_owned(),
            home: std::env::home_dir(),
            downloads: download_folder(),
            editor: origin.program(&["VISUAL", "EDITOR"], "vi"),
            pager: origin.program(&["PAGER"], "less"),
            is_light,
            reduces_motion: services.desktop.reduces_motion(),
        });
        let geometry = display.geometry(services.platform.as_ref());
        let mut window = Window::new(session, geometry, extensions());
        display.update(&mut window, services.platform.as_ref(), &mut services.fonts);
        // The window was asked for at scale 1, and cells do not grow in exact proportion.
        if geometry.surface.scale != 1.0 && size.is_none() {
            window.request_grid(grid.0, grid.1);
        }
        if let Some(notice) = notice {
            window.warn_at_length(notice);
        }
        Ok((window, display, origin))
    }
}
