//! Child processes that are confined, cannot outlive us, and are never waited on for ever.

use std::ffi::{OsStr, OsString};
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdout, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::prctl;
use nix::sys::resource::{Resource, setrlimit};
use nix::sys::signal::{SigSet, Signal};
use nix::unistd::{getegid, getpid, getppid, setresgid, setsid};

use crate::{Error, ErrorKind, Result, limits};

/// How often a wait checks whether it has been cancelled, in milliseconds.
const POLL_MILLISECONDS: u8 = 25;

/// Prepares a child with its own session and a limit on memory. The kernel kills it when the
/// *thread* that spawned it ends, so that thread has to own it.
pub fn command(program: impl AsRef<OsStr>, environment: &[(OsString, OsString)]) -> Command {
    let mut command = Command::new(program);
    command.envs(environment.iter().cloned());
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    let parent = getpid();
    let confine = move || {
        prctl::set_pdeathsig(Signal::SIGKILL)?;
        if getppid() != parent {
            return Err(Errno::ESRCH.into());
        }
        setsid()?;
        // The terminal's real group may grant access to the display, so the child gives it up.
        setresgid(getegid(), getegid(), getegid())?;
        SigSet::empty().thread_set_mask()?;
        limit_memory(limits::CHILD_MEMORY);
        let _ = setrlimit(Resource::RLIMIT_CORE, 0, 0);
        Ok(())
    };
    // SAFETY: the closure makes system calls only, and neither allocates nor locks.
    unsafe { command.pre_exec(confine) };
    command
}

/// Limits this process's heap to `bytes`. Failure means that a lower limit is in force.
pub fn limit_memory(bytes: u64) {
    let _ = setrlimit(Resource::RLIMIT_DATA, bytes as _, bytes as _);
}

/// A child process that is killed and reaped when this is dropped.
pub struct Process(Child);

impl Process {
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        let child = command.spawn()?;
        // When memory runs out, the kernel should take this rather than the terminal.
        let _ = std::fs::write(format!("/proc/{}/oom_score_adj", child.id()), "1000");
        Ok(Self(child))
    }

    /// Starts one of the system's programs and returns its standard output. `missing` is the error
    /// message for a program that is not installed.
    pub fn reading(command: &mut Command, missing: &str) -> Result<(Self, ChildStdout)> {
        let mut process = Self::spawn(command.stdout(Stdio::piped())).map_err(|cause| {
            if cause.kind() == io::ErrorKind::NotFound {
                Error::new(ErrorKind::MissingProgram, missing)
            } else {
                Error::failed(format!("Cannot start {}: {cause}", command.get_program().display()))
            }
        })?;
        let output = process.0.stdout.take().ok_or_else(|| Error::failed("It has no output"))?;
        Ok((process, output))
    }

    /// Runs one of the system's programs, and returns up to `limit` bytes of its output.
    pub fn output(
        command: &mut Command,
        missing: &str,
        limit: u64,
        timeout: Timeout<'_>,
    ) -> Result<Vec<u8>> {
        let (_process, mut output) = Self::reading(command, missing)?;
        let mut bytes = Vec::new();
        timeout.watch(&mut output).take(limit).read_to_end(&mut bytes).map_err(decoder_error)?;
        Ok(bytes)
    }

    pub fn is_alive(&mut self) -> bool {
        matches!(self.0.try_wait(), Ok(None))
    }

    /// What the child has written to its standard error, if that is a pipe.
    pub fn error_output(&mut self) -> Option<String> {
        io::read_to_string(self.0.stderr.take()?).ok()
    }

    /// Kills the child if it still runs, and says how it ended.
    pub fn end(&mut self) -> Option<ExitStatus> {
        let _ = self.0.kill();
        self.0.wait().ok()
    }

    /// Waits for the exit code, which is `None` after a crash. Call this only once the output has
    /// ended, or it may block.
    pub fn exit_code(&mut self) -> Option<i32> {
        self.0.wait().ok()?.code()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
    }
}

/// A limit on waiting for a child. The wait ends when `time` has passed or `wanted` returns false.
#[derive(Clone, Copy)]
pub struct Timeout<'a> {
    pub time: Duration,
    pub wanted: &'a dyn Fn() -> bool,
}

impl<'a> Timeout<'a> {
    /// Wraps `reader` so that its reads obey this limit. The time counts from this call.
    pub fn watch<R>(self, reader: &'a mut R) -> TimedReader<'a, R> {
        TimedReader { reader, started: Instant::now(), timeout: self }
    }
}

/// A reader that fails with `TimedOut` once its time is up or it is cancelled.
pub struct TimedReader<'a, R> {
    reader: &'a mut R,
    started: Instant,
    timeout: Timeout<'a>,
}

impl<R: Read + AsFd> Read for TimedReader<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.started.elapsed() < self.timeout.time && (self.timeout.wanted)() {
            let readable = PollFd::new(self.reader.as_fd(), PollFlags::POLLIN);
            match poll(&mut [readable], POLL_MILLISECONDS) {
                Ok(0) | Err(Errno::EINTR) => {}
                Ok(_) => return self.reader.read(buffer),
                Err(cause) => return Err(cause.into()),
            }
        }
        Err(io::ErrorKind::TimedOut.into())
    }
}

/// Turns a failed read from a decoder, or a failed write to one, into a message for the user.
pub fn decoder_error(cause: io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::TimedOut | io::ErrorKind::WouldBlock => {
            Error::failed("Decoding took too long")
        }
        _ => Error::failed("The decoder crashed or ran out of memory"),
    }
}

pub fn thread(
    name: &str,
    work: impl FnOnce() + Send + 'static,
) -> Result<std::thread::JoinHandle<()>> {
    let spawned = std::thread::Builder::new().name(name.into()).spawn(|| {
        // Signals are for the event loop, whether or not it had blocked them yet.
        let _ = SigSet::all().thread_block();
        work();
    });
    spawned.map_err(|cause| Error::failed(format!("Cannot start a thread: {cause}")))
}
