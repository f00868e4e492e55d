//! Rushlight, a terminal emulator that draws in software.

pub mod app;
pub mod media;
pub mod pty;
pub mod render;
pub mod term;
pub mod ui;
