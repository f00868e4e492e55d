//! Following a path that a stranger may have named, without waking an automounter.
//!
//! A name under `/net` makes the machine connect to the host of that name. The kernel mounts on
//! the way through a path, so the path is followed here one name at a time.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use nix::errno::Errno;
use nix::fcntl::{AT_FDCWD, OFlag, openat, readlinkat};
use nix::sys::stat::Mode;
use nix::sys::statfs::{AFS_SUPER_MAGIC, AUTOFS_SUPER_MAGIC, FsType, fstatfs};

/// The kernel's own client of AFS, which asks the DNS about any name in its root.
const KAFS_MAGIC: FsType = FsType(0x6b41_4653);
/// The most symbolic links in one path, as in Linux.
const MAX_LINKS: usize = 40;
/// The flags for a handle that only names a file, so that no driver runs, no FIFO blocks and
/// nothing is mounted.
const NAME_ONLY: OFlag = OFlag::O_PATH.union(OFlag::O_NOFOLLOW).union(OFlag::O_CLOEXEC);

/// Returns an `O_PATH` handle for the file, and its path with all links resolved. Anything that is
/// not mounted yet counts as missing.
pub fn find(path: &Path) -> io::Result<(File, PathBuf)> {
    let mut names = reversed_names(&std::path::absolute(path)?);
    let mut handle = File::from(openat(AT_FDCWD, "/", NAME_ONLY, Mode::empty())?);
    let mut resolved = PathBuf::from("/");
    let mut links = 0;
    while let Some(name) = names.pop() {
        let next_path = match name.as_bytes() {
            b".." => resolved.parent().unwrap_or(&resolved).to_owned(),
            b"/" => name.clone().into(),
            _ if mounts_on_demand(&handle, &resolved) && !is_mounted(&resolved.join(&name)) => {
                return Err(io::ErrorKind::NotFound.into());
            }
            _ => resolved.join(&name),
        };
        let next = File::from(openat(&handle, name.as_os_str(), NAME_ONLY, Mode::empty())?);
        if !next.metadata()?.is_symlink() {
            handle = next;
            resolved = next_path;
        } else if links == MAX_LINKS {
            return Err(Errno::ELOOP.into());
        } else {
            links += 1;
            names.extend(reversed_names(readlinkat(&next, "")?.as_ref()));
        }
    }
    Ok((handle, resolved))
}

fn reversed_names(path: &Path) -> Vec<OsString> {
    path.iter().rev().filter(|&name| name != ".").map(Into::into).collect()
}

fn mounts_on_demand(folder: &File, path: &Path) -> bool {
    match fstatfs(folder).map(|system| system.filesystem_type()) {
        Ok(AFS_SUPER_MAGIC | KAFS_MAGIC) => path == "/afs",
        kind => kind == Ok(AUTOFS_SUPER_MAGIC),
    }
}

/// Whether something is mounted at the path, or below it.
fn is_mounted(path: &Path) -> bool {
    let mut escaped = Vec::new();
    for &byte in path.as_os_str().as_bytes() {
        match byte {
            b' ' | b'\t' | b'\n' | b'\\' => escaped.extend(format!("\\{byte:03o}").bytes()),
            _ => escaped.push(byte),
        }
    }
    let mounts = fs::read("/proc/self/mounts").unwrap_or_default();
    let lines = mounts.split(|&byte| byte == b'\n');
    let mut places = lines.filter_map(|line| line.split(|&byte| byte == b' ').nth(1));
    places.any(|place| matches!(place.strip_prefix(&escaped[..]), Some([] | [b'/', ..])))
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn a_path_leads_where_the_kernel_would_lead_it() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        fs::create_dir_all(at("a/b")).unwrap();
        fs::write(at("a/file"), "").unwrap();
        symlink("a/b", at("relative")).unwrap();
        symlink(at("relative"), at("absolute")).unwrap();
        symlink("loop", at("loop")).unwrap();
        for name in ["a/./file", "relative/../file", "absolute/../file", "a/b/..", "loop", "a/no"] {
            let found = find(&at(name)).map(|(_, path)| path).map_err(|cause| cause.kind());
            assert_eq!(found, at(name).canonicalize().map_err(|cause| cause.kind()), "{name}");
        }
    }
}
