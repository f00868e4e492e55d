//! The public API against real fonts.

mod bitmap;
mod color;
mod discovery;
mod drawn;
mod hostile;
mod limits;
mod support;
mod text;
