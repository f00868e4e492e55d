//! Writing a file so that neither a reader nor a crash ever meets half of it.

mod draft;

use std::fs::{self, File, Metadata, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use nix::sys::statfs::{PROC_SUPER_MAGIC, statfs};

pub use self::draft::Draft;

/// The mode of whatever holds a terminal's contents or received data.
pub const PRIVATE: u32 = 0o600;
/// The longest chain of symbolic links that saving follows; Linux has the same limit.
const MAX_SYMLINKS: usize = 40;
/// How long to wait for the lock. Another process holds it for only one write, but it may have been
/// stopped.
const LOCK_TIMEOUT: Duration = Duration::from_secs(2);
const LOCK_INTERVAL: Duration = Duration::from_millis(2);
/// How many numbered names are tried for a backup.
const MAX_BACKUPS: u32 = 1000;

/// The file that a path leads to, which need not exist yet. Links on the way stay links.
pub struct Target {
    path: PathBuf,
    folder: PathBuf,
    is_descriptor: bool,
}

/// Keeps other savers out of a folder until it is dropped.
pub struct Lock {
    _folder: Option<File>,
}

impl Target {
    /// Follows the links from `path` to the file. Unlike `fs::canonicalize`, this also follows a
    /// link to a file that does not exist yet.
    pub fn find(path: &Path) -> io::Result<Self> {
        let mut path = std::path::absolute(path)?;
        for _ in 0..=MAX_SYMLINKS {
            let folder = path.parent().ok_or(ErrorKind::IsADirectory)?.to_owned();
            let Ok(next) = fs::read_link(&path) else {
                return Ok(Self { path, folder, is_descriptor: false });
            };
            // A link in /proc, such as the one behind /dev/stdout, stands for an open file and not
            // for its name.
            if statfs(&folder).is_ok_and(|it| it.filesystem_type() == PROC_SUPER_MAGIC) {
                return Ok(Self { path, folder, is_descriptor: true });
            }
            path = folder.join(next);
        }
        Err(io::Error::other("its symbolic links form a loop"))
    }

    /// Whether this is a pipe, a device or an open descriptor, which can be written to but not
    /// replaced.
    pub fn is_stream(&self) -> bool {
        self.is_descriptor || fs::metadata(&self.path).is_ok_and(|it| !it.is_file() && !it.is_dir())
    }

    /// Takes the lock that is held while the file is read, changed and written back. The lock is on
    /// the folder, which is made if need be, since each save replaces the file and a lock file
    /// would stay behind.
    pub fn lock(&self) -> io::Result<Lock> {
        fs::create_dir_all(&self.folder)?;
        let folder = File::open(&self.folder)?;
        let deadline = Instant::now() + LOCK_TIMEOUT;
        loop {
            match folder.try_lock() {
                Ok(()) => return Ok(Lock { _folder: Some(folder) }),
                // A file system without locks must still take the file.
                Err(TryLockError::Error(_)) => return Ok(Lock { _folder: None }),
                Err(TryLockError::WouldBlock) if Instant::now() < deadline => {
                    std::thread::sleep(LOCK_INTERVAL)
                }
                Err(TryLockError::WouldBlock) => {
                    return Err(io::Error::other("another program keeps its folder locked"));
                }
            }
        }
    }

    /// Creates an empty file that only its owner can read, to be given to [`Self::replace_with`].
    pub fn private_draft(&self) -> io::Result<Draft> {
        self.replaceable()?;
        Draft::in_folder(&self.folder, PRIVATE)
    }

    pub fn replace_with(&self, draft: Draft) -> io::Result<()> {
        draft.replace(&self.path)
    }

    /// Replaces the contents. A file that is there keeps its owner and its mode.
    pub(crate) fn rewrite(&self, bytes: &[u8]) -> io::Result<()> {
        let old = self.replaceable()?;
        let draft = Draft::in_folder(&self.folder, if old.is_some() { PRIVATE } else { 0o666 })?;
        if let Some(old) = old {
            // Only root can change the owner, and only a save by root would lock the owner out, so
            // a failure is ignored.
            _ = fchown(draft.file(), Some(old.uid()), Some(old.gid()));
            draft.file().set_permissions(old.permissions())?;
        }
        draft.file().write_all(bytes)?;
        self.replace_with(draft)
    }

    /// Copies the file, if there is one, to `NAME.bak`, or to the first free `NAME.bak.N`.
    pub fn back_up(&self) -> io::Result<Option<PathBuf>> {
        if self.replaceable()?.is_none() {
            return Ok(None);
        }
        let mut draft = self.private_draft()?;
        io::copy(&mut File::open(&self.path)?, &mut draft.file())?;
        for number in 1..=MAX_BACKUPS {
            let ending = if number == 1 { "bak".into() } else { format!("bak.{number}") };
            let backup = self.path.with_added_extension(ending);
            match draft.take_name(&backup) {
                Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {}
                outcome => return outcome.map(|()| Some(backup)),
            }
        }
        Err(io::Error::other(format!("it has {MAX_BACKUPS} backups already")))
    }

    /// Checks that the file may be replaced, and returns its metadata if it exists. A rename alone
    /// would replace even a read-only file or a device.
    fn replaceable(&self) -> io::Result<Option<Metadata>> {
        match fs::metadata(&self.path).ok() {
            Some(old) if !old.is_file() || self.is_descriptor => {
                Err(io::Error::other("it is not a regular file"))
            }
            Some(old) if old.permissions().readonly() => Err(io::Error::other("it is read-only")),
            old => Ok(old),
        }
    }
}

/// Writes, in one step, a file that only its owner can read. Unless `overwrite` is set, one that
/// is there already gives [`ErrorKind::AlreadyExists`].
pub fn save_private(path: &Path, bytes: &[u8], overwrite: bool) -> io::Result<()> {
    let target = Target::find(path)?;
    if target.replaceable()?.is_some() && !overwrite {
        return Err(ErrorKind::AlreadyExists.into());
    }
    let mut draft = target.private_draft().map_err(|cause| match cause.kind() {
        ErrorKind::NotFound => io::Error::other("its folder does not exist"),
        _ => cause,
    })?;
    draft.file().write_all(bytes)?;
    if overwrite { target.replace_with(draft) } else { draft.take_name(&target.path) }
}
