//! The one place where display and input devices are opened.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::Path;

use nix::libc;
use nix::unistd::{Gid, Group};

use crate::Error;

/// For reading and writing, without blocking, and closed on exec.
pub(crate) fn open(path: &Path) -> io::Result<File> {
    File::options()
        .read(true)
        .write(true)
        .custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY)
        .open(path)
}

/// Words a failure of [`open`]. `usual_group` is the group that such devices normally have.
pub(crate) fn explain(path: &Path, cause: &io::Error, usual_group: &str) -> Error {
    let error = Error::caused(format_args!("cannot open {}", path.display()), cause);
    match cause.kind() {
        ErrorKind::PermissionDenied => error.advise(match admitted_group(path) {
            Some(group) => {
                format!("Join the group {group} (sudo usermod -aG {group} $USER) and log in again")
            }
            None => format!(
                "Run as root, or let the group {usual_group} read and write it, and join that group"
            ),
        }),
        ErrorKind::NotFound => {
            error.advise("Check that its driver is loaded, or name another with --device")
        }
        _ => error,
    }
}

/// The group, other than root's, whose members may read and write `path`.
fn admitted_group(path: &Path) -> Option<String> {
    let node = fs::metadata(path).ok()?;
    if node.gid() == 0 || node.mode() & 0o060 != 0o060 {
        return None;
    }
    Some(Group::from_gid(Gid::from_raw(node.gid())).ok()??.name)
}
