//! The real program with real children, on the headless backend.
#![cfg(feature = "headless")]

mod child;
mod command_line;
mod hostile;
mod run;
#[path = "../support/mod.rs"]
mod support;
mod transfer;
