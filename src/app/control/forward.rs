//! How `ctl` in a pane finds that pane after its tab has moved to another window.
//!
//! A program's environment names the socket and the pane that it started with, and cannot be
//! changed. So a moved pane leaves a symbolic link beside that socket, which says where it is now.

use std::fs;
use std::path::{Path, PathBuf};

use super::address::{refuses_connections, remove};
use crate::session::PaneId;

/// Dropping it removes the link.
pub(in crate::app) struct Forward(PathBuf);

fn link_for(socket: &Path, pane: u64) -> PathBuf {
    socket.with_added_extension(format!("pane-{pane}"))
}

impl Forward {
    /// For a program that starts in that pane. There is no link until it moves.
    pub(super) fn new(socket: &Path, pane: PaneId) -> Self {
        Self(link_for(socket, pane.number()))
    }

    /// For a program that another process has started.
    pub(in crate::app) fn at(link: PathBuf) -> Self {
        Self(link)
    }

    pub(in crate::app) fn link(&self) -> &Path {
        &self.0
    }

    pub(super) fn point_to(&self, socket: &Path, pane: PaneId) -> std::io::Result<()> {
        _ = fs::remove_file(&self.0);
        std::os::unix::fs::symlink(socket.join(pane.number().to_string()), &self.0)
    }
}

impl Drop for Forward {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.0);
    }
}

/// The socket and the number that a pane has now, if it has moved.
pub(super) fn follow(socket: &Path, pane: u64) -> Option<(PathBuf, u64)> {
    let target = fs::read_link(link_for(socket, pane)).ok()?;
    Some((target.parent()?.to_owned(), target.file_name()?.to_str()?.parse().ok()?))
}

/// The sockets that a session has had before, which its older programs still know. Dropping it
/// removes their links.
#[derive(Default)]
pub(super) struct EarlierSockets(Vec<PathBuf>);

impl EarlierSockets {
    pub(super) fn new(paths: Vec<PathBuf>) -> Self {
        let earlier = Self(paths);
        earlier.unlink();
        earlier
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().map(PathBuf::as_path)
    }

    /// Leaves a link to `socket` at each of the other paths.
    pub(super) fn lead_to(&mut self, socket: &Path) {
        self.0.retain(|path| path != socket);
        for path in &self.0 {
            // Another window may have the path by now.
            _ = std::os::unix::fs::symlink(socket, path);
        }
    }

    fn unlink(&self) {
        for path in self.paths() {
            let target = fs::read_link(path).unwrap_or_else(|_| path.into());
            if refuses_connections(&target) || (path.is_symlink() && !path.exists()) {
                remove(path);
            }
        }
    }
}

impl Drop for EarlierSockets {
    fn drop(&mut self) {
        self.unlink();
    }
}
