//! Keeping whatever parses a stranger's file away from everything else.
//!
//! There are two layers. A seccomp filter lists the system calls that are allowed, and Landlock
//! the files that may be read. Either may be missing from a kernel, but without both nothing runs.

mod calls;
mod files;
mod program;

use std::io::{self, BufReader, BufWriter, PipeReader, Write};
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::panic::{AssertUnwindSafe, catch_unwind};

use nix::fcntl::{FcntlArg, fcntl};
use nix::libc;
use nix::sys::prctl;
use nix::sys::signal::{Signal, kill};
use nix::sys::wait::waitpid;
use nix::unistd::{ForkResult, Pid, fork, getpid, getppid};

pub use self::calls::Calls;
pub use self::files::Readable;
pub use self::program::Program;
use crate::wire::Wire;
use crate::{Error, Result, child};

pub struct Sandbox {
    filter: Option<seccompiler::BpfProgram>,
    ruleset: Option<OwnedFd>,
}

impl Sandbox {
    pub fn new(calls: Calls, readable: Readable) -> Self {
        Self { filter: calls.filter(), ruleset: readable.into_ruleset() }
    }

    /// Confines the calling thread for good. This makes only system calls, so it may run between
    /// fork and exec.
    pub fn enter(&self) -> io::Result<()> {
        prctl::set_no_new_privs()?;
        let has_landlock = self.ruleset.as_ref().is_some_and(|ruleset| {
            // SAFETY: the call takes a descriptor and flags, and no pointer.
            unsafe { libc::syscall(libc::SYS_landlock_restrict_self, ruleset.as_raw_fd(), 0) == 0 }
        });
        let has_seccomp =
            self.filter.as_ref().is_some_and(|filter| seccompiler::apply_filter(filter).is_ok());
        if has_landlock || has_seccomp { Ok(()) } else { Err(nix::Error::ENOSYS.into()) }
    }
}

pub fn unavailable() -> Error {
    Error::failed("This kernel has neither seccomp nor Landlock, so nothing is decoded")
}

/// A copy of this process that can only compute and write its answers. Dropping it kills it.
pub struct Isolated {
    pid: Pid,
    answers: BufReader<PipeReader>,
}

impl Isolated {
    /// Forks and runs `work` in the child. It sees the caller's memory as it is now, and sends its
    /// answers through its argument.
    pub fn start<T: Wire>(
        calls: fn(RawFd) -> Calls,
        work: impl FnOnce(&mut dyn FnMut(Result<T>) -> io::Result<()>),
    ) -> Result<Self> {
        let (reader, writer) = io::pipe()?;
        // A picture then takes a few trips between the processes, rather than hundreds.
        let _ = fcntl(&reader, FcntlArg::F_SETPIPE_SZ(1 << 20));
        let sandbox = Sandbox::new(calls(writer.as_raw_fd()), Readable::nothing());
        let parent = getpid();
        // SAFETY: the child takes no lock but the allocator's, which the C library keeps usable
        // across a fork, and it ends without returning.
        if let ForkResult::Parent { child } = unsafe { fork() }.map_err(io::Error::from)? {
            return Ok(Self { pid: child, answers: BufReader::new(reader) });
        }
        let mut out = BufWriter::new(writer);
        let mut answer = |answer: Result<T>| answer.put(&mut out).and_then(|()| out.flush());
        if prctl::set_pdeathsig(Signal::SIGKILL).is_ok() && getppid() == parent {
            match sandbox.enter() {
                Ok(()) => drop(catch_unwind(AssertUnwindSafe(|| work(&mut answer)))),
                Err(_) => drop(answer(Err(unavailable()))),
            }
        }
        // SAFETY: this ends the process without running the parent's handlers.
        unsafe { libc::_exit(0) }
    }

    pub fn receive<T: Wire>(&mut self) -> Result<T> {
        <Result<T>>::get(&mut self.answers).map_err(child::decoder_error)?
    }
}

impl Drop for Isolated {
    fn drop(&mut self) {
        let _ = kill(self.pid, Signal::SIGKILL);
        let _ = waitpid(self.pid, None);
    }
}

/// Does `work` in a process of its own, which has no file, network or other process to reach.
pub fn isolated<T: Wire>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    isolated_with(Calls::Computing, work)
}

pub fn isolated_with<T: Wire>(
    calls: fn(RawFd) -> Calls,
    work: impl FnOnce() -> Result<T>,
) -> Result<T> {
    Isolated::start::<T>(calls, |answer| drop(answer(work())))?.receive::<T>()
}

#[cfg(test)]
mod tests {
    use std::fs::{self, File};
    use std::net::TcpListener;
    use std::process::Command;
    use std::sync::Arc;

    use super::*;

    fn succeeds_inside(attempt: impl Fn() -> bool) -> bool {
        assert!(attempt(), "it fails outside too");
        isolated(|| Ok(Arc::new(vec![u8::from(attempt())]))).unwrap()[0] == 1
    }

    #[test]
    fn a_decoder_reads_no_file() {
        let file = tempfile::NamedTempFile::new().unwrap();
        assert!(!succeeds_inside(|| fs::read(file.path()).is_ok()));
    }

    #[test]
    fn a_decoder_makes_no_file() {
        let folder = tempfile::tempdir().unwrap();
        assert!(!succeeds_inside(|| File::create(folder.path().join("a")).is_ok()));
    }

    #[test]
    fn a_decoder_cannot_use_the_descriptors_that_it_inherits() {
        let file = tempfile::tempfile().unwrap();
        assert!(!succeeds_inside(|| (&file).write_all(b"a").is_ok()));
    }

    #[test]
    fn a_decoder_opens_no_socket() {
        assert!(!succeeds_inside(|| TcpListener::bind("127.0.0.1:0").is_ok()));
    }

    #[test]
    fn a_decoder_starts_no_program() {
        assert!(!succeeds_inside(|| Command::new("/bin/true").status().is_ok()));
    }

    #[test]
    fn a_decoder_signals_no_process() {
        let parent = getpid();
        assert!(!succeeds_inside(|| kill(parent, None).is_ok()));
    }

    #[test]
    fn a_decoder_that_panics_is_an_error() {
        let outcome = isolated::<Arc<Vec<u8>>>(|| std::panic::resume_unwind(Box::new(())));
        assert_eq!(outcome.unwrap_err().to_string(), "The decoder crashed or ran out of memory");
    }
}
