//! A program to start, in a form that can be sent to a keeper.

use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind};
use std::os::fd::BorrowedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::{Command, ExitStatus};

use nix::libc;
use nix::sys::signal::{SigHandler, SigSet, Signal, signal};

nix::ioctl_write_int_bad!(take_controlling_terminal, libc::TIOCSCTTY);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    pub path: OsString,
    /// What the program sees as its own name.
    pub name: OsString,
    pub arguments: Vec<OsString>,
    /// If it is empty, the program starts where its parent is.
    pub directory: PathBuf,
    /// The whole environment.
    pub variables: Vec<(OsString, OsString)>,
}

impl Program {
    /// Gives a command for [`path`](Self::path) all the rest. With a `terminal`, the command must
    /// already be set to start a session of its own.
    pub fn configure(
        &self,
        command: &mut Command,
        terminal: Option<BorrowedFd<'_>>,
    ) -> io::Result<()> {
        command.arg0(&self.name).args(&self.arguments);
        command.env_clear().envs(self.variables.iter().cloned());
        if !self.directory.as_os_str().is_empty() {
            command.current_dir(&self.directory);
        }
        if let Some(terminal) = terminal {
            let copy = || terminal.try_clone_to_owned();
            command.stdin(copy()?).stdout(copy()?).stderr(copy()?);
            // SAFETY: between fork and exec this makes one system call, on the new standard input.
            unsafe { command.pre_exec(|| Ok(take_controlling_terminal(0, 0).map(drop)?)) };
        }
        Ok(())
    }

    /// Words that each end with a NUL: the path, the name, the directory, the number of arguments,
    /// the arguments, and then each variable's name and value.
    pub fn encode(&self) -> io::Result<Vec<u8>> {
        let count = OsString::from(self.arguments.len().to_string());
        let mut words = vec![&*self.path, &self.name, self.directory.as_os_str(), &count];
        words.extend(self.arguments.iter().map(OsString::as_os_str));
        words.extend(self.variables.iter().flat_map(|(name, value)| [&**name, value]));
        let mut bytes = Vec::new();
        for word in words {
            if word.as_bytes().contains(&0) {
                return Err(io::Error::new(ErrorKind::InvalidInput, "a word holds a NUL byte"));
            }
            bytes.extend(word.as_bytes());
            bytes.push(0);
        }
        Ok(bytes)
    }

    pub(crate) fn decode(bytes: &[u8]) -> Option<Self> {
        let words = bytes.strip_suffix(&[0])?.split(|&byte| byte == 0);
        let mut words = words.map(|word| OsStr::from_bytes(word).to_owned());
        let path = words.next()?;
        let name = words.next()?;
        let directory = words.next()?.into();
        let count = words.next()?.to_str()?.parse().ok()?;
        let arguments = words.by_ref().take(count).collect();
        let variables = std::iter::from_fn(|| words.next().zip(words.next())).collect();
        Some(Self { path, name, arguments, directory, variables })
    }
}

/// Leaves no signal blocked or ignored. It only makes system calls, so it is safe after a fork.
pub fn reset_signals() -> io::Result<()> {
    for name in Signal::iterator() {
        if !matches!(name, Signal::SIGKILL | Signal::SIGSTOP) {
            // SAFETY: the default action is no handler.
            unsafe { signal(name, SigHandler::SigDfl) }?;
        }
    }
    Ok(SigSet::empty().thread_set_mask()?)
}

/// As a shell reports it: 128 plus the signal for a child that was killed.
pub fn exit_code(status: ExitStatus) -> u8 {
    status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_encoding_is_frozen() {
        let program = Program {
            path: "/bin/sh".into(),
            name: "-sh".into(),
            arguments: vec!["".into(), "a b".into()],
            directory: "/srv".into(),
            variables: vec![("A".into(), "=1".into()), ("B".into(), "".into())],
        };
        let bytes = b"/bin/sh\0-sh\0/srv\x002\0\0a b\0A\0=1\0B\0\0";
        assert_eq!(program.encode().unwrap(), bytes);
        assert_eq!(Program::decode(bytes), Some(program));
    }

    #[test]
    fn a_nul_cannot_split_an_argument() {
        let program = Program { arguments: vec!["a\0b".into()], ..Program::default() };
        assert_eq!(program.encode().unwrap_err().kind(), ErrorKind::InvalidInput);
    }
}
