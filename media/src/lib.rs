//! Pictures, video and sound for a terminal.
//!
//! A terminal owns one [`Media`], which does all the work in other threads and processes:
//!
//! - `main` begins with `if let Some(code) = rushlight_media::run_if_worker() { return code }`.
//! - [`Media::load`] turns a [`Source`] into a [`Picture`] at some [`Scale`]. For an animation,
//!   video or music that is a poster, and [`Info::kind`] says that there is more.
//! - [`Media::play`] starts a [`Player`], which is the same for all three.
//! - [`Media::fetch`] downloads a URL, whose [`Download::path`] is then a source like any other.
//! - [`Media::run_object`] starts an Edje object, which is one more source of frames.
//! - The event loop polls [`Media::wake_fd`], and calls [`Media::events`] when it is readable.
//!   There is no deadline to keep: frames and time-outs arrive through the same descriptor.
//!
//! Short-lived programs call [`probe`] and [`decode`], which wait for the result.

#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]
#![cfg_attr(not(test), deny(clippy::unreachable, clippy::print_stdout, clippy::print_stderr))]

mod child;
mod decode;
mod decoded;
mod dynamic;
#[cfg(feature = "full")]
pub mod edje;
mod error;
mod fetch;
mod ffmpeg;
mod files;
mod icons;
mod limits;
mod lookup;
mod mailbox;
mod play;
mod pool;
mod sandbox;
mod service;
mod thumbnails;
mod wire;
mod worker;

pub use decode::{decode, probe};
pub use decoded::{Decoded, Info, Kind};
use error::Result;
pub use error::{Error, ErrorKind};
pub use fetch::Download;
pub use play::{Playback, Player, State, Status};
use rushlight_base::PictureSize;
pub use rushlight_base::{Encoding, Medium, Picture, Scale, Size, Source, Transfer};
pub use service::{Event, Media, Options, Ticket};
pub use worker::run_if_worker;
