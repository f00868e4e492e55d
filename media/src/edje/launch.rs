//! Starting a helper, and finding out why it has gone.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::{CommandExt, ExitStatusExt};

use nix::fcntl::{FcntlArg, SealFlag, fcntl};
use nix::sys::memfd::{MFdFlags, memfd_create};

use super::FLAG;
use super::protocol::Request;
use crate::child::{self, Process};
use crate::wire::put_value;
use crate::{Error, Options, Result, limits};

/// A running helper process.
pub struct Helper {
    ends: Ends,
    process: Process,
}

/// Our ends of what the helper has as its standard input, output and error.
pub struct Ends {
    pub requests: UnixStream,
    pub reports: UnixStream,
    pub pixels: File,
}

pub fn hung() -> Error {
    Error::failed("The Edje helper stopped answering")
}

/// Creates shared memory with room for the largest frame. Only the pages that are drawn on take
/// memory.
fn shared_memory() -> io::Result<File> {
    let flags = MFdFlags::MFD_CLOEXEC | MFdFlags::MFD_ALLOW_SEALING;
    let file = File::from(memfd_create("edje", flags)?);
    file.set_len(limits::FRAME_PIXELS * 4)?;
    fcntl(&file, FcntlArg::F_ADD_SEALS(SealFlag::F_SEAL_GROW | SealFlag::F_SEAL_SHRINK))?;
    Ok(file)
}

impl Helper {
    pub fn start(options: &Options) -> Result<Self> {
        options.check_refusal()?;
        let start = || -> io::Result<Self> {
            let (requests, input) = UnixStream::pair()?;
            let (reports, output) = UnixStream::pair()?;
            requests.set_write_timeout(Some(options.decode_time))?;
            let pixels = shared_memory()?;
            let mut command = child::command(&options.worker, &options.environment);
            command.arg0("rushlight").arg(FLAG);
            // EFL would report to our service manager, seek a debugger and log each complaint.
            command.env_remove("NOTIFY_SOCKET").env_remove("WATCHDOG_USEC");
            command.env("EFL_NODEBUG", "1").env("EINA_LOG_LEVEL", "0");
            // EFL aborts if this is unset, because the sandbox stops it from making a folder of its
            // own. It never uses the folder.
            command.env("XDG_RUNTIME_DIR", "/nonexistent");
            command.stdin(OwnedFd::from(input)).stdout(OwnedFd::from(output));
            let process = Process::spawn(command.stderr(pixels.try_clone()?))?;
            Ok(Self { ends: Ends { requests, reports, pixels }, process })
        };
        start().map_err(|cause| Error::failed(format!("Cannot start the Edje helper: {cause}")))
    }

    /// Copies of our ends, for reading reports or for another thread.
    pub fn share(&self) -> io::Result<Ends> {
        Ok(Ends {
            requests: self.ends.requests.try_clone()?,
            reports: self.ends.reports.try_clone()?,
            pixels: self.ends.pixels.try_clone()?,
        })
    }

    pub fn send(&self, batch: &[Request]) -> io::Result<()> {
        let mut out = BufWriter::new(&self.ends.requests);
        for request in batch.iter().chain([&Request::Settle]) {
            put_value(request, &mut out)?;
        }
        out.flush()
    }

    /// Kills the helper and says why it failed. Call this once its reports have ended.
    pub fn exit_error(&mut self) -> Error {
        match self.process.end().and_then(|status| status.signal()) {
            Some(nix::libc::SIGPROF) => hung(),
            _ => Error::failed("The Edje helper crashed or ran out of memory"),
        }
    }
}
