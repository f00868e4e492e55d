//! The worker process, which handles untrusted data and sound libraries, and the terminal's handle
//! on it.

use std::io::{self, BufReader, BufWriter, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::ExitCode;

use crate::child::{self, Process, Timeout};
use crate::play::sink::Speaker;
use crate::wire::{Request, Wire};
use crate::{Error, Options, Result, decode, limits};

const FLAG: &str = "--media-worker";
const NICENESS: i32 = 5;

/// Serves as a worker if this process was started as one, and then gives the code to exit with.
pub fn run_if_worker() -> Option<ExitCode> {
    let outcome = match std::env::args_os().nth(1)?.to_str()? {
        FLAG => serve(),
        #[cfg(feature = "full")]
        crate::edje::FLAG => crate::edje::serve(),
        _ => return None,
    };
    Some(match outcome {
        Err(cause) if cause.kind() != io::ErrorKind::UnexpectedEof => ExitCode::FAILURE,
        _ => ExitCode::SUCCESS,
    })
}

fn serve() -> io::Result<()> {
    let _ = nix::sys::prctl::set_name(c"rushlight-media");
    let socket = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    socket.local_addr()?;
    let mut input = BufReader::new(&socket);
    let mut speaker = Speaker::default();
    loop {
        match Request::get(&mut input)? {
            Request::Load(source, scale) => {
                yield_to_terminal();
                write_message(&socket, &decode(&source, scale))?;
            }
            Request::Animate(source, scale, start) => {
                let mut deliver = |cue| write_message(&socket, &Ok(cue)).map_err(Error::from);
                if let Err(error) = decode::animate(&source, scale, start, &mut deliver) {
                    write_message(&socket, &Err::<crate::wire::Cue, _>(error))?;
                }
            }
            Request::Sound(samples) => write_message(&socket, &speaker.play(&samples))?,
        }
    }
}

pub(crate) fn yield_to_terminal() {
    // SAFETY: the call takes no pointer.
    unsafe { nix::libc::setpriority(nix::libc::PRIO_PROCESS, 0, NICENESS) };
}

fn write_message(socket: &UnixStream, message: &impl Wire) -> io::Result<()> {
    let mut out = BufWriter::new(socket);
    message.put(&mut out)?;
    out.flush()
}

/// The terminal's handle on a worker process. It must be dropped after any method has failed.
pub(crate) struct Worker {
    socket: UnixStream,
    process: Process,
}

impl Worker {
    pub fn start(options: &Options) -> Result<Self> {
        let start = || -> io::Result<Self> {
            let (socket, theirs) = UnixStream::pair()?;
            socket.set_write_timeout(Some(options.decode_time))?;
            let mut command = child::command(&options.worker, &options.environment);
            command.arg0("rushlight").arg(FLAG).stdin(OwnedFd::from(theirs));
            Ok(Self { socket, process: Process::spawn(&mut command)? })
        };
        start().map_err(|cause| Error::failed(format!("Cannot start the decoder: {cause}")))
    }

    pub fn if_alive(mut self) -> Option<Self> {
        self.process.is_alive().then_some(self)
    }

    pub fn send(&mut self, request: &Request) -> Result<()> {
        if let Request::Load(source, _) | Request::Animate(source, ..) = request
            && source.weight() > limits::FILE_BYTES
        {
            return Err(limits::too_many_bytes(limits::FILE_BYTES));
        }
        write_message(&self.socket, request).map_err(child::decoder_error)
    }

    pub fn receive<T: Wire>(&mut self, timeout: Timeout<'_>) -> Result<T> {
        T::get(&mut timeout.watch(&mut self.socket)).map_err(child::decoder_error)
    }

    /// Sends a request and reads its answer. The read is buffered, so the request must have only
    /// one answer.
    pub fn ask<T: Wire>(&mut self, request: &Request, timeout: Timeout<'_>) -> Result<T> {
        self.send(request)?;
        T::get(&mut BufReader::new(timeout.watch(&mut self.socket))).map_err(child::decoder_error)
    }
}
