//! Sessions that outlive their window: the owner's side of the `rushlight-keeper` crate.

mod address;
mod agent;
mod album;
mod commands;
mod found;
mod kept;
mod pane;
mod record;
mod resumption;
mod window;

#[cfg(feature = "doctor")]
pub(super) use self::address::keeper_program;
pub(super) use self::address::{RESUME_VARIABLE, SessionName, own_program};
pub(super) use self::commands::{Attach, Sessions};
pub(super) use self::found::{Found, await_end, orphan_notice};
pub(super) use self::kept::Kept;
pub(super) use self::record::SavedOrigin;
pub(super) use self::resumption::Resumption;
pub(super) use self::window::{Departure, Keeping};
