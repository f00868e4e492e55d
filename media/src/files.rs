//! Opening files whose names may come from hostile output.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use nix::sys::memfd::{MFdFlags, memfd_create};
use nix::sys::statfs::{self, fstatfs};

use crate::{Error, ErrorKind, Result, limits, lookup};

/// Opens a regular file that is not one of the kernel's. Also returns its path with all links
/// resolved.
pub fn open_regular(path: &Path) -> Result<(File, PathBuf)> {
    let special = |path: &Path| {
        ["/proc", "/sys", "/dev"].iter().any(|tree| path.starts_with(tree))
            && !path.starts_with("/dev/shm")
    };
    let refused = || Error::new(ErrorKind::Refused, "Not a regular file");
    if special(path) {
        return Err(refused());
    }
    // Opening through this handle leaves no moment in which the file could be swapped.
    let (handle, path) = lookup::find(path)?;
    let of_the_kernel = fstatfs(&handle).is_ok_and(|system| {
        [
            statfs::PROC_SUPER_MAGIC,
            statfs::SYSFS_MAGIC,
            statfs::DEBUGFS_MAGIC,
            statfs::TRACEFS_MAGIC,
        ]
        .contains(&system.filesystem_type())
    });
    if special(&path) || of_the_kernel || !handle.metadata()?.is_file() {
        return Err(refused());
    }
    Ok((File::open(format!("/proc/self/fd/{}", handle.as_raw_fd()))?, path))
}

/// Reads up to `length` bytes from `offset` on.
pub fn read_part(file: &File, offset: u64, length: u64) -> Result<Vec<u8>> {
    let length = file.metadata()?.len().saturating_sub(offset).min(length);
    if length > limits::FILE_BYTES as u64 {
        return Err(limits::too_many_bytes(limits::FILE_BYTES));
    }
    let mut bytes = vec![0; length as usize];
    file.read_exact_at(&mut bytes, offset)?;
    Ok(bytes)
}

pub fn unpack(packed: impl Read, limit: usize, format: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    packed.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(|_| Error::damaged(format))?;
    if bytes.len() > limit { Err(limits::too_many_bytes(limit)) } else { Ok(bytes) }
}

pub fn in_memory(bytes: &[u8]) -> Result<File> {
    let descriptor = memfd_create("media", MFdFlags::MFD_CLOEXEC).map_err(std::io::Error::from)?;
    let mut file = File::from(descriptor);
    file.write_all(bytes)?;
    Ok(file)
}

/// One of the user's XDG base directories: the value of `variable`, or else `under_home` in the
/// home folder. Relative paths are ignored.
pub fn user_folder(variable: &str, under_home: &str) -> Option<PathBuf> {
    let absolute =
        |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    absolute(variable).or_else(|| Some(absolute("HOME")?.join(under_home)))
}
