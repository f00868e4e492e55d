//! Noticing edits of the settings file.

use std::os::fd::{AsFd, BorrowedFd};
use std::path::{Path, PathBuf};

use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify, InotifyEvent, WatchDescriptor};

/// Editors replace a file rather than write to it, so its folder is what is watched.
pub(super) struct FileWatch {
    inotify: Inotify,
    /// A folder, and the entry in it that leads to a file.
    watches: Vec<(WatchDescriptor, PathBuf)>,
}

impl FileWatch {
    pub(super) fn new(files: &[PathBuf]) -> nix::Result<Self> {
        let inotify = Inotify::init(InitFlags::IN_NONBLOCK | InitFlags::IN_CLOEXEC)?;
        let mut watch = Self { inotify, watches: Vec::new() };
        watch.follow(files);
        Ok(watch)
    }

    /// Watches each file and what it links to, or else the nearest folder above it that exists.
    pub(super) fn follow(&mut self, files: &[PathBuf]) {
        let changes =
            AddWatchFlags::IN_CLOSE_WRITE | AddWatchFlags::IN_MOVED_TO | AddWatchFlags::IN_CREATE;
        let watch = |path: &Path| {
            Some((self.inotify.add_watch(path.parent()?, changes).ok()?, path.to_owned()))
        };
        let paths = files
            .iter()
            .flat_map(|file| [std::path::absolute(file), file.canonicalize()])
            .flatten();
        let watches: Vec<_> = paths.filter_map(|path| path.ancestors().find_map(watch)).collect();
        for (old, _) in std::mem::replace(&mut self.watches, watches) {
            if self.watches.iter().all(|(kept, _)| *kept != old) {
                // It fails only if the folder, and so the watch, is already gone.
                let _ = self.inotify.rm_watch(old);
            }
        }
    }

    /// Reads all that is waiting.
    pub(super) fn saw_change(&self) -> bool {
        let events = std::iter::from_fn(|| self.inotify.read_events().ok()).flatten();
        events.filter(|event| self.is_change(event)).count() > 0
    }

    /// A file that has only just been made is still empty. Taking that for the defaults would
    /// cut a long history short, so it counts once its writer has closed it.
    fn is_change(&self, event: &InotifyEvent) -> bool {
        let is_unfinished = |path: &Path| {
            event.mask.contains(AddWatchFlags::IN_CREATE)
                && path.symlink_metadata().is_ok_and(|entry| entry.is_file())
        };
        self.watches.iter().any(|(folder, path)| {
            (*folder, path.file_name()) == (event.wd, event.name.as_deref()) && !is_unfinished(path)
        })
    }
}

impl AsFd for FileWatch {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.inotify.as_fd()
    }
}

#[cfg(test)]
mod tests {
    use std::fs::{self, File};

    use super::*;

    #[test]
    fn a_file_counts_once_it_is_whole_however_it_was_written() {
        let home = tempfile::tempdir().unwrap();
        let (folder, other) = (home.path().join("folder"), home.path().join("other"));
        let files = [folder.join("config.toml")];
        let mut watch = FileWatch::new(&files).unwrap();
        fs::create_dir(&folder).unwrap();
        assert!(watch.saw_change());
        watch.follow(&files);

        let unfinished = File::create(&files[0]).unwrap();
        fs::write(folder.join("unrelated"), "").unwrap();
        assert!(!watch.saw_change());
        drop(unfinished);
        assert!(watch.saw_change());

        fs::write(&other, "").unwrap();
        fs::rename(&other, &files[0]).unwrap();
        assert!(watch.saw_change());

        fs::write(&other, "").unwrap();
        fs::remove_file(&files[0]).unwrap();
        std::os::unix::fs::symlink(&other, &files[0]).unwrap();
        assert!(watch.saw_change());
        watch.follow(&files);
        fs::write(&other, "# through the link").unwrap();
        assert!(watch.saw_change());
    }
}
