//! Actions, the chords that can trigger them, and the table that joins the two.

mod action;
mod argument;
mod bindings;
mod chord;

pub use action::Action;
pub use argument::{Distance, Steps};
pub use bindings::Bindings;
pub use chord::{Chord, Key};
