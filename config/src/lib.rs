//! Typed settings, actions, key bindings and colour schemes.

mod color;
mod error;
mod folders;
mod keys;
pub mod layout;
pub mod menu;
mod names;
mod scheme;
mod settings;
#[cfg(test)]
mod test_support;
mod text_file;
mod toml_file;

pub use color::{NotAColor, Rgb};
pub use error::Error;
pub use folders::{download_folder, expand_home};
pub use keys::{Action, Bindings, Chord, Key};
pub use scheme::Scheme;
pub use settings::{Kind, SettingInfo, Source, table::*};
pub use text_file::save_private;
