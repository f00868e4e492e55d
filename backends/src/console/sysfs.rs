//! Reading what sysfs says of a device.

use std::fs;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use nix::sys::stat::{major, minor};

/// Where sysfs describes the device, if it is of that subsystem.
pub(crate) fn sysfs_folder(path: &Path, subsystem: &str) -> Option<PathBuf> {
    let number = fs::metadata(path).ok().filter(|it| it.file_type().is_char_device())?.rdev();
    let folder = PathBuf::from(format!("/sys/dev/char/{}:{}", major(number), minor(number)));
    // A small system may not have mounted sysfs, and then nothing speaks against the device.
    let found = fs::read_link(folder.join("subsystem"));
    found.map_or(!Path::new("/sys/dev").exists(), |it| it.ends_with(subsystem)).then_some(folder)
}

/// The first line of the file `name` in `folder`.
pub(crate) fn attribute(folder: &Path, name: &str) -> Option<String> {
    Some(fs::read_to_string(folder.join(name)).ok()?.lines().next()?.trim().to_owned())
}

/// The entries of `folder` whose names start with `prefix`, in the order of their numbers.
pub(crate) fn entries(folder: &Path, prefix: &str) -> Vec<PathBuf> {
    let all = fs::read_dir(folder).into_iter().flatten().flatten();
    let named = all.filter(|it| it.file_name().as_encoded_bytes().starts_with(prefix.as_bytes()));
    let mut paths: Vec<_> = named.map(|entry| entry.path()).collect();
    paths.sort_by_key(|path| (path.as_os_str().len(), path.clone()));
    paths
}
