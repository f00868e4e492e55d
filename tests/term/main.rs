//! Terminal emulation, judged by the screen and the replies.

mod colors;
mod cursor;
mod editing;
mod kitty;
mod limits;
mod modes;
mod picture_limits;
mod pictures;
mod properties;
mod recordings;
mod reflow;
mod replies;
mod rig;
#[path = "../support/samples.rs"]
mod samples;
mod sixel;
mod snapshots;
#[path = "../support/streams.rs"]
mod streams;
#[path = "../support/mod.rs"]
mod support;
mod terminology;
mod text;
#[path = "../support/workloads.rs"]
mod workloads;
