//! The interface, driven by events and judged by its effects and by what it shows.

mod harness;
mod history;
mod keyboard_select;
mod layout_files;
mod search;
mod shots_tmp;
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
mod switcher;
