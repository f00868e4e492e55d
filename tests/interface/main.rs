//! The interface, driven by events and judged by its effects and by what it shows.

mod harness;
#[path = "../support/mod.rs"]
mod support;
