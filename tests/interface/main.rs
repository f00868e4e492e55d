//! The interface, driven by events and judged by its effects and by what it shows.

#[path = "../support/streams.rs"]
mod streams;
#[path = "../support/mod.rs"]
mod support;

#[path = "../support/samples.rs"]
mod samples;
#[path = "../support/widget.rs"]
mod widget;

mod backgrounds;
mod behaviour;
mod captions;
mod characters;
mod charm;
mod command_mode;
mod confinement;
mod edje;
mod encodings;
mod faults;
mod gallery;
mod habits;
mod harness;
mod history;
mod keyboard_select;
mod keys;
mod kiosk;
mod layers;
mod layout_files;
mod limits;
mod links;
mod lock;
mod looks;
mod machine;
mod menus;
mod mouse;
mod painting;
mod panes;
mod pictures;
mod playback;
mod popups;
mod questions;
mod reach;
mod readers;
mod right_to_left;
mod search;
mod selection;
mod sessions;
mod settings;
mod shared_keys;
mod shell_marks;
mod slow_input;
mod stage;
mod stale_modes;
mod switcher;
mod text_looks;
mod timing;
mod touch;
mod transfer;
mod user_menus;
