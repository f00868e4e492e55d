//! Pixels, and scaling them.

pub(crate) use rushlight_base::PictureSize;
pub use rushlight_base::{Picture, Scale};
