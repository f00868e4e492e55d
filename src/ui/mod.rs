//! What a window shows of a session. Events in, effects and a scene out.
//!
//! Each module uses only those that are listed before it.

mod cycle;

mod effect;

mod encode;

mod keys;

mod text;

mod paint;

mod look;

mod layout;

mod view;

mod motion;

mod clicks;

mod frame;

mod pictures;

mod links;

mod widget;

mod outline;

mod dialogs;

mod tasks;

mod overlays;

mod widgets;

mod input;

mod window;

#[cfg(test)]
mod template;

#[cfg(feature = "media")]
pub(crate) use self::clicks::{ClickCounter, Wheel};
pub(crate) use self::dialogs::{Confirm, Prompt};
pub use self::effect::{Effect, InputMethodRequest, Saving, SettingsRequest};
pub use self::frame::{Frame, Role};
pub use self::input::candidates::{CandidatePage, Candidates};
pub use self::layout::{Geometry, MAX_WINDOW_PIXELS, starting_size, window_size};
pub(crate) use self::look::font::split_font;
pub use self::look::font::{FontChange, FontChoice, fit_to_panel, font_options};
pub use self::outline::{Node, NodeId, NodeRole, NodeText, Outline};
pub use self::view::View;
pub use self::widget::{Command, Commands, Flow, Message, SettingsCommand, Widget};
pub use self::window::Window;
pub use self::window::kiosk::KioskContent;
pub use self::window::lock::UnlockEvent;
pub use self::window::presentation::Redraw;
pub use self::window::remote::{ReaderRequest, Remote};
