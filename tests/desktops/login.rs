//! A private home folder and session bus for a compositor.

use std::fs::{self, File};
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::process::Process;
use crate::support::{require, wait_until};

/// The name of the compositor's socket.
pub const DISPLAY: &str = "wayland-0";

pub struct Login {
    daemons: Vec<Process>,
    folder: TempDir,
}

impl Login {
    pub fn new() -> Self {
        require("dbus-daemon", "dbus");
        let mut login = Self { daemons: Vec::new(), folder: tempfile::tempdir().unwrap() };
        let mut bus = login.command("dbus-daemon");
        login.start(bus.args(["--session", "--address", &login.bus_address()]), "bus");
        login
    }

    /// Starts a program that lasts as long as the login, and waits for its socket.
    pub fn start(&mut self, command: &mut Command, socket: &str) {
        self.daemons.insert(0, Process::spawn(command.env_remove("WAYLAND_DISPLAY")));
        wait_until(socket, || UnixStream::connect(self.path(socket)).ok());
    }

    pub fn bus_address(&self) -> String {
        format!("unix:path={}", self.path("bus").display())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).with_file_name("")).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// The session bus stands in for the system's too, so that nothing reaches the real one.
    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let log = || File::options().create(true).append(true).open(self.path("log")).unwrap();
        let mut command = Command::new(program);
        command.env_clear().current_dir(self.path(""));
        command.envs([
            ("PATH", "/usr/bin:/bin"),
            ("LANG", "C.UTF-8"),
            ("WAYLAND_DISPLAY", DISPLAY),
        ]);
        command.env("GSETTINGS_BACKEND", "keyfile");
        command.envs(["HOME", "XDG_RUNTIME_DIR", "TMPDIR"].map(|name| (name, self.path(""))));
        let buses = ["DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"];
        command.envs(buses.map(|name| (name, self.bus_address())));
        command.stdin(Stdio::null()).stdout(log()).stderr(log());
        command
    }

    /// Its output, or `None` if it fails.
    pub fn run(&self, program: &str, arguments: &[&str]) -> Option<String> {
        let output = self.command(program).args(arguments).stdout(Stdio::piped()).output().ok()?;
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).into_owned())
    }

    pub fn connect(&self) -> zbus::blocking::Connection {
        let builder = zbus::blocking::connection::Builder::address(&*self.bus_address());
        builder.unwrap().build().unwrap()
    }
}

impl Drop for Login {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("input: {:?}\nlog:\n{}", self.read("input"), self.read("log"));
        }
    }
}
