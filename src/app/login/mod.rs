//! `--getty`: logging in on the console.
//!
//! Three processes take part. The supervisor stays root, draws nothing, and talks to PAM. The
//! greeter is a confined window without privileges, which shows the supervisor's prompts. After a
//! login it gives way to the session's window: an ordinary one, inside the PAM session.

mod account;
pub(super) mod channel;
mod machine;
pub(super) mod pam;
mod prompt;
mod records;
mod role;
mod supervisor;
mod waiter;
mod window_process;

use std::ffi::OsString;
use std::io;

pub(super) use self::role::{Login, Role};
pub(super) use self::supervisor::supervise;

/// For a system without PAM. It shows `/etc/issue`, asks for the name and runs `login`.
pub(super) fn agetty(term: &str) -> Vec<OsString> {
    ["/sbin/agetty", "--noclear", "-", term].map(Into::into).into()
}

/// The number of the VT that is our standard input.
pub(super) fn own_vt() -> Option<u8> {
    let terminal = nix::unistd::ttyname(io::stdin()).ok()?;
    terminal.to_str()?.strip_prefix("/dev/tty")?.parse().ok()
}
