//! A pty with a program at one end and scripted answers at the other.

use std::collections::VecDeque;
use std::ffi::OsStr;
use std::fs::{self, File, OpenOptions};
use std::io::{Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use nix::fcntl::OFlag;
use nix::poll::{PollFd, PollFlags, poll};
use nix::pty::{grantpt, posix_openpt, ptsname_r, unlockpt};
use nix::sys::signal::{Signal, kill};
use nix::sys::termios::{Termios, tcgetattr};
use nix::unistd::Pid;
use tempfile::TempDir;

/// Only a failing test waits it out.
const PATIENCE: Duration = Duration::from_secs(60);

pub const PROGRAMS: [&str; 7] = ["tyalpha", "tybg", "tycat", "tyls", "typop", "tyq", "tysend"];
pub const SSH: &str = "SSH_CONNECTION=somewhere";
pub const LOCAL: &str = "TERM_PROGRAM=rushlight";

/// The starts of questions, and their answers. Every cell is 8 by 16 pixels unless one says not.
pub type Terminal = &'static [(&'static str, &'static str)];

const UNIT_ID: (&str, &str) = ("\x1b[=c", "\x1bP!|7E7E5459\x1b\\");
const CELL: (&str, &str) = ("\x1b[16t", "\x1b[6;16;8t");
const KITTY_QUERY: (&str, &str) = ("\x1b_Gi=1,a=q", "\x1b_Gi=1;OK\x1b\\");
const WITH_SIXEL: (&str, &str) = ("\x1b[c", "\x1b[?62;4;22c");
const WITHOUT_SIXEL: (&str, &str) = ("\x1b[c", "\x1b[?64;1;9;15;18;21;22c");

pub const TERMINOLOGY: Terminal = &[UNIT_ID, ("\x1b}qs", "80;24;8;16\n"), WITHOUT_SIXEL];
pub const RUSHLIGHT: Terminal =
    &[UNIT_ID, ("\x1b[>q", "\x1bP>|Rushlight(1)\x1b\\"), CELL, KITTY_QUERY, WITH_SIXEL];
pub const KITTY: Terminal = &[CELL, KITTY_QUERY, WITHOUT_SIXEL];
pub const ITERM2: Terminal = &[("\x1b[>q", "\x1bP>|iTerm2 3.5\x1b\\"), CELL, WITH_SIXEL];
pub const SIXEL: Terminal = &[CELL, WITH_SIXEL];
pub const PLAIN: Terminal = &[WITHOUT_SIXEL];
pub const SILENT: Terminal = &[];

pub fn ours(program: &str) -> PathBuf {
    Path::new(env!("CARGO_BIN_EXE_tycat")).with_file_name(program)
}

#[track_caller]
pub fn installed(program: &str, package: &str) -> PathBuf {
    let path = Path::new("/usr/bin").join(program);
    assert!(path.is_file(), "this test needs `{program}`: install the package {package}");
    path
}

/// The programs' working directory. Their home is beside it.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        let root = TempDir::new().unwrap();
        for part in ["work", "home"] {
            fs::create_dir(root.path().join(part)).unwrap();
        }
        Self(root)
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().canonicalize().unwrap().join("work").join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// `line` goes through the shell, with our programs first on its path.
    pub fn start(&self, terminal: Terminal, line: &str) -> Run {
        Run::new(self, terminal, "", line)
    }

    pub fn run(&self, terminal: Terminal, line: &str) -> Outcome {
        self.start(terminal, line).finish()
    }

    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let home = self.0.path().join("home");
        let mut command = Command::new(program);
        command.current_dir(self.path("")).env_clear();
        command.env("PATH", format!("{}:/usr/bin:/bin", ours("").display()));
        command.env("HOME", &home).env("XDG_RUNTIME_DIR", &home);
        // Keeps the libraries of Debian's programs away from the system's services.
        let no_bus = format!("unix:path={}/no-bus", home.display());
        command.env("DBUS_SYSTEM_BUS_ADDRESS", &no_bus).env("DBUS_SESSION_BUS_ADDRESS", &no_bus);
        command.env("ECORE_NO_SYSTEM_MODULES", "1");
        command
    }
}

pub struct Run {
    child: Child,
    master: File,
    /// Held, so that the pty outlives the program.
    slave: File,
    modes: Termios,
    terminal: Terminal,
    unparsed: Vec<u8>,
    unseen: VecDeque<String>,
    seen: Vec<String>,
}

impl Run {
    /// `typed` is waiting on the pty when the program starts.
    pub fn new(folder: &Folder, terminal: Terminal, typed: &str, line: &str) -> Self {
        let master = posix_openpt(OFlag::O_RDWR | OFlag::O_NOCTTY | OFlag::O_CLOEXEC).unwrap();
        grantpt(&master).and_then(|()| unlockpt(&master)).unwrap();
        let mut options = OpenOptions::new();
        options.read(true).write(true).custom_flags(OFlag::O_NOCTTY.bits());
        let slave = options.open(ptsname_r(&master).unwrap()).unwrap();
        let mut master = File::from(OwnedFd::from(master));
        master.write_all(typed.as_bytes()).unwrap();

        let modes = tcgetattr(&slave).unwrap();
        let mut command = folder.command("setsid");
        let script = format!("ulimit -c 0; stty cols 80 rows 24; exec env {line}");
        command.args(["--ctty", "env", "--default-signal", "sh", "-c", &script]);
        let end = || slave.try_clone().unwrap();
        let child = command.stdin(end()).stdout(end()).stderr(end()).spawn().unwrap();
        let (unparsed, unseen, seen) = Default::default();
        Self { child, master, slave, modes, terminal, unparsed, unseen, seen }
    }

    pub fn pid(&self) -> Pid {
        Pid::from_raw(self.child.id() as i32)
    }

    pub fn signal(&self, signal: Signal) {
        kill(self.pid(), signal).unwrap();
    }

    pub fn reply(&mut self, text: &str) {
        self.master.write_all(text.as_bytes()).unwrap();
    }

    /// The next sequence or run of text, answered if it is a question. `None` at the end.
    fn next(&mut self) -> Option<String> {
        let deadline = Instant::now() + PATIENCE;
        while self.unseen.is_empty() {
            assert!(Instant::now() < deadline, "the program hangs after {:?}", self.seen.last());
            let ended = self.child.try_wait().unwrap().is_some();
            let mut watched = [PollFd::new(self.master.as_fd(), PollFlags::POLLIN)];
            if poll(&mut watched, if ended { 0_u8 } else { 10 }).unwrap() > 0 {
                let mut buffer = [0; 8192];
                let count = self.master.read(&mut buffer).unwrap();
                self.unparsed.extend(&buffer[..count]);
            } else if ended {
                assert_eq!(self.unparsed, b"", "the output ends inside a sequence");
                return None;
            }
            while let Some(length) = token_length(&self.unparsed) {
                let token = self.unparsed.drain(..length).collect();
                self.unseen.push_back(String::from_utf8(token).expect("the output is UTF-8"));
            }
        }
        let token = self.unseen.pop_front()?;
        if let Some((_, answer)) = self.terminal.iter().find(|(ask, _)| token.starts_with(ask)) {
            self.reply(answer);
        }
        self.seen.push(token.clone());
        Some(token)
    }

    pub fn next_command(&mut self) -> Option<String> {
        std::iter::from_fn(|| self.next()).find_map(|token| command(&token).map(str::to_owned))
    }

    #[track_caller]
    pub fn wait_for(&mut self, start: &str) {
        let found = std::iter::from_fn(|| self.next()).any(|token| token.starts_with(start));
        assert!(found, "no {start:?} in {:?}", self.seen);
    }

    /// Also checks that the program left the terminal as it found it.
    #[track_caller]
    pub fn finish(mut self) -> Outcome {
        while self.next().is_some() {}
        assert_eq!(tcgetattr(&self.slave).unwrap(), self.modes, "the modes were not restored");
        Outcome { status: self.child.wait().unwrap(), tokens: std::mem::take(&mut self.seen) }
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn token_length(bytes: &[u8]) -> Option<usize> {
    let through = |end: fn(&u8) -> bool| bytes[2..].iter().position(end).map(|at| at + 3);
    match bytes {
        [] | [0x1b] => None,
        [0x1b, b'[', ..] => through(|&byte| byte >= b'@'),
        [0x1b, b'}', ..] => through(|&byte| byte == 0),
        [0x1b, b']', ..] => through(|&byte| byte == 7),
        [0x1b, b'P' | b'_', ..] => {
            bytes.windows(2).position(|two| two == b"\x1b\\").map(|at| at + 2)
        }
        [0x1b, 0x1b, ..] => Some(1),
        [0x1b, ..] => Some(2),
        _ => {
            let text = bytes.split(|&byte| byte == 0x1b).next()?;
            // A read may end inside a character.
            let whole = match str::from_utf8(text) {
                Err(error) if error.error_len().is_none() => error.valid_up_to(),
                _ => text.len(),
            };
            (whole > 0).then_some(whole)
        }
    }
}

fn command(token: &str) -> Option<&str> {
    token.strip_prefix("\x1b}")?.strip_suffix('\0')
}

pub struct Outcome {
    pub status: ExitStatus,
    pub tokens: Vec<String>,
}

impl Outcome {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.status.code(), Some(code), "{}: {}", self.status, self.text());
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.text().contains(words), "no {words:?} in {:?}", self.text());
        self
    }

    /// All that is not an escape sequence.
    pub fn text(&self) -> String {
        let texts = self.tokens.iter().filter(|token| !token.starts_with('\x1b'));
        texts.map(String::as_str).collect::<String>().replace("\r\n", "\n")
    }

    pub fn starting(&self, start: &str) -> Vec<&str> {
        self.tokens.iter().map(String::as_str).filter(|token| token.starts_with(start)).collect()
    }

    /// Terminology's commands, other than the size query and the brackets around a block's cells.
    pub fn commands(&self) -> Vec<&str> {
        let all = self.tokens.iter().filter_map(|token| command(token));
        all.filter(|command| !["qs", "ib", "ie"].contains(command)).collect()
    }
}
