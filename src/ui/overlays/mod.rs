//! Panels and modes that take the input while they are open.

pub mod about;
pub mod calibration;
pub mod characters;
pub mod command_line;
pub mod hints;
pub mod keyboard_select;
pub mod launcher;
pub mod menus;
pub mod message;
pub mod search;
pub mod settings;
pub mod suggestions;
pub mod switcher;
mod thumbnails;
pub mod user_menu;
