//! The limit on open files. A pane that is kept takes up to six, and the usual limit is 1024.

use std::sync::OnceLock;

use nix::sys::resource::{Resource, getrlimit, rlim_t, setrlimit};

/// The soft and the hard limit that this process started with.
static ORIGINAL: OnceLock<(rlim_t, rlim_t)> = OnceLock::new();

/// Raises the soft limit to the hard one, if the system allows it.
pub fn raise_descriptor_limit() {
    if let Ok((soft, hard)) = getrlimit(Resource::RLIMIT_NOFILE) {
        ORIGINAL.get_or_init(|| (soft, hard));
        _ = setrlimit(Resource::RLIMIT_NOFILE, hard, hard);
    }
}

/// For a child, since programs that use `select` break on high descriptors. It only makes a
/// system call, so it is safe after a fork.
pub fn restore_descriptor_limit() {
    if let Some(&(soft, hard)) = ORIGINAL.get() {
        _ = setrlimit(Resource::RLIMIT_NOFILE, soft, hard);
    }
}
