//! A file that has no name until it is whole.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use nix::fcntl::{AT_FDCWD, AtFlags, OFlag};
use nix::unistd::linkat;
use tempfile::TempPath;

/// A new file that is still being written. It vanishes when it is dropped, and also when the
/// process is killed.
pub struct Draft {
    file: File,
    folder: PathBuf,
    /// The temporary name that the file has on a file system without `O_TMPFILE`.
    hidden: Option<TempPath>,
    is_on_disk: bool,
}

impl Draft {
    /// Creates an empty draft in `folder`. The umask applies to `mode`.
    pub fn in_folder(folder: &Path, mode: u32) -> io::Result<Self> {
        // If both ways fail, the first error is reported. The second would name a hidden file that
        // means nothing to the user.
        Self::nameless(folder, mode).or_else(|cause| Self::hidden(folder, mode).map_err(|_| cause))
    }

    fn nameless(folder: &Path, mode: u32) -> io::Result<Self> {
        let flags = OFlag::O_TMPFILE.bits();
        let file = File::options().write(true).mode(mode).custom_flags(flags).open(folder)?;
        // The file is given its name through /proc, so that has to be mounted.
        fs::metadata(proc_path(&file))?;
        Ok(Self { file, folder: folder.into(), hidden: None, is_on_disk: false })
    }

    fn hidden(folder: &Path, mode: u32) -> io::Result<Self> {
        let made = hidden_name().permissions(Permissions::from_mode(mode)).tempfile_in(folder)?;
        let (file, path) = made.into_parts();
        Ok(Self { file, folder: folder.into(), hidden: Some(path), is_on_disk: false })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    /// Gives the file its name. Fails with [`ErrorKind::AlreadyExists`] if anything is at `path`,
    /// even a dangling link. Another name may then be tried.
    pub fn take_name(&mut self, path: &Path) -> io::Result<()> {
        if !self.is_on_disk {
            self.file.sync_all()?;
            self.is_on_disk = true;
        }
        let Some(hidden) = self.hidden.take() else { return link(&self.file, path) };
        hidden.persist_noclobber(path).map_err(|failure| {
            self.hidden = Some(failure.path);
            failure.error
        })
    }

    /// Takes the place of whatever is at `path`, in one step.
    pub fn replace(mut self, path: &Path) -> io::Result<()> {
        match self.take_name(path) {
            Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {}
            outcome => return outcome,
        }
        // Only a rename can replace a file, and it needs a name to start from.
        let hidden = match self.hidden {
            Some(hidden) => hidden,
            None => {
                hidden_name().make_in(&self.folder, |name| link(&self.file, name))?.into_temp_path()
            }
        };
        Ok(hidden.persist(path)?)
    }
}

fn hidden_name() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".rushlight-").suffix(".part");
    builder
}

fn link(file: &File, name: &Path) -> io::Result<()> {
    Ok(linkat(AT_FDCWD, &proc_path(file), AT_FDCWD, name, AtFlags::AT_SYMLINK_FOLLOW)?)
}

fn proc_path(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    fn entries(folder: &Path) -> usize {
        fs::read_dir(folder).unwrap().count()
    }

    #[test]
    fn a_draft_has_no_name_that_a_kill_could_leave_behind() {
        let folder = tempfile::tempdir().unwrap();
        let draft = Draft::in_folder(folder.path(), 0o600).unwrap();
        draft.file().write_all(b"half").unwrap();
        assert_eq!(entries(folder.path()), 0);
    }

    #[test]
    fn a_hidden_file_replaces_nothing_and_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let [taken, free] = ["a", "b"].map(|name| folder.path().join(name));
        std::os::unix::fs::symlink("elsewhere", &taken).unwrap();
        let mut draft = Draft::hidden(folder.path(), 0o600).unwrap();
        draft.file().write_all(b"new").unwrap();
        assert_eq!(draft.take_name(&taken).unwrap_err().kind(), ErrorKind::AlreadyExists);
        draft.take_name(&free).unwrap();
        assert_eq!(fs::read(free).unwrap(), b"new");
        drop(Draft::hidden(folder.path(), 0o600).unwrap());
        assert_eq!(entries(folder.path()), 2);
    }

    #[test]
    fn either_kind_replaces_a_file_and_leaves_no_other() {
        for make in [Draft::nameless, Draft::hidden] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("a");
            fs::write(&path, "old").unwrap();
            let draft = make(folder.path(), 0o600).unwrap();
            draft.file().write_all(b"new").unwrap();
            draft.replace(&path).unwrap();
            assert_eq!((fs::read(path).unwrap(), entries(folder.path())), (b"new".into(), 1));
        }
    }
}
