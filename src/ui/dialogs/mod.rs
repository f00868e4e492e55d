//! Panels that any part of the interface may open, and the pieces that panels are made of.

pub mod confirm;
pub mod field;
pub mod item;
pub mod list;
pub mod menu;
pub mod prompt;
pub mod sheet;
