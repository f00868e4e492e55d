//! The flags for the display and the window.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use rushlight_backends::Kind;

use super::APP_ID;
use super::overrides::Overrides;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(in crate::app) enum BackendName {
    Wayland,
    Drm,
    Fbdev,
    Headless,
}

impl From<BackendName> for Kind {
    fn from(name: BackendName) -> Self {
        match name {
            BackendName::Wayland => Self::Wayland,
            BackendName::Drm => Self::Drm,
            BackendName::Fbdev => Self::Fbdev,
            BackendName::Headless => Self::Headless,
        }
    }
}

#[derive(Debug, Args)]
#[group(skip)]
#[command(next_help_heading = "Display")]
pub(in crate::app) struct DisplayFlags {
    /// The display to use [default: by the environment]
    #[arg(long)]
    pub(in crate::app) backend: Option<BackendName>,
    /// The card or framebuffer
    #[arg(long, value_name = "PATH")]
    pub(in crate::app) device: Option<PathBuf>,
    /// Turn the console's picture clockwise
    #[arg(long, value_name = "DEGREES", value_parser = ["0", "90", "180", "270"])]
    rotate: Option<String>,
    /// The size in cells
    #[arg(short, long, value_name = "COLSxROWS", value_parser = parse_geometry)]
    pub(in crate::app) geometry: Option<(u32, u32)>,
    /// Enlarge everything by this factor
    #[arg(long, value_name = "FACTOR")]
    scale: Option<f32>,
    /// The title, until a program sets another
    #[arg(short = 'T', long)]
    title: Option<String>,
    /// The application id that the compositor sees; --app-id and --class do the same
    #[arg(short, long, aliases = ["app-id", "class"], default_value = APP_ID)]
    pub(in crate::app) name: String,
    /// Start in full screen
    #[arg(short = 'F', long)]
    fullscreen: bool,
    /// Start maximized
    #[arg(short = 'M', long)]
    maximized: bool,
    /// Start minimized
    #[arg(short = 'I', long)]
    pub(in crate::app) iconic: bool,
    /// Have no title bar or borders
    #[arg(short = 'B', long)]
    borderless: bool,
}

impl DisplayFlags {
    pub(super) fn add_overrides(&self, overrides: &mut Overrides) {
        overrides.set("console.rotate", self.rotate.as_ref());
        overrides.set("window.columns", self.geometry.map(|size| size.0));
        overrides.set("window.rows", self.geometry.map(|size| size.1));
        overrides.set("window.scale", self.scale);
        overrides.set_text("window.title", self.title.as_deref());
        overrides.set("window.fullscreen", self.fullscreen.then_some(true));
        overrides.set("window.maximized", self.maximized.then_some(true));
        overrides.set("window.decorations", self.borderless.then_some(false));
    }
}

/// A position may follow, as under X11. No backend can use one.
fn parse_geometry(text: &str) -> Result<(u32, u32), String> {
    let size = text.split(['+', '-']).next().and_then(|size| size.split_once(['x', 'X']));
    let size = size.and_then(|(columns, rows)| Some((columns.parse().ok()?, rows.parse().ok()?)));
    size.ok_or_else(|| "expected columns and rows, such as 80x24".into())
}
