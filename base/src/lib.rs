//! What every other part shares: colours, rectangles and pixel buffers.

#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]
#![cfg_attr(not(test), deny(clippy::unreachable, clippy::print_stdout, clippy::print_stderr))]

mod canvas;
mod color;
mod geometry;

pub use canvas::Canvas;
pub use color::{NotAColor, Rgb};
pub use geometry::{Rect, Size};
