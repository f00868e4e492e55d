//! A received file, which has no name until it is whole.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;

use nix::sys::statvfs::fstatvfs;
use rushlight_config::{Draft, PRIVATE};

/// Numbered names that are tried when the file's own is taken.
const MAX_COPIES: u32 = 10_000;

pub(super) struct Partial {
    draft: Draft,
    folder: PathBuf,
}

impl Partial {
    pub(super) fn create(folder: PathBuf, size: u64) -> io::Result<Self> {
        let in_folder =
            |cause: io::Error| io::Error::other(format!("{}: {cause}", folder.display()));
        fs::create_dir_all(&folder).map_err(in_folder)?;
        // The protocol does not say who could read the original.
        let draft = Draft::in_folder(&folder, PRIVATE).map_err(in_folder)?;
        let is_short = fstatvfs(draft.file()).is_ok_and(|disk| {
            let free = u128::from(disk.blocks_available()) * u128::from(disk.fragment_size());
            disk.blocks() > 0 && free < size.into()
        });
        if is_short {
            return Err(in_folder(io::Error::other("there is not enough room")));
        }
        Ok(Self { draft, folder })
    }

    pub(super) fn append(&mut self, block: &[u8]) -> io::Result<()> {
        self.draft.file().write_all(block)
    }

    pub(super) fn finish(mut self, name: &str) -> io::Result<PathBuf> {
        for copy in 1..=MAX_COPIES {
            let path = self.folder.join(numbered(name, copy));
            match self.draft.take_name(&path) {
                Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {}
                outcome => return outcome.map(|()| path),
            }
        }
        Err(io::Error::other(format!("the folder has {MAX_COPIES} files of that name")))
    }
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
    fn a_received_file_is_private() {
        use std::os::unix::fs::MetadataExt;
        let folder = tempfile::tempdir().unwrap();
        let path = Partial::create(folder.path().into(), 0).unwrap().finish("a").unwrap();
        assert_eq!(fs::metadata(path).unwrap().mode() & 0o777, 0o600);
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
