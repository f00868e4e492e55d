//! Running the program in a home of its own.

use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use tempfile::TempDir;

use crate::support::{Image, end_sessions, patience, wait_until};

/// Lets a script ask the terminal: `ask QUESTION LAST_CHARACTER` leaves the reply in `$REPLY`.
pub const ASK: &str = r#"ask() { stty -echo -icanon; printf "$1"; read -r -d "$2"; }; "#;

pub struct Home(TempDir);

/// A window that runs until this is dropped.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

impl Drop for Home {
    fn drop(&mut self) {
        end_sessions(self.path());
    }
}

pub struct Outcome {
    pub code: i32,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Home {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }

    /// A child writes it: a file that another thread's fork still has open for writing cannot run.
    pub fn write_program(&self, name: &str, contents: &str) {
        self.write("source", contents);
        let mut install = Command::new("install");
        assert_eq!(finish(install.current_dir(self.path()).args(["-D", "source", name])).code, 0);
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        self.command_of(env!("CARGO_BIN_EXE_rushlight"), arguments)
    }

    pub fn command_of(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).env("HOME", self.path());
        command
            .env("TMPDIR", self.path())
            .env("LANG", "C.UTF-8")
            .env("SHELL", "/bin/bash")
            .env("RUSHLIGHT_BACKEND", "headless");
        command.current_dir(self.path()).stdin(Stdio::null()).args(arguments);
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        finish(&mut self.command(arguments))
    }

    /// Returns once the window answers `rushlight ctl`.
    pub fn start(&self, arguments: &[&str]) -> Running {
        let window = Running(self.command(arguments).spawn().unwrap());
        wait_until("the socket", || (self.run(&["ctl", "list"]).code == 0).then_some(()));
        window
    }

    /// What a command of `rushlight ctl` that must succeed prints.
    #[track_caller]
    pub fn ctl(&self, arguments: &[&str]) -> String {
        let outcome = self.run(&[&["ctl"], arguments].concat());
        assert_eq!((outcome.code, outcome.stderr.as_str()), (0, ""));
        outcome.text()
    }

    /// The message of a command of `rushlight ctl` that must fail.
    #[track_caller]
    pub fn ctl_error(&self, arguments: &[&str]) -> String {
        let outcome = self.run(&[&["ctl"], arguments].concat());
        assert_eq!(outcome.code, 1, "{}", outcome.stderr);
        outcome.stderr
    }

    #[track_caller]
    pub fn wait_for_text(&self, text: &str) {
        wait_until(text, || self.ctl(&["text"]).contains(text).then_some(()));
    }

    /// The screen after a bash script, without blank rows at the end.
    #[track_caller]
    pub fn screen(&self, flags: &[&str], script: &str) -> String {
        let outcome =
            self.run(&[flags, &["--dump-text", "-", "-e", "bash", "-c", script]].concat());
        assert_eq!((outcome.code, outcome.stderr.as_str()), (0, ""), "{}", outcome.text());
        outcome.text()
    }

    pub fn screenshot(&self, flags: &[&str], script: &str) -> Image {
        Image::from_png(&self.run(&[flags, &["--screenshot", "-", "-e", script]].concat()).stdout)
    }
}

pub fn finish(command: &mut Command) -> Outcome {
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let pid = Pid::from_raw(child.id() as i32);
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(child.wait_with_output()));
    let Ok(output) = receiver.recv_timeout(patience()) else {
        kill(pid, Signal::SIGKILL).unwrap();
        panic!("{command:?} was still running after {:?}", patience());
    };
    let output = output.unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    Outcome {
        code: output.status.code().expect("an exit, not a signal"),
        stdout: output.stdout,
        stderr,
    }
}

impl Outcome {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).trim_end().to_owned()
    }
}

#[track_caller]
pub fn screen(script: &str) -> String {
    Home::new().screen(&[], script)
}
