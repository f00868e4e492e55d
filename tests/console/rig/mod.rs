//! A real Linux console to test on: the distribution's kernel under QEMU.
//!
//! The guest sees this machine's /usr, and the folder of the binary under test, read-only.

mod boot;
mod guest;
mod keys;
mod terminal;

pub use guest::{Guest, Hardware};
pub use terminal::{BACKGROUND, BLUE, GREEN, RED, Terminal, VT};
