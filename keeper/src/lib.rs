//! What lets a session's programs outlive the process that shows them.
//!
//! The *keeper* is a small process, one for each session. It starts and reaps the programs, and
//! holds their terminals open. It reads none of them, and does not look into what it holds.
//!
//! The *owner* is the one Rushlight process that reads the terminals. It talks to the keeper over
//! a [`Link`], and reads output straight into a [`Journal`] that the keeper also holds. When the
//! owner goes away, the keeper starts another, which goes on from the journals.
//!
//! A keeper may run for a year, and any later Rushlight must be able to take over from it. So the
//! messages, the form of a [`Program`] and the layout of a journal never change.

#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

mod children;
mod journal;
mod limits;
mod link;
mod message;
mod program;
mod scope;
mod server;

pub use self::journal::{Journal, Recovered};
pub use self::limits::{raise_descriptor_limit, restore_descriptor_limit};
pub use self::link::{Item, Link, Notice, Status};
pub use self::message::{HEIR_KEY, RECORD_KEY, is_hang_up};
pub use self::program::{Program, exit_code, reset_signals};
pub use self::scope::{is_under_user_manager, user_lingers};
pub use self::server::serve;
