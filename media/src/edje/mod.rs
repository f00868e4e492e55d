//! Edje objects and EFL's data files, by way of a helper process that loads the system's EFL.
//!
//! [`Media::run_object`](crate::Media::run_object) starts an [`Object`], which has a helper to
//! itself. [`dump`] reads a data file through one.

mod dump;
mod helper;
mod launch;
mod object;
mod protocol;
mod reply;

use rushlight_base::edje::command;
pub use rushlight_base::edje::{Recipe, first_word};

pub use self::dump::dump;
pub(crate) use self::helper::{FLAG, serve};
pub use self::object::{Object, Outcome};
pub use self::reply::Reply;
pub use crate::decode::sniff::is_eet;

/// Where Terminology keeps its themes, fonts, colour schemes and library of objects.
pub const TERMINOLOGY_FOLDERS: [&str; 2] =
    ["/usr/local/share/terminology", "/usr/share/terminology"];

/// Buttons count from 1: left, middle, right.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Pointer {
    /// In shares of the object's width and height, and beyond 0 to 1 during a drag.
    Move(f64, f64),
    Leave,
    /// The button, and which click of a double or triple one this is.
    Press(u32, u32),
    Release(u32),
    /// Whether across, and whether down or to the right.
    Wheel(bool, bool),
}
