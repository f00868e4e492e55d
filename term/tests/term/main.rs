//! Terminal emulation, judged by the screen and the replies.

mod animation;
mod checkpoints;
mod colors;
mod cursor;
mod editing;
mod encodings;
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
mod shell;
mod sixel;
mod sized;
mod snapshots;
mod status;
#[path = "../../../tests/support/streams.rs"]
mod streams;
mod terminology;
mod text;
#[path = "../../../tests/support/workloads.rs"]
mod workloads;
