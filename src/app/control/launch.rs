//! `rushlight launch`: running a program while the window lends it the display.

use std::ffi::OsString;
use std::io;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use clap::Args;
use nix::sys::prctl;
use nix::sys::signal::{SigHandler, SigSet, Signal, signal};
use nix::sys::termios::{FlushArg, tcflush};

use super::address::{PANE_VARIABLE, SOCKET_VARIABLE, is_of_ancestor, socket_files};
use super::client::{ask, find_window};
use super::protocol::{Header, Request};
use crate::app::failure::Failure;
use crate::pty::{SpawnError, exit_code};

const SOCKET_PATIENCE: Duration = Duration::from_secs(3);

#[derive(Debug, Args)]
pub(in crate::app) struct Handover {
    /// A folder to take out of PATH: that of the script which stands in for the program
    #[arg(long, hide = true)]
    skip: Option<PathBuf>,
    /// The program, with its arguments
    #[arg(
        value_name = "CMD",
        required = true,
        trailing_var_arg = true,
        allow_hyphen_values = true
    )]
    command: Vec<OsString>,
}

impl Handover {
    pub(in crate::app) fn run(&self) -> Result<u8, Failure> {
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]);
        if let Some((skip, path)) = self.skip.as_ref().zip(std::env::var_os("PATH")) {
            let others = std::env::split_paths(&path).filter(|folder| folder != skip);
            command.env("PATH", std::env::join_paths(others).unwrap_or_default());
        }
        let cannot_run = |cause| {
            let error = SpawnError::Program { program: self.command[0].clone(), cause };
            Failure { code: error.exit_code(), message: error.to_string() }
        };
        let Some(_loan) = borrow_display()? else { return Err(cannot_run(command.exec())) };
        let status = run_as_borrower(&mut command).map_err(cannot_run)?;
        // What was typed for the program and not read must not reach the shell.
        _ = tcflush(io::stdin(), FlushArg::TCIFLUSH);
        Ok(exit_code(status))
    }
}

/// The loan lasts as long as the connection. There is none where no Rushlight holds the display.
fn borrow_display() -> Result<Option<UnixStream>, Failure> {
    let refused = |cause: &dyn std::fmt::Display| Failure::caused("cannot get the display", cause);
    let (Some(terminal), None) =
        (std::env::var_os("TERM_PROGRAM"), std::env::var_os("WAYLAND_DISPLAY"))
    else {
        return Ok(None);
    };
    if terminal == "rushlight" && std::env::var_os(SOCKET_VARIABLE).is_none() {
        wait_for_own_window();
    }
    let path = match find_window(None) {
        Ok(path) => path,
        // Such as tmux on the kernel's console.
        Err(_) if terminal != "rushlight" => return Ok(None),
        Err(_) => {
            return Err(refused(&"this window has no control socket (security.control_socket)"));
        }
    };
    // A multiplexer's session may since have been attached in another pane.
    let is_multiplexed = ["TMUX", "STY"].iter().any(|name| std::env::var_os(name).is_some());
    let pane = std::env::var(PANE_VARIABLE).ok().filter(|_| !is_multiplexed);
    let pane = pane.and_then(|number| number.parse().ok());
    match ask(&path, &Request::Borrow { pane }).map_err(|cause| refused(&cause))? {
        (Header::Error(reason), _) => Err(refused(&reason)),
        (Header::Stream, connection) => Ok(Some(connection.into_inner())),
        _ => Ok(None),
    }
}

/// A login window opens its socket once it has seen the login, and a profile can be quicker.
fn wait_for_own_window() {
    let start = Instant::now();
    loop {
        let exists = socket_files().any(|it| is_of_ancestor(&it));
        // Also once the file is there: knocking before it listens would remove it as dead.
        std::thread::sleep(SOCKET_PATIENCE / 100);
        if exists || start.elapsed() > SOCKET_PATIENCE {
            return;
        }
    }
}

fn run_as_borrower(command: &mut Command) -> io::Result<std::process::ExitStatus> {
    // These keys are for the program, and the loan must outlast it.
    SigSet::from_iter([Signal::SIGINT, Signal::SIGQUIT, Signal::SIGTSTP]).thread_block()?;
    // SAFETY: between fork and exec this only makes system calls, and installs no handler.
    unsafe {
        command.pre_exec(|| {
            // Stopped, or left without us, it would keep the display for ever.
            signal(Signal::SIGTSTP, SigHandler::SigIgn)?;
            prctl::set_pdeathsig(Signal::SIGTERM)?;
            Ok(SigSet::empty().thread_set_mask()?)
        })
    };
    command.status()
}
