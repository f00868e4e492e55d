//! The state that lies between the display's events and the widgets or programs.

pub mod candidates;
pub mod clipboard;
pub mod keyboard;
pub mod screen_keyboard;
pub mod stack;
pub mod touch;
