//! How `ctl` in a pane finds that pane after its tab has moved to another window.
//!
//! A program's environment names the socket and the pane that it started with, and cannot be
//! changed. So a moved pane leaves a symbolic link beside that socket, which says where it is now.

use std::fs;
use std::path::{Path, PathBuf};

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
