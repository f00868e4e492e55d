//! The crate as a terminal uses it, on media that the tests make.

mod fetching;
mod limits;
mod playing;
mod rarer_formats;
mod rig;
mod sandbox;
mod service;
mod sound;
mod stills;
mod svg;
mod thumbnails;
mod transfers;
