//! Keeping `SSH_AUTH_SOCK` alive in programs that outlive the login that they were started from.
//!
//! Panes get the path of a symbolic link, and each attach points that at the new login's agent.
//! The link outlives its session, since programs that were started there may do the same.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

pub(super) const VARIABLE: &str = "SSH_AUTH_SOCK";

/// Points the session's link at `agent`, and returns the link. Without an agent that exists, the
/// link stays as it is.
pub(super) fn link(socket: &Path, agent: Option<&Path>) -> Option<PathBuf> {
    let link = socket.with_file_name("agents").join(socket.file_stem()?);
    let mut agent = std::path::absolute(agent?).ok()?;
    // A window that was started from a pane must not lead to another session's link, or its own.
    if agent.parent() == link.parent() {
        agent = agent.read_link().ok()?;
    }
    if !agent.exists() {
        return None;
    }
    let point = || -> io::Result<()> {
        fs::create_dir_all(link.with_file_name(""))?;
        _ = fs::remove_file(&link);
        std::os::unix::fs::symlink(&agent, &link)
    };
    point().inspect_err(|cause| log::warn!("cannot link to the SSH agent: {cause}")).ok()?;
    Some(link)
}
