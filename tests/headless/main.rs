//! The real program with real children, on the headless backend.
#![cfg(feature = "headless")]

mod child;
mod closing;
mod command_line;
mod control;
mod decoration;
mod doctor;
mod edje;
mod eterm;
mod failures;
mod hostile;
mod import;
mod import_peers;
mod kiosk;
mod manual;
mod pictures;
mod reference;
mod run;
#[path = "../support/samples.rs"]
mod samples;
mod screen;
mod sessions;
mod shells;
mod spills;
mod stored;
#[path = "../support/mod.rs"]
mod support;
mod tools;
mod transfer;
#[path = "../support/widget.rs"]
mod widget;
