//! Sessions that outlive their window: the owner's side of the `rushlight-keeper` crate.

mod address;
mod agent;
mod album;
mod claim;
mod commands;
mod found;
mod kept;
mod lifetime;
mod pane;
mod record;

#[cfg(feature = "doctor")]
pub(super) use self::address::keeper_program;
pub(super) use self::address::{RESUME_VARIABLE, SessionName, own_program};
pub(super) use self::claim::{Claim, claim};
pub(super) use self::commands::{Attach, Sessions};
pub(super) use self::found::{Found, await_end};
pub(super) use self::kept::Kept;
pub(super) use self::lifetime::{Departure, Lifetime};
pub(super) use self::record::SavedOrigin;
