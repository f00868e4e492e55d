//! The one place where display and input devices are opened.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::Path;
use std::rc::Rc;

use nix::libc;
use nix::unistd::{Gid, Group, ResGid, getresgid, setfsgid};

use super::libseat::{Lease, Libseat};
use crate::Error;

/// Opens cards and input devices, through the seat's manager if it has one.
pub(crate) struct Access(Option<Rc<Libseat>>);

impl Access {
    pub(super) fn new(manager: Option<Rc<Libseat>>) -> Self {
        Self(manager)
    }

    /// A lease must be kept for as long as its device is used.
    pub(crate) fn open(&self, path: &Path) -> io::Result<(File, Option<Lease>)> {
        match &self.0 {
            Some(manager) => manager.open(path).map(|(file, lease)| (file, Some(lease))),
            None => Ok((open(path)?, None)),
        }
    }
}

/// For reading and writing, without blocking, and closed on exec.
///
/// A process that has given up root may hold the devices' groups as its real and saved group.
pub(crate) fn open(path: &Path) -> io::Result<File> {
    let flags = libc::O_NONBLOCK | libc::O_NOCTTY;
    let open = || File::options().read(true).write(true).custom_flags(flags).open(path);
    open().or_else(|cause| {
        let ResGid { real, effective, saved } = getresgid()?;
        let mut spare = [real, saved].into_iter().filter(|&group| group != effective);
        let opened = spare.find_map(|group| {
            setfsgid(group);
            let file = open();
            setfsgid(effective);
            file.ok()
        });
        opened.ok_or(cause)
    })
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
