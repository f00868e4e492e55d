//! Panels that any part of the interface may open, and the pieces that panels are made of.

mod confirm;
mod field;
mod item;
mod list;
mod menu;
mod prompt;
mod sheet;

pub use self::confirm::{Confirm, is_too_soon_for_yes};
pub use self::field::{Field, pass_if_paste};
pub use self::item::{Control, Item};
pub use self::list::{List, Rows, Touch};
pub use self::menu::Menu;
pub use self::prompt::Prompt;
pub use self::sheet::{Caption, Plan, Sheet};
