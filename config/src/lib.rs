//! Typed settings, actions, key bindings and colour schemes.

mod color;
mod error;
mod folders;
mod keys;
mod names;
mod scheme;
mod settings;
#[cfg(test)]
mod test_support;
mod text_file;

pub use color::{NotAColor, Rgb};
pub use error::Error;
pub use keys::{Action, Bindings, Chord, Key};
pub use scheme::Scheme;
pub use settings::{Kind, SettingInfo, Source, table::*};
