//! Asking about a path that may lie on a mount that has hung, without hanging too.

use std::path::Path;

use nix::fcntl::{AT_FDCWD, OFlag, OpenHow, ResolveFlag, openat2};
use nix::libc::RESOLVE_CACHED;

/// Whether the kernel can say from memory alone that we may enter `directory`, as it can for one
/// that a shell has just entered. This never waits for a disk or a server and wakes no
/// automounter, so it is safe on the event loop, with a path from output.
///
/// False also means "cannot tell": on some network mounts, and always before Linux 5.12.
pub fn is_known_directory(directory: &Path) -> bool {
    let how = OpenHow::new()
        .flags(OFlag::O_PATH | OFlag::O_DIRECTORY | OFlag::O_CLOEXEC)
        .resolve(ResolveFlag::from_bits_retain(RESOLVE_CACHED));
    // Looking up the dot takes the permission to enter.
    directory.is_absolute() && openat2(AT_FDCWD, &directory.join("."), how).is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_directory_that_exists_is_known() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("file"), "").unwrap();
        let known = ["", "file", "missing"].map(|it| is_known_directory(&folder.path().join(it)));
        assert_eq!(known, [true, false, false]);
    }
}
