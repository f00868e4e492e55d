//! Other sources whose text shows among a program's output.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::FileTypeExt;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nix::libc;
use nix::unistd::{AccessFlags, access};

use super::Pty;

nix::ioctl_none_bad!(redirect_console, libc::TIOCCONS);

impl Pty {
    /// The kernel ends this when the terminal is closed.
    pub fn take_console(&self) -> io::Result<()> {
        // SAFETY: the descriptor is open, and the ioctl takes no argument.
        unsafe { redirect_console(self.slave.as_raw_fd()) }?;
        Ok(())
    }
}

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
        if !path.metadata()?.file_type().is_fifo() {
            return Err(io::Error::other("it is not a named pipe"));
        }
        access(&path, AccessFlags::R_OK)?;
        let mut target = self.0.insert(Target(Arc::new(Mutex::new(terminal)))).clone();
        let is_pipe = |file: &File| file.metadata().is_ok_and(|it| it.file_type().is_fifo());
        // Opening waits for a writer, and each writer's end is an end of file.
        let copy = move || {
            while let Some(mut pipe) = File::open(&path).ok().filter(is_pipe)
                && io::copy(&mut pipe, &mut target).is_ok()
            {}
        };
        std::thread::Builder::new().spawn(copy).map(drop)
    }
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
