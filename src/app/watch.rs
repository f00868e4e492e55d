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
    pub(super) fn follow(&mut self, files: &[PathBuf]) {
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
    /// gone or come is no change: the settings in use stay until there is a file in it.
    pub(super) fn saw_change(&mut self, files: &[PathBuf]) -> bool {
        let events = std::iter::from_fn(|| self.inotify.read_events().ok()).flatten();
        let mut changed = false;
        let mut folders = Vec::new();
        for event in events {
            folders.extend(event.mask.contains(AddWatchFlags::IN_Q_OVERFLOW).then(|| "/".into()));
            for (_, path) in self.watches.iter().filter(|(folder, _)| *folder == event.wd) {
                let is_named = event.name.as_deref() == path.file_name();
                if event.mask.intersects(FOLDER_GONE) {
                    folders.extend(path.parent().map(Path::to_owned));
                } else if is_named && path.is_file() {
                    changed |= !is_unfinished(path, &event);
                } else if is_named {
                    folders.push(path.clone());
                }
            }
        }
        if changed || !folders.is_empty() {
            self.follow(files);
        }
        let has_come = |path: &PathBuf| {
            folders.iter().any(|folder| path.starts_with(folder))
                && path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0)
        };
        changed || self.watches.iter().any(|(_, path)| has_come(path))
    }
}

/// A file that has only just been made is still empty. Taking that for the defaults would cut a
/// long history short, so it counts once its writer has closed it.
fn is_unfinished(file: &Path, event: &InotifyEvent) -> bool {
    event.mask.contains(AddWatchFlags::IN_CREATE) && !file.is_symlink()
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
        let folder = home.path().join("folder");
        let other = home.path().join("other");
        let files = [folder.join("config.toml")];
        let mut watch = FileWatch::new(&files).unwrap();
        fs::create_dir(&folder).unwrap();
        assert!(!watch.saw_change(&files));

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
        let folder = home.path().join("folder");
        let aside = home.path().join("aside");
        let files = [folder.join("config.toml"), home.path().join("system.toml")];
        fs::write(&files[1], "#").unwrap();
        let restore = || fs::create_dir(&folder).and_then(|()| fs::write(&files[0], "#")).unwrap();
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
