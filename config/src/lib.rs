//! Typed settings, actions, key bindings and colour schemes.

mod color;

pub use color::{NotAColor, Rgb};
