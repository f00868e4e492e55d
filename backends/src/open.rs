//! The options of a backend, and opening one.

use std::path::PathBuf;
use std::time::Duration;

use crate::choice::{self, Environment};
use crate::{Error, Platform, Size};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Wayland,
    Drm,
    Fbdev,
    Headless,
}

/// Clockwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rotation {
    #[default]
    None,
    Quarter,
    Half,
    ThreeQuarters,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DrmBuffers {
    /// Dumb buffers, or gbm where the driver has none.
    #[default]
    Auto,
    Dumb,
    Gbm,
}

#[derive(Clone, Debug, Default)]
pub struct DrmOptions {
    /// Such as `HDMI-A-1`. Empty for all.
    pub connector: String,
    /// Such as `1280x720` or `1280x720@60`. Empty for each monitor's best.
    pub mode: String,
    /// Such as `rgb565`. Any other name leaves the choice to us.
    pub format: String,
    pub buffers: DrmBuffers,
    /// Whether to try atomic mode setting before the legacy calls.
    pub atomic: bool,
}

/// The console's keymap, where an empty name means the system's. On Wayland the compositor decides.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct KeyboardOptions {
    pub model: String,
    pub layout: String,
    pub variant: String,
    pub options: String,
    pub repeat_delay_ms: u32,
    /// Repeats a second; 0 means none.
    pub repeat_rate: u32,
    pub sticky: bool,
    /// How long a key must be held to count.
    pub slow: Duration,
}

/// What the console does about Speakup and BRLTTY.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Readers {
    #[default]
    Ignore,
    /// It serves one that is running, or else does not start.
    Serve,
    /// It also ends for one that comes later and cannot be served.
    ServeOrEnd,
    /// It acts as if one were running.
    Assume,
}

/// What the user wants of one monitor of the console.
#[derive(Clone, Debug, PartialEq)]
pub struct MonitorOptions {
    /// Such as `HDMI-A-1`.
    pub name: String,
    pub rotation: Rotation,
    pub scale: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// From the command line; `None` leaves the choice to the environment.
    pub kind: Option<Kind>,
    pub device: Option<PathBuf>,
    /// On top of the turn that a panel's mounting asks for.
    pub rotation: Rotation,
    /// Pixels left black at the left and right, and at the top and bottom.
    pub overscan: Size,
    /// Whether the console's scale follows the density of the monitor.
    pub follow_dpi: bool,
    /// How long the console stays lit without input.
    pub blank_after: Option<Duration>,
    /// Seconds since midnight, each with the brightness in percent from then on. 0 is off.
    pub schedule: Vec<(u32, u8)>,
    pub monitors: Vec<MonitorOptions>,
    pub drm: DrmOptions,
    /// How many bits of grey the panel has. With 0 its driver is believed.
    pub grey_bits: u8,
    pub eink: bool,
    pub keyboard: KeyboardOptions,
    pub readers: Readers,
    /// How many times larger the console's pointer is drawn.
    pub pointer_size: u32,
}

/// Connects to the display, without a window yet. Call it before starting any thread:
/// the console backends block signals and fork.
pub fn open(options: &Options) -> Result<Box<dyn Platform>, Error> {
    let choice = choice::choose(options, &Environment::current())?;
    log::info!("opening the first that works of {:?}", choice.kinds);
    match choice.kinds[..] {
        #[cfg(feature = "wayland")]
        [Kind::Wayland] => Ok(Box::new(crate::wayland::open()?)),
        #[cfg(feature = "headless")]
        [Kind::Headless] => Ok(Box::new(crate::headless::Headless::default())),
        #[cfg(feature = "console")]
        [Kind::Drm | Kind::Fbdev, ..] => Ok(Box::new(crate::console::open(options, &choice)?)),
        _ => Err(choice::left_out(&choice.kinds)),
    }
}
