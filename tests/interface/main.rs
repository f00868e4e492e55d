//! The interface, driven by events and judged by its effects and by what it shows.

#[path = "../support/streams.rs"]
mod streams;
#[path = "../support/mod.rs"]
mod support;

mod harness;
mod history;
mod keyboard_select;
mod keys;
mod layout_files;
mod mouse;
mod painting;
mod panes;
mod search;
mod selection;
mod switcher;
mod timing;
mod transfer;
