//! Noticing edits of the settings file.

use std::ffi::OsString;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::{Path, PathBuf};

use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify, WatchDescriptor};

/// Editors replace a file rather than write to it, so its folder is what is watched.
pub(super) struct FileWatch {
    inotify: Inotify,
    /// A folder, and the name in it that leads to a file.
    watches: Vec<(WatchDescriptor, OsString)>,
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
            Some((
                self.inotify.add_watch(path.parent()?, changes).ok()?,
                path.file_name()?.to_owned(),
            ))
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
        let watched =
            |wd, name| self.watches.iter().any(|watch| (watch.0, Some(&watch.1)) == (wd, name));
        events.collect::<Vec<_>>().iter().any(|event| watched(event.wd, event.name.as_ref()))
    }
}

impl AsFd for FileWatch {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.inotify.as_fd()
    }
}
