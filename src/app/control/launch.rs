//! `rushlight launch`: running a program while the window lends it the display.

use std::ffi::OsString;
use std::io::{self, BufReader};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::Args;
use nix::sys::prctl;
use nix::sys::signal::{SigHandler, SigSet, Signal, signal};
use nix::sys::termios::{FlushArg, tcflush};

use super::address::SOCKET_VARIABLE;
use super::client::{ask, find_window, own_pane, own_window};
use super::protocol::{Header, Request};
use super::{on_vt, stand_ins};
use crate::app::failure::Failure;
use crate::app::keep::{RESUME_VARIABLE, own_program};
use crate::pty::{SpawnError, exit_code};

#[derive(Debug, Args)]
pub(in crate::app) struct Handover {
    /// Make the VT its terminal in place of the pane, as X needs
    #[arg(long)]
    on_vt: bool,
    /// The folder of the script that stands in for the program, which the program must not find
    #[arg(long, hide = true)]
    skip: Option<PathBuf>,
    /// Lend the display only if the program gets all the words of one of these
    #[arg(long, hide = true, allow_hyphen_values = true)]
    only_with: Vec<String>,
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
        let mut variables: Vec<_> = std::env::vars_os().collect();
        if let Some(folder) = &self.skip {
            stand_ins::hide(folder, &mut variables);
        }
        let loan = if self.needs_display() { borrow_display(self.on_vt)? } else { None };
        self.run_with(loan, variables)
    }

    /// Runs our own command line again with the display, if we are in a pane of a Rushlight that
    /// holds the console.
    pub(in crate::app) fn of_own_command(session: &Path) -> Option<Result<u8, Failure>> {
        own_window()?;
        let loan = borrow_display(true).transpose()?;
        let mut command: Vec<OsString> = std::env::args_os().collect();
        command[0] = own_program().ok()?.into();
        let mut variables: Vec<_> =
            std::env::vars_os().filter(|(name, _)| name != SOCKET_VARIABLE).collect();
        variables.push((RESUME_VARIABLE.into(), session.into()));
        let handover = Self { on_vt: true, skip: None, only_with: Vec::new(), command };
        Some(loan.and_then(|loan| handover.run_with(Some(loan), variables)))
    }

    fn run_with(
        &self,
        loan: Option<(Header, BufReader<UnixStream>)>,
        variables: Vec<(OsString, OsString)>,
    ) -> Result<u8, Failure> {
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]).env_clear().envs(variables.clone());
        let cannot_run =
            |cause| Failure::from(SpawnError::Program { program: self.command[0].clone(), cause });
        let code = match loan {
            None => return Err(cannot_run(command.exec())),
            Some((Header::Helper, connection)) => {
                match on_vt::request(connection, &self.command, variables) {
                    Ok((code, None)) => code,
                    Ok((code, Some(message))) => return Err(Failure { message, code }),
                    Err(cause) => return Err(Failure::caused("cannot use the VT", cause)),
                }
            }
            Some(_loan) => exit_code(
                run_as_borrower(&mut command, ending_signal(&variables)).map_err(cannot_run)?,
            ),
        };
        // What was typed for the program and not read must not reach the shell.
        _ = tcflush(io::stdin(), FlushArg::TCIFLUSH);
        Ok(code)
    }

    fn needs_display(&self) -> bool {
        let is_given = |word: &str| {
            let mut arguments = self.command[1..].iter().map(|it| it.to_string_lossy());
            // An option may go on with a list of fallbacks, as in `--vo=drm,null`.
            arguments.any(|it| it.split(',').next() == Some(word))
        };
        self.only_with.is_empty()
            || self.only_with.iter().any(|words| words.split(' ').all(is_given))
    }
}

/// The loan lasts as long as the connection. There is none where no Rushlight holds the display.
fn borrow_display(on_vt: bool) -> Result<Option<(Header, BufReader<UnixStream>)>, Failure> {
    let refused = |cause: &dyn std::fmt::Display| Failure::caused("cannot get the display", cause);
    let (Some(terminal), None) =
        (std::env::var_os("TERM_PROGRAM"), std::env::var_os("WAYLAND_DISPLAY"))
    else {
        return Ok(None);
    };
    // A multiplexer's session may since have been attached in another pane.
    let is_multiplexed = ["TMUX", "STY"].iter().any(|name| std::env::var_os(name).is_some());
    let mut pane = if is_multiplexed { None } else { own_pane() };
    let path = match find_window(pane.as_mut()) {
        Ok(path) => path,
        // Such as tmux on the kernel's console.
        Err(_) if terminal != "rushlight" => return Ok(None),
        Err(_) => {
            return Err(refused(&"this window has no control socket (security.control_socket)"));
        }
    };
    match ask(&path, &Request::Borrow { pane, on_vt }).map_err(|cause| refused(&cause))? {
        (Header::Error(reason), _) => Err(refused(&reason)),
        loan @ (Header::Stream | Header::Helper, _) => Ok(Some(loan)),
        _ => Ok(None),
    }
}

/// What a borrower gets when its pane has gone. SIGTERM would make `rushlight attach` end the
/// programs of its session.
pub(super) fn ending_signal(variables: &[(OsString, OsString)]) -> Signal {
    if variables.iter().any(|(name, _)| name == RESUME_VARIABLE) {
        Signal::SIGHUP
    } else {
        Signal::SIGTERM
    }
}

fn run_as_borrower(command: &mut Command, ending: Signal) -> io::Result<std::process::ExitStatus> {
    // These keys are for the program, and the loan must outlast it.
    SigSet::from_iter([Signal::SIGINT, Signal::SIGQUIT, Signal::SIGTSTP]).thread_block()?;
    // SAFETY: between fork and exec this only makes system calls, and installs no handler.
    unsafe {
        command.pre_exec(move || {
            // Stopped, or left without us, it would keep the display for ever.
            signal(Signal::SIGTSTP, SigHandler::SigIgn)?;
            prctl::set_pdeathsig(ending)?;
            Ok(SigSet::empty().thread_set_mask()?)
        })
    };
    command.status()
}
