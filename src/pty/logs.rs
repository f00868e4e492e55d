//! Other sources whose text shows among a program's output.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::FileTypeExt;
use std::path::PathBuf;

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

    /// The data goes through the terminal itself, which gives it line ends and holds back a writer
    /// that is faster than we are.
    pub fn show_pipe(&self, path: PathBuf) -> io::Result<()> {
        if !path.metadata()?.file_type().is_fifo() {
            return Err(io::Error::other("it is not a named pipe"));
        }
        access(&path, AccessFlags::R_OK)?;
        let mut terminal = File::from(self.slave.try_clone()?);
        let is_pipe = |file: &File| file.metadata().is_ok_and(|it| it.file_type().is_fifo());
        // Opening waits for a writer, and each writer's end is an end of file.
        let copy = move || {
            while let Some(mut pipe) = File::open(&path).ok().filter(is_pipe)
                && io::copy(&mut pipe, &mut terminal).is_ok()
            {}
        };
        std::thread::Builder::new().spawn(copy).map(drop)
    }
}
