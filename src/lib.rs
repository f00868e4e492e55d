//! Rushlight, a terminal emulator that draws in software.

#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]
#![cfg_attr(not(test), deny(clippy::unreachable, clippy::print_stdout, clippy::print_stderr))]

pub mod app;
pub mod compat;
pub mod pty;
pub mod session;
pub mod ui;

pub use rushlight_render as render;
pub use rushlight_term as term;
