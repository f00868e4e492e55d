//! The process in which EFL runs.

mod canvas;
mod confine;
mod eet;
mod library;
mod message;
mod session;

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::net::UnixStream;
use std::path::Path;

use nix::unistd::{dup2_stderr, dup2_stdout};

use super::protocol::{Report, Request};
use crate::wire::{get_value, invalid, put_value};
use crate::{Result, files, limits};

pub const FLAG: &str = "--edje-helper";

/// The helper's ends of its two sockets.
struct Sockets {
    requests: UnixStream,
    reports: UnixStream,
}

impl Sockets {
    fn report(&self, report: &Report) -> io::Result<()> {
        let mut out = BufWriter::new(&self.reports);
        put_value(report, &mut out)?;
        out.flush()
    }

    fn wait_until_frame_is_taken(&self) -> io::Result<()> {
        (&self.reports).read_exact(&mut [0])
    }
}

pub fn serve() -> io::Result<()> {
    let _ = nix::sys::prctl::set_name(c"rushlight-edje");
    let requests = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    let reports = UnixStream::from(io::stdout().as_fd().try_clone_to_owned()?);
    let pixels = File::from(io::stderr().as_fd().try_clone_to_owned()?);
    requests.local_addr()?;
    // What EFL and its scripts print must reach neither the socket nor the pixels.
    let nowhere = File::options().write(true).open("/dev/null")?;
    dup2_stdout(&nowhere)?;
    dup2_stderr(&nowhere)?;

    let sockets = &*Box::leak(Box::new(Sockets { requests, reports }));
    let outcome = match get_value(&mut &sockets.requests, limits::FILE_BYTES)? {
        Request::Open(recipe, size, time) => session::run(sockets, &pixels, &recipe, size, time),
        Request::Dump(path) => eet::dump(sockets, &path),
        _ => return invalid(),
    };
    sockets.report(&outcome.map_or_else(Report::Failed, |()| Report::Settled))
}

/// Opens `path` and enters the sandbox, so this has to come before EFL is loaded. EFL opens files
/// by name, so the result is a name for the very file that has been checked.
fn confine_to(path: &Path) -> Result<String> {
    let (file, _) = files::open_regular(path)?;
    if file.metadata()?.len() > limits::FILE_BYTES as u64 {
        return Err(limits::too_many_bytes(limits::FILE_BYTES));
    }
    confine::confine(&file)?;
    let name = format!("/proc/self/fd/{}", file.as_raw_fd());
    std::mem::forget(file);
    Ok(name)
}
