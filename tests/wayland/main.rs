//! Rushlight on a real compositor. Each test has a headless sway of its own.
//!
//! A failing test leaves its last screenshot in `target/tmp/wayland/`.

#![cfg(feature = "wayland")]

mod rig;
#[path = "../support/mod.rs"]
mod support;

mod decoration;
mod history;
mod keyboard;
mod menus;
mod panes;
mod pointer;
mod programs;
mod selection;
mod window;
