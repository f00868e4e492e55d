//! Noticing edits of the settings file.

use std::os::fd::{AsFd, BorrowedFd};
use std::path::{Path, PathBuf};

use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify, InotifyEvent, WatchDescriptor};

const FOLDER_GONE: AddWatchFlags = AddWatchFlags::IN_DELETE_SELF.union(AddWatchFlags::IN_MOVE_SELF);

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
    fn follow(&mut self, files: &[PathBuf]) {
        let changes = AddWatchFlags::IN_CLOSE_WRITE
            | AddWatchFlags::IN_MOVED_TO
            | AddWatchFlags::IN_CREATE
            | FOLDER_GONE;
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

    /// Reads all that is waiting, and follows `files` to wherever they are now. A folder that has
    /// gone is no change: the settings in use stay until there is a file again.
    pub(super) fn saw_change(&mut self, files: &[PathBuf]) -> bool {
        let events = std::iter::from_fn(|| self.inotify.read_events().ok()).flatten();
        let (mut changed, mut lost_track) = (false, false);
        for event in events {
            changed |= self.is_change(&event);
            lost_track |= event.mask.intersects(FOLDER_GONE | AddWatchFlags::IN_Q_OVERFLOW);
        }
        if changed || lost_track {
            self.follow(files);
        }
        changed || (lost_track && self.watches.iter().any(|(_, path)| path.is_file()))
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
        assert!(watch.saw_change(&files));

        let unfinished = File::create(&files[0]).unwrap();
        fs::write(folder.join("unrelated"), "").unwrap();
        assert!(!watch.saw_change(&files));
        drop(unfinished);
        assert!(watch.saw_change(&files));

        fs::write(&other, "").unwrap();
        fs::rename(&other, &files[0]).unwrap();
        assert!(watch.saw_change(&files));

        fs::write(&other, "").unwrap();
        fs::remove_file(&files[0]).unwrap();
        std::os::unix::fs::symlink(&other, &files[0]).unwrap();
        assert!(watch.saw_change(&files));
        fs::write(&other, "# through the link").unwrap();
        assert!(watch.saw_change(&files));
    }

    #[test]
    fn a_folder_is_watched_again_after_it_has_been_away() {
        let home = tempfile::tempdir().unwrap();
        let (folder, aside) = (home.path().join("folder"), home.path().join("aside"));
        let files = [folder.join("config.toml")];
        let restore = || fs::create_dir(&folder).and_then(|()| fs::write(&files[0], "")).unwrap();
        restore();
        let mut watch = FileWatch::new(&files).unwrap();

        fs::remove_dir_all(&folder).unwrap();
        assert!(!watch.saw_change(&files));
        restore();
        assert!(watch.saw_change(&files));

        fs::rename(&folder, aside).unwrap();
        restore();
        assert!(watch.saw_change(&files));
        fs::write(&files[0], "").unwrap();
        assert!(watch.saw_change(&files));
    }
}
