//! Starting programs.

use std::collections::BTreeMap;
use std::ffi::{CString, OsStr, OsString};
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{self, Child, Stdio};

use nix::fcntl::{OFlag, open};
use nix::libc;
use nix::pty::{grantpt, posix_openpt, ptsname_r, unlockpt};

use nix::sys::stat::Mode;
use nix::sys::termios::{InputFlags, SetArg, tcgetattr, tcsetattr};
use nix::unistd::{
    AccessFlags, Gid, Uid, User, access, chdir, getegid, setresgid, setresuid, setsid,
};
use rushlight_config::Settings;
use rushlight_keeper::{Program, reset_signals, restore_descriptor_limit};

/// This path still works after an upgrade has replaced the program's file.
pub(crate) const OWN_PROGRAM: &str = "/proc/self/exe";
const FALLBACK_SHELL: &str = "/bin/sh";
/// They describe the terminal that we were started from, and would mislead the child.
const STALE_VARIABLES: &[&str] = &[
    "RUSHLIGHT_SOCKET",
    "RUSHLIGHT_PANE",
    "XDG_ACTIVATION_TOKEN",
    "COLUMNS",
    "LINES",
    "TERMCAP",
    "TERMINOLOGY",
    "WINDOWID",
    "VTE_VERSION",
    "KITTY_WINDOW_ID",
    "KONSOLE_VERSION",
    "XTERM_VERSION",
    "TMUX",
    "TMUX_PANE",
    "STY",
    "NOTIFY_SOCKET",
    "WATCHDOG_PID",
    "WATCHDOG_USEC",
];

#[derive(Debug, thiserror::Error)]
pub enum SpawnError {
    #[error("cannot open a pseudo-terminal: {0}. Is /dev/pts mounted?")]
    Pty(io::Error),
    #[error("cannot open another pane: {0}. `ulimit -n` sets the limit")]
    Descriptors(io::Error),
    #[error("cannot start in {}: {cause}", directory.display())]
    Directory { directory: PathBuf, cause: io::Error },
    #[error("cannot run {}: {cause}", program.display())]
    Program { program: OsString, cause: io::Error },
}

impl SpawnError {
    pub(super) fn of_pty(cause: io::Error) -> Self {
        match cause.raw_os_error() {
            Some(libc::EMFILE | libc::ENFILE) => Self::Descriptors(cause),
            _ => Self::Pty(cause),
        }
    }

    /// The shell's codes: 127 for a missing program and 126 for one that cannot run.
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Program { cause, .. } if cause.kind() == io::ErrorKind::NotFound => 127,
            Self::Program { .. } => 126,
            _ => 1,
        }
    }
}

/// What to run in a pane.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    path: OsString,
    arguments: Vec<OsString>,
    login: bool,
    directory: Option<PathBuf>,
    term: String,
    terminology: bool,
    flow_control: bool,
    environment: Option<Vec<(OsString, OsString)>>,
    /// Of our own variables, those that it does not get.
    withheld: Vec<OsString>,
    variables: Vec<(OsString, OsString)>,
    /// With the home to start in.
    user: Option<(Uid, Gid, CString)>,
}

impl Command {
    /// No words mean the user's shell. One word that has spaces or shell syntax, and is not the
    /// path of a file, is a command line for that shell. Several are an argument vector.
    ///
    /// It inherits the `environment`, or else our own.
    pub fn new(
        words: &[OsString],
        directory: Option<PathBuf>,
        settings: &Settings,
        environment: Option<Vec<(OsString, OsString)>>,
    ) -> Self {
        let user_shell = || user_shell(variable_in(environment.as_deref(), "SHELL"));
        let shell = || match settings.shell.program.as_str() {
            "" => user_shell(),
            program => program.into(),
        };
        let (path, arguments) = match words {
            [] => (shell(), settings.shell.args.iter().map(OsString::from).collect()),
            [line] if is_command_line(line, directory.as_deref()) => {
                (user_shell(), vec!["-c".into(), line.clone()])
            }
            [path, arguments @ ..] => (path.clone(), arguments.to_vec()),
        };
        let login = words.is_empty() && settings.shell.login;
        let terminology = settings.terminal.terminology_escapes;
        let term = settings.shell.term.clone();
        Self {
            path,
            arguments,
            login,
            directory,
            term,
            terminology,
            flow_control: true,
            environment,
            withheld: Vec::new(),
            variables: Vec::new(),
            user: None,
        }
    }

    pub fn path(&self) -> &OsStr {
        &self.path
    }

    pub(crate) fn directory(&self) -> Option<&Path> {
        self.directory.as_deref()
    }

    pub(crate) fn arguments(&self) -> &[OsString] {
        &self.arguments
    }

    pub(crate) fn is_login(&self) -> bool {
        self.login
    }

    pub(crate) fn prepend_arguments(&mut self, words: impl IntoIterator<Item = OsString>) {
        self.arguments.splice(..0, words);
    }

    /// The value that it would have without any of ours.
    pub(crate) fn inherited(&self, name: &str) -> Option<OsString> {
        variable_in(self.environment.as_deref(), name)
    }

    /// Has it read its standard input from that file. The script is fixed, and all else is an argument.
    pub(crate) fn read_from(&mut self, file: PathBuf) {
        let program = std::mem::replace(&mut self.path, FALLBACK_SHELL.into());
        self.prepend_arguments(["-c".into(), r#"exec "$@" <"$0""#.into(), file.into(), program]);
    }

    pub(crate) fn set_variable(&mut self, name: impl Into<OsString>, value: impl Into<OsString>) {
        self.variables.push((name.into(), value.into()));
    }

    pub(crate) fn withhold_variables(&mut self, names: impl Iterator<Item = OsString>) {
        self.withheld.extend(names);
    }

    /// Makes it that user's login shell. It keeps our supplementary groups.
    pub(crate) fn log_in_as(&mut self, user: &User) {
        let home = CString::new(user.dir.as_os_str().as_encoded_bytes()).unwrap_or_default();
        self.user = Some((user.uid, user.gid, home));
        self.login = true;
    }

    /// So that Ctrl+S does not freeze its output.
    pub(crate) fn refuse_flow_control(&mut self) {
        self.flow_control = false;
    }

    /// The master, which does not block, and the slave.
    pub(super) fn open_pair(&self) -> io::Result<(OwnedFd, OwnedFd)> {
        let flags = OFlag::O_RDWR | OFlag::O_NOCTTY | OFlag::O_CLOEXEC;
        let master = posix_openpt(flags | OFlag::O_NONBLOCK)?;
        grantpt(&master)?;
        unlockpt(&master)?;
        let slave = open(ptsname_r(&master)?.as_str(), flags, Mode::empty())?;
        let mut modes = tcgetattr(&slave)?;
        modes.input_flags |= InputFlags::IUTF8;
        modes.input_flags.set(InputFlags::IXON, self.flow_control);
        tcsetattr(&slave, SetArg::TCSANOW, &modes)?;
        Ok((master.into(), slave))
    }

    fn resolve(&self) -> Result<Program, SpawnError> {
        let mut variables: BTreeMap<OsString, OsString> = match &self.environment {
            Some(environment) => environment.iter().cloned().collect(),
            None => std::env::vars_os().collect(),
        };
        variables.retain(|name, _| {
            !self.withheld.contains(name) && !STALE_VARIABLES.iter().any(|stale| name == stale)
        });
        let mut name = self.path.clone();
        if self.login {
            name = "-".into();
            name.push(Path::new(&self.path).file_name().unwrap_or_default());
        }
        let mut absolute = PathBuf::new();
        if let Some(directory) = &self.directory {
            // Checked apart, since a failed start does not say which of the two was missing.
            let entered = check_directory(directory).and_then(|()| std::path::absolute(directory));
            absolute = entered
                .map_err(|cause| SpawnError::Directory { directory: directory.clone(), cause })?;
            variables.insert("PWD".into(), absolute.clone().into());
        }
        variables.extend(self.variables.iter().cloned());
        let ours = [
            ("TERM", self.term.as_str()),
            ("COLORTERM", "truecolor"),
            ("TERM_PROGRAM", "rushlight"),
            ("TERM_PROGRAM_VERSION", env!("CARGO_PKG_VERSION")),
        ];
        let ours = ours.into_iter().chain(self.terminology.then_some(("TERMINOLOGY", "1")));
        variables.extend(ours.map(|(name, value)| (name.into(), value.into())));
        Ok(Program {
            path: self.path.clone(),
            name,
            arguments: self.arguments.clone(),
            directory: absolute,
            variables: variables.into_iter().collect(),
        })
    }

    /// For a parent that is not in our directory.
    pub(crate) fn resolve_for_another_parent(&self) -> Result<Program, SpawnError> {
        let mut program = self.resolve()?;
        if self.directory.is_none() {
            // Our own may have been deleted, or be closed to us.
            let own = std::env::current_dir().ok().filter(|own| check_directory(own).is_ok());
            program.directory =
                own.or_else(std::env::home_dir).filter(|it| it.is_dir()).unwrap_or_default();
        }
        Ok(program)
    }

    pub(crate) fn start_on(&self, terminal: &OwnedFd) -> Result<Child, SpawnError> {
        let mut command = detached_command(&self.path);
        self.resolve()?
            .configure(&mut command, Some(terminal.as_fd()))
            .map_err(SpawnError::of_pty)?;
        if let Some((user, group, home)) = self.user.clone() {
            let become_user = move || {
                setresgid(group, group, group)?;
                setresuid(user, user, user)?;
                Ok(chdir(home.as_c_str()).or_else(|_| chdir(c"/"))?)
            };
            // SAFETY: this too only makes system calls.
            unsafe { command.pre_exec(become_user) };
        }
        command.spawn().map_err(|cause| SpawnError::Program { program: self.path.clone(), cause })
    }
}

/// A command in a session of its own, with no signal blocked or ignored and no standard streams.
pub fn detached_command(program: &OsStr) -> process::Command {
    let mut command = plain_command(program);
    // SAFETY: between fork and exec this makes one system call.
    unsafe { command.pre_exec(|| Ok(setsid().map(drop)?)) };
    command
}

/// The same in our own session, and so with our controlling terminal.
pub(crate) fn plain_command(program: &OsStr) -> process::Command {
    let mut command = process::Command::new(program);
    if program == OWN_PROGRAM {
        command.arg0("rushlight");
    }
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    // It was for our own window, and is spent.
    command.env_remove("XDG_ACTIVATION_TOKEN");
    // SAFETY: between fork and exec this only makes system calls, and installs no handler.
    unsafe {
        command.pre_exec(|| {
            // After a login our other groups are the keys to the devices.
            setresgid(getegid(), getegid(), getegid())?;
            restore_descriptor_limit();
            reset_signals()
        })
    };
    command
}

/// Fails unless a program could start there.
pub(crate) fn check_directory(directory: &Path) -> io::Result<()> {
    directory.join(".").metadata().map(drop)
}

/// As `execvp` would.
pub(crate) fn find_program(program: &str) -> Option<PathBuf> {
    let runs = |path: &PathBuf| path.is_file() && access(path, AccessFlags::X_OK).is_ok();
    if program.contains('/') {
        return Some(program.into()).filter(runs);
    }
    let folders = std::env::var_os("PATH").unwrap_or_else(|| "/bin:/usr/bin".into());
    std::env::split_paths(&folders).map(|folder| folder.join(program)).find(runs)
}

pub(crate) fn has_shell_syntax(word: &OsStr) -> bool {
    let syntax = |byte: &u8| byte.is_ascii_whitespace() || b"|&;<>()$`\\\"'*?[#~=".contains(byte);
    word.as_encoded_bytes().iter().any(syntax)
}

fn is_command_line(word: &OsStr, directory: Option<&Path>) -> bool {
    has_shell_syntax(word) && !directory.unwrap_or(Path::new("")).join(word).is_file()
}

pub(crate) fn variable_in(
    environment: Option<&[(OsString, OsString)]>,
    name: &str,
) -> Option<OsString> {
    match environment {
        Some(variables) => {
            variables.iter().find(|(known, _)| known == name).map(|(_, value)| value.clone())
        }
        None => std::env::var_os(name),
    }
}

fn user_shell(from_environment: Option<OsString>) -> OsString {
    let from_account = || Some(User::from_uid(Uid::current()).ok()??.shell.into_os_string());
    let named = |shell: &OsString| !shell.is_empty();
    let shell = from_environment.filter(named).or_else(from_account).filter(named);
    shell.unwrap_or_else(|| FALLBACK_SHELL.into())
}
