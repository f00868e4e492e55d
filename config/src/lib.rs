//! Typed settings, actions, key bindings and colour schemes.

#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]
#![cfg_attr(not(test), deny(clippy::unreachable, clippy::print_stdout, clippy::print_stderr))]

mod error;
mod folders;
pub mod foreign;
mod keys;
pub mod layout;
pub mod look;
mod lookup;
pub mod menu;
pub mod names;
mod saving;
mod scheme;
pub mod screen;
mod settings;
mod shell;
mod terminal;
#[cfg(any(test, feature = "test-support"))]
pub mod test_support;
pub mod text_file;
mod toml_file;

pub use error::{Error, excerpt};
pub use folders::{Folders, download_folder, expand_home, find_file, places_for};
pub use keys::{Action, Bindings, Chord, Distance, Key, Steps};
pub use lookup::is_known_directory;
pub use rushlight_base::{CursorShape, EtermEscapes, NotAColor, Rgb};
pub use saving::{Draft, PRIVATE, Target, save_private};
pub use scheme::{HUES, Scheme, tinted_selection};
pub use settings::{
    ActionInfo, Changes, Kind, LightChange, Loaded, MAX_LIST_ITEMS, MAX_MENU_ENTRIES, MAX_SIDE,
    MenuEntry, Monitor, SettingInfo, Source, TableInfo, ThemeLayer, TouchMatrix, check_mentions,
    default_file, table::*,
};
pub use shell::shell_quote;
pub use text_file::check_size;
