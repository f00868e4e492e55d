//! A file that has no name until it is whole.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use nix::fcntl::{AT_FDCWD, AtFlags, OFlag};
use nix::sys::statvfs::fstatvfs;
use nix::unistd::linkat;
use tempfile::TempPath;

/// Numbered names that are tried when the file's own is taken.
const MAX_COPIES: u32 = 10_000;

pub(super) struct Partial {
    file: File,
    /// Only on a file system that has no nameless files. Those vanish even if we are killed.
    hidden: Option<TempPath>,
    folder: PathBuf,
}

impl Partial {
    pub(super) fn create(folder: PathBuf, size: u64) -> io::Result<Self> {
        let in_folder =
            |cause: io::Error| io::Error::other(format!("{}: {cause}", folder.display()));
        fs::create_dir_all(&folder).map_err(in_folder)?;
        let partial = Self::nameless(&folder).or_else(|cause| {
            // The second error would name the hidden file, which would only puzzle.
            Self::hidden(&folder).map_err(|_| in_folder(cause))
        })?;
        let is_short = fstatvfs(&partial.file).is_ok_and(|disk| {
            let free = u128::from(disk.blocks_available()) * u128::from(disk.fragment_size());
            disk.blocks() > 0 && free < size.into()
        });
        if is_short {
            Err(in_folder(io::Error::other("there is not enough room")))
        } else {
            Ok(partial)
        }
    }

    fn nameless(folder: &Path) -> io::Result<Self> {
        let file =
            File::options().write(true).custom_flags(OFlag::O_TMPFILE.bits()).open(folder)?;
        // Without /proc it could never be given a name.
        fs::metadata(proc_path(&file))?;
        Ok(Self { file, hidden: None, folder: folder.into() })
    }

    fn hidden(folder: &Path) -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        builder.prefix(".rushlight-").suffix(".part").permissions(Permissions::from_mode(0o666));
        let (file, path) = builder.tempfile_in(folder)?.into_parts();
        Ok(Self { file, hidden: Some(path), folder: folder.into() })
    }

    pub(super) fn append(&mut self, block: &[u8]) -> io::Result<()> {
        self.file.write_all(block)
    }

    pub(super) fn finish(mut self, name: &str) -> io::Result<PathBuf> {
        self.file.sync_all()?;
        for copy in 1..=MAX_COPIES {
            let path = self.folder.join(numbered(name, copy));
            match self.take_name(&path) {
                Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {}
                outcome => return outcome.map(|()| path),
            }
        }
        Err(io::Error::other(format!("the folder has {MAX_COPIES} files of that name")))
    }

    /// Fails if anything is there, even a dangling link.
    fn take_name(&mut self, path: &Path) -> io::Result<()> {
        match self.hidden.take() {
            Some(hidden) => hidden.persist_noclobber(path).map_err(|failure| {
                self.hidden = Some(failure.path);
                failure.error
            }),
            None => {
                let own = proc_path(&self.file);
                Ok(linkat(AT_FDCWD, &own, AT_FDCWD, path, AtFlags::AT_SYMLINK_FOLLOW)?)
            }
        }
    }
}

fn proc_path(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}

fn numbered(name: &str, copy: u32) -> String {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let (stem, extension) = name.split_at(stem.strip_suffix(".tar").unwrap_or(stem).len());
    if copy == 1 { name.into() } else { format!("{stem} ({copy}){extension}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_goes_before_the_extension() {
        let names = ["a", "a.txt", "v1.2.tar.gz"].map(|name| numbered(name, 2));
        assert_eq!(names, ["a (2)", "a (2).txt", "v1.2 (2).tar.gz"]);
    }

    #[test]
    fn a_hidden_file_replaces_nothing_and_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let entries = || fs::read_dir(folder.path()).unwrap().count();
        std::os::unix::fs::symlink("elsewhere", folder.path().join("a")).unwrap();
        let mut partial = Partial::hidden(folder.path()).unwrap();
        partial.append(b"new").unwrap();
        let path = partial.finish("a").unwrap();
        assert_eq!((fs::read(&path).unwrap(), path), (b"new".into(), folder.path().join("a (2)")));
        drop(Partial::hidden(folder.path()).unwrap());
        assert_eq!(entries(), 2);
    }

    #[test]
    fn a_file_may_be_as_large_as_the_room_on_the_disk() {
        let folder = tempfile::tempdir().unwrap();
        let disk = nix::sys::statvfs::statvfs(folder.path()).unwrap();
        let free = disk.blocks_available() as u128 * disk.fragment_size() as u128;
        // Other programs write meanwhile, so the edge is known only roughly.
        let fits = [free / 4 * 3, free / 4 * 5]
            .map(|size| Partial::create(folder.path().into(), size as u64).is_ok());
        assert_eq!(fits, [true, false]);
    }

    #[test]
    fn only_so_many_files_share_a_name() {
        let folder = tempfile::tempdir().unwrap();
        let path = |copy| folder.path().join(numbered("a", copy));
        fs::write(path(1), "").unwrap();
        (2..MAX_COPIES).for_each(|copy| fs::hard_link(path(1), path(copy)).unwrap());
        let receive = || Partial::create(folder.path().into(), 0)?.finish("a");
        assert_eq!(receive().unwrap(), path(MAX_COPIES));
        assert_eq!(receive().unwrap_err().to_string(), "the folder has 10000 files of that name");
    }
}
