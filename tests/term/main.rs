//! Terminal emulation, judged by the screen and the replies.

mod colors;
mod cursor;
mod editing;
mod limits;
mod modes;
mod properties;
mod reflow;
mod replies;
mod rig;
mod snapshots;
#[path = "../support/streams.rs"]
mod streams;
mod terminology;
mod text;
