//! The interface, driven by events and judged by its effects and by what it shows.

mod harness;
#[path = "../support/mod.rs"]
mod support;

mod keys;
mod mouse;
mod painting;
mod panes;
mod selection;
#[path = "../support/streams.rs"]
mod streams;
mod timing;
