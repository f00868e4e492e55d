//! The displays and input devices that Rushlight runs on, behind [`Platform`] and [`Surface`].

#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]
#![cfg_attr(not(test), deny(clippy::unreachable, clippy::print_stdout, clippy::print_stderr))]

mod choice;
mod error;
mod event;
mod open;
mod platform;
pub mod survey;

#[cfg(feature = "console")]
mod console;
#[cfg(feature = "drm")]
mod drm;
#[cfg(feature = "fbdev")]
mod fbdev;
#[cfg(any(feature = "console", feature = "libinput"))]
mod lazy;

#[cfg(feature = "headless")]
mod headless;

#[cfg(feature = "keyboard")]
mod keyboard;

#[cfg(any(feature = "console", feature = "wayland"))]
mod fingers;
#[cfg(any(feature = "console", feature = "wayland"))]
mod threads;

#[cfg(feature = "wayland")]
mod wayland;

pub use error::Error;
pub use event::{
    Button, Dropped, Event, KeyEvent, KeyState, LetterKeys, Modifiers, PointerEvent, PointerKind,
    Preedit, Selection, TouchEvent, TouchKind,
};
pub use open::{
    DrmBuffers, DrmOptions, KeyboardOptions, Kind, MonitorOptions, Options, Readers, Rotation, open,
};
pub use platform::{
    Capabilities, Extent, LightRequest, Platform, PointerShape, ReaderScreen, Readiness, Request,
    Surface, SurfaceId, VtTarget, WindowOptions,
};
pub use rushlight_base::{Canvas, PanelLayout, Rect, Size, Subpixels};
pub use xkeysym::Keysym;
