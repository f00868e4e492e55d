//! Which files the kitty graphics protocol may name.
//!
//! Unlike Terminology's escapes it answers, so a stream could ask it which files exist.

use std::path::{Component, Path};

use rushlight_media::{Encoding, Medium, Source};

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
    // Any file at all would pass for raw pixels.
    let takes_any_file = transfer.encoding != Encoding::File || transfer.offset != 0;
    match &transfer.medium {
        Medium::Direct(_) => Ok(()),
        _ if confined => Err("Files cannot be shown here"),
        _ if program().is_some_and(|name| RELAYS.contains(&name.as_str())) => {
            Err("A remote program cannot show a local file")
        }
        Medium::File(path) | Medium::TemporaryFile(path)
            if takes_any_file && !is_temporary(path) =>
        {
            Err("Raw pixels are read only from temporary folders")
        }
        _ => Ok(()),
    }
}

fn is_temporary(path: &Path) -> bool {
    let folders = ["/tmp".into(), "/dev/shm".into(), std::env::temp_dir()];
    folders.iter().any(|folder| path.starts_with(folder))
        && !path.components().any(|part| part == Component::ParentDir)
}
