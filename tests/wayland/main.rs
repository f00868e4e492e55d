//! Rushlight on a real compositor. Each test has a headless sway of its own.
//!
//! A failing test leaves its last screenshot in `target/tmp/wayland/`.

#![cfg(feature = "wayland")]

mod rig;
#[path = "../support/samples.rs"]
mod samples;
#[path = "../support/mod.rs"]
mod support;
#[path = "../support/widget.rs"]
mod widget;

mod decoration;
mod desktop_bus;
mod doctor;
mod edje;
mod history;
mod keyboard;
mod menus;
mod panes;
mod pointer;
mod programs;
mod readers;
mod selection;
mod sessions;
mod survival;
mod window;
mod windows;
