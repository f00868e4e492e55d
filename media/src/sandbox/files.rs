//! The files that a decoder may read. It may write none.

use std::os::fd::{AsFd, OwnedFd};
use std::path::Path;

use landlock::{
    ABI, Access, AccessFs, AccessNet, BitFlags, PathBeneath, PathFd, Ruleset, RulesetAttr,
    RulesetCreated, RulesetCreatedAttr, RulesetError, Scope,
};

/// Where systems keep shared libraries.
const LIBRARIES: [&str; 10] = [
    "/lib",
    "/lib64",
    "/usr/lib",
    "/usr/lib64",
    "/usr/local/lib",
    "/usr/local/lib64",
    "/opt",
    "/nix/store",
    "/gnu/store",
    "/etc/ld.so.cache",
];

/// A Landlock ruleset of the files that may be read. An older kernel enforces as much of it as it
/// can.
pub struct Readable(Option<RulesetCreated>);

impl Readable {
    pub fn nothing() -> Self {
        let create = || -> Result<_, RulesetError> {
            Ruleset::default()
                .handle_access(AccessFs::from_all(ABI::V6))?
                .handle_access(AccessNet::from_all(ABI::V6))?
                .scope(Scope::from_all(ABI::V6))?
                .create()
        };
        Self(create().ok())
    }

    /// Allows the system's shared libraries, and those on `LD_LIBRARY_PATH`.
    pub fn libraries() -> Self {
        let mut readable = Self::nothing();
        for path in LIBRARIES {
            readable.add_tree(path);
        }
        readable.add_tree(format!("/etc/ld-musl-{}.path", std::env::consts::ARCH));
        let own = std::env::var_os("LD_LIBRARY_PATH").unwrap_or_default();
        for path in std::env::split_paths(&own).filter(|path| path.is_absolute()) {
            readable.add_tree(path);
        }
        readable
    }

    /// Allows a file, or a folder with all that is in it. A path that does not exist is skipped.
    pub fn add_tree(&mut self, path: impl AsRef<Path>) {
        if let Ok(tree) = PathFd::new(path) {
            self.allow(tree, AccessFs::ReadFile | AccessFs::ReadDir);
        }
    }

    pub fn add_file(&mut self, file: impl AsFd) {
        self.allow(file, AccessFs::ReadFile.into());
    }

    pub(super) fn add_program(&mut self, file: impl AsFd) {
        self.allow(file, AccessFs::ReadFile | AccessFs::Execute);
    }

    fn allow(&mut self, file: impl AsFd, access: BitFlags<AccessFs>) {
        if let Some(ruleset) = &mut self.0 {
            // A file that is only in memory takes no rule, and needs none.
            let _ = ruleset.add_rule(PathBeneath::new(file, access));
        }
    }

    pub(super) fn into_ruleset(self) -> Option<OwnedFd> {
        self.0?.into()
    }
}
