//! Running a pane's program with the VT as its terminal, as it would be after getty.
//!
//! X gets the devices from logind only if the VT is its controlling terminal, and a process
//! cannot move from one session to another. So the window starts a helper in its own session, and
//! `rushlight launch` tells that what to run.

use std::ffi::OsString;
use std::io::{self, BufReader, IsTerminal, Read, Write};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Stdio};

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::{SigHandler, SigSet, Signal, killpg, signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};
use nix::sys::stat::{Mode, umask};
use nix::sys::termios::{FlushArg, LocalFlags, SetArg, tcflush, tcgetattr, tcgetsid, tcsetattr};
use nix::unistd::{Pid, fchdir, getpgrp, getsid, tcgetpgrp, tcsetpgrp};
use serde::{Deserialize, Serialize};

use super::descriptors::{self, Receiver};
use super::launch::ending_signal;
use super::protocol::{json_line, read_json_line};
use crate::app::failure::Failure;
use crate::app::login::own_vt;
use crate::pty::{OWN_PROGRAM, SpawnError, exit_code, plain_command};

/// It follows the descriptors of the directory and the three standard streams.
#[derive(Serialize, Deserialize)]
struct Job {
    words: Vec<OsString>,
    variables: Vec<(OsString, OsString)>,
    creation_mask: u32,
}

/// The exit code, and a message if the program could not be started.
type Outcome = (u8, Option<String>);

/// Whether this window has the VT as its standard input and controlling terminal.
pub(super) fn is_possible() -> bool {
    own_vt().is_some() && tcgetsid(io::stdin()).is_ok_and(|session| getsid(None) == Ok(session))
}

/// For the window. The helper takes over the client's connection.
pub(super) fn start_helper(connection: UnixStream) -> io::Result<Child> {
    let mut command = plain_command(OWN_PROGRAM.as_ref());
    command.arg("--vt-helper").process_group(0);
    command.stdin(Stdio::inherit()).stdout(OwnedFd::from(connection)).spawn()
}

/// For `rushlight launch`. Returns when the program has ended.
pub(super) fn request(
    mut connection: BufReader<UnixStream>,
    words: &[OsString],
    variables: Vec<(OsString, OsString)>,
) -> io::Result<Outcome> {
    let directory = nix::fcntl::open(".", nix::fcntl::OFlag::O_PATH, Mode::empty())?;
    let socket = connection.get_mut();
    descriptors::send(socket, &[0], &[directory.as_raw_fd(), 0, 1, 2])?;
    let creation_mask = umask(Mode::empty()).bits();
    socket.write_all(&json_line(&Job { words: words.to_vec(), variables, creation_mask }))?;
    socket.set_read_timeout(None)?;
    read_json_line(&mut connection)
}

/// The helper's work.
pub(in crate::app) fn serve() -> Result<u8, Failure> {
    let serve = || -> io::Result<()> {
        let mut connection = UnixStream::from(io::stdout().as_fd().try_clone_to_owned()?);
        connection.set_nonblocking(false)?;
        let descriptors = receive_descriptors(&connection)?;
        let job = read_json_line(&mut BufReader::new(&connection))?;
        let outcome = with_vt(|| run(job, descriptors, &connection))?;
        connection.write_all(&json_line(&outcome))
    };
    serve().map(|()| 0).map_err(|cause| Failure::caused("cannot run a program on the VT", cause))
}

fn receive_descriptors(connection: &UnixStream) -> io::Result<[OwnedFd; 4]> {
    let mut receiver = Receiver::new(connection);
    receiver.read_exact(&mut [0])?;
    receiver.take_fds().try_into().map_err(|_| io::ErrorKind::InvalidData.into())
}

/// Makes our group the VT's foreground job, with a shell's usual modes, for the time of `work`.
fn with_vt(work: impl FnOnce() -> io::Result<Outcome>) -> io::Result<Outcome> {
    // The keys that send signals are for the program, and we must outlast it.
    let held = [Signal::SIGINT, Signal::SIGQUIT, Signal::SIGTSTP, Signal::SIGTTOU, Signal::SIGTERM];
    SigSet::from_iter(held).thread_block()?;
    let vt = io::stdin();
    let window = tcgetpgrp(&vt)?;
    let quiet = tcgetattr(&vt)?;
    let mut usual = quiet.clone();
    usual.local_flags |= LocalFlags::ECHO | LocalFlags::ISIG | LocalFlags::ICANON;
    tcsetpgrp(&vt, getpgrp())?;
    tcsetattr(&vt, SetArg::TCSANOW, &usual)?;
    let outcome = work();
    // These fail only after a hang-up.
    _ = tcsetattr(&vt, SetArg::TCSANOW, &quiet);
    _ = tcflush(&vt, FlushArg::TCIFLUSH);
    _ = tcsetpgrp(&vt, window);
    outcome
}

fn run(
    job: Job,
    [directory, input, output, errors]: [OwnedFd; 4],
    mut connection: &UnixStream,
) -> io::Result<Outcome> {
    let (program, arguments) = job.words.split_first().ok_or(io::ErrorKind::InvalidData)?;
    fchdir(directory)?;
    umask(Mode::from_bits_truncate(job.creation_mask));
    let endings = SigSet::from(Signal::SIGCHLD);
    endings.thread_block()?;
    let endings = SignalFd::with_flags(&endings, SfdFlags::SFD_CLOEXEC)?;

    let ending = ending_signal(&job.variables);
    let mut command = plain_command(program);
    // Messages go to the pane, where they can still be read afterwards.
    command.args(arguments).env_clear().envs(job.variables).stdout(output).stderr(errors);
    command.stdin(if input.is_terminal() { Stdio::inherit() } else { input.into() });
    // SAFETY: between fork and exec this makes one system call. Stopped, it would keep the display.
    unsafe { command.pre_exec(|| Ok(signal(Signal::SIGTSTP, SigHandler::SigIgn).map(drop)?)) };
    let mut child = match command.spawn() {
        Ok(child) => child,
        Err(cause) => {
            let error = SpawnError::Program { program: program.clone(), cause };
            return Ok((error.exit_code(), Some(error.to_string())));
        }
    };
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok((exit_code(status), None));
        }
        let mut fds =
            [endings.as_fd(), connection.as_fd()].map(|fd| PollFd::new(fd, PollFlags::POLLIN));
        _ = poll(&mut fds, PollTimeout::NONE);
        if fds[0].any() == Some(true) {
            endings.read_signal()?;
        } else if connection.read(&mut [0]).unwrap_or(0) == 0 {
            // Its pane has closed, or `launch` was killed.
            killpg(Pid::this(), ending)?;
            return Ok((exit_code(child.wait()?), None));
        }
    }
}
