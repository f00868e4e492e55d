//! What every other part shares: colours, rectangles, pixel buffers and the sources of pictures.

#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]
#![cfg_attr(not(test), deny(clippy::unreachable, clippy::print_stdout, clippy::print_stderr))]

pub mod byte_string;
mod canvas;
mod choices;
mod color;
pub mod edje;
#[cfg(feature = "filter")]
mod filter;
mod geometry;
pub mod language;
mod picture;
mod scale;
mod source;
mod subpixels;
mod xcms;

pub use canvas::Canvas;
pub use choices::{CursorShape, EtermEscapes};
pub use color::{NotAColor, Rgb};
pub use geometry::{Rect, Size};
pub use picture::Picture;
pub use scale::{FRAME_PIXELS, PERMIT_PIXELS, PictureSize, RESULT_PIXELS, Scale};
pub use source::{Encoding, Medium, Source, Transfer};
pub use subpixels::{PanelLayout, Subpixels};
