//! Showing what is written to a named pipe among a program's output.

use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nix::libc;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use super::Pty;

/// A thread that copies a named pipe to a terminal. The data goes through the terminal itself,
/// which gives it line ends and holds back a writer that is faster than we are.
#[derive(Default)]
pub(crate) struct ShownPipe(Option<Target>);

#[derive(Clone)]
struct Target(Arc<Mutex<Arc<File>>>);

impl ShownPipe {
    /// A later call only changes the terminal.
    pub(crate) fn lead(&mut self, path: PathBuf, to: &Pty) -> io::Result<()> {
        let terminal = Arc::new(File::from(to.slave.try_clone()?));
        if let Some(target) = &self.0 {
            *target.terminal() = terminal;
            return Ok(());
        }
        let first = open_pipe(&path)?;
        let mut target = self.0.insert(Target(Arc::new(Mutex::new(terminal)))).clone();
        let copy = move || -> io::Result<()> {
            let mut pipe = first;
            loop {
                _ = poll(&mut [PollFd::new(pipe.as_fd(), PollFlags::POLLIN)], PollTimeout::NONE);
                match io::copy(&mut pipe, &mut target) {
                    // The last writer has gone. With no reader for even a moment, the next
                    // one's text could be lost, so the old is closed after the new is open.
                    Ok(_) => pipe = open_pipe(&path)?,
                    Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => {}
                    Err(cause) => return Err(cause),
                }
            }
        };
        std::thread::Builder::new().spawn(copy).map(drop)
    }
}

/// It does not block, and polls as ready only once a writer has come.
fn open_pipe(path: &Path) -> io::Result<File> {
    let check = |found: Metadata| match found.file_type().is_fifo() {
        true => Ok(()),
        false => Err(io::Error::other("it is not a named pipe")),
    };
    // Opening a device can have effects of its own.
    check(path.metadata()?)?;
    let pipe = File::options().read(true).custom_flags(libc::O_NONBLOCK).open(path)?;
    check(pipe.metadata()?).map(|()| pipe)
}

impl Target {
    fn terminal(&self) -> MutexGuard<'_, Arc<File>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for Target {
    /// What comes while the terminal is closed is dropped, so that no writer is left waiting.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let terminal = Arc::clone(&self.terminal());
        _ = (&*terminal).write_all(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
