//! Which files the kitty graphics protocol may name.
//!
//! Unlike Terminology's escapes it answers, so a stream could ask it which files exist.

use rushlight_media::{Medium, Source};

/// Programs whose output comes from another machine or a container.
const RELAYS: [&str; 20] = [
    "ssh",
    "autossh",
    "sshpass",
    "dbclient",
    "mosh",
    "mosh-client",
    "et",
    "tsh",
    "telnet",
    "rlogin",
    "nc",
    "ncat",
    "socat",
    "minicom",
    "picocom",
    "docker",
    "podman",
    "kubectl",
    "lxc",
    "incus",
];

/// `program` names what runs in the foreground of the pane.
pub(super) fn check(
    source: &Source,
    confined: bool,
    program: impl FnOnce() -> Option<String>,
) -> Result<(), &'static str> {
    let Source::Transfer(transfer) = source else { return Ok(()) };
    match &transfer.medium {
        Medium::Direct(_) => Ok(()),
        _ if confined => Err("Files cannot be shown here"),
        _ if program().is_some_and(|name| RELAYS.contains(&name.as_str())) => {
            Err("A remote program cannot show a local file")
        }
        _ => Ok(()),
    }
}
