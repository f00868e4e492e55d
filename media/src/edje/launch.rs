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
use crate::error::Result;
use crate::wire::Wire;
use crate::{Error, Options, limits};

/// The helper has the other ends of the three as its standard input, output and error.
pub struct Helper {
    pub requests: UnixStream,
    pub reports: UnixStream,
    pub pixels: File,
    process: Process,
}

pub fn hung() -> Error {
    Error::failed("The Edje helper stopped answering")
}

/// Room for the largest frame. Only the pages that are drawn on take memory.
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
            // Without one EFL aborts, as it may not make its own. It has no use for ours.
            command.env("XDG_RUNTIME_DIR", "/nonexistent");
            command.stdin(OwnedFd::from(input)).stdout(OwnedFd::from(output));
            let process = Process::spawn(command.stderr(pixels.try_clone()?))?;
            Ok(Self { requests, reports, pixels, process })
        };
        start().map_err(|cause| Error::failed(format!("Cannot start the Edje helper: {cause}")))
    }

    pub fn send(&self, batch: &[Request]) -> io::Result<()> {
        let mut out = BufWriter::new(&self.requests);
        batch.iter().chain([&Request::Settle]).try_for_each(|request| request.put(&mut out))?;
        out.flush()
    }

    /// For when its reports have ended.
    pub fn cause_of_death(&mut self) -> Error {
        let _ = self.process.0.kill();
        match self.process.0.wait().ok().and_then(|status| status.signal()) {
            Some(nix::libc::SIGPROF) => hung(),
            _ => Error::failed("The Edje helper crashed or ran out of memory"),
        }
    }
}
