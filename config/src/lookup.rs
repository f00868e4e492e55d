//! Asking about a path that may lie on a mount that has hung, without hanging too.

use std::path::{Path, PathBuf};
use std::sync::mpsc::sync_channel;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use nix::fcntl::{AT_FDCWD, OFlag, OpenHow, ResolveFlag, openat2};
use nix::libc::RESOLVE_CACHED;

/// Whether the kernel can say from memory alone that we may enter `directory`, as it can for one
/// that a shell has just entered. This never waits for a disk or a server and wakes no
/// automounter, so it is safe on the event loop, with a path from output.
///
/// False also means "cannot tell": on some network mounts, and always before Linux 5.12.
pub fn is_known_directory(directory: &Path) -> bool {
    let how = OpenHow::new()
        .flags(OFlag::O_PATH | OFlag::O_DIRECTORY | OFlag::O_CLOEXEC)
        .resolve(ResolveFlag::from_bits_retain(RESOLVE_CACHED));
    // Looking up the dot takes the permission to enter.
    directory.is_absolute() && openat2(AT_FDCWD, &directory.join("."), how).is_ok()
}

/// Enough for a disk to seek on a busy machine.
const PATIENCE: Duration = Duration::from_secs(2);
const MAX_HUNG: usize = 4;

/// Whether `test` holds for `path`. It runs on a thread, and no answer in time counts as no.
pub fn holds_in_time(path: &Path, test: fn(&Path) -> bool) -> bool {
    static HUNG: Hung = Hung(Mutex::new(Vec::new()));
    HUNG.ask(path, test, PATIENCE)
}

/// The paths that are still being waited for. None is asked about twice at once.
struct Hung(Mutex<Vec<PathBuf>>);

impl Hung {
    fn paths(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn ask(&'static self, path: &Path, test: fn(&Path) -> bool, patience: Duration) -> bool {
        let is_hopeless =
            |hung: &[PathBuf]| hung.len() >= MAX_HUNG || hung.iter().any(|it| it == path);
        if is_hopeless(&self.paths()) {
            return false;
        }
        let ((sender, answer), asked) = (sync_channel(1), path.to_owned());
        let work = move || {
            let holds = test(&asked);
            let mut hung = self.paths();
            hung.retain(|it| *it != asked);
            _ = sender.send(holds);
        };
        if thread::Builder::new().spawn(work).is_err() {
            return test(path);
        }
        answer.recv_timeout(patience).unwrap_or_else(|_| {
            // Under the lock, the thread has either answered or will take the path out again.
            let mut hung = self.paths();
            answer.try_recv().inspect_err(|_| hung.push(path.to_owned())).unwrap_or(false)
        })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::RwLock;

    use super::*;

    #[test]
    fn only_a_directory_that_exists_is_known() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("file"), "").unwrap();
        let known = ["", "file", "missing"].map(|it| is_known_directory(&folder.path().join(it)));
        assert_eq!(known, [true, false, false]);
    }

    #[test]
    fn a_hung_path_is_waited_for_once_and_counts_again_when_it_is_back() {
        static HUNG: Hung = Hung(Mutex::new(Vec::new()));
        static MOUNT: RwLock<()> = RwLock::new(());
        let on_mount =
            |name: &str, patience| HUNG.ask(name.as_ref(), |_| MOUNT.read().is_ok(), patience);
        let elsewhere = || HUNG.ask("elsewhere".as_ref(), |_| true, Duration::MAX);

        let outage = MOUNT.write().unwrap();
        for name in ["a", "b", "c", "d"] {
            assert!(elsewhere());
            assert!(!on_mount(name, Duration::from_millis(1)));
            assert!(!on_mount(name, Duration::MAX));
        }
        assert!(!elsewhere());
        drop(outage);
        while !HUNG.paths().is_empty() {
            thread::yield_now();
        }
        assert!(on_mount("a", Duration::MAX) && elsewhere());
    }
}
