//! The interface: tabs, panes, selection and overlays. Events in, effects and a scene out.

mod actions;
mod arrange;
mod clipboard;
mod clock;
mod effect;
mod encode;
mod history;
mod keyboard;
mod layout;
mod layout_file;
mod line;
mod matches;
mod miniview;
mod motion;
mod notice;
mod output;
mod overlay;
mod pane;
mod pointer;
mod save;
mod scene;
mod scrollbar;
mod select;
mod tab_bar;
mod tabs;
mod theme;
mod workspace;

pub use self::arrange::{MAX_WINDOW_PIXELS, window_size};
pub use self::effect::{Effect, Launch, PaneId, Processes};
pub use self::layout::{Axis, Tree};
pub use self::save::Saving;
pub use self::tabs::MAX_PANES;
pub use self::workspace::{Geometry, Redraw, Workspace, font_options};
