//! Things that the user asks for which take several steps, and perhaps a question.

pub mod close;
pub mod copy;
pub mod open;
pub mod run;
pub mod save;
pub mod tabs;
